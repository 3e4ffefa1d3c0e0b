package krige

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/model"
)

func oneStructure(nugget float64, shape model.Shape, scale float64) [][]model.Model {
	structures := []model.Structure{{Shape: shape, Sill: 1, Scale: geom.Sphere(scale), Axes: 1}}
	return [][]model.Model{{{Nugget: nugget, Structures: structures}}}
}

func randomPoint(rng *rand.Rand, dim int) (p geom.Vec) {
	for k := range dim {
		p[k] = 100 * rng.Float64()
	}
	return p
}

func randomSamples(rng *rand.Rand, dim, n int) Samples {
	s := Samples{Points: make([]geom.Vec, n), Values: make([]float64, n)}
	for i := range n {
		s.Points[i], s.Values[i] = randomPoint(rng, dim), rng.NormFloat64()
	}
	return s
}

// estimate returns the results of the first variable.
func estimate(t *testing.T, plan Plan, targets ...Target) []Result {
	t.Helper()
	k, err := New(plan)
	if err != nil {
		t.Fatal(err)
	}
	var results []Result
	k.NewWorker().Estimate(targets, func(_, v int, r *Result) {
		if v == 0 {
			results = append(results, *r)
			results[len(results)-1].Terms = nil
		}
	})
	return results
}

// textbook solves the kriging equations as they are usually written, with Lagrange multipliers, by LU.
func textbook(plan *Plan, target Target, terms []Terms, v int) (value, variance, slope float64) {
	type datum struct{ variable, sample int }
	var data []datum
	for u, t := range terms {
		for _, i := range t.Samples {
			data = append(data, datum{u, int(i)})
		}
	}
	cov := func(u, w int, h geom.Vec, nugget bool) float64 {
		m := plan.Models[u][w]
		if !nugget {
			m.Nugget = 0
		}
		return m.Sill() - m.Gamma(h)
	}
	monomials := func(p geom.Vec) []float64 {
		f := []float64{1}
		for a := 0; a < plan.Dim && plan.Drift > 0; a++ {
			f = append(f, p[a]/50)
			for b := 0; b <= a && plan.Drift > 1; b++ {
				f = append(f, p[a]*p[b]/2500)
			}
		}
		return f
	}
	points, point, own := grid.Discretize(target.Size, plan.Cells), target.Size == geom.Vec{}, 0.0
	n, p, share := len(data), len(monomials(geom.Vec{})), 1/float64(len(points))
	if plan.Means != nil {
		p = 0
	}
	a, b := mat.NewDense(n+p*len(terms), n+p*len(terms), nil), make([]float64, n+p*len(terms))
	for i, d := range data {
		place := plan.Samples[d.variable].Points[d.sample]
		for j, e := range data {
			a.Set(i, j, cov(d.variable, e.variable, place.Sub(plan.Samples[e.variable].Points[e.sample]), true))
		}
		for f, x := range monomials(place)[:p] {
			a.Set(i, n+d.variable*p+f, x)
			a.Set(n+d.variable*p+f, i, x)
		}
		for _, q := range points {
			b[i] += share * cov(d.variable, v, target.Centre.Add(q).Sub(place), point)
		}
	}
	for _, q := range points {
		for f, x := range monomials(target.Centre.Add(q))[:p] {
			b[n+v*p+f] += share * x
		}
		for _, r := range points {
			own += share * share * cov(v, v, q.Sub(r), point)
		}
	}
	var x mat.VecDense
	_ = x.SolveVec(a, mat.NewVecDense(len(b), b)) // a poor solution fails the comparison
	means := append(append([]float64{}, plan.Means...), 0, 0)
	value = means[v]
	for i, d := range data {
		value += x.AtVec(i) * (plan.Samples[d.variable].Values[d.sample] - means[d.variable])
	}
	weights := x.SliceVec(0, n)
	slope = mat.Dot(weights, mat.NewVecDense(n, b[:n])) / mat.Inner(weights, a.Slice(0, n, 0, n), weights)
	return value, own - mat.Dot(&x, mat.NewVecDense(len(b), b)), slope
}

func randomPlan(rng *rand.Rand, trial int) Plan {
	shapes := []model.Shape{model.Spherical{}, model.Exponential{}, model.Gaussian{}, model.Cubic{},
		model.Matern{Smoothness: 1.3}, model.Power{Exponent: 1.2}}
	plan := Plan{Dim: 1 + rng.IntN(3), Drift: rng.IntN(3), Cells: [3]int{3, 2, 2}, Threads: 2}
	variables := 1 + rng.IntN(2)
	if rng.IntN(2) == 0 {
		plan.Search.Max = 20 + rng.IntN(14)
	}
	scale := geom.Ellipsoid{Radii: geom.Vec{60, 40, 25}, Angles: geom.Angles{360 * rng.Float64(), -20, 35}}
	for u := range variables {
		plan.Samples = append(plan.Samples, randomSamples(rng, plan.Dim, 35+rng.IntN(40)))
		copy(plan.Samples[u].Points, plan.Samples[0].Points[:10])
		plan.Models = append(plan.Models, nil)
		for w := range variables {
			factor := []float64{1, -0.5, 2}[u+w]
			plan.Models[u] = append(plan.Models[u], model.Model{Nugget: 0.2 * factor, Structures: []model.Structure{
				{Shape: shapes[trial%len(shapes)], Sill: factor, Scale: scale, Axes: 3},
				{Shape: model.Exponential{}, Sill: 0.3 * math.Abs(factor), Scale: geom.Sphere(30), Axes: 1},
			}})
		}
	}
	if plan.Models[0][0].Bounded() && rng.IntN(4) == 0 {
		plan.Drift, plan.Means = 0, []float64{0.3, -0.2}[:variables]
	}
	return plan
}

func TestEveryVariantSolvesTheTextbookEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for trial := range 72 {
		plan := randomPlan(rng, trial)
		targets := []Target{{Centre: randomPoint(rng, plan.Dim)}, {Centre: plan.Samples[0].Points[20]},
			{Centre: randomPoint(rng, plan.Dim), Size: randomPoint(rng, plan.Dim).Scale(0.2)}}
		k, err := New(plan)
		if err != nil {
			t.Fatal(trial, err)
		}
		k.NewWorker().Estimate(targets, func(i, v int, r *Result) {
			if r.Status != Estimated {
				t.Fatalf("trial %d, target %d: status %d", trial, i, r.Status)
			}
			value, variance, slope := textbook(&plan, targets[i], r.Terms, v)
			if !(math.Abs(r.Value-value) < 1e-9 && math.Abs(r.Variance-variance) < 1e-9) ||
				k.bounded && !(math.Abs(r.Slope-slope) < 1e-8) {
				t.Errorf("trial %d, target %d, variable %d: got %v, %v, %v; want %v, %v, %v",
					trial, i, v, r.Value, r.Variance, r.Slope, value, variance, slope)
			}
		})
	}
}

func TestResultsDependNeitherOnOrderNorOnTheOrigin(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	shift := geom.Vec{500000, 7000000, 0}
	for trial := range 24 {
		plan := randomPlan(rng, trial)
		targets := make([]Target, 40)
		for i := range targets {
			targets[i] = Target{Centre: geom.Vec{2.5 * float64(i)}, Size: geom.Vec{2.5}}
		}
		together := estimate(t, plan, targets...)
		alone := estimate(t, plan, targets[33])[0]
		if alone.Value != together[33].Value || alone.Variance != together[33].Variance {
			t.Errorf("trial %d: alone %+v, after others %+v", trial, alone, together[33])
		}
		for _, s := range plan.Samples {
			for i := range s.Points {
				s.Points[i] = s.Points[i].Add(shift)
			}
		}
		moved := estimate(t, plan, Target{Centre: targets[9].Centre.Add(shift), Size: targets[9].Size})[0]
		if !(math.Abs(moved.Value-together[9].Value) < 1e-8) {
			t.Errorf("trial %d: %v at UTM coordinates, %v near the origin", trial, moved.Value, together[9].Value)
		}
	}
}

func TestALinearVariogramInterpolatesLinearly(t *testing.T) {
	samples := Samples{Points: []geom.Vec{{0}, {3}, {7}, {20}}, Values: []float64{9, 1, 5, -4}}
	plan := Plan{Dim: 1, Samples: []Samples{samples}, Models: oneStructure(0, model.Power{Exponent: 1}, 1)}
	r := estimate(t, plan, Target{Centre: geom.Vec{4}})[0]
	// The two nearest samples screen the others, and the variance is that of a Brownian bridge.
	if math.Abs(r.Value-2) > 1e-13 || math.Abs(r.Variance-2*1*3/4.0) > 1e-13 || r.MeanDistance != 6 {
		t.Errorf("got %+v", r)
	}
}

func TestIllConditionedSystemsGiveNoEstimate(t *testing.T) {
	samples := randomSamples(rand.New(rand.NewPCG(8, 8)), 2, 200)
	plan := Plan{Dim: 2, Samples: []Samples{samples}, Models: oneStructure(0, model.Gaussian{}, 80)}
	if _, err := New(plan); !errors.Is(err, ErrIllConditioned) {
		t.Errorf("unique neighbourhood: error %v", err)
	}
	plan.Search = search.Options{Max: 32}
	if r := estimate(t, plan, Target{Centre: geom.Vec{50, 50}})[0]; r.Status != IllConditioned || !math.IsNaN(r.Value) {
		t.Errorf("moving neighbourhood: %+v", r)
	}
	// This system is far from singular, but its weights are in the hundreds.
	samples = Samples{Points: []geom.Vec{{0}, {0.01}, {30}}, Values: []float64{1, 2, 1}}
	plan = Plan{Dim: 1, Samples: []Samples{samples}, Models: oneStructure(0, model.Gaussian{}, 10)}
	if r := estimate(t, plan, Target{Centre: geom.Vec{5}})[0]; r.Status != IllConditioned {
		t.Errorf("close samples: %+v", r)
	}
}

func TestSoundSystemsMayExtrapolate(t *testing.T) {
	rising := Samples{Points: []geom.Vec{{0}, {1}, {2}, {3}}, Values: []float64{1, 2, 3, 4}}
	for name, models := range map[string][][]model.Model{
		"no sill":        oneStructure(0, model.Power{Exponent: 1.9}, 1),
		"a nugget of 1%": oneStructure(0.01, model.Gaussian{}, 10),
	} {
		r := estimate(t, Plan{Dim: 1, Samples: []Samples{rising}, Models: models}, Target{Centre: geom.Vec{8}})[0]
		if r.Status != Estimated || r.Value < 5 || r.NegativeWeights > -1 {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func movingJob(tb testing.TB, options search.Options) (*Worker, []Target) {
	models := oneStructure(0.2, model.Spherical{}, 20)
	second := oneStructure(0, model.Exponential{}, 30)[0][0].Structures
	models[0][0].Structures = append(models[0][0].Structures, second...)
	samples := randomSamples(rand.New(rand.NewPCG(9, 9)), 3, 20000)
	k, err := New(Plan{Dim: 3, Samples: []Samples{samples}, Models: models, Search: options, Cells: [3]int{4, 4, 2}})
	if err != nil {
		tb.Fatal(err)
	}
	g := grid.Grid{Origin: geom.Vec{0, 40, 50}, Size: geom.Vec{1, 1, 1}, Count: [3]int{100, 10, 1}}
	targets := make([]Target, g.Len())
	for i := range targets {
		targets[i] = Target{Centre: g.Centre(i), Size: g.Size}
	}
	return k.NewWorker(), targets
}

func BenchmarkThousandBlocks(b *testing.B) {
	w, targets := movingJob(b, search.Options{Max: 32})
	b.ReportAllocs()
	for b.Loop() {
		w.Estimate(targets, func(int, int, *Result) {})
	}
}
