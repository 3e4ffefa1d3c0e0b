package extension

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/model"
)

func single(shape model.Shape, nugget, scale float64) *model.Model {
	s := model.Structure{Shape: shape, Sill: 1, Scale: geom.Sphere(scale), Axes: 1}
	return &model.Model{Nugget: nugget, Structures: []model.Structure{s}}
}

func box(size geom.Vec) Shape { return NewFrame(geom.Angles{}).Box(geom.Vec{}, size) }

func point(x, y float64) Shape { return Shape{Centre: geom.Vec{x, y}} }

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", name, got, want)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func extend(m *model.Model, layout Layout, panel Shape) *Extension {
	return must(must(NewSampling(m, layout, Options{Threads: 2})).Extend(panel))
}

func dispersion(m *model.Model, small, large Shape) float64 {
	panel := Panel{Shape: large, Layout: Equal(small)}
	r, _, err := Study(model.Single(*m), []Panel{panel}, Options{})
	return must(r, err).Rows[0].Dispersion
}

func kriged(x *Extension) (weights []float64, variance float64) {
	weights = must(x.Krige())
	return weights, x.Covariance(weights, weights)
}

func TestLinearVariogramOnASegment(t *testing.T) {
	m, panel := single(model.Power{Exponent: 1}, 0, 1), box(geom.Vec{12})
	near(t, "central sample", extend(m, must(Named(CentralHole, panel)), panel).Variance, 12.0/6, 1e-9)
	near(t, "both ends", extend(m, Equal(point(-6, 0), point(6, 0)), panel).Variance, 12.0/6, 1e-9)
	near(t, "dispersion", dispersion(m, point(0, 0), panel), 12.0/3, 1e-9)
	noisy := single(model.Power{Exponent: 1}, 5, 1)
	near(t, "two of a kind", extend(noisy, Equal(point(-6, 0), point(6, 0)), panel).Variance, 2+5.0/2, 1e-9)
	// Brownian motion has no memory: the ends screen all that lies beyond them.
	weights, variance := kriged(extend(m, Equal(point(-6, 0), point(6, 0), point(9, 0), point(-20, 0)), panel))
	if !floats.EqualApprox(weights, []float64{0.5, 0.5, 0, 0}, 1e-7) {
		t.Errorf("weights %v", weights)
	}
	near(t, "kriging variance", variance, 2, 1e-9)
}

func TestNamedLayoutsFollowFromTheAuxiliaryFunctions(t *testing.T) {
	const a, b = 50, 30
	m, panel := single(model.Spherical{}, 0, 60), box(geom.Vec{a, b})
	f := func(a, b float64) Functions { return must(Auxiliary(m, box(geom.Vec{a, b}))) }
	gamma := func(r float64) float64 { return m.Gamma(geom.Vec{r}) }
	within := f(a, b).F
	// Two sides at right angles have the mean variogram of a corner with the rectangle.
	around := (a*a*(f(a, 0).F+f(b, a).Gamma) + b*b*(f(b, 0).F+f(a, b).Gamma) + 4*a*b*f(a, b).K) /
		(2 * (a + b) * (a + b))
	for name, want := range map[string]float64{
		CentralHole: 2*f(a/2, b/2).K - within,
		FourCorners: 2*f(a, b).K - within - (gamma(a)+gamma(b)+gamma(math.Hypot(a, b)))/4,
		MedianDrive: 2*f(b/2, a).Chi - within - f(a, 0).F,
		TwoDrives:   2*f(b, a).Chi - within - (f(a, 0).F+f(b, a).Gamma)/2,
		Perimeter:   2*(a*f(b, a).Chi+b*f(a, b).Chi)/(a+b) - within - around,
	} {
		near(t, name, extend(m, must(Named(name, panel)), panel).Variance, want, 1e-6)
		upright := NewFrame(geom.Angles{25, 0, 0}).Box(geom.Vec{7e6, 5e5, 100}, geom.Vec{a, 0, b})
		near(t, name+", upright", extend(m, must(Named(name, upright)), upright).Variance, want, 1e-6)
		if name == CentralHole || name == Perimeter {
			outline := Outline(must(geom.NewPolygon([][]geom.Vec{{{100, 0}, {140, 30}, {122, 54}, {82, 24}}})))
			near(t, name+", as an outline", extend(m, must(Named(name, outline)), outline).Variance, want, 1e-5)
		}
	}
}

func TestBoxFunctionsAreDerivativesOfF(t *testing.T) {
	m := single(model.Exponential{}, 0.3, 10)
	f := func(a float64) Functions { return must(Auxiliary(m, box(geom.Vec{a, 12, 5}))) }
	const a, d = 20, 0.05
	before, at, after := f(a-d), f(a), f(a+d)
	near(t, "chi", ((a+d)*(a+d)*after.F-(a-d)*(a-d)*before.F)/(4*a*d), at.Chi, 1e-5)
	near(t, "gamma", ((a+d)*after.Chi-(a-d)*before.Chi)/(2*d), at.Gamma, 1e-5)
	near(t, "K", extend(m, Equal(point(0, 0)), box(geom.Vec{2 * a, 24, 10})).GammaCross, at.K, 1e-7)
}

func TestRedundantSamples(t *testing.T) {
	core, other := Segment(geom.Vec{-4, 3}, geom.Vec{4, 3}), Segment(geom.Vec{-4, -9}, geom.Vec{4, -9})
	left, right := Segment(geom.Vec{-4, 3}, geom.Vec{0, 3}), Segment(geom.Vec{0, 3}, geom.Vec{4, 3})
	panel := box(geom.Vec{20, 20})
	for _, shape := range []model.Shape{model.DeWijs{}, model.Spherical{}, model.Gaussian{}} {
		m := single(shape, 0.1, 30)
		want, variance := kriged(extend(m, Equal(core, other), panel))
		reversed := Segment(geom.Vec{4, 3}, geom.Vec{-4, 3})
		for name, twin := range map[string]Shape{"repeated": core, "reversed": reversed} {
			weights, got := kriged(extend(m, Equal(core, other, twin), panel))
			near(t, name, got, variance, 1e-6)
			near(t, name+" weight", weights[2], want[0]/2, 1e-3)
		}
		_, halves := kriged(extend(m, Equal(left, right, other), panel))
		_, withWhole := kriged(extend(m, Equal(left, right, other, core), panel))
		near(t, "a core beside its halves", withWhole, halves, 1e-6)
	}
	m := single(model.Spherical{}, 0.2, 30)
	weights, variance := kriged(extend(m, Equal(point(0, 0), point(5, 5)), point(0, 0)))
	if variance != 0 || math.Abs(weights[0]-1) > 1e-9 {
		t.Errorf("a sampled point has variance %g and weights %v", variance, weights)
	}
}

func TestRandomLayouts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 52))
	vec := func(scale float64) geom.Vec {
		return geom.Vec{rng.Float64(), rng.Float64(), rng.Float64()}.Scale(scale)
	}
	shapes := []model.Shape{model.Spherical{}, model.Exponential{}, model.Gaussian{}, model.Power{Exponent: 1.4}}
	for trial := range 12 {
		m := single(shapes[trial%len(shapes)], float64(trial%3)/10, 1)
		m.Structures[0].Scale = geom.Ellipsoid{Radii: vec(60).Add(geom.Vec{20, 20, 20}), Angles: geom.Angles(vec(90))}
		var samples []Shape
		for i := range 6 {
			start := vec(40).Sub(geom.Vec{20, 20, 20})
			samples = append(samples, Segment(start, start.Add(vec(float64(i%2)*10))))
		}
		panel, field := NewFrame(geom.Angles(vec(90))).Box(geom.Vec{}, vec(30)), box(geom.Vec{100, 100, 60})
		sampling := must(NewSampling(m, Equal(samples...), Options{Threads: 1}))
		x := must(sampling.Extend(panel))
		weights, variance := kriged(x)
		if !(variance > 0 && variance <= x.Variance) || x.Variance != extend(m, Equal(samples...), panel).Variance {
			t.Errorf("trial %d: kriging gives %g and the mean %g, or the threads matter", trial, variance, x.Variance)
		}
		near(t, "variance of the weights", extend(m, Layout{samples, weights}, panel).Variance, variance, 1e-8)
		// The error of kriging is uncorrelated with any change of weights.
		near(t, "orthogonality", x.Covariance(weights, Equal(samples...).Weights), variance, 1e-4)
		core := samples[1]
		near(t, "symmetry", extend(m, Equal(core), panel).Variance, extend(m, Equal(panel), core).Variance, 1e-6)
		near(t, "additivity", dispersion(m, core, panel)+dispersion(m, panel, field), dispersion(m, core, field), 1e-9)
		near(t, "fine discretisation", must(sampling.ExtendDiscretised(panel, 16)).Variance, x.Variance, 5e-3)
	}
}

func TestDiscretisedByHand(t *testing.T) {
	sampling := must(NewSampling(single(model.Power{Exponent: 1}, 2, 1), Equal(point(0, 0)), Options{}))
	// The mid-points are -1, 0 and 1; the one on the sample holds the nugget like the others.
	x := must(sampling.ExtendDiscretised(box(geom.Vec{3}), 3))
	near(t, "panel", x.GammaPanel, 2+8.0/9, 1e-12)
	near(t, "cross", x.GammaCross, 2+2.0/3, 1e-12)
	corner := Outline(must(geom.NewPolygon([][]geom.Vec{{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}})))
	near(t, "outline", must(sampling.ExtendDiscretised(corner, 2)).GammaPanel, 2+(4+2*math.Sqrt2)/9, 1e-12)
}

func TestCheckFollowsTheSpan(t *testing.T) {
	circular, triangular := single(model.Circular{}, 0, 10), single(model.Triangular{}, 0, 10)
	inPlan, zonal := single(model.Spherical{}, 0, 10), single(model.Circular{}, 0, 10)
	inPlan.Structures[0].Axes, zonal.Structures[0].Scale.Radii[2] = 2, math.Inf(1)
	dipping := NewFrame(geom.Angles{30, -40, 10})
	for i, c := range []struct {
		model  *model.Model
		shapes []Shape
		valid  bool
	}{
		{circular, []Shape{box(geom.Vec{5, 0, 5}), box(geom.Vec{0, 0, 5})}, true},
		{circular, []Shape{box(geom.Vec{5, 5}), box(geom.Vec{0, 0, 5})}, false},
		{circular, []Shape{box(geom.Vec{5, 5}), {Centre: geom.Vec{0, 0, 0.01}}}, false},
		{circular, []Shape{dipping.Box(geom.Vec{}, geom.Vec{5, 5}), dipping.Box(geom.Vec{9, 3}, geom.Vec{1})}, true},
		{zonal, []Shape{box(geom.Vec{5, 5, 5})}, true},
		{triangular, []Shape{Segment(geom.Vec{}, geom.Vec{3, 4}), point(6, 8)}, true},
		{triangular, []Shape{box(geom.Vec{5}), point(0, 1)}, false},
		{inPlan, []Shape{box(geom.Vec{5, 5})}, true},
		{inPlan, []Shape{box(geom.Vec{5, 0, 5})}, false},
		{single(model.Spline{}, 0, 1), []Shape{box(geom.Vec{5, 5})}, false},
	} {
		if err := Check(c.model, c.shapes...); (err == nil) != c.valid {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestLinearEquivalents(t *testing.T) {
	// Maxwell's geometric mean distance of a square is exp(ln 2 / 3 + π / 3 - 25 / 12).
	square := 3 * math.Exp(math.Ln2/3+math.Pi/3-25.0/12+1.5)
	near(t, "square", must(LinearEquivalent(box(geom.Vec{3, 0, 3}))), square, 1e-8)
	near(t, "needle", must(LinearEquivalent(box(geom.Vec{7, 1e-7}))), 7, 1e-6)
	near(t, "cube", must(LinearEquivalent(box(geom.Vec{1, 1, 1}))), 2.713356, 1e-6)
	near(t, "sum of sides", SumOfSides(geom.Vec{3, 50, 20}), 71.5, 0)
	near(t, "root formula", RootFormula(box(geom.Vec{5, 2})), 7, 1e-12)
	for _, c := range []struct {
		name string
		ring []geom.Vec
		book float64 // the square of the book's formula for this figure
	}{
		{"triangle", []geom.Vec{{0, 0}, {4, 0}, {0, 3}}, (9+16+25)/3.0 + 2*6},
		{"parallelogram", []geom.Vec{{0, 0}, {6, 0}, {9, 4}, {3, 4}}, 36 + 25 + 2*24},
		{"trapezoid", []geom.Vec{{0, 0}, {6, 0}, {4, 3}, {2, 3}}, 16 + 4 + 9 - 9*4/(3*16.0) + 2*12},
	} {
		outline := Outline(must(geom.NewPolygon([][]geom.Vec{slices.Clone(c.ring)})))
		near(t, c.name, RootFormula(outline), math.Sqrt(c.book), 1e-12)
		near(t, c.name+", exact", must(LinearEquivalent(outline)), math.Sqrt(c.book), 0.02)
	}
}
