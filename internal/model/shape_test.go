package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
)

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// everyShape returns each family at the ends and the middle of the interval that a fit searches.
func everyShape() []Shape {
	var shapes []Shape
	for _, name := range FamilyNames() {
		family := FamilyNamed(name)
		for _, part := range []float64{0.4, 0, 1}[:min(3, 1+2*len(family.Parameters))] {
			var values []float64
			for _, p := range family.Parameters {
				values = append(values, p.FitLow+part*(p.FitHigh-p.FitLow))
			}
			shapes = append(shapes, family.New(values))
		}
	}
	return shapes
}

func TestShapesAgainstClosedForms(t *testing.T) {
	const tiny = 1e-12
	for _, c := range []struct {
		shape   Shape
		r, want float64
	}{
		{Spherical{}, 0.5, 11.0 / 16}, {Spherical{}, tiny, 1.5 * tiny},
		{Cubic{}, 0.5, 389.0 / 512}, {Cubic{}, tiny, 7 * tiny * tiny},
		{Exponential{}, math.Ln2, 0.5}, {Exponential{}, tiny, tiny},
		{Gaussian{}, 2, 1 - math.Exp(-4)}, {Gaussian{}, tiny, tiny * tiny},
		{Power{1.5}, 4, 8},
		{Matern{0.5}, 0.7, 1 - math.Exp(-0.7)}, {Matern{0.5}, tiny, tiny},
		{Matern{2.5}, 3, 1 - 7*math.Exp(-3)}, {Matern{2}, tiny, tiny * tiny / 4},
		{Matern{1000}, tiny, tiny * tiny / 3996},
		{Matern{1}, tiny, tiny * tiny / 2 * (math.Log(2/tiny) - 0.5772156649015329 + 0.5)},
	} {
		if got := c.shape.Gamma(c.r); !near(got, c.want, 2e-12) {
			t.Errorf("%#v at %g is %.15g, want %.15g", c.shape, c.r, got, c.want)
		}
	}
}

func TestRangeOverScale(t *testing.T) {
	if got := RangeOverScale(Matern{0.5}); !near(got, 3, 1e-14) {
		t.Errorf("the Matérn of smoothness ½ has %.16g, want the exponential's 3", got)
	}
	for _, s := range []Shape{Exponential{}, Gaussian{}, Matern{0.01}, Matern{1}, Matern{1000}} {
		if got := s.Gamma(RangeOverScale(s)); !near(got, 1-math.Exp(-3), 1e-14) {
			t.Errorf("%#v is %.16g at its range", s, got)
		}
	}
}

func TestTraitsHold(t *testing.T) {
	for _, s := range everyShape() {
		traits := s.Traits()
		if FamilyOf(s).New(traits.Parameters) != s || FamilyOf(s).HasRange() != traits.Bounded {
			t.Errorf("%#v does not agree with its family", s)
		}
		if !traits.NeedsExtent && s.Gamma(0) != 0 {
			t.Errorf("%#v is %g at 0", s, s.Gamma(0))
		}
		if traits.Compact && (s.Gamma(1) != 1 || s.Gamma(7) != 1 || !near(s.Gamma(1-1e-9), 1, 1e-8)) {
			t.Errorf("%#v does not reach its sill at 1", s)
		}
	}
}

// A valid variogram makes γ(x) + γ(y) - γ(x - y) a covariance.
func TestShapesGiveNoNegativeVariance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, s := range everyShape() {
		traits := s.Traits()
		if traits.NeedsExtent || traits.DriftOrder > 0 {
			continue
		}
		side := 2.0
		if traits.Reach > 0 {
			side = traits.Reach / math.Sqrt(3)
		}
		points := make([]geom.Vec, 40)
		covariance := mat.NewSymDense(len(points), nil)
		for i := range points {
			for k := range min(3, traits.MaxDim) {
				points[i][k] = side * random.Float64()
			}
			for j, q := range points[:i+1] {
				covariance.SetSym(i, j, s.Gamma(points[i].Norm())+s.Gamma(q.Norm())-s.Gamma(points[i].Sub(q).Norm()))
			}
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(covariance, false) || eigen.Values(nil)[0] < -1e-12 {
			t.Errorf("%#v is not valid in %d-D", s, min(3, traits.MaxDim))
		}
	}
}

func TestFastMatchesGamma(t *testing.T) {
	for _, s := range []Shape{Matern{0.05}, Matern{1}, Matern{3.7}, Matern{60}, Power{0.3}, Power{1.9}} {
		fast := Fast(s)
		for r := 1e-9; r < 1e4; r *= 1.013 {
			if !near(fast(r), s.Gamma(r), 2e-14) {
				t.Fatalf("%#v at %g: %.17g, want %.17g", s, r, fast(r), s.Gamma(r))
			}
		}
		if fast(0) != 0 {
			t.Errorf("%#v is %g at 0", s, fast(0))
		}
	}
}

func TestAnglesOfUndoesAxes(t *testing.T) {
	for _, want := range []geom.Angles{{}, {90, 0, 90}, {135, 0, -30}, {250, -20, 35}, {0, -90, 40}, {10, -89, -89}} {
		axes := want.Axes()
		if got := AnglesOf(axes[0].Scale(-1), axes[1]); geom.Vec(got).Sub(geom.Vec(want)).Norm() > 1e-9 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func BenchmarkFastMatern(b *testing.B) {
	fast := Fast(Matern{1.3})
	for i := 0; b.Loop(); i++ {
		fast(0.05 * float64(1+i%64))
	}
}
