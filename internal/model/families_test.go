package model

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
)

// The longer figures are 80-digit values of ₀F₁, Tricomi's U and ₂F₁, from mpmath.
func TestFamiliesAgainstReferenceValues(t *testing.T) {
	const tiny = 1e-12
	for _, c := range []struct {
		shape      Shape
		lags, want []float64
	}{
		{Triangular{}, []float64{tiny, 3}, []float64{tiny, 1}},
		{Circular{}, []float64{tiny, 0.5}, []float64{4 / math.Pi * tiny, 1.0/3 + math.Sqrt(3)/2/math.Pi}},
		{Pentaspherical{}, []float64{tiny, 0.5}, []float64{1.875 * tiny, 203.0 / 256}},
		{Cauchy{2}, []float64{tiny, 1}, []float64{2 * tiny * tiny, 0.75}},
		{Stable{0.5}, []float64{tiny * tiny * tiny, 4}, []float64{1e-18, 1 - math.Exp(-2)}},
		{HoleEffect{}, []float64{tiny, math.Pi / 6, 1.5 * math.Pi},
			[]float64{tiny * tiny / 6, 1 - 3/math.Pi, 1 + 2/(3*math.Pi)}},
		{BesselJ{-0.5}, []float64{1, 9, 99}, []float64{1 - math.Cos(1), 1 - math.Cos(9), 1 - math.Cos(99)}},
		{DeWijs{}, []float64{math.E}, []float64{3}}, {BesselK0{}, []float64{1}, []float64{-0.4210244382407083}},
		{Spline{}, []float64{2}, []float64{-4 * math.Ln2}}, {SplineCubic{}, []float64{2}, []float64{-8}},
		{BesselJ{-0.3}, []float64{1e-09, 7, 24, 40, 600}, []float64{3.571428571428572e-19, 0.4734738541964385,
			0.9464175995475392, 1.161792365014403, 1.219163541527514}},
		{BesselJ{1.7}, []float64{1e-09, 7, 24, 40, 600}, []float64{9.259259259259261e-20, 1.046630556352871,
			1.000655814353834, 0.9994804025536202, 0.9999970996397726}},
		{BesselJ{30}, []float64{1e-09, 7, 24, 40, 600},
			[]float64{8.064516129032259e-21, 0.32809680542005, 0.9937136611988412, 1.000000025712974, 1}},
		{Laguerre{0.05, 0.1}, []float64{1e-09, 0.3, 2},
			[]float64{0.08721285044172193, 0.6459032516281598, 0.9949228378579781}},
		{Laguerre{1, 2.5}, []float64{1e-09, 0.3, 2},
			[]float64{1.014723592586113e-16, 0.4060267231248711, 0.9995011831751636}},
		{Laguerre{40, 7}, []float64{1e-09, 0.3, 2},
			[]float64{1.17948717948718e-18, 0.1006934680101179, 0.9906955779964562}},
		{Hypergeometric{0.05, 0.7, 1}, []float64{1e-09, 0.2, 0.9},
			[]float64{0.122585800300136, 0.8295111639623309, 0.9791575646678281}},
		{Hypergeometric{1, 2, 2.5}, []float64{1e-09, 0.2, 0.9},
			[]float64{2.008307968417303e-16, 0.418351758515574, 0.9999131507322806}},
		{Hypergeometric{7.5, 3, 20}, []float64{1e-09, 0.2, 0.9},
			[]float64{3.873076923076923e-17, 0.7850652118045979, 1}},
	} {
		for i, r := range c.lags {
			if got := c.shape.Gamma(r); !near(got, c.want[i], 1e-13) {
				t.Errorf("%#v at %g is %.16g, want %.16g", c.shape, r, got, c.want[i])
			}
		}
	}
}

func TestFiniteRangesAreHypergeometric(t *testing.T) {
	for _, s := range []Shape{Triangular{}, Circular{}, Spherical{}, Pentaspherical{}, Cubic{}} {
		h, _ := AsHypergeometric(s)
		if h.Traits().MaxDim != s.Traits().MaxDim {
			t.Errorf("%#v is valid up to %d-D, unlike %#v", h, h.Traits().MaxDim, s)
		}
		gamma := h.Gamma
		if s == (Circular{}) {
			gamma = Fast(h)
		}
		for r := 1e-8; r < 1; r *= 3 {
			if !near(gamma(r), s.Gamma(r), 1e-13) || !near(gamma(1-r), s.Gamma(1-r), 1e-13) {
				t.Errorf("%#v differs from %#v by %g at %g, or at 1 less that", h, s, gamma(r)/s.Gamma(r)-1, r)
			}
		}
	}
}

func TestMixturesGiveTheirShapes(t *testing.T) {
	for _, s := range append(everyShape(), Stable{0.05}, Stable{1.999999}, Cauchy{0.01}) {
		mixture, ok := MixtureOf(s)
		if traits := s.Traits(); ok != (traits.Bounded && traits.MaxDim == AnyDim) {
			t.Errorf("%#v has a mixture: %v", s, ok)
		}
		for _, r := range []float64{1e-5, 0.7, 3} {
			if !ok {
				break
			}
			got, _ := mixture.Mean(func(logRate float64) float64 { return -math.Expm1(-math.Exp(logRate) * r * r) },
				-2*math.Log(r))
			if !near(got, s.Gamma(r), 1e-8) {
				t.Errorf("%#v at %g: the mixture gives %.12g, want %.12g", s, r, got, s.Gamma(r))
			}
		}
	}
}

type localShape interface {
	Shape
	Variance() float64
}

func TestLocalSplinesAreCovariancesInTheirField(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for dim := 1; dim <= 3; dim++ {
		points := []geom.Vec{{-1}, {1}}
		for len(points) < 80 {
			var p geom.Vec
			for k := range dim {
				p[k] = 2*random.Float64() - 1
			}
			if p.Norm() < 1 {
				points = append(points, p)
			}
		}
		for _, s := range []localShape{SplineLocal{dim}, SplineCubicLocal{dim}} {
			covariance := mat.NewSymDense(len(points), nil)
			for i, p := range points {
				for j, q := range points[:i+1] {
					covariance.SetSym(i, j, s.Variance()-s.Gamma(p.Sub(q).Norm()))
				}
			}
			var eigen mat.EigenSym
			if !eigen.Factorize(covariance, false) || eigen.Values(nil)[0] < -1e-12 {
				t.Errorf("%#v has the eigenvalue %g", s, eigen.Values(nil)[0])
			}
		}
	}
}

// On a line, the annex's covariances are those of a function whose mean under the equilibrium measure is 0: the
// arcsine one for r² ln r, and the two ends for r³. In 2-D and 3-D they are multiples of their turning bands.
func TestLocalSplinesFollowTheAnnex(t *testing.T) {
	covariance := func(s localShape, r float64) float64 { return s.Variance() - s.Gamma(math.Abs(r)) }
	mean := func(f func(u float64) float64) (sum float64) {
		for i := 0.5; i < 4000; i++ {
			sum += f(i/4000) / 4000
		}
		return sum
	}
	const y = 0.37
	if got := mean(func(u float64) float64 {
		return covariance(SplineLocal{1}, math.Cos(math.Pi*u)-y)
	}); math.Abs(got) > 1e-8 {
		t.Errorf("r² ln r has the potential %g", got)
	}
	if got := covariance(SplineCubicLocal{1}, 1-y) + covariance(SplineCubicLocal{1}, 1+y); math.Abs(got) > 1e-14 {
		t.Errorf("r³ has the potential %g", got)
	}
	for _, s := range [][3]localShape{{SplineLocal{1}, SplineLocal{2}, SplineLocal{3}},
		{SplineCubicLocal{1}, SplineCubicLocal{2}, SplineCubicLocal{3}}} {
		plane := mean(func(u float64) float64 { return covariance(s[0], y*math.Cos(math.Pi/2*u)) })
		space := mean(func(u float64) float64 { return covariance(s[0], y*u) })
		for i, banded := range []float64{plane, space} {
			if got := covariance(s[i+1], y) / s[i+1].Variance(); !near(got, banded/s[0].Variance(), 1e-7) {
				t.Errorf("%#v is not the turning bands of the line's covariance", s[i+1])
			}
		}
	}
}

func TestCheckReach(t *testing.T) {
	m := Model{Structures: []Structure{{Shape: SplineLocal{2}, Sill: 1, Scale: geom.Sphere(50), Axes: 1}}}
	if err := m.CheckReach(geom.Vec{60, 80}); err != nil {
		t.Error(err)
	}
	if err := m.CheckReach(geom.Vec{61, 80}); err == nil || !strings.Contains(err.Error(), "raise the scale") {
		t.Errorf("a lag beyond the field's diameter gives %v", err)
	}
}
