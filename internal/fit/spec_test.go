package fit

import (
	"testing"

	"geostat/internal/variogram"
)

func FuzzHolds(f *testing.F) {
	for _, seed := range []string{
		"nugget=0.1,1.range=500,free,120", "2.range=[inf, inf, free]", "matern.smoothness=free", "total_sill=1",
		"angles=1,2,3,4", "sill=nan", "=", ".=1", "3",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		holds, err := ParseHolds(text)
		if err != nil {
			return
		}
		s, err := newSpec([]string{"nugget", "spherical", "matern"}, holds)
		if err != nil {
			return
		}
		for _, sill := range s.givenSills {
			if sill < 0 || sill > variogram.MaxValue {
				t.Errorf("%q holds a sill at %g", text, sill)
			}
		}
	})
}
