package limits

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

func exponential(nugget, sill, scale float64) model.Model {
	s := model.Structure{Shape: model.Exponential{}, Sill: sill, Scale: geom.Sphere(scale), Axes: 1}
	return model.Model{Nugget: nugget, Structures: []model.Structure{s}}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// line has samples a unit apart, whose grades are a function of evenly spread normal scores in a random order.
func line(n int, grade func(score float64) float64, m model.Model) *krige.Plan {
	var s krige.Samples
	for i, rank := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
		s.Points = append(s.Points, geom.Vec{float64(i)})
		s.Values = append(s.Values, grade(numeric.NormalQuantile((float64(rank)+0.5)/float64(n))))
	}
	return &krige.Plan{
		Dim: 1, Samples: []krige.Samples{s}, Models: [][]model.Model{{m}}, Search: search.Options{Max: 12},
		Cells: [3]int{4}, Threads: 1,
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

// Normal grades have the limits of the kriging variance, and lognormal ones those of lognormal kriging.
func TestClosedForms(t *testing.T) {
	const n, z = 6000, 1.644854
	scores, identity := exponential(0.2, 0.8, 3), func(y float64) float64 { return y }
	targets := []krige.Target{{Centre: geom.Vec{100.5}}, {Centre: geom.Vec{200}, Size: geom.Vec{2}}}
	normal := line(n, identity, scores)
	k, law := must(krige.New(*normal)), must(New(normal, 0, nil, 0.9))
	lognormal := must(New(line(n, math.Exp, scores), 0, &scores, 0.9))
	k.NewWorker().Estimate(targets, func(i, _ int, r *krige.Result) {
		half, delivered := z*math.Sqrt(r.Variance), 0
		limitsOf(law, targets[i:i+1], func(_ int, lower, upper float64) {
			near(t, "a normal lower limit", lower, r.Value-half, 0.03)
			near(t, "a normal upper limit", upper, r.Value+half, 0.03)
			delivered++
		})
		within := 1 - r.Variance/(1-r.Efficiency)
		limitsOf(lognormal, targets[i:i+1], func(_ int, lower, upper float64) {
			near(t, "a lognormal lower limit's logarithm", math.Log(lower), r.Value-half+within/2, 0.04)
			near(t, "a lognormal upper limit's logarithm", math.Log(upper), r.Value+half+within/2, 0.04)
			delivered++
		})
		near(t, "the number of limits", float64(delivered), 2, 0)
	})
	lower, upper := law.around(0.5, 0.04, 0.9, 0)
	near(t, "a normal zone's lower limit", lower, 0.5-0.2*z, 0.01)
	near(t, "a normal zone's upper limit", upper, 0.5+0.2*z, 0.01)
}

// The covariance of exp(Y) is in proportion to exp(ρ) - 1.
func TestDerivedModel(t *testing.T) {
	grades := exponential(0.3, 0.7, 10)
	law := must(New(line(6000, math.Exp, grades), 0, nil, 0.9))
	for _, lag := range []float64{1e-6, 3, 10, 30} {
		want := 1 - math.Log(1+(math.E-1)*(1-grades.Gamma(geom.Vec{lag})))
		near(t, "the scores' variogram", law.Scores.Gamma(geom.Vec{lag}), want, 0.03)
	}
}

func TestTruncate(t *testing.T) {
	inf := math.Inf(1)
	for _, step := range []sample.Interval{{Low: -inf, High: 0.3}, {Low: 1, High: 2}, {Low: 4, High: inf}} {
		var ys, weights []float64
		for y := max(step.Low, -9) + 5e-4; y < min(step.High, 9); y += 1e-3 {
			ys, weights = append(ys, y), append(weights, math.Exp(-(y-0.5)*(y-0.5)/(2*0.49)))
		}
		mean, variance := stat.PopMeanVariance(ys, weights)
		shift, got := truncate(0.5, 0.7, step)
		near(t, "the mean", 0.5+shift, mean, 1e-4)
		near(t, "the variance", got, variance, 1e-4)
	}
}

// Fields are drawn by Cholesky's factor, with a sample at every fourth node, and blocks of four nodes.
// Half of the ground is barren in the second case.
func TestLimitsHoldInRichAndPoorGround(t *testing.T) {
	const nodes, fields, nugget = 800, 12, 0.15
	scores, covariance := exponential(nugget, 1-nugget, 8), mat.NewSymDense(nodes, nil)
	for i := range nodes {
		for j := range i + 1 {
			covariance.SetSym(i, j, (1-nugget)*math.Exp(-float64(i-j)/8))
		}
	}
	var factor mat.Cholesky
	factor.Factorize(covariance)
	for _, barren := range []float64{math.Inf(-1), 0} {
		random := rand.New(rand.NewPCG(3, 4))
		var held, count [2]float64
		for range fields {
			y := mat.NewVecDense(nodes, nil)
			for i := range nodes {
				y.SetVec(i, random.NormFloat64())
			}
			y.MulVec(factor.RawU().T(), mat.VecDenseCopyOf(y))
			plan, blocks := line(0, nil, scores), []krige.Target{}
			for i, s := 0, &plan.Samples[0]; i < nodes; i += 4 {
				grade, score := 0.0, y.AtVec(i)+math.Sqrt(nugget)*random.NormFloat64()
				if score > barren {
					grade = math.Exp(score)
				}
				s.Points, s.Values = append(s.Points, geom.Vec{float64(i)}), append(s.Values, grade)
				blocks = append(blocks, krige.Target{Centre: geom.Vec{float64(i) + 1.5}, Size: geom.Vec{4}})
			}
			limitsOf(must(New(plan, 0, &scores, 0.9)), blocks, func(b int, lower, upper float64) {
				truth := 0.0
				for _, p := range grid.Discretize(blocks[b].Size, plan.Cells) {
					score := y.AtVec(int(blocks[b].Centre[0] + p[0]))
					truth += math.Exp(score+nugget/2) * math.Erfc((barren-score-nugget)/math.Sqrt(2*nugget)) / 8
				}
				rich := 0
				if plan.Samples[0].Values[b] > 1 {
					rich = 1
				}
				if count[rich]++; lower <= truth && truth <= upper {
					held[rich]++
				}
			})
		}
		near(t, "the share held in poor ground", held[0]/count[0], 0.9, 0.04)
		near(t, "the share held in rich ground", held[1]/count[1], 0.9, 0.04)
	}
}

// With one sample of score y, simple kriging expects y times the correlation. The models' spread follows from theirs.
func TestModelsDisagreeNearARichSample(t *testing.T) {
	plan := line(200, func(y float64) float64 { return y }, exponential(0, 1, 1))
	plan.Search.Max, plan.Means, plan.Cells = 1, []float64{0}, [3]int{1}
	law, k := must(New(plan, 0, nil, 0.9)), must(krige.New(*plan))
	best := floats.MaxIdx(plan.Samples[0].Values)
	z, block := k.NewZone(0), krige.Target{Centre: geom.Vec{float64(best) + 0.25}, Size: geom.Vec{0.1}}
	k.NewWorker().Estimate([]krige.Target{block}, func(_, _ int, r *krige.Result) { z.Add(&block, 1, r) })
	draws, expected := []model.Model{}, []float64{}
	for _, scale := range []float64{0.2, 1, 5} {
		draws = append(draws, exponential(0, 1, scale))
		expected = append(expected, law.kriger.Samples[0].Values[best]*math.Exp(-0.25/scale))
	}
	law.drawn = func() ([]*krige.Kriger, error) { return law.drawnKrigers(draws) }
	near(t, "the disagreement", must(law.disagreement(z, z.Body(krige.Work))), stat.Variance(expected, nil), 0.01)
	lower, upper := law.around(0, 0.04, 0.9, 0.05)
	near(t, "the width of normal limits", upper-lower, 2*0.3*law.factor, 0.02)
}

func limitsOf(l *Law, targets []krige.Target, deliver func(target int, lower, upper float64)) {
	w := l.NewWorker()
	l.Kriger().NewWorker().Estimate(targets, func(i, _ int, r *krige.Result) {
		if r.Status == krige.Estimated {
			lower, upper := w.Limits(&targets[i], r)
			deliver(i, lower, upper)
		}
	})
}
