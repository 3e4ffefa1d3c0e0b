package region

import (
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/testutil/shapetest"
)

func TestOnlyASecondCutWarns(t *testing.T) {
	void := New(Shapes{Solid: solid(t, shapetest.Ball(geom.Vec{41, 38, 43}, 27, 3))})
	g, rng := grid.Grid{Size: geom.Vec{10, 10, 10}, Count: [3]int{8, 8, 8}}, rand.New(rand.NewPCG(1, 1))
	for name, rows := range map[string]func() []float64{
		"whole blocks": func() []float64 { return []float64{1} },
		"two domains":  func() []float64 { f := rng.Float64(); return []float64{f, 1 - f} },
		"a thin body":  func() []float64 { return []float64{0.05 + 0.2*rng.Float64()} },
	} {
		for _, outside := range []bool{false, true} {
			var b Blocks
			add := func(centre geom.Vec, fraction float64) {
				b.Centres, b.Sizes = append(b.Centres, centre), append(b.Sizes, g.Size)
				b.Fractions = append(b.Fractions, fraction)
			}
			for i := range g.Len() {
				for _, fraction := range rows() {
					add(g.Centre(i), fraction)
				}
			}
			for _, again := range []bool{false, true} {
				shares, log := void.Shares(b, outside, 1)
				if slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == CutAgain }) != again {
					t.Errorf("%s, outside %v, again %v: got %v", name, outside, again, log)
				}
				before := b
				b = Blocks{}
				for i, share := range shares {
					if share > 0 {
						add(before.Centres[i], share*before.Fractions[i])
					}
				}
			}
		}
	}
}
