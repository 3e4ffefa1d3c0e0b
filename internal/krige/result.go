package krige

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// describe finishes a solved equation, and sets as much of its result as the grades have no part in.
func (w *Worker) describe(e *equation, y *system, v int, t *Target) {
	y.finish(e)
	if slot := w.ownSample(y, v, t); slot >= 0 { // it is its own estimate, without rounding
		clear(e.weights)
		e.weights[slot], e.variance = 1, 0
	}
	r, found := &e.result, &w.found[v]
	r.Samples, r.Holes, r.Pass, r.Terms = len(found.Samples), found.Holes, found.Pass, resize(r.Terms, len(y.parts))
	for u := range y.parts {
		p := &y.parts[u]
		r.Terms[u] = Terms{p.samples, e.weights[p.first : p.first+len(p.samples)]}
	}
	r.Variance, r.NegativeWeights = max(e.variance, 0), negativeSum(r.Terms[v].Weights)
	r.MeanDistance = w.meanDistance(y.places[y.parts[v].first/simd.Width:], r.Samples, &t.Centre)
	w.kriger.setQuality(r, e)
	e.system = y
}

// conclude makes the worker's result of a described equation, which may be another worker's, and its own grades.
func (w *Worker) conclude(e *equation, t *Target, v int) {
	k, r := w.kriger, &w.result
	if e.status != Estimated {
		*r = Unestimated(e.status)
		return
	}
	*r = e.result
	r.Value = k.weigh(r.Terms, v)
	if k.restricted {
		r.Lowered = k.lowering(r.Terms, t.Centre)
		r.Value -= r.Lowered
	}
	if far := k.SearchOf(v).Far; far > 0 && r.MeanDistance > far {
		r.Far = !slices.ContainsFunc(r.Terms[v].Samples, func(i int32) bool {
			return k.Samples[v].Points[i].Sub(t.Centre).Norm() <= far
		})
	}
	if k.unstable(e.system, r, v) {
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
	if p, s := &y.parts[v], &k.Samples[v]; slot >= 0 && s.Errors != nil && s.Errors[p.samples[slot-p.first]] > 0 {
		return -1
	}
	return slot
}

// meanDistance returns that of the first count points of the groups.
func (w *Worker) meanDistance(groups []simd.Points, count int, from *geom.Vec) (sum float64) {
	w.sums = resize(w.sums, simd.Groups(count))
	simd.Distances(w.sums, groups[:len(w.sums)], (*[3]float64)(from))
	for g := range w.sums {
		for _, distance := range w.sums[g][:min(count-g*simd.Width, simd.Width)] {
			sum += distance
		}
	}
	return sum / float64(count)
}

func negativeSum(weights []float64) (sum float64) {
	for _, w := range weights {
		sum += w - math.Abs(w)
	}
	return sum / 2
}

func Unestimated(why Status) Result {
	nan := math.NaN()
	return Result{
		Status: why, Value: nan, Variance: nan, Efficiency: nan, Slope: nan, MeanDistance: nan, NegativeWeights: nan,
	}
}

// weigh returns the estimate of variable v by the given weights.
func (k *Kriger) weigh(terms []Terms, v int) (estimate float64) {
	for u, t := range terms {
		values, mean := k.Samples[u].Values, k.means[u]
		for n, i := range t.Samples {
			estimate += t.Weights[n] * (values[i] - mean)
		}
	}
	return estimate + k.means[v]
}

// lowering returns what the restrictions take off an estimate at a place.
func (k *Kriger) lowering(terms []Terms, place geom.Vec) (sum float64) {
	for u, t := range terms {
		for n, i := range t.Samples {
			sum += t.Weights[n] * (k.Samples[u].Values[i] - k.Counted(u, i, place))
		}
	}
	return sum
}

// Counted returns what sample i of variable v counts as at a place: its value, unless that is restricted.
func (k *Kriger) Counted(v int, i int32, place geom.Vec) float64 {
	return k.CountedAs(v, i, k.Samples[v].Values[i], place)
}

// CountedAs is Counted, had the sample another value.
func (k *Kriger) CountedAs(v int, i int32, value float64, place geom.Vec) float64 {
	return k.indexes[v].Counted(i, value, place)
}

// setQuality sets the efficiency and the slope, which only a model with a sill defines.
func (k *Kriger) setQuality(r *Result, e *equation) {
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

// unstable reports whether weights of opposite signs have put an estimate outside the data, through the fault of
// the system. A very smooth model gives such weights to close samples long before rounding spoils them.
func (k *Kriger) unstable(y *system, r *Result, v int) bool {
	if math.IsNaN(r.Value) || math.IsInf(r.Value, 0) {
		return true
	}
	return r.NegativeWeights < -1 && k.couldBeUnstable(y, r.Value, v)
}

// couldBeUnstable is unstable as far as it can be told without the weights.
func (k *Kriger) couldBeUnstable(y *system, value float64, v int) bool {
	// A model with no sill extrapolates by design, and its systems are near singular in ordinary use.
	if !k.bounded || k.Excess(v, value) <= 0.1 {
		return false
	}
	// So does a drift. Segments and noisy samples can have large weights in a sound system too.
	noisy := k.Models[v][v].Nugget >= nearSingularPivot*k.Models[v][v].Sill() || k.Samples[v].Errors != nil
	return y.nearSingular || y.drift.perVariable <= 1 && !k.segments && !noisy
}

// Excess returns how far a value lies outside the range of a variable's samples, as a multiple of that range.
func (k *Kriger) Excess(v int, value float64) float64 {
	if beyond := max(k.lo[v]-value, value-k.hi[v]); beyond > 0 && k.hi[v] > k.lo[v] {
		return beyond / (k.hi[v] - k.lo[v])
	}
	return 0
}

// NearestAndIDW returns the two estimates that kriging is checked against, from the samples of variable v that it used:
// the nearest one's value, and their mean weighted by an inverse power of distance. Distances are the search's.
func (k *Kriger) NearestAndIDW(v int, samples []int32, place geom.Vec, power float64) (nearest, inverse float64) {
	if len(samples) == 0 {
		return math.NaN(), math.NaN()
	}
	best, least := samples[0], math.Inf(1)
	distances := k.indexes[v].AppendDistances(make([]float64, 0, 64), samples, place)
	for n, i := range samples {
		if d := distances[n]; d < least*(1-1e-9) || d <= least*(1+1e-9) && i < best {
			best, least = i, d
		}
	}
	nearest, total := k.Counted(v, best, place), 0.0
	if least <= coincident {
		return nearest, nearest
	}
	for n, i := range samples {
		weight := math.Pow(least/distances[n], power)
		inverse, total = inverse+weight*k.Counted(v, i, place), total+weight
	}
	return nearest, inverse / total
}
