package pattern

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/varcalc"
)

func parse(t testing.TB, nugget float64, structure string) *model.Model {
	t.Helper()
	set, err := model.Parse(fmt.Appendf(nil, "nugget: %g\nstructures: [{%s}]\n", nugget, structure), "test")
	if err != nil {
		t.Fatal(err)
	}
	return &set.Pairs[0][0]
}

func counted(layout Layout, spacing, cells geom.Vec) Plan {
	p := Plan{Layout: layout, Spacing: spacing}
	for ; p.Dim < 3 && spacing[p.Dim] > 0; p.Dim++ {
		p.Field[p.Dim] = spacing[p.Dim] * cells[p.Dim]
	}
	return p
}

func solve(t testing.TB, m *model.Model, p Plan) Result {
	t.Helper()
	r, err := New(m).Variance(p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s: got %.10g, want %.10g (off by %.2g)", what, got, want, got/want-1)
	}
}

// The values come from brute-force integration.
func TestSmallMeshes(t *testing.T) {
	m := parse(t, 0.1, "type: spherical, sill: 0.9, range: 120")
	for layout, want := range map[Layout]float64{Centred: 0.01745968, Closed: 0.01454215,
		Stratified: 0.02782443, Random: 0.06287425} {
		near(t, string(layout), solve(t, m, counted(layout, geom.Vec{50, 30}, geom.Vec{4, 3})).Variance, want, 1e-6)
	}
}

// Under a linear variogram the errors of a line's cells are independent, with variance a / 6.
func TestLinearLine(t *testing.T) {
	m := parse(t, 0, "type: power, slope: 1, exponent: 1")
	for _, layout := range []Layout{Centred, Closed, Floating} {
		for _, n := range []float64{1, 7, 5000} {
			r := solve(t, m, counted(layout, geom.Vec{3}, geom.Vec{n}))
			want := 0.5 / n
			if layout == Floating {
				want *= 2 // the offset of the whole mesh adds as much again
			}
			near(t, fmt.Sprint(layout, n), r.Variance, want, 1e-9)
			near(t, fmt.Sprint(layout, n, " approximately"), r.Approximation, 0.5/n, 1e-9)
		}
	}
}

// byPairs takes the extension variance sample by sample.
func byPairs(t *testing.T, m *model.Model, p Plan) float64 {
	frame, cells := p.frame(), p.Cells()
	rows := [3]row{p.row(0), p.row(1), p.row(2)}
	var samples []varcalc.Support
	var weights []float64
	for n := range rows[0].count * rows[1].count * rows[2].count {
		var at geom.Vec
		weight := 1.0
		for k, r := range rows {
			at, weight = at.Add(frame[k].Scale(float64(n%r.count)-float64(r.count-1)/2)), weight*r.weightOf(n%r.count)
			n /= r.count
		}
		samples, weights = append(samples, varcalc.Cell(at, frame[2].Scale(rows[2].length))), append(weights, weight)
	}
	field := varcalc.Cell(geom.Vec{}, frame[0].Scale(cells[0]), frame[1].Scale(cells[1]), frame[2].Scale(cells[2]))
	value, err := varcalc.New(m).Extension(varcalc.Union(samples, weights), field)
	if err != nil {
		t.Fatal(err)
	}
	return value.Gamma
}

func TestAgainstMeanVariograms(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	for i, structure := range []string{
		"type: spherical, sill: 1, range: [60, 25, 15], angles: [30, -20, 10]", "type: spherical, sill: 1, range: 6",
		"type: cubic, sill: 1, range: 45", "type: exponential, sill: 1, range: [90, 30], angles: [70, 0, 0]",
		"type: gaussian, sill: 1, range: 40", "type: power, slope: 1, exponent: 0.3",
		"type: hole-effect, sill: 1, scale: 5", "type: spherical, sill: 1, range: [.inf, 30, 30], angles: [25, 0, 0]",
		"type: circular, sill: 1, range: 37", "type: dewijs, alpha: 1",
	} {
		m := parse(t, 0.01, structure)
		for dim := 1; dim <= 3 && m.CheckDim(dim) == nil; dim++ {
			p := Plan{Layout: []Layout{Centred, Closed}[(i+dim)%2], Dim: dim,
				Angles: geom.Angles{360 * random.Float64()}, Shift: float64(i%3) / 4}
			for k := range dim {
				p.Spacing[k] = 8 + 15*random.Float64()
				p.Field[k] = p.Spacing[k] * (1 + float64(7-2*dim)*random.Float64())
			}
			if i%2 == 1 && m.CheckDim(3) == nil {
				p.Core = 5
			}
			near(t, fmt.Sprint(structure, " ", p), solve(t, m, p).Variance, byPairs(t, m, p), 2e-6)
		}
	}
}

// The gaussian is a product over the axes, and each factor a sum of error functions, taken here in 60 digits.
func TestMillionHolesGaussian(t *testing.T) {
	for _, c := range []struct {
		layout      Layout
		scale, want float64
	}{
		{Centred, 0.7, 4.9330806373e-8},
		{Centred, 10, 2.47038367846e-12},
		{Closed, 100, 9.84713685743e-13},
		{Centred, 1000, 2.19172662559e-14},
		{Closed, 1000, 8.76690270219e-14},
	} {
		m := parse(t, 0, fmt.Sprintf("type: gaussian, sill: 1, scale: %g", c.scale))
		r := solve(t, m, counted(c.layout, geom.Vec{1, 1}, geom.Vec{1000, 1000}))
		near(t, fmt.Sprint(c.layout, c.scale), r.Variance, c.want, 1e-5)
	}
}

// The exponential is a mixture of gaussians; the values integrate those of the test above over the mixture.
func TestMillionHolesExponential(t *testing.T) {
	for scale, want := range map[float64]float64{2: 1.13813702866e-7, 50: 4.57774223967e-9, 2000: 1.14465379363e-10} {
		m := parse(t, 0, fmt.Sprintf("type: exponential, sill: 1, scale: %g", scale))
		r := solve(t, m, counted(Centred, geom.Vec{1, 1}, geom.Vec{1000, 1000}))
		near(t, fmt.Sprint(scale), r.Variance, want, 1e-7)
	}
}

// Floating in whole cells, the variance is γ̄(V,V) less a plain sum over lags, and the spherical's γ̄ in a square
// wider than its range is a polynomial.
func TestMillionHolesSpherical(t *testing.T) {
	const n = 1000.0
	for _, a := range []float64{3.7, 41.3, 333.3} {
		var sum doubleDouble
		for i := -math.Floor(a); i < a; i++ {
			for j := -math.Floor(a); j < a; j++ {
				pairs := (n - math.Abs(i)) * (n - math.Abs(j))
				sum = sum.add(promote(pairs * (1 - model.Spherical{}.Gamma(math.Hypot(i, j)/a))))
			}
		}
		integral := n*n*math.Pi*a*a/5 - n*a*a*a/3 + 3*a*a*a*a/70
		m := parse(t, 0, fmt.Sprintf("type: spherical, sill: 1, range: %g", a))
		r := solve(t, m, counted(Floating, geom.Vec{1, 1}, geom.Vec{n, n}))
		near(t, fmt.Sprint(a), r.Variance, (sum.hi-integral)/(n*n*n*n), 1e-6)
	}
}

// A term r gives a₁ a₂²/6 + 0.0609 a₁³ to the variance of a total (IV,3,12), of which the first is the line term.
func TestLineAndSliceTerms(t *testing.T) {
	r := solve(t, parse(t, 0, "type: exponential, sill: 1, scale: 3000"),
		counted(Centred, geom.Vec{10, 30}, geom.Vec{900, 300}))
	area := 9000.0 * 9000
	near(t, "line", r.Line, 30*10*10/6.0/3000/area, 0.01)
	near(t, "sum", r.Approximation, r.Variance, 0.2)
	near(t, "exact", r.Variance, (30*10*10/6.0+0.0609*30*30*30)/3000/area, 0.02)
}

func TestOutlineAgreesWithBox(t *testing.T) {
	m := parse(t, 0.2, "type: spherical, sill: 1, range: [150, 60], angles: [20, 0, 0]")
	p := Plan{Layout: Floating, Dim: 2, Spacing: geom.Vec{37, 23}, Angles: geom.Angles{50}, Shift: 0.5,
		Field: geom.Vec{200, 130}, UnknownOutline: true}
	box := solve(t, m, p)
	a, b := p.frame()[0].Scale(p.Cells()[0]), p.frame()[1].Scale(p.Cells()[1])
	p.Outline = &geom.Polygon{Rings: [][]geom.Vec{{{}, a, a.Add(b), b}}}
	outline := solve(t, m, p)
	near(t, "variance", outline.Variance, box.Variance, 1e-6)
	near(t, "border", outline.Border, box.Border, 1e-6)
}

func BenchmarkLargeMesh(b *testing.B) {
	for _, structure := range []string{
		"type: spherical, sill: 1, range: 30", "type: spherical, sill: 1, range: [900, 400, 60], angles: [30, -20, 0]",
		"type: matern, sill: 1, range: [500, 100, 30], smoothness: 1.3, angles: [30, -20, 0]",
		"type: gaussian, sill: 1, range: 500", "type: power, slope: 1, exponent: 1",
	} {
		m := parse(b, 0, structure)
		for name, cells := range map[string]geom.Vec{"1000x1000": {1000, 1000}, "100x100x100": {100, 100, 100}} {
			b.Run(name+"/"+structure, func(b *testing.B) {
				for b.Loop() {
					solve(b, m, counted(Centred, geom.Vec{1, 1, min(cells[2], 1)}, cells))
				}
			})
		}
	}
}

// The same in a cube, where the integral of K C is a polynomial too.
func TestMillionSamplesInSpace(t *testing.T) {
	const n, a = 100.0, 12.6
	var sum doubleDouble
	for lag := range 25 * 25 * 25 {
		h := geom.Vec{math.Abs(float64(lag%25 - 12)), math.Abs(float64(lag/25%25 - 12)),
			math.Abs(float64(lag/625 - 12))}
		sum = sum.add(promote((n - h[0]) * (n - h[1]) * (n - h[2]) * (1 - model.Spherical{}.Gamma(h.Norm()/a))))
	}
	moment := func(k float64) float64 { return math.Pow(a, k+1) * (1/(k+1) - 1.5/(k+2) + 0.5/(k+4)) }
	integral := 4*math.Pi*n*n*n*moment(2) - 6*math.Pi*n*n*moment(3) + 8*n*moment(4) - moment(5)
	m := parse(t, 0, "type: spherical, sill: 1, range: 12.6")
	r := solve(t, m, counted(Floating, geom.Vec{1, 1, 1}, geom.Vec{n, n, n}))
	near(t, "variance", r.Variance, (sum.hi-integral)/math.Pow(n, 6), 1e-5)
}

// The level rows of a dipping mesh see nothing of a structure that varies with height alone.
func TestRowsAlongAZonalAxis(t *testing.T) {
	m := parse(t, 0, "type: exponential, sill: 1, range: [.inf, .inf, 30]")
	p := counted(Centred, geom.Vec{50, 40, 8}, geom.Vec{3, 2, 2})
	p.Angles = geom.Angles{30, -20, 0}
	r := solve(t, m, p)
	near(t, "variance", r.Variance, byPairs(t, m, p), 1e-7)
	near(t, "line term", r.Line, 0, 0)

	m = parse(t, 0, "type: exponential, sill: 1, range: [.inf, 30, 30], angles: [120, 0, 0]")
	p = counted(Centred, geom.Vec{50}, geom.Vec{3})
	p.Angles, p.Core = geom.Angles{30}, 4
	near(t, "along the axis", solve(t, m, p).Variance, 0, 0)
}

func TestCoresAlongALogarithmicModelsZonalAxisAreRefused(t *testing.T) {
	p := counted(Centred, geom.Vec{50, 40}, geom.Vec{3, 2})
	p.Core = 4
	if r, err := New(parse(t, 0, "type: dewijs, alpha: 1, scale: [1, 1, .inf]")).Variance(p); err == nil {
		t.Errorf("got %v", r.Variance)
	}
}
