package kriging

import (
	"math"
	"testing"

	"geostat/internal/cli"
)

// FuzzFlagValues gives one text to the parsers of flags' values. What one accepts must be finite and within bounds.
func FuzzFlagValues(f *testing.F) {
	for _, seed := range []string{
		"4,4,2", "4,4,1,1", "2/8", "9/8", "1e400", "nan", "-0", "0x1p-2", ",", "1e5,1e5", "",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		numbers, _ := cli.ParseNumbers(text)
		for _, x := range numbers {
			if math.IsNaN(x) || math.IsInf(x, 0) {
				t.Errorf("%q gives the number %g", text, x)
			}
		}
		n, err := cli.ParseCells(text, 3)
		if err == nil && (min(n[0], n[1], n[2]) < 1 || n[0]*n[1]*n[2] > cli.MaxDiscretization) {
			t.Errorf("%q gives the cells %v", text, n)
		}
		var s shardValue
		if s.Set(text) == nil && text != "" && (s.Number < 1 || s.Number > s.Count || s.Count > maxShards) {
			t.Errorf("%q gives the shard %v", text, s)
		}
	})
}
