package krige

import (
	"math"

	"geostat/internal/geom"
)

// conclude turns a solved job into the worker's result.
func (w *Worker) conclude(y *system, j *job, t *Target, v int) {
	k, r := w.kriger, &w.result
	if j.status != Estimated {
		*r = Unestimated(j.status)
		return
	}
	y.finish(&j.equation)
	if slot := w.ownSample(y, v, t); slot >= 0 { // it is its own estimate, without rounding
		clear(j.weights)
		j.weights[slot], j.variance = 1, 0
	}
	found := &w.found[v]
	*r = Result{Variance: max(j.variance, 0), Samples: len(found.Samples), Holes: found.Holes, Pass: found.Pass, Terms: w.terms}
	for u := range y.parts {
		p := &y.parts[u]
		r.Terms[u] = Terms{p.samples, j.weights[p.first : p.first+len(p.samples)]}
	}
	r.Value = k.weigh(r.Terms, v)
	r.MeanDistance, r.NegativeWeights = meanDistance(k.Samples[v].Points, r.Terms[v].Samples, &t.Centre), negativeSum(r.Terms[v].Weights)
	k.grade(r, &j.equation)
	if k.wild(y, r, v) {
		*r = Unestimated(IllConditioned)
	}
}

// ownSample returns the slot of an errorless sample that is the target itself, or -1.
func (w *Worker) ownSample(y *system, v int, t *Target) int {
	k := w.kriger
	if !w.support(t).point || k.OfDrift || len(t.External) > 0 {
		return -1
	}
	slot := y.sampleAt(k, v, t.Centre)
	if p, errors := &y.parts[v], k.Samples[v].Errors; slot >= 0 && errors != nil && errors[p.samples[slot-p.first]] > 0 {
		return -1
	}
	return slot
}

func meanDistance(points []geom.Vec, samples []int32, from *geom.Vec) (sum float64) {
	for _, i := range samples {
		x, y, z := points[i][0]-from[0], points[i][1]-from[1], points[i][2]-from[2]
		sum += math.Sqrt(x*x + y*y + z*z)
	}
	return sum / float64(len(samples))
}

func negativeSum(weights []float64) (sum float64) {
	for _, w := range weights {
		sum += w - math.Abs(w)
	}
	return sum / 2
}

// Unestimated returns the result of a target that has no estimate.
func Unestimated(why Status) Result {
	nan := math.NaN()
	return Result{Status: why, Value: nan, Variance: nan, Efficiency: nan, Slope: nan, MeanDistance: nan, NegativeWeights: nan}
}

// weigh returns the estimate of variable v by the given weights.
func (k *Kriger) weigh(terms []Terms, v int) (estimate float64) {
	for u, t := range terms {
		values, mean := k.Samples[u].Values, k.mean(u)
		for n, i := range t.Samples {
			estimate += t.Weights[n] * (values[i] - mean)
		}
	}
	return estimate + k.mean(v)
}

// grade sets the efficiency and the slope, which only a model with a sill defines.
func (k *Kriger) grade(r *Result, e *equation) {
	r.Efficiency, r.Slope = math.NaN(), math.NaN()
	if !k.bounded || k.OfDrift {
		return
	}
	if e.own > 0 {
		r.Efficiency = 1 - r.Variance/e.own
	}
	// The kriging variance is Var(Z) - 2 Cov(Z, Z*) + Var(Z*), and in simple kriging Var(Z*) is Cov(Z, Z*).
	covariance := dot(e.weights, e.cov)
	if variance := e.variance - e.own + 2*covariance; k.Means == nil && variance > 0 {
		r.Slope = covariance / variance
	} else if k.Means != nil && covariance > 0 {
		r.Slope = 1
	}
}
