package fit

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/variogram"
)

var (
	anyWay = []geom.Vec{{}}
	plan   = headings(0, 0, 45, 0, 90, 0, 135, 0)
	fan    = headings(0, 0, 45, 0, 90, 0, 135, 0, 0, -45, 90, -45, 180, -45, 270, -45, 0, -90)
)

func headings(angles ...float64) []geom.Vec {
	var directions []geom.Vec
	for i := 0; i < len(angles); i += 2 {
		directions = append(directions, geom.Direction(angles[i], angles[i+1]))
	}
	return directions
}

func parse(t testing.TB, nugget float64, structures ...string) *model.Model {
	t.Helper()
	file := fmt.Appendf(nil, "{nugget: %g, structures: [{type: %s}]}", nugget, strings.Join(structures, "}, {type: "))
	set, err := model.Parse(file, "truth")
	if err != nil {
		t.Fatal(err)
	}
	return &set.Pairs[0][0]
}

// pointsOf returns a model's variogram at 20 lags of 10 in each direction, with a relative noise.
func pointsOf(m *model.Model, directions []geom.Vec, noise float64, seed uint64) []Point {
	random := rand.New(rand.NewPCG(seed, 1))
	var points []Point
	for _, direction := range directions {
		for k := 1.0; k <= 20; k++ {
			p := Point{Direction: direction, Distance: 10 * k, Pairs: 100 * k}
			p.Gamma = m.Gamma(p.Separation()) * (1 + noise*random.NormFloat64())
			points = append(points, p)
		}
	}
	return points
}

func options(t testing.TB, structures, holds string) Options {
	t.Helper()
	var o Options
	if structures != "" {
		o.Structures = strings.Split(structures, ",")
	}
	if holds != "" {
		var err error
		if o.Holds, err = ParseHolds(holds); err != nil {
			t.Fatal(err)
		}
	}
	return o
}

// fitPoints fits bare points of one variable.
func fitPoints(points []Point, dim int, o Options) (*Result, error) {
	r, _, err := Variogram(&variogram.Result{Variables: []string{""}, Dim: dim, Points: points}, o)
	return r, err
}

func mustFit(t testing.TB, points []Point, dim int, o Options) *Result {
	t.Helper()
	r, err := fitPoints(points, dim, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func text(m *model.Model) string { return string(model.Single(*m).Marshal()) }

func said(r *Result) string {
	return fmt.Sprint(r.notes, r.Assumed, r.warnings)
}

func TestRecoversExactModels(t *testing.T) {
	dipping := geom.Angles{70, -25, 30}.Axes()
	for _, c := range []struct {
		name, structures, holds string
		directions              []geom.Vec
		dim                     int
		truth                   []string
		says                    string
	}{
		{"isotropic", "nugget,spherical,exponential", "", anyWay, 2,
			[]string{"spherical, sill: 1, range: 45", "exponential, sill: 2, range: 300"}, ""},
		{"far beyond the lags", "nugget,exponential", "", anyWay, 2,
			[]string{"exponential, sill: 2, range: 2000"}, ""},
		{"sorted", "nugget,spherical,spherical", "", plan, 2, []string{
			"spherical, sill: 1, range: [60, 35], angles: [160]",
			"spherical, sill: 2, range: [190, 120], angles: [160]",
		}, ""},
		{"rotated", "nugget,cubic", "", fan, 3,
			[]string{"cubic, sill: 1, range: [150, 90, 40], angles: [250, -20, 35]"}, ""},
		{"matern", "nugget,matern", "", plan, 2,
			[]string{"matern, sill: 1, smoothness: 1.3, range: [150, 60], angles: [25]"}, ""},
		{"power", "nugget,power", "", anyWay, 2, []string{"power, slope: 0.01, exponent: 1.4"}, ""},
		{"anisotropic power", "nugget,power", "", plan, 2,
			[]string{"power, slope: 0.01, exponent: 0.7, scale: [1, 0.25], angles: [110]"}, ""},
		{"one too many", "nugget,spherical,spherical", "", anyWay, 2,
			[]string{"spherical, sill: 1, range: 75"}, "left out"},
		{"level directions", "nugget,spherical", "", plan, 3,
			[]string{"spherical, sill: 1, range: [150, 60, 60], angles: [25, 0, 0]"}, "vertical range"},
		{"plan and vertical", "nugget,spherical", "", append(headings(0, -90), plan...), 3,
			[]string{"spherical, sill: 1, range: [90, 60, 140], angles: [25, 0, 0]"}, "dip and rake"},
		{"two square", "nugget,spherical", "", headings(30, 0, 120, 0), 2,
			[]string{"spherical, sill: 1, range: [150, 60], angles: [120]"}, "azimuth 30"},
		{"one level, one vertical", "nugget,spherical", "", headings(40, 0, 0, -90), 3,
			[]string{"spherical, sill: 1, range: [150, 150, 40], angles: [40, 0, 0]"}, "assumed equal"},
		{"vertical alone", "nugget,spherical", "", headings(0, -90), 3,
			[]string{"spherical, sill: 1, range: [70, 70, 70]"}, "same every way"},
		{"principal directions", "nugget,spherical", "", dipping[:], 3,
			[]string{"spherical, sill: 1, range: [150, 90, 40], angles: [70, -25, 30]"}, "tilt"},
		{"a section", "nugget,spherical", "", headings(90, 0, 90, -45, 0, -90, 270, -45), 3,
			[]string{"spherical, sill: 1, range: [150, 150, 40], angles: [90, -30, 0]"}, "longer one"},
		{"held angles", "nugget,spherical", "angles=70,-25,30", headings(0, 0, 90, 0, 0, -90), 3,
			[]string{"spherical, sill: 1, range: [150, 90, 60], angles: [70, -25, 30]"}, ""},
		{"held zonal", "spherical,exponential", "nugget=0.25,2.range=inf,inf,free,dip=0,rake=0", fan, 3, []string{
			"spherical, sill: 1, range: [150, 90, 40], angles: [70, 0, 0]",
			"exponential, sill: 0.5, range: [.inf, .inf, 120], angles: [70, 0, 0]",
		}, ""},
		{"held total", "nugget,matern", "total-sill=1.25,smoothness=2", anyWay, 2,
			[]string{"matern, sill: 1, smoothness: 2, range: 120"}, ""},
		{"chosen single", "", "", plan, 2,
			[]string{"exponential, sill: 1, range: [150, 60], angles: [25]"}, "nugget,exponential"},
		{"chosen double", "", "", anyWay, 2,
			[]string{"spherical, sill: 1, range: 45", "spherical, sill: 1, range: 170"}, "nugget,spherical,spherical"},
	} {
		t.Run(c.name, func(t *testing.T) {
			truth := parse(t, 0.25, c.truth...)
			r := mustFit(t, pointsOf(truth, c.directions, 0, 0), c.dim, options(t, c.structures, c.holds))
			if c.name == "a section" { // its two long axes are equal, so the angles may name either
				for _, h := range fan {
					if h = h.Scale(30); math.Abs(r.Model.Gamma(h)-truth.Gamma(h)) > 1e-5 {
						t.Fatalf("got\n%s", text(&r.Model))
					}
				}
			} else if text(&r.Model) != text(truth) {
				t.Errorf("got\n%swant\n%s", text(&r.Model), text(truth))
			}
			if !strings.Contains(said(r), c.says) || c.says == "" && said(r) != "[] [] []" {
				t.Errorf("said %s, want %q", said(r), c.says)
			}
		})
	}
}

// randomNest returns a nugget and two structures that share their angles.
func randomNest(t testing.TB, seed uint64) (m *model.Model, structures string) {
	random := rand.New(rand.NewPCG(seed, 2))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	angles := fmt.Sprintf("angles: [%g, %g, %g]", between(0, 360), between(-80, 0), between(-90, 90))
	names := []string{"spherical", []string{"spherical", "exponential", "gaussian"}[seed%3]}
	var texts []string
	for i, major := range []float64{between(60, 100), between(160, 350)} {
		texts = append(texts, fmt.Sprintf("%s, sill: %g, range: [%g, %g, %g], %s",
			names[i], between(0.3, 1), major, major*between(0.5, 0.9), major*between(0.25, 0.5), angles))
	}
	return parse(t, between(0, 0.5), texts...), "nugget," + strings.Join(names, ",")
}

// The truth is one of the models searched, so the minimum cannot lie above it.
func TestFitsNoWorseThanTheTruth(t *testing.T) {
	for seed := range uint64(12) {
		truth, structures := randomNest(t, seed)
		points := pointsOf(truth, fan, 0.03*float64(seed%2), seed)
		objective := 0.0
		for _, p := range points {
			objective += p.Weight() * math.Pow(p.Gamma-truth.Gamma(p.Separation()), 2)
		}
		if r := mustFit(t, points, 3, options(t, structures, "")); r.Objective > objective+1e-8 {
			t.Errorf("seed %d: objective %g, above the truth's %g\n%s%s",
				seed, r.Objective, objective, text(&r.Model), text(truth))
		}
	}
}

func TestSeparateAngles(t *testing.T) {
	truth := parse(t, 0.1, "spherical, sill: 1, range: [70, 30], angles: [20]",
		"exponential, sill: 1, range: [400, 150], angles: [80]")
	points, o := pointsOf(truth, plan, 0, 0), options(t, "nugget,spherical,exponential", "")
	if s := mustFit(t, points, 2, o).Model.Structures; s[0].Scale.Angles != s[1].Scale.Angles {
		t.Errorf("angles %v and %v are not shared", s[0].Scale.Angles, s[1].Scale.Angles)
	}
	o.SeparateAngles = true
	if r := mustFit(t, points, 2, o); text(&r.Model) != text(truth) {
		t.Errorf("got\n%s", text(&r.Model))
	}
}

func TestSameResultWhateverTheThreads(t *testing.T) {
	truth, structures := randomNest(t, 1)
	points, o := pointsOf(truth, fan, 0.1, 1), options(t, structures, "")
	one := mustFit(t, points, 3, o)
	if o.Threads, one.options.Threads = 5, 5; !reflect.DeepEqual(one, mustFit(t, points, 3, o)) {
		t.Error("the results differ")
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	points := pointsOf(parse(t, 0.2, "spherical, sill: 1, range: [150, 60], angles: [25]"), plan, 0.05, 3)
	o := options(t, "nugget,spherical", "")
	want := mustFit(t, points, 2, o).Model.Structures[0]
	for i := range points {
		points[i].Distance *= 1e4
		points[i].Gamma *= 1e-12
	}
	got := mustFit(t, points, 2, o).Model.Structures[0]
	if math.Abs(got.Sill/want.Sill/1e-12-1) > 1e-4 || math.Abs(got.Scale.Radii[1]/want.Scale.Radii[1]/1e4-1) > 1e-4 {
		t.Errorf("got %+v from %+v", got, want)
	}
}

func TestChoiceDoesNotFitNoise(t *testing.T) {
	for seed := range uint64(6) {
		r := mustFit(t, pointsOf(parse(t, 0.3, "spherical, sill: 1, range: 110"), plan, 0.08, seed), 2, Options{})
		if len(r.Model.Structures) != 1 || r.Model.Structures[0].Shape != (model.Spherical{}) {
			t.Errorf("seed %d chose\n%s", seed, text(&r.Model))
		}
	}
}

func TestChoiceTempersAxesThatOnlyNoiseShows(t *testing.T) {
	truth, tempered := parse(t, 0.3, "spherical, sill: 1, range: [120, 25], angles: [22]"), 0
	for seed := range uint64(6) {
		r := mustFit(t, pointsOf(truth, plan, 0.15, seed), 2, Options{})
		if strings.Contains(said(r), "rounder") {
			tempered++
			if strings.Contains(said(r), "falls between") {
				t.Errorf("seed %d still extrapolates: %s", seed, said(r))
			}
		}
	}
	if tempered == 0 {
		t.Error("no fit was tempered")
	}
	needle := parse(t, 0.1, "spherical, sill: 1, range: [400, 30], angles: [22]")
	if r := mustFit(t, pointsOf(needle, plan, 0, 0), 2, Options{}); text(&r.Model) != text(needle) {
		t.Errorf("got\n%s", text(&r.Model))
	}
}

func TestHeldValuesStay(t *testing.T) {
	points := pointsOf(parse(t, 0.3, "spherical, sill: 1, range: [150, 60], angles: [25]"), plan, 0.05, 1)
	const holds = "total-sill=1.5,spherical.sill=0.7123456789,1.range=free,55.123456789,azimuth=200"
	m := mustFit(t, points, 2, options(t, "nugget,spherical,exponential", holds)).Model
	s := m.Structures[0]
	if math.Abs(m.Sill()-1.5) > 1e-12 || s.Sill != 0.7123456789 || s.Scale.Radii[1] != 55.123456789 ||
		s.Scale.Angles[0] != 200 {
		t.Errorf("got\n%s", text(&m))
	}
}

func TestWarnings(t *testing.T) {
	needle := parse(t, 0.1, "spherical, sill: 1, range: [400, 30], angles: [22]")
	round := parse(t, 0.1, "spherical, sill: 1, range: 100")
	for want, points := range map[string][]Point{
		"nearly all nugget":      pointsOf(parse(t, 1, "spherical, sill: 0.1, range: 100"), anyWay, 0.01, 1),
		"upper bound, 600":       pointsOf(parse(t, 1, "power, slope: 0.02, exponent: 1"), anyWay, 0.03, 1),
		"only one point":         pointsOf(parse(t, 0, "spherical, sill: 1, range: 19"), anyWay, 0, 1),
		"between the directions": pointsOf(needle, plan, 0, 1),
		"no direction":           pointsOf(round, slices.Concat(anyWay, plan), 0, 1),
	} {
		if r := mustFit(t, points, 2, options(t, "nugget,spherical", "")); !strings.Contains(said(r), want) {
			t.Errorf("said %s, want %q", said(r), want)
		}
	}
}

func TestRefusals(t *testing.T) {
	good := pointsOf(parse(t, 0.1, "spherical, sill: 1, range: 100"), plan, 0, 0)
	for _, c := range []struct {
		points                  []Point
		structures, holds, want string
	}{
		{[]Point{{Distance: 1, Pairs: 3}}, "nugget", "", "constant"},
		{[]Point{{Pairs: 3, Gamma: 1}}, "nugget", "", "no point"},
		{good[:2], "nugget,spherical", "", "cannot determine 3"},
		{nil, "sperical", "", `did you mean "spherical"`},
		{nil, "spherical,spherical", "sill=1", "1.sill"},
		{nil, "spherical", "2.sill=1", "no structure 2"},
		{nil, "spherical", "azimut=1", `did you mean "azimuth"`},
		{nil, "spherical", "range=0", "above 0"},
		{nil, "spherical", "range=inf,inf", "finite"},
		{nil, "spherical", "dip=-20", "2-D"},
		{nil, "spherical", "azimuth=1,angles=2", "twice"},
		{nil, "spherical", "sill=0", "no variance"},
		{nil, "power", "exponent=2", "below 2"},
		{nil, "nugget,power", "total-sill=2", "no sill"},
		{nil, "nugget,spherical", "total-sill=1,nugget=2", "add up"},
		{nil, "nugget,spline-local", "", "cannot be fitted"},
		{nil, "", "range=5", "named"},
	} {
		points := c.points
		if points == nil {
			points = good
		}
		_, err := fitPoints(points, 2, options(t, c.structures, c.holds))
		if err == nil || !strings.Contains(err.Error(), c.want) || diag.IsInvalid(err) != (c.points == nil) {
			t.Errorf("%s %s: got %v, want %q", c.structures, c.holds, err, c.want)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	truth, _ := randomNest(b, 1)
	points := pointsOf(truth, fan, 0.15, 1)
	for _, structures := range []string{"nugget,spherical", "nugget,spherical,exponential", "nugget,matern", ""} {
		b.Run(cmp.Or(structures, "chosen"), func(b *testing.B) {
			for b.Loop() {
				mustFit(b, points, 3, options(b, structures, ""))
			}
		})
	}
}

// BenchmarkSolve compares system.solve with gonum on a system of the usual size.
func BenchmarkSolve(b *testing.B) {
	s := normalEquations([][]float64{{1, 1, 1, 1}, {0.2, 0.6, 1, 1}, {0.1, 0.2, 0.3, 0.4}}, []float64{1, 2, 3, 3})
	b.Run("own", func(b *testing.B) {
		for b.Loop() {
			s.solve([]int{0, 1, 2}, s.right)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			var factor mat.Cholesky
			var x mat.VecDense
			gram, right := mat.NewSymDense(3, s.gram), mat.NewVecDense(3, s.right)
			if !factor.Factorize(gram) || factor.SolveVecTo(&x, right) != nil {
				b.Fatal("no solution")
			}
		}
	})
}
