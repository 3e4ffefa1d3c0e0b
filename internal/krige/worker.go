package krige

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/search"
	"geostat/internal/simd"
)

// uniqueBatch is how many targets of a unique neighbourhood are solved for in one pass over the factor.
const uniqueBatch = 32

// Worker estimates targets on one thread. It allocates nothing once it has warmed up, and its results do not depend
// on what it did before.
type Worker struct {
	kriger    *Kriger
	searchers []*search.Searcher
	found     []search.Neighbourhood
	own       system
	supports  map[geom.Vec]*support
	lastSize  geom.Vec
	last      *support
	jobs      []job
	result    Result
	terms     []Terms

	places                 [][3]float64
	sums, squared, scratch []simd.Lanes
	sides                  [][]float64
	functions, inputs      []float64
}

// job is the estimate of one variable at one target, under way.
type job struct {
	equation
	status Status
}

// NewWorker returns a worker for one thread.
func (k *Kriger) NewWorker() *Worker {
	w := &Worker{kriger: k, supports: map[geom.Vec]*support{}, found: make([]search.Neighbourhood, len(k.Samples)), terms: make([]Terms, len(k.Samples))}
	for _, index := range k.indexes {
		w.searchers = append(w.searchers, index.NewSearcher())
	}
	if k.unique != nil {
		w.find(&Target{Centre: k.origin})
	}
	return w
}

func (w *Worker) find(t *Target) {
	for v, searcher := range w.searchers {
		w.found[v] = searcher.Find(t.Centre, nil)
	}
}

func (w *Worker) support(size geom.Vec) *support {
	if w.last == nil || size != w.lastSize {
		if len(w.supports) > 1000 {
			clear(w.supports)
		}
		if w.supports[size] == nil {
			w.supports[size] = w.kriger.newSupport(size)
		}
		w.last, w.lastSize = w.supports[size], size
	}
	return w.last
}

// Estimate estimates the targets in order, and calls deliver for each variable of each.
func (w *Worker) Estimate(targets []Target, deliver func(target, variable int, r *Result)) {
	k := w.kriger
	y, step := k.unique, uniqueBatch
	if y == nil {
		y, step = &w.own, 1
	}
	for first := 0; first < len(targets); first += step {
		batch := targets[first:min(first+step, len(targets))]
		if k.unique == nil {
			if w.find(&batch[0]); !y.holds(w.found) {
				y.build(k, w.found, 1)
			}
		}
		w.solve(y, batch)
		for i := range batch {
			for v := range k.Samples {
				w.conclude(y, &w.jobs[i*len(k.Samples)+v], &batch[i], v)
				deliver(first+i, v, &w.result)
			}
		}
	}
}

// solve sets up and solves a job for each variable of each target.
func (w *Worker) solve(y *system, targets []Target) {
	k := w.kriger
	w.jobs, w.sides = resize(w.jobs, len(targets)*len(k.Samples)), w.sides[:0]
	for n := range w.jobs {
		j, t, v := &w.jobs[n], &targets[n/len(k.Samples)], n%len(k.Samples)
		if j.status = y.status; len(y.parts[v].samples) == 0 && k.Means == nil {
			j.status = TooFew
		}
		if j.status != Estimated {
			continue
		}
		sup := w.support(t.Size)
		if !w.anchorTarget(&j.equation, y, v, t, sup) {
			j.status = NoDrift
			continue
		}
		j.cov, j.own = resize(j.cov, y.slots), sup.variance[v]
		w.targetCovariances(j.cov, y, v, t.Centre, sup)
		y.reduce(&j.equation)
		w.sides = append(w.sides, j.weights)
	}
	w.solveSides(y)
}

func (w *Worker) solveSides(y *system) {
	if y != w.kriger.unique {
		for _, side := range w.sides {
			y.matrix.Solve(side)
		}
	} else if len(w.sides) > 0 {
		y.many.Do(func() { y.matrix.PrepareMany(w.kriger.Threads) })
		w.scratch = y.matrix.SolveMany(w.sides, w.scratch)
	}
}

// conclude turns a solved job into the worker's result.
func (w *Worker) conclude(y *system, j *job, t *Target, v int) {
	k, r := w.kriger, &w.result
	if j.status != Estimated {
		*r = Unestimated(j.status)
		return
	}
	y.finish(&j.equation)
	if t.Size == (geom.Vec{}) {
		if slot := y.sampleAt(k, v, t.Centre); slot >= 0 { // a sample is its own estimate, without rounding
			clear(j.weights)
			j.weights[slot], j.variance = 1, 0
		}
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
	if status := k.judge(r, v); status != Estimated {
		*r = Unestimated(status)
	}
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
		values, mean := k.Samples[u].Values, 0.0
		if k.Means != nil {
			mean = k.Means[u]
		}
		for n, i := range t.Samples {
			estimate += t.Weights[n] * (values[i] - mean)
		}
	}
	if k.Means != nil {
		estimate += k.Means[v]
	}
	return estimate
}

// grade sets the efficiency and the slope, which only a model with a sill defines.
func (k *Kriger) grade(r *Result, e *equation) {
	r.Efficiency, r.Slope = math.NaN(), math.NaN()
	if !k.bounded {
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

// judge refuses an estimate that weights of opposite signs have thrown outside the data. A very smooth model
// gives such weights to close samples long before rounding spoils the system.
func (k *Kriger) judge(r *Result, v int) Status {
	if math.IsNaN(r.Value+r.Variance) || math.IsInf(r.Value+r.Variance, 0) {
		return IllConditioned
	}
	beyond, span := max(k.lo[v]-r.Value, r.Value-k.hi[v]), k.hi[v]-k.lo[v]
	if r.NegativeWeights < -1 && span > 0 && beyond > 0.1*span {
		return IllConditioned
	}
	return Estimated
}
