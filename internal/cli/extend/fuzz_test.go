package extend

import (
	"testing"

	"geostat/internal/geom"
	"geostat/internal/spacing/extension"
)

// FuzzParseSample checks that a sample that is accepted has a finite place and size.
func FuzzParseSample(f *testing.F) {
	for _, seed := range []string{"4,4,2", "4,4,1,1", "0,0,10@25,-25", "@", "1e400", "nan", "-0", "0x1p-2", ",", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := parseSample(text, extension.NewFrame(geom.Angles{}))
		if err == nil && !(s.Centre.Norm()+s.Size().Norm() <= 4*geom.MaxLength) {
			t.Errorf("%q gives %v", text, s)
		}
	})
}
