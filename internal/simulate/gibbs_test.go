package simulate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
)

func spherical(nugget, reach float64) model.Model {
	s := model.Structure{Shape: model.Spherical{}, Sill: 1 - nugget, Scale: geom.Sphere(reach), Axes: 1}
	return model.Model{Nugget: nugget, Structures: []model.Structure{s}}
}

func sameMoments(t *testing.T, name string, got []float64, mean, variance float64) {
	t.Helper()
	m, v := stat.MeanVariance(got, nil)
	n := float64(len(got))
	if !(math.Abs(m-mean) < 5*math.Sqrt(variance/n) && math.Abs(v/variance-1) < 9/math.Sqrt(n)) {
		t.Errorf("%s: mean %v and variance %v, want %v and %v", name, m, v, mean, variance)
	}
}

func TestTiedScoresFollowTheLawThatRejectionGives(t *testing.T) {
	const count = 3000
	m, points := spherical(0.1, 40), []geom.Vec{{0}, {5}, {9}, {20}, {26}}
	below := sample.Interval{Low: math.Inf(-1), High: 0.3}
	intervals := []sample.Interval{below, below, {Low: -0.2, High: 0}, below, {Low: 0.5, High: math.Inf(1)}}
	covariance := mat.NewSymDense(len(points), nil)
	for i, p := range points {
		for j, q := range points {
			covariance.SetSym(i, j, 1-m.Gamma(p.Sub(q)))
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	normal, _ := distmv.NewNormal(make([]float64, len(points)), covariance, random)
	plan := krige.Plan{Dim: 1, Samples: []krige.Samples{{Points: points}}, Models: [][]model.Model{{m}}}
	g, err := newSampler(&plan, nil)
	if err != nil {
		t.Fatal(err)
	}
	got, want := make([][]float64, len(points)), make([][]float64, len(points))
next:
	for len(want[0]) < count {
		kept := normal.Rand(nil)
		for i, y := range kept {
			if y < intervals[i].Low || y > intervals[i].High {
				continue next
			}
		}
		drawn, _ := g.draw(intervals, 1, random)
		for i := range points {
			got[i], want[i] = append(got[i], drawn[i]), append(want[i], kept[i])
		}
	}
	for i := range points {
		mean, variance := stat.MeanVariance(want[i], nil)
		sameMoments(t, "a score", got[i], mean, variance)
	}
}

func TestAScoreFarInATailStaysInItsInterval(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, mean := range []float64{-1e3, -9, 9, 1e3} {
		y := truncated(mean, 0.01, sample.Interval{Low: 1, High: 2}, random)
		if math.Abs(y-max(1, min(mean, 2))) > 1e-3 {
			t.Errorf("about %v: %v", mean, y)
		}
	}
}

// The second variable lacks half of the samples, and the first is wanted where only the second was measured.
func TestTwoVariablesWithADriftHaveTheMomentsOfUniversalCokriging(t *testing.T) {
	const count = 3000
	set := Join([]model.Model{spherical(0.2, 40), spherical(0.4, 15)}, [][]Correlation{{}, {{Total: 0.7, Near: 0.5}}})
	if r := set.Pairs[0][1].Sill(); math.Abs(r-0.7)+math.Abs(set.Pairs[1][1].Nugget-0.4) > 1e-9 {
		t.Errorf("the joint model is %+v", set.Pairs)
	}
	random, samples := rand.New(rand.NewPCG(3, 4)), make([]krige.Samples, 2)
	for i := range 18 {
		p := geom.Vec{60 * random.Float64(), 60 * random.Float64()}
		for v := range samples {
			if s := &samples[v]; v == 0 && i > 0 || v == 1 && i%2 == 0 {
				s.Points, s.Values = append(s.Points, p), append(s.Values, 3+p[0]/20+random.NormFloat64())
			}
		}
	}
	plan := krige.Plan{Dim: 2, Samples: samples, Models: set.Pairs, Drift: 1}
	universal, err := krige.New(plan)
	plan.Drift, plan.Means = 0, []float64{0, 0}
	simple, err2 := krige.New(plan)
	field, err3 := NewField(slices.Repeat([]*model.Set{set}, count), 2, 50, 1, 2)
	if err != nil || err2 != nil || err3 != nil {
		t.Fatal(err, err2, err3)
	}
	drift := NewDrift(2, 1, &samples[0])
	s, err := New(Plan{Field: field, Variables: make([]Variable, 2), Kriger: simple, Drift: drift}, 2)
	if err != nil {
		t.Fatal(err)
	}
	targets := []krige.Target{{Centre: samples[1].Points[0]}, {Centre: geom.Vec{90, 30}}}
	values := make([]float64, 4*count)
	s.NewWorker().Gaussian(values, make([]Outcome, 2), targets)
	universal.NewWorker().Estimate(targets, func(i, v int, want *krige.Result) {
		if got := values[(2*i+v)*count:][:count]; want.Variance > 0 {
			sameMoments(t, "a target", got, want.Value, want.Variance)
		} else if math.Abs(slices.Min(got)-want.Value)+math.Abs(slices.Max(got)-want.Value) > 1e-9 {
			t.Errorf("the sample of %v is not honoured: %v", want.Value, got[0])
		}
	})
}

func TestCorrelationIsFoundThroughTies(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	censored := func(y float64) sample.Interval {
		if y < 0.5 {
			return sample.Interval{Low: math.Inf(-1), High: 0.5}
		}
		return sample.Interval{Low: y, High: y}
	}
	var points []geom.Vec
	var a, b []sample.Interval
	for i := range 20_000 {
		x := random.NormFloat64()
		points = append(points, geom.Vec{float64(i)})
		a, b = append(a, censored(x)), append(b, censored(-0.6*x+0.8*random.NormFloat64()))
	}
	if c := Correlate(points, nil, a, b); math.Abs(c.Total+0.6) > 0.03 { // the steps' means give about -0.32
		t.Errorf("%+v", c)
	}
}

func TestChosenPointsGiveABlockItsVariance(t *testing.T) {
	m := spherical(0.2, 60)
	m.Structures[0].Scale = geom.Ellipsoid{Radii: geom.Vec{120, 70, 25}, Angles: geom.Angles{30, -10, 30}}
	kriger := &krige.Kriger{Plan: krige.Plan{Models: [][]model.Model{{m}}}}
	w := Worker{simulator: &Simulator{Plan: Plan{Kriger: kriger, Rotation: grid.NewRotation(0)}}}
	for _, size := range []geom.Vec{{0.2, 0.2, 0.2}, {5, 5, 2}, {10, 10, 10}, {40, 40, 15}} {
		points, got := w.pointsOf(size), 0.0
		for _, p := range points {
			for _, q := range points {
				got += (0.8 - m.Prepare().Structured(p.Sub(q))) / float64(len(points)*len(points))
			}
		}
		want := 0.8 - grid.MeanWithin(size, [3]int{20, 20, 20}, m.Prepare().Structured)
		if math.Abs(got/want-1) > 0.02 {
			t.Errorf("%d points of a block of %v have a variance of %v, want %v", len(points), size, got, want)
		}
	}
}
