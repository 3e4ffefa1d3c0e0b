package legacy

import (
	"math"
	"testing"

	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/spacing/extension"
)

// FuzzFlagValues gives one text to the parsers of flags' values. What one accepts must be finite and within its bounds.
func FuzzFlagValues(f *testing.F) {
	for _, seed := range []string{"4,4,2", "4,4,1,1", "2/8", "9/8", "0,0,10@25,-25", "@", "1e400", "nan", "-0", "0x1p-2", ",", "1e5,1e5", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		numbers, _ := cli.ParseNumbers(text)
		for _, x := range numbers {
			if math.IsNaN(x) || math.IsInf(x, 0) {
				t.Errorf("%q gives the number %g", text, x)
			}
		}
		if cells, err := cli.ParseCells(text, 3); err == nil && (min(cells[0], cells[1], cells[2]) < 1 || cells[0]*cells[1]*cells[2] > cli.MaxDiscretization) {
			t.Errorf("%q gives the cells %v", text, cells)
		}
		_, _ = extendSample(text, extension.NewFrame(geom.Angles{}))
		var s shard
		if s.Set(text) == nil {
			if first, end := s.of(1000); first < 0 || first > end || end > 1000 {
				t.Errorf("%q gives the targets %d to %d of 1000", text, first, end)
			}
		}
	})
}
