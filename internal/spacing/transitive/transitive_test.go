package transitive

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/model/montee"
)

func unit(s model.Shape) *model.Model {
	return &model.Model{Structures: []model.Structure{{Shape: s, Sill: 1, Scale: geom.Sphere(1), Axes: 1}}}
}

func box(sides ...float64) []geom.Vec {
	mesh := make([]geom.Vec, len(sides))
	for i, side := range sides {
		mesh[i][i] = side
	}
	return mesh
}

func variance(t *testing.T, m *model.Model, mesh []geom.Vec) Result {
	t.Helper()
	result, err := Variance(m, mesh)
	if err != nil {
		t.Fatalf("%v on %v: %v", m, mesh, err)
	}
	return result
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

func TestKnownVariances(t *testing.T) {
	exponential := model.Matern{Smoothness: 0.5}
	for _, c := range []struct {
		shape model.Shape
		mesh  []geom.Vec
		want  float64
	}{
		{exponential, box(0.01), 1.666664e-05}, {exponential, box(1), 0.1639534}, {exponential, box(30), 28},
		{exponential, box(1e-9), 1e-18 / 6}, {exponential, box(1e6), 1e6 - 2},
		{exponential, box(0.002, 0.002), 1.830594e-09}, {exponential, box(0.5, 0.2), 0.01088133},
		{exponential, box(6, 6), 30.10481},
		{model.Matern{Smoothness: 2.5}, box(0.05, 0.05), 2.807489e-13},
		{model.Matern{Smoothness: 2.5}, box(2, 1), 0.0153274},
		{model.Matern{Smoothness: 1}, box(0.3, 0.2, 0.1), 4.052156e-05},
		{model.Gaussian{}, box(0.5), 2.537149e-17}, {model.Gaussian{}, box(2), 0.3008092},
		{model.Triangular{}, box(0.3), 0.02}, {model.Triangular{}, box(0.45), 0.035}, {model.Triangular{}, box(7), 6},
		{model.Spherical{}, box(0.2, 0.15, 0.1), 0.0003023729}, {model.Spherical{}, box(2, 2, 2), 8 - math.Pi/6},
		{model.Circular{}, box(0.05, 0.05), 2.529742e-05 * 4 / math.Pi},
		{model.Circular{}, box(0.7, 0.7), 0.0594428 * 4 / math.Pi},
		{model.Cauchy{Decay: 1}, box(0.02), 2 * math.Pi / math.Expm1(100*math.Pi)},
		{model.Cauchy{Decay: 1}, box(50), 2 * math.Pi / math.Expm1(math.Pi/25)},
		{model.Stable{Exponent: 1}, box(0.002, 0.002), 1.830594e-09}, {model.Stable{Exponent: 1}, box(6, 6), 30.10481},
		{model.BesselJ{Order: 1.5}, box(6), 0}, {model.BesselJ{Order: 1.5}, box(3 * math.Pi), 3 * math.Pi * 5 / 9},
		{model.Spherical{}, box(0x1p-20), 0x1p-40 / 4},
	} {
		if got := variance(t, unit(c.shape), c.mesh); !near(got.Variance, c.want, 5e-7) || got.Error > 1e-6*c.want {
			t.Errorf("%#v on %v: %.9g ± %.2g, want %.9g", c.shape, c.mesh, got.Variance, got.Error, c.want)
		}
	}
}

// Note 45's tables, as corrected: its B of order 7/2, its A₇ and its Φ(1) are misprinted or approximate.
func TestTablesOfNote45(t *testing.T) {
	// rule returns Γ(-μ/2) T(r^μ), from the first term of the Bessel covariogram that starts with r^μ.
	rule := func(mu float64, sides ...float64) float64 {
		r := variance(t, unit(model.Matern{Smoothness: mu / 2}), box(sides...))
		return r.Terms[0].Value * math.Exp2(mu) * math.Gamma(mu/2)
	}
	check := func(name string, mu, got, want, tolerance float64) {
		if math.Abs(got-want) > tolerance {
			t.Errorf("%s for μ = %g is %.7f, want %g", name, mu, got, want)
		}
	}
	bernoulli := []float64{0.166667, 0.058153, 0.033333, 0.025413, 0.023809, 0.026291, 0.033333}
	a := []float64{0.59082, 0.12179, 0.039388, 0.015968, 0.007502, 0.003933, 0.002251}
	slice := []float64{0.21587, 0.069813, 0.028302, 0.013298, 0.006971, 0.003989}
	square := []float64{0.811161, 0.194374, 0.069467, 0.030449, 0.015290, 0.008505}
	for i := range a {
		mu := float64(i + 1)
		check("A", mu, rule(mu, 1), a[i], 2e-4*a[i])
		check("B", mu, rule(mu, 1)*(1+mu)*math.Gamma(1+mu/2)/(2*math.Pi), bernoulli[i], 1.5e-6)
		if i < len(square) {
			check("Φ(0)", mu, rule(mu, 1, 1e-4), slice[i], 2e-4*slice[i])
			check("Φ(1)", mu, rule(mu, 1, 1), square[i], 6e-7)
		}
	}
	// Formula 49, for r, r³ and r² ln r.
	const t2 = 0.4
	check("T", 1, rule(1, 1, t2)/math.Gamma(-0.5), -t2*t2/6-0.0609, 2e-5)
	check("T", 3, rule(3, 1, t2)/math.Gamma(-1.5), math.Pow(t2, 4)/60+0.01198, 2e-5)
	check("T", 2, rule(2, 1, t2)/2, 0.0609*t2*t2*t2+0.03490, 2e-5)
}

func TestTermsAndFluctuation(t *testing.T) {
	disc := variance(t, unit(model.Circular{}), box(0.1, 0.1)) // the 1965 book's figure 1
	if !near(disc.Terms[0].Value*math.Pi/4, 0.2288e-3, 1e-3) || disc.Terms[1].Name != "r^3" {
		t.Errorf("the disc has the terms %v", disc.Terms)
	}
	m := unit(model.Triangular{})
	m.Nugget = 2
	got := variance(t, m, box(0.3))
	if !near(got.Variance, 0.62, 1e-14) || !near(got.Fluctuation, 0.09*(2.0/9-1.0/6), 1e-11) ||
		got.Terms[0] != (Term{Name: "nugget", Value: 0.6}) {
		t.Errorf("the triangle with a nugget gives %+v", got)
	}
	if name := variance(t, unit(model.Matern{Smoothness: 1}), box(0.1)).Terms[1].Name; name != "r^4 ln r" {
		t.Errorf("the second term is named %q", name)
	}
}

// Without a range there is no fluctuating term: on a fine mesh the expansion, found another way, is the variance.
func TestExpansionMeetsTheVariance(t *testing.T) {
	mesh := []geom.Vec{{1e-4, 0, 0}, {3e-5, 2e-4, 0}, {4e-5, -1e-5, 7e-5}}
	for _, s := range []model.Shape{model.Matern{Smoothness: 0.02}, model.Matern{Smoothness: 2},
		model.Matern{Smoothness: 14}, model.Laguerre{Smoothness: 1, Taper: 0.3}, model.Stable{Exponent: 0.7},
		model.Stable{Exponent: 1.9}, model.Stable{Exponent: 1.9999}} {
		for dim := 1; dim <= 3; dim++ {
			got := variance(t, unit(s), mesh[:dim])
			if !near(got.Approximation, got.Variance, 1e-9) || got.Variance <= 0 {
				t.Errorf("%#v in %d-D: %+v", s, dim, got)
			}
		}
	}
}

// The definition, on coarse oblique meshes with rotated anisotropy, where it does not cancel.
func TestAgainstTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 5))
	for _, s := range []model.Shape{model.Spherical{}, model.Cubic{}, model.Pentaspherical{}, model.Gaussian{},
		model.Exponential{}, model.Stable{Exponent: 1.5}, model.Cauchy{Decay: 7},
		model.Laguerre{Smoothness: 0.7, Taper: 2}, model.Hypergeometric{Smoothness: 1, A: 2, B: 3}} {
		scale := geom.Ellipsoid{Radii: geom.Vec{3, 2, 1.5}, Angles: geom.Angles{360 * random.Float64(), -40, 25}}
		m := &model.Model{Structures: []model.Structure{{Shape: s, Sill: -2, Scale: scale, Axes: 3}}}
		mesh := box(1.3, 1.2, 1.4)
		if !s.Traits().Compact {
			mesh = box(3, 3.5, 2.8)
		}
		mesh[1][0], mesh[2][0], mesh[2][1] = random.Float64(), -random.Float64(), random.Float64()
		sum := 0.0
		for i := range 51 * 51 * 51 {
			h := mesh[0].Scale(float64(i%51 - 25)).Add(mesh[1].Scale(float64(i/51%51 - 25))).
				Add(mesh[2].Scale(float64(i/2601 - 25)))
			if !s.Traits().Costly || h.Norm() < 15 {
				sum += m.Sill() - m.Gamma(h)
			}
		}
		integral, _ := montee.Value(s, 3, 0)
		want := sum*mesh[0][0]*mesh[1][1]*mesh[2][2] + 2*9*integral
		mesh[0] = mesh[0].Add(mesh[1].Scale(5)).Sub(mesh[2].Scale(3)) // another basis of the same mesh
		if got := variance(t, m, mesh); !near(got.Variance, want, 1e-7) {
			t.Errorf("%#v: %.10g, want %.10g", s, got.Variance, want)
		}
	}
}

// The three sums for shapes of finite range agree where their domains meet.
func TestCompactSumsAgree(t *testing.T) {
	for _, c := range []struct {
		shape model.Shape
		mesh  []geom.Vec
	}{
		{model.Circular{}, box(0.0123)}, {model.Circular{}, []geom.Vec{{0.011, 0}, {0.004, 0.017}}},
		{model.Spherical{}, box(0.9, 0.004)},
		{model.Cubic{}, box(0.11, 0.07, 0.09)}, {model.Hypergeometric{Smoothness: 1, A: 1.3, B: 2.2}, box(0.06, 0.08)},
	} {
		g, _ := reducedGrid(unit(c.shape).Structures[0], c.mesh)
		h, _ := model.AsHypergeometric(c.shape)
		integral, _ := montee.Value(c.shape, float64(len(c.mesh)), 0)
		got, want := g.waveSum(h, integral, g.expansion(c.shape)), g.nodeSum(c.shape)-integral
		if !near(got.value, want, 5e-7) {
			t.Errorf("%#v on %v: %v, want %.10g", c.shape, c.mesh, got, want)
		}
	}
	for _, mesh := range [][]geom.Vec{box(0.025, 0.025, 0.025), {{0.02, 0, 0}, {0.007, 0.03, 0}, {0.01, 0.004, 0.015}},
		box(0.01, 0.01), {{0.011, 0}, {0.004, 0.017}}} {
		ball := []model.Shape{model.Circular{}, model.Spherical{}}[len(mesh)-2]
		g, _ := reducedGrid(unit(ball).Structures[0], mesh)
		_, shell := g.shellSum(ball)
		got, want := variance(t, unit(ball), mesh).Variance, g.nodeSum(ball)-math.Pi/float64(2*len(mesh))
		if !shell || !near(got, want, 1e-7) {
			t.Errorf("the shell on %v gives %.10g, want %.10g", mesh, got, want)
		}
	}
	fine := box(1.1e-5, 1.7e-5)
	g, _ := reducedGrid(unit(model.Circular{}).Structures[0], fine)
	disc, _ := model.AsHypergeometric(model.Circular{})
	got, want := variance(t, unit(model.Circular{}), fine).Variance, g.waveSum(disc, math.Pi/4, g.expansion(disc)).value
	if !near(got, want, 5e-7) {
		t.Errorf("on a very fine mesh the shell gives %.10g, and Poisson's sum %.10g", got, want)
	}
}

func TestRefusals(t *testing.T) {
	zonal := unit(model.Spherical{})
	s := &zonal.Structures[0]
	s.Scale.Radii[0], s.Scale.Angles[0], s.Axes = math.Inf(1), 30, 2
	for _, c := range []struct {
		m    *model.Model
		mesh []geom.Vec
		want string
	}{
		{unit(model.Power{Exponent: 1}), box(1), "no sill"}, {unit(model.Cauchy{Decay: 1}), box(1, 1), "above 1"},
		{unit(model.HoleEffect{}), box(1), "oscillates"}, {unit(model.Circular{}), box(1, 1, 1), "up to 2-D"},
		{zonal, box(1, 1), "does not vary"}, {zonal, []geom.Vec{{0, 0, 1}}, "two lengths"},
		{unit(model.Gaussian{}), box(1, 0), "flat"}, {unit(model.Gaussian{}), box(math.NaN()), "flat"},
		{unit(model.Gaussian{}), box(1, 1e-8), "of each other"}, {unit(model.Gaussian{}), nil, "1 to 3"},
	} {
		if _, err := Variance(c.m, c.mesh); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v on %v: %v, want %q", c.m, c.mesh, err, c.want)
		}
	}
}

func BenchmarkVariance(b *testing.B) {
	for _, s := range []model.Shape{model.Spherical{}, model.Exponential{}} {
		b.Run(s.Traits().Name, func(b *testing.B) {
			for b.Loop() {
				_, _ = Variance(unit(s), box(0.02, 0.03, 0.01))
			}
		})
	}
}
