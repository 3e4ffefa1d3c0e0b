package montee

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

// shapes has a member of each family that falls fast enough for plain quadrature.
func shapes() []model.Shape {
	return []model.Shape{model.Triangular{}, model.Circular{}, model.Spherical{}, model.Pentaspherical{}, model.Cubic{},
		model.Exponential{}, model.Gaussian{}, model.Matern{Smoothness: 1.2}, model.Cauchy{Decay: 6},
		model.Stable{Exponent: 1.4},
		model.BesselJ{Order: 14}, model.Laguerre{Smoothness: 0.8, Taper: 1.5},
		model.Hypergeometric{Smoothness: 0.7, A: 1.5, B: 2.2}}
}

func value(t *testing.T, s model.Shape, k, r float64) float64 {
	t.Helper()
	v, err := Value(s, k, r)
	if err != nil {
		t.Fatalf("%#v, order %g, at %g: %v", s, k, r, err)
	}
	return v
}

func check(t *testing.T, what string, s model.Shape, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 2e-7*math.Abs(want)+1e-12) {
		t.Errorf("%s of %#v: %.12g, want %.12g", what, s, got, want)
	}
}

// radial integrates a function of the length of a vector x of k dimensions, out to where a shape ends at √(r² + x²).
func radial(s model.Shape, k, r float64, f func(x float64) float64) float64 {
	breaks := []float64{0, 1, 4, 16, 64, 256}
	tolerance := 1e-7
	switch traits := s.Traits(); {
	case traits.Compact:
		breaks = []float64{0, math.Sqrt(1 - r*r)}
	case traits.Oscillates:
		tolerance = 1e-12
	}
	sum, _ := quadrature.Integrate(func(x float64) float64 { return f(x) * math.Pow(x, k-1) }, tolerance, 0, breaks...)
	return sum * 2 * math.Pow(math.Pi, k/2) / math.Gamma(k/2)
}

// raise is the montée of order k by its definition.
func raise(s model.Shape, k, r float64, f func(u float64) float64) float64 {
	return radial(s, k, r, func(x float64) float64 { return f(math.Hypot(r, x)) })
}

func TestMonteeIsItsDefinition(t *testing.T) {
	for _, s := range shapes() {
		for _, c := range [][2]float64{{1, 0}, {1, 0.4}, {0.6, 0.9}, {2, 0.05}} {
			k, r := c[0], c[1]
			check(t, "the montée", s, value(t, s, k, r),
				raise(s, k, r, func(u float64) float64 { return 1 - s.Gamma(u) }))
		}
	}
	check(t, "the montée", model.HoleEffect{}, value(t, model.HoleEffect{}, 1, 7), math.Pi*math.J0(7))
}

func TestOrdersAdd(t *testing.T) {
	for _, s := range shapes() {
		got := raise(s, 1, 0.3, func(u float64) float64 { return value(t, s, 1.5, u) })
		check(t, "the order 1 after 1.5", s, got, value(t, s, 2.5, 0.3))
	}
}

func TestDescenteUndoesMontee(t *testing.T) {
	for _, s := range shapes() {
		check(t, "the order 1 after -1", s, raise(s, 1, 0.3, func(u float64) float64 { return value(t, s, -1, u) }),
			1-s.Gamma(0.3))
		for _, k := range []float64{2, 0, -1, -4, -7.3} { // the descente of order 2 is -g'(r) / 2πr
			const r, step = 0.6, 1e-3
			difference := func(h float64) float64 { return (value(t, s, k, r+h) - value(t, s, k, r-h)) / (2 * h) }
			check(t, "the derivative", s, -(4*difference(step/2)-difference(step))/3/(2*math.Pi*r), value(t, s, k-2, r))
		}
	}
}

// The spectrum in 3-D is the 2-D Hankel transform of the montée of order 1, and the cosine transform of order 2.
func TestHankelTransformIsUnchanged(t *testing.T) {
	const omega = 0.8
	for _, s := range shapes() {
		if _, slow := s.(model.Stable); slow { // each of its values is a double integral
			s = model.Stable{Exponent: 1}
		}
		want := Spectrum(s, 3)(omega / (2 * math.Pi))
		check(t, "the 3-D transform", s, radial(s, 3, 0,
			func(r float64) float64 { return value(t, s, 0, r) * math.Sin(omega*r) / (omega * r) }), want)
		check(t, "the 2-D transform", s,
			radial(s, 2, 0, func(r float64) float64 { return value(t, s, 1, r) * math.J0(omega*r) }), want)
		check(t, "the 1-D transform", s,
			radial(s, 1, 0, func(r float64) float64 { return value(t, s, 2, r) * math.Cos(omega*r) }), want)
	}
}

func TestClosedFormsHaveTheSameValues(t *testing.T) {
	for _, s := range append(shapes(), model.HoleEffect{}) {
		for _, k := range []float64{-2, -0.5, 1, 2} {
			if shape, factor, ok := Closed(s, k); ok {
				check(t, "the closed form", s, factor*(1-shape.Gamma(0.4)), value(t, s, k, 0.4))
			}
		}
	}
	for _, c := range []struct {
		from, to model.Shape
		k        float64
	}{
		{model.Pentaspherical{}, model.Cubic{}, 2}, {model.Exponential{}, model.BesselK0{}, -1},
		{model.BesselK0{}, model.Exponential{}, 1},
		{model.HoleEffect{}, model.BesselJ{}, 1}, {model.Spherical{}, nil, -1}, {model.Stable{Exponent: 1.5}, nil, 1},
	} {
		if got, _, _ := Closed(c.from, c.k); got != c.to {
			t.Errorf("%#v at the order %g becomes %#v, want %#v", c.from, c.k, got, c.to)
		}
	}
}

func TestTurningBandsGiveTheShapeBack(t *testing.T) {
	for _, s := range append(shapes()[1:], model.HoleEffect{}) {
		line := func(dim int, r float64) float64 {
			v, err := Line(s, dim, r)
			if err != nil {
				t.Fatalf("%#v at %g: %v", s, r, err)
			}
			return v
		}
		const r = 0.8 // The variable is cubed, to smooth the origin.
		plane := quad.Fixed(func(u float64) float64 { return 3 * u * u * line(2, r*math.Sin(math.Pi/2*u*u*u)) }, 0, 1,
			24, nil, 0)
		space := quad.Fixed(func(u float64) float64 { return 3 * u * u * line(3, r*u*u*u) }, 0, 1, 24, nil, 0)
		check(t, "bands in 2-D", s, plane, 1-s.Gamma(r))
		check(t, "bands in 3-D", s, space, 1-s.Gamma(r))
	}
}

// For the spherical shape, the solution of Abel's equation is elementary.
func TestPlaneBandsAgainstClosedForms(t *testing.T) {
	for _, r := range []float64{1e-7, 0.5, 0.999, 1, 1.001, 3, 300} {
		want := 1 - 0.75*math.Pi*r*(1-r*r/2)
		if r > 1 {
			want = 1 - 0.75*(r*(2-r*r)*math.Asin(1/r)+r*math.Sqrt(r*r-1))
		}
		if got, err := Line(model.Spherical{}, 2, r); err != nil || math.Abs(got-want) > 1e-9 {
			t.Errorf("at %g: %.12g, %v, want %.12g", r, got, err, want)
		}
	}
}

func TestSpectrumRulesOutTheSameDimensions(t *testing.T) {
	for _, s := range append(shapes(), model.HoleEffect{}, model.BesselJ{Order: 0.2},
		model.Hypergeometric{Smoothness: 1, A: 1.2, B: 1.79},
		model.Hypergeometric{Smoothness: 5, A: 1, B: 2}) {
		for dim := 1; dim <= 6; dim++ {
			if rho, found := NegativeFrequency(s, dim); found != (dim > s.Traits().MaxDim) {
				t.Errorf("%#v in %d-D: negative %v, at %g", s, dim, found, rho)
			}
		}
	}
}

func tilted(s model.Shape, radii geom.Vec) *model.Model {
	scale := geom.Ellipsoid{Radii: radii, Angles: geom.Angles{70, -35, 20}}
	return &model.Model{Nugget: 0.3, Structures: []model.Structure{{Shape: s, Sill: 2, Scale: scale, Axes: 3}}}
}

func TestAnisotropicMonteeIsTheVerticalIntegral(t *testing.T) {
	for _, m := range []*model.Model{tilted(model.Spherical{}, geom.Vec{90, 50, 20}),
		tilted(model.Exponential{}, geom.Vec{math.Inf(1), 15, 8})} {
		s := m.Structures[0].Shape
		result, err := Of(m, 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		plan, err := result.Model()
		if err != nil {
			t.Fatal(err)
		}
		for _, h := range []geom.Vec{{}, {20, 5}, {-10, 15}} {
			want, _ := quadrature.Integrate(func(z float64) float64 {
				return m.Sill() - m.Gamma(geom.Vec{h[0], h[1], z})
			}, 1e-9, 0, -900, -40, 0, 40, 900)
			got, _ := result.At(h)
			check(t, "the value", s, got, want)
			check(t, "the model", s, plan.Sill()-plan.Gamma(h), want)
		}
	}
}

func TestAnisotropicOrdersAddAndUndo(t *testing.T) {
	step := func(m *model.Model, order float64, vertical ...float64) *model.Model {
		result, err := Of(m, order, vertical)
		if err != nil {
			t.Fatal(err)
		}
		next, err := result.Model()
		if err != nil {
			t.Fatal(err)
		}
		return &next
	}
	s := model.Cubic{}
	m := tilted(s, geom.Vec{90, 50, 20})
	check(t, "two steps", s, step(step(m, 1), 1).Gamma(geom.Vec{12}), step(m, 2).Gamma(geom.Vec{12}))
	m.Nugget, m.Structures[0].Scale.Angles = 0, geom.Angles{70}
	check(t, "there and back", s, step(step(m, 1), -1, 20).Gamma(geom.Vec{12, 7, 5}), m.Gamma(geom.Vec{12, 7, 5}))
	if _, err := Of(step(m, 1), -1, nil); !errors.Is(err, ErrVertical) {
		t.Errorf("a descente with no vertical scale gives %v", err)
	}
}

func TestRefusals(t *testing.T) {
	upright := tilted(model.Spherical{}, geom.Vec{9, 5, math.Inf(1)})
	upright.Structures[0].Scale.Angles = geom.Angles{30}
	round := geom.Sphere(1).Radii
	for _, c := range []struct {
		m     *model.Model
		order float64
		want  string
	}{
		{upright, 1, "zonal"}, {upright, 0.5, "whole number from 0 to 2"},
		{tilted(model.Power{Exponent: 1}, round), 1, "no sill"},
		{tilted(model.Cauchy{Decay: 0.5}, round), 1, "decay is above 0.5"},
		{tilted(model.HoleEffect{}, round), 2, "too slowly"},
	} {
		if _, err := Of(c.m, c.order, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v at the order %g: %v, want %q", c.m, c.order, err, c.want)
		}
	}
	for _, s := range []model.Shape{model.Spherical{}, model.Exponential{}, model.Stable{Exponent: 0.9},
		model.Laguerre{Smoothness: 0.5, Taper: 1}} {
		if _, err := Value(s, -1, 0); !errors.Is(err, errAtOrigin) {
			t.Errorf("%#v at 0 gives %v", s, err)
		}
	}
}
