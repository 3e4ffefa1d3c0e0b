package varcalc

import (
	"errors"
	"math"
	"strings"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

type vec = geom.Vec

func parse(t testing.TB, text string) *model.Model {
	t.Helper()
	set, err := model.Parse([]byte(text), "test")
	if err != nil {
		t.Fatal(err)
	}
	return &set.Pairs[0][0]
}

// engineOf returns the engine of one structure, given as the inside of a YAML mapping.
func engineOf(t testing.TB, structure string) *Engine {
	t.Helper()
	return New(parse(t, "structures: [{"+structure+"}]"))
}

func mean(t testing.TB, e *Engine, a, b Support) Value {
	t.Helper()
	v, err := e.Mean(a, b)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func box(size ...float64) Support {
	var v vec
	copy(v[:], size)
	return Box(vec{}, v)
}

func ring(xy ...float64) (r []vec) {
	for i := 0; i < len(xy); i += 2 {
		r = append(r, vec{xy[i], xy[i+1], 0})
	}
	return r
}

func polygon(rings ...[]vec) Support { return Polygon(geom.Polygon{Rings: rings}) }

const nestedModel = `{nugget: 0.03, structures: [
  {type: spherical, sill: 0.05, range: [500, 350, 120], angles: [60, -10, 15]},
  {type: exponential, sill: 0.065, range: [2400, 1500, 600], angles: [60, -10, 15]}]}`

func TestClosedForms(t *testing.T) {
	const linear, wijs = "type: power, slope: 1, exponent: 1", "type: dewijs, alpha: 0.3333333333333333"
	const spherical, gaussian = "type: spherical, sill: 1, range: 1", "type: gaussian, sill: 1, scale: 1"
	asinh1 := math.Asinh(1)
	inSquare := (2 + math.Sqrt2 + 5*asinh1) / 15
	robbins := (4+17*math.Sqrt2-6*math.Sqrt(3)-7*math.Pi)/105 + asinh1/5 + 2*math.Log(2+math.Sqrt(3))/5
	logSquare := math.Ln2/3 + math.Pi/3 - 25.0/12 // Maxwell's geometric mean distance
	bell := func(l float64) float64 { return (math.SqrtPi*l*math.Erf(l) + math.Expm1(-l*l)) / (l * l) }
	square, triangle := polygon(ring(0, 0, 1, 0, 1, 1, 0, 1)), polygon(ring(0, 0, 1, 0, 0.5, math.Sqrt(0.75)))
	for _, c := range []struct {
		name, structure string
		a, b            Support
		want            float64
	}{
		{"segment", linear, box(3), box(3), 1},
		{"square", linear, box(1, 1), box(1, 1), inSquare},
		{"square as a polygon", linear, square, square, inSquare},
		{"triangle", linear, triangle, triangle, 0.2 + 0.15*math.Log(3)},
		{"corner of a square", linear, Point(vec{}), square, (math.Sqrt2 + asinh1) / 3},
		{"two sides of a square", linear, Segment(vec{}, vec{1}), Segment(vec{}, vec{0, 1}), (math.Sqrt2 + asinh1) / 3},
		{"cube", linear, box(1, 1, 1), box(1, 1, 1), robbins},
		{"corner of a cube", linear, Point(vec{0.5, 0.5, 0.5}), box(1, 1, 1),
			math.Sqrt(3)/4 - math.Pi/24 + math.Log(2+math.Sqrt(3))/2},
		{"log segment", wijs, box(5), box(5), math.Log(5) - 1.5},
		{"log end of a segment", wijs, Point(vec{2.5}), box(5), math.Log(5) - 1},
		{"log segments end to end", wijs, Segment(vec{}, vec{0.6, 0.8}), Segment(vec{0.6, 0.8}, vec{1.2, 1.6}),
			2*math.Ln2 - 1.5},
		{"log crossing segments", wijs, box(2), box(0, 2), math.Ln2/2 + math.Pi/4 - 1.5},
		{"log square", wijs, box(1, 1), box(1, 1), logSquare},
		{"log square as a polygon", wijs, square, square, logSquare},
		{"short segment", spherical, box(1e-6), box(1e-6), 0.5e-6},
		{"long segment", spherical, box(1000), box(1000), 1 - 0.75e-3 + 0.2e-6},
		{"centre of a large box", spherical, box(), box(3, 4, 5), 1 - math.Pi/6/60},
		{"centre of a large square", spherical, box(), box(30, 30), 1 - math.Pi/5/900},
		{"gaussian box", gaussian, box(0.5, 3, 40), box(0.5, 3, 40), 1 - bell(0.5)*bell(3)*bell(40)},
		{"gaussian needle", gaussian, box(0.01, 0.01, 1000), box(0.01, 0.01, 1000),
			1 - bell(0.01)*bell(0.01)*bell(1000)},
		{"zonal", "type: power, slope: 1, exponent: 1, scale: [.inf, .inf, 1]", box(7, 8, 3), box(7, 8, 3), 1},
	} {
		got := mean(t, engineOf(t, c.structure), c.a, c.b)
		miss, size := math.Abs(got.Gamma-c.want), math.Abs(c.want)
		if !(miss <= got.Error+1e-12*size) || miss > 1e-9*size || got.Error > 2e-7*size {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestExtensionVariances(t *testing.T) {
	corners := Union([]Support{Point(vec{-25, -25}), Point(vec{-25, 25}), Point(vec{25, -25}), Point(vec{25, 25})}, nil)
	for _, c := range []struct {
		model         string
		sample, panel Support
		want          float64
	}{
		{"structures: [{type: exponential, sill: 1, scale: 1}]", box(), box(8, 8), 0.8864183},
		{"structures: [{type: exponential, sill: 1, scale: 1}]", box(2), box(2, 1), 0.02894214},
		{"{nugget: 0.2, structures: [{type: spherical, sill: 0.8, range: 60}]}", corners, box(50, 50), 0.240711},
		{nestedModel, box(0, 0, 30), box(100, 100, 30), 0.003474829},
		{"structures: [{type: power, slope: 0.5, exponent: 1.5}]", Point(vec{14, 3, -2}), box(20, 10, 5), 47.40887},
	} {
		got, err := New(parse(t, c.model)).Extension(c.sample, c.panel)
		if err != nil || math.Abs(got.Gamma/c.want-1) > 5e-7 {
			t.Errorf("%s: got %v, %v, want %v", c.model, got, err, c.want)
		}
	}
}

func TestNuggetBelongsToPoints(t *testing.T) {
	e := New(&model.Model{Nugget: 2})
	pair := Union([]Support{box(), Point(vec{1})}, []float64{3, 1})
	for i, c := range []struct {
		a, b Support
		want float64
	}{
		{box(), box(), 0}, {box(), Point(vec{1}), 2}, {box(), box(1), 2}, {box(1), box(1), 2},
		{pair, pair, 2 * 6.0 / 16},
	} {
		if got := mean(t, e, c.a, c.b); got.Gamma != c.want {
			t.Errorf("case %d: got %v, want %v", i, got, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	wijs := engineOf(t, "type: dewijs, alpha: 1")
	if _, err := wijs.Extension(box(), box(1, 1)); !errors.Is(err, ErrPoint) {
		t.Errorf("a point under De Wijs's model: %v", err)
	}
	for want, s := range map[string]Support{
		"empty":        Union(nil, nil),
		"sum to zero":  Union([]Support{box(1), box(2)}, []float64{1, -1}),
		"no area":      polygon(ring(0, 0, 1, 1, 2, 2)),
		"not a number": box(math.NaN()),
		"units":        box(1e30, 1e30),
	} {
		if _, err := wijs.Mean(s, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The mean of cos r between two segments on one line is a product of their Fourier transforms, and the hole effect
// is the mean of such waves over all directions.
func TestLargeSupportsOfOscillatingModels(t *testing.T) {
	sinc := func(x float64) float64 { return math.Sin(x) / x }
	wave := engineOf(t, "type: bessel-j, order: -0.5, sill: 1, scale: [1, .inf, .inf], angles: [30, 0, 0]")
	size := vec{3001, 2002, 0}
	want := 1 - sinc(size[0]/4)*sinc(size[1]*math.Sqrt(3)/4)
	if got := mean(t, wave, box(), Box(vec{}, size)); math.Abs(got.Gamma-want) > 1e-10 {
		t.Errorf("cosine: got %v, want %v", got, want)
	}
	hole := engineOf(t, "type: hole-effect, sill: 1, scale: 1")
	for _, size := range []vec{{60, 40, 50}, {200, 150, 170}} {
		const steps = 1500
		want, rule := 1.0, quadrature.GaussRules()[maxOrder]
		for i := range steps {
			sin, cos := math.Sincos((float64(i) + 0.5) * math.Pi / 2 / steps)
			for j := range 15 {
				z := func(u float64) float64 {
					level := math.Sqrt(1 - u*u)
					return math.Pow(sinc(size[0]*level*cos/2)*sinc(size[1]*level*sin/2)*sinc(size[2]*u/2), 2)
				}
				want -= quadrature.MeanOver(z, float64(j)/15, float64(j+1)/15, rule) / (15 * steps)
			}
		}
		if got := mean(t, hole, Box(vec{}, size), Box(vec{}, size)); math.Abs(got.Gamma-want) > 2e-9 {
			t.Errorf("hole effect in %v: got %v, want %v", size, got, want)
		}
	}
}
