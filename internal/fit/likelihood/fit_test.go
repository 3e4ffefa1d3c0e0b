package likelihood

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/report/changeofsupport"
	"geostat/internal/sample"
)

func exponential(nugget float64, ranges geom.Vec, angles geom.Angles) model.Model {
	scale := geom.Ellipsoid{Radii: ranges.Scale(1.0 / 3), Angles: angles}
	s := model.Structure{Shape: model.Exponential{}, Sill: 1 - nugget, Scale: scale, Axes: 3}
	return model.Model{Nugget: nugget, Structures: []model.Structure{s}}
}

func scatter(n, dim int, side float64) (points []geom.Vec) {
	random := rand.New(rand.NewPCG(1, 2))
	points = make([]geom.Vec, n)
	for i := range points {
		for k := range dim {
			points[i][k] = side * random.Float64()
		}
	}
	return points
}

// field draws grades from a model of exponentials, as a sum of waves whose frequencies follow Cauchy's law.
func field(m model.Model, points []geom.Vec, dim int, seed uint64, grade func(float64) float64) *sample.Set {
	const waves = 1000
	random, values := rand.New(rand.NewPCG(seed, 3)), make([]float64, len(points))
	for _, s := range m.Structures {
		transposed := new(s.Scale.Metric()).Transpose()
		for range waves {
			u := geom.Vec{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
			frequency, phase := transposed.Apply(u.Scale(1/random.NormFloat64())), 2*math.Pi*random.Float64()
			for i, p := range points {
				values[i] += math.Sqrt(2*s.Sill/waves) * math.Cos(frequency.Dot(p)+phase)
			}
		}
	}
	for i := range values {
		values[i] = grade(values[i] + math.Sqrt(m.Nugget)*random.NormFloat64())
	}
	return &sample.Set{Dim: dim, Points: points, Names: []string{"v"}, Values: [][]float64{values}}
}

func mustFit(t testing.TB, samples *sample.Set, o Options) (*Result, bool) {
	t.Helper()
	r, log, err := Fit(samples, o)
	if err != nil {
		t.Fatal(err)
	}
	return r, slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == Undetermined })
}

// With every earlier sample given, the product of the groups' densities is the whole density.
func TestTheLikelihoodAndItsGradientAreExactForFewSamples(t *testing.T) {
	points := scatter(75, 3, 10)
	scores := field(exponential(0.2, geom.Vec{9, 5, 3}, geom.Angles{}), points, 3, 1, math.Tanh).Values[0]
	f := &form{kinds: []kind{newKind(model.Spherical{}), newKind(model.Exponential{})}, axes: 3}
	x := []float64{0.5, 2, 0.3, -0.2, 0.1, 0.4, -0.3, 0.2, 1, 0.1, 0.2, -0.3, 0, 0.2}
	l := likelihood{dispersion: 1, workspaces: make([]workspace, 1)}
	l.groups = newGroups(points, scores, geom.Sphere(1).Metric(), 96, 10, 1)

	m, covariances := f.model(x), mat.NewSymDense(len(points), nil)
	for i, p := range points {
		for j, q := range points {
			covariances.SetSym(i, j, meanVariance+1-m.Gamma(p.Sub(q)))
		}
	}
	normal, _ := distmv.NewNormal(make([]float64, len(points)), covariances, nil)
	want := normal.LogProb(scores) + float64(len(points))*math.Log(2*math.Pi)/2
	if got := l.try(f, x).log; math.Abs(got-want) > 1e-3 {
		t.Errorf("the logarithm is %g, not %g", got, want)
	}

	for _, l.ties = range []*curve{nil, newCurve(func(rho float64) float64 { return (rho + rho*rho) / 2 }, 1, 1024)} {
		gradient := l.try(f, x).gradient
		for i := range x {
			above, below := slices.Clone(x), slices.Clone(x)
			above[i], below[i] = x[i]+1e-6, x[i]-1e-6
			slope := (l.try(f, above).height() - l.try(f, below).height()) / 2e-6
			if math.Abs(slope-gradient.AtVec(i)) > 1e-3 {
				t.Errorf("unknown %d: the gradient is %g, and the slope %g", i, gradient.AtVec(i), slope)
			}
		}
	}
}

func TestAKnownModelIsFound(t *testing.T) {
	for _, c := range []struct {
		name   string
		dim    int
		side   float64
		angles geom.Angles
		grade  func(float64) float64
	}{
		{"line", 1, 4000, geom.Angles{90}, math.Exp},
		{"plan, normal", 2, 300, geom.Angles{60}, func(y float64) float64 { return y }},
		{"space, lognormal", 3, 100, geom.Angles{60, -20, 30}, math.Exp},
	} {
		truth := exponential(0.2, geom.Vec{60, 30, 15}, c.angles)
		samples := field(truth, scatter(1500, c.dim, c.side), c.dim, 1, c.grade)
		r, doubted := mustFit(t, samples, Options{})
		if doubted || math.Abs(r.Gaussian.Sill()-1) > 1e-9 {
			t.Errorf("%s: the doubt is %g, and the sill %g", c.name, r.Doubt, r.Gaussian.Sill())
		}
		for k, axis := range c.angles.Axes() {
			for _, share := range []float64{0.05, 0.2, 0.5} {
				h := axis.Scale(share * truth.Structures[0].Ranges()[k])
				if got, want := r.Gaussian.Gamma(h), truth.Gamma(h); k < c.dim && math.Abs(got-want) > 0.08 {
					t.Errorf("%s: gamma at %.3g is %.3f, not %.3f", c.name, h, got, want)
				}
			}
		}
		if other, _ := mustFit(t, samples, Options{Threads: 3}); !reflect.DeepEqual(other.Grades, r.Grades) {
			t.Errorf("%s: three threads give %v, not %v", c.name, other.Grades, r.Grades)
		}
	}
}

// Taking the zeros for one score would raise the variogram by about 0.1.
func TestZerosDoNotBiasTheModel(t *testing.T) {
	const trials = 4
	truth, points, bias := exponential(0.1, geom.Vec{40, 40, 40}, geom.Angles{}), scatter(800, 2, 200), 0.0
	for seed := range uint64(trials) {
		for sign, floor := range map[float64]float64{-1: math.Inf(-1), 1: 0.5} {
			samples := field(truth, points, 2, seed, func(y float64) float64 { return max(y, floor) })
			r, _ := mustFit(t, samples, Options{Isotropic: true, Structures: []string{"exponential"}})
			bias += sign * r.Gaussian.Gamma(geom.Vec{5}) / trials
		}
	}
	if math.Abs(bias) > 0.04 {
		t.Errorf("with 70%% of the values tied, gamma moves by %.3f", bias)
	}
}

func TestTwoScalesGetTwoStructures(t *testing.T) {
	truth := exponential(0.55, geom.Vec{8, 8, 8}, geom.Angles{})
	truth.Nugget = 0.05
	truth.Structures = append(truth.Structures, exponential(0.5, geom.Vec{150, 60, 60}, geom.Angles{40}).Structures...)
	r, _ := mustFit(t, field(truth, scatter(3000, 2, 300), 2, 1, math.Exp), Options{})
	if s := r.Gaussian.Structures; len(s) != 2 || s[0].Ranges()[0] > 16 || s[1].Ranges()[0] < 60 {
		t.Errorf("the structures are %v", s)
	}
}

func TestTheLimitsHoldTheTruth(t *testing.T) {
	const trials = 30
	truth, points := exponential(0.15, geom.Vec{50, 20, 20}, geom.Angles{60}), scatter(300, 2, 150)
	ranges, axes, drawn := 0, 0, 0
	for seed := range uint64(trials) {
		r, _ := mustFit(t, field(truth, points, 2, seed, math.Exp), Options{Structures: []string{"exponential"}})
		a := r.Axes[0]
		along := func(m model.Model) float64 {
			return 3 / new(m.Structures[0].Scale.Metric()).Apply(a.Direction).Norm()
		}
		if a.Lower <= along(truth) && along(truth) <= a.Upper {
			ranges++
		}
		if math.Abs(a.Direction.Dot(geom.Direction(60, 0))) >= math.Cos(a.Within*math.Pi/180) {
			axes++
		}
		if x := along(r.Draw(rand.New(rand.NewPCG(seed, 4)))); a.Lower <= x && x <= a.Upper {
			drawn++
		}
	}
	if min(ranges, axes, drawn) < 23 || drawn == trials {
		t.Errorf("of %d limits, %d hold the range, %d the axis and %d a draw", trials, ranges, axes, drawn)
	}
}

func TestFewHolesLeaveTheAnisotropyInDoubt(t *testing.T) {
	var points []geom.Vec
	for i := range 9 * 40 {
		points = append(points, geom.Vec{float64(i / 40 % 3 * 200), float64(i / 120 * 200), float64(i % 40)})
	}
	samples := field(exponential(0.1, geom.Vec{60, 30, 15}, geom.Angles{}), points, 3, 1, math.Exp)
	if r, doubted := mustFit(t, samples, Options{}); !doubted {
		t.Errorf("the doubt is only %g", r.Doubt)
	}
}

// The covariance of exp Y is e (exp ρ - 1).
func TestTheGradesOfALognormalHaveTheirKnownVariogram(t *testing.T) {
	values := make([]float64, 200000)
	for i := range values {
		values[i] = math.Exp(numeric.NormalQuantile((float64(i) + 0.5) / float64(len(values))))
	}
	a, err := changeofsupport.NewAnamorphosis(values, slices.Repeat([]float64{1}, len(values)))
	if err != nil {
		t.Fatal(err)
	}
	gaussian := exponential(0.2, geom.Vec{60, 30, 15}, geom.Angles{60, -20, 30})
	for _, gaussian.Structures[0].Shape = range []model.Shape{model.Exponential{}, model.Spherical{}} {
		grades := gradeModel(gaussian, a)
		for _, h := range scatter(50, 3, 10) {
			want := math.E * (math.E - math.Exp(1-gaussian.Gamma(h)))
			if got := grades.Gamma(h); math.Abs(got-want) > 0.02*a.Variance {
				t.Errorf("gamma at %.3g is %g, not %g", h, got, want)
			}
		}
	}
}

func BenchmarkFit20000(b *testing.B) {
	truth := exponential(0.2, geom.Vec{60, 30, 15}, geom.Angles{60, -20, 30})
	samples := field(truth, scatter(20000, 3, 200), 3, 1, math.Exp)
	for b.Loop() {
		mustFit(b, samples, Options{Threads: 2})
	}
}
