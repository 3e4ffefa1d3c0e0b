package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	samples "geostat/internal/sample"
	"geostat/internal/variogram"
)

func TestAConstantCoordinateChangesNoModel(t *testing.T) {
	// fanModel fits the fan of one skewed, anisotropic field, whose own coordinates u and v are placed in space.
	fanModel := func(dim int, place func(u, v float64) geom.Vec) *model.Model {
		random := rand.New(rand.NewPCG(3, 1))
		s := &samples.Set{Dim: dim, Names: []string{"au"}, Values: make([][]float64, 1)}
		for range 300 {
			u, v := 300*random.Float64(), 300*random.Float64()
			grade := math.Exp((math.Sin(u/20+v/45) + math.Cos(u/31-v/70) + random.NormFloat64()/2) / 2)
			s.Points, s.Values[0] = append(s.Points, place(u, v)), append(s.Values[0], grade)
		}
		v, _, err := variogram.Compute(s, variogram.Options{Fan: true})
		if err != nil {
			t.Fatal(err)
		}
		r, _, err := Variogram(v, options(t, "nugget,spherical", ""))
		if err != nil {
			t.Fatal(err)
		}
		return &r.Model
	}
	plane := fanModel(2, func(u, v float64) geom.Vec { return geom.Vec{u, v} })
	line := fanModel(1, func(u, _ float64) geom.Vec { return geom.Vec{u} })
	for name, c := range map[string]struct {
		want  *model.Model
		dim   int
		place func(u, v float64) geom.Vec
	}{
		"a bench":               {plane, 3, func(u, v float64) geom.Vec { return geom.Vec{u, v, 100} }},
		"level within rounding": {plane, 3, func(u, v float64) geom.Vec { return geom.Vec{u, v, 100 + u*1e-12} }},
		"a constant y":          {plane, 3, func(u, v float64) geom.Vec { return geom.Vec{u, 7, v} }},
		"a constant x":          {plane, 3, func(u, v float64) geom.Vec { return geom.Vec{7, u, v} }},
		"a line in plan":        {line, 2, func(u, _ float64) geom.Vec { return geom.Vec{u, 7} }},
		"a vertical hole":       {line, 3, func(u, _ float64) geom.Vec { return geom.Vec{7, 7, u} }},
	} {
		got := fanModel(c.dim, c.place)
		if err := got.CheckDim(c.dim); err != nil {
			t.Errorf("%s: the model cannot krige its own samples: %v", name, err)
		}
		for _, h := range []geom.Vec{{1, 0}, {20, 10}, {-15, 30}, {400, 0}} {
			a, b := got.Gamma(c.place(h[0], h[1]).Sub(c.place(0, 0))), c.want.Gamma(geom.Vec{h[0]})
			if c.want == plane {
				b = plane.Gamma(h)
			}
			if math.Abs(a-b) > 1e-4*b {
				t.Errorf("%s: gamma at %v is %g, and %g without the constant", name, h, a, b)
			}
		}
	}
}
