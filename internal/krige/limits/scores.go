package limits

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/sample"
)

const (
	leastTie       = 0.02 // of the histogram; a smaller step takes its mean score
	tieSweeps      = 8
	tieNeighbours  = 16
	leastPrecision = 0.01 // of a tied score whose neighbours leave no doubt that it lies in its interval
)

// scoreKriger returns the kriging of the normal scores of variable v, by the plan of its grades.
func (l *Law) scoreKriger(grades *krige.Plan, v int, weights []float64) (*krige.Kriger, error) {
	plan, s := *grades, grades.Samples[v]
	d, err := sample.NewDistribution(s.Values, weights)
	if err != nil {
		return nil, err
	}
	intervals, counts, scores := d.Intervals(), map[float64]int{}, make([]float64, len(s.Values))
	for _, x := range s.Values {
		counts[x]++
	}
	tied := map[int]sample.Interval{}
	for i, x := range s.Values {
		step := intervals[x]
		scores[i] = step.Mean()
		if counts[x] > 1 && distuv.UnitNormal.CDF(step.High)-distuv.UnitNormal.CDF(step.Low) > leastTie {
			tied[i] = step
		}
	}
	s.Values = scores
	plan.Samples, plan.Models = []krige.Samples{s}, [][]model.Model{{l.Scores}}
	plan.Search, plan.Searches, plan.ValueOnly = *grades.SearchOf(v), nil, false
	if plan.Search.Restricts() {
		plan.Search.Restrict.Grade = l.anamorphosis.MeanFor(plan.Search.Restrict.Grade, 0)
	}
	if plan.Means != nil {
		plan.Means = []float64{l.anamorphosis.MeanFor(grades.Means[v], 1)}
	}
	if len(tied) > 0 {
		if err := untie(&plan, tied); err != nil {
			return nil, err
		}
	}
	return krige.New(plan)
}

// untie gives each tied sample of a plan the score and the error variance that tell of it, given its neighbours, what
// its interval does: the same mean and variance.
func untie(plan *krige.Plan, tied map[int]sample.Interval) error {
	s := &plan.Samples[0]
	s.Errors = make([]float64, len(s.Values))
	for i := range tied {
		s.Errors[i] = 1
	}
	near := krige.Plan{Dim: plan.Dim, Models: plan.Models, Threads: plan.Threads}
	near.Search = search.Options{Max: tieNeighbours}
	if plan.Models[0][0].Bounded() {
		near.Means = []float64{0}
	}
	if shape := plan.Search.Ellipsoid; shape.Radii != (geom.Vec{}) {
		near.Search.Ellipsoid, near.Search.Passes = shape, []search.Pass{{Factor: math.Inf(1)}}
	}
	for range tieSweeps {
		near.Samples = []krige.Samples{{Points: s.Points, Values: s.Values, Errors: s.Errors}}
		k, err := krige.New(near)
		if err != nil {
			return err
		}
		checks := k.CrossValidate(false, func(int) {})[0]
		for i, step := range tied {
			prior := checks[i].Variance - s.Errors[i]
			if checks[i].Status != krige.Estimated || !(prior > 0) {
				continue
			}
			shift, variance := truncate(checks[i].Estimate, math.Sqrt(prior), step)
			precision := max(1/variance-1/prior, leastPrecision)
			score := checks[i].Estimate + shift*(1+1/(precision*prior))
			old := 1 / s.Errors[i] // half a step, since all move at once
			s.Values[i], s.Errors[i] = (old*s.Values[i]+precision*score)/(old+precision), 2/(old+precision)
		}
	}
	return nil
}

// truncate returns the change in the mean of a normal variable, and its variance, once it lies in an interval.
func truncate(mean, deviation float64, within sample.Interval) (shift, variance float64) {
	const far = 30 // standard deviations, beyond which a probability is lost
	low, high := (within.Low-mean)/deviation, (within.High-mean)/deviation
	if low > far || high < -far {
		return max(within.Low, min(mean, within.High)) - mean, deviation * deviation / (far * far)
	}
	if low+high < 0 { // the upper tail keeps its digits
		low, high, deviation = -high, -low, -deviation
	}
	low, high = max(low, -2*far), min(high, 2*far)
	normal, centre := distuv.UnitNormal, sample.Interval{Low: low, High: high}.Mean()
	share := normal.CDF(-low) - normal.CDF(-high)
	spread := 1 + (low*normal.Prob(low)-high*normal.Prob(high))/share - centre*centre
	return centre * deviation, max(spread, 1e-6) * deviation * deviation
}
