package krige

import (
	"math"
	"slices"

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
	supports  map[[2]geom.Vec]*support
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
	w := &Worker{kriger: k, supports: map[[2]geom.Vec]*support{}, found: make([]search.Neighbourhood, len(k.Samples)), terms: make([]Terms, len(k.Samples))}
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
		var skip func(int) bool
		if t.Skip != nil {
			skip = func(sample int) bool { return t.Skip(v, sample) }
		}
		w.found[v] = searcher.Find(t.Centre, skip)
	}
}

func (w *Worker) support(t *Target) *support {
	if w.last == nil || t.Size != w.last.size || t.Reach != w.last.reach {
		if len(w.supports) > 1000 {
			clear(w.supports)
		}
		key := [2]geom.Vec{t.Size, t.Reach}
		if w.supports[key] == nil {
			w.supports[key] = w.kriger.newSupport(t.Size, t.Reach)
		}
		w.last = w.supports[key]
	}
	return w.last
}

// Estimate estimates the targets in order, and calls deliver for each variable of each.
func (w *Worker) Estimate(targets []Target, deliver func(target, variable int, r *Result)) {
	k := w.kriger
	if k.dual != nil {
		w.estimateDual(targets, deliver)
		return
	}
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
		if w.pose(j, y, v, t); j.status == Estimated {
			y.reduce(&j.equation)
			w.sides = append(w.sides, j.weights)
		}
	}
	w.solveSides(y)
}

// pose sets a job's status and, if there can be an estimate, its covariances and drift.
func (w *Worker) pose(j *job, y *system, v int, t *Target) {
	k, sup := w.kriger, w.support(t)
	switch {
	case len(y.parts[v].samples) == 0 && k.Means == nil:
		j.status = TooFew
	case slices.ContainsFunc(t.External, math.IsNaN):
		j.status = NoExternal
	case y.status != Estimated:
		j.status = y.status
	case k.inOneHole(v, w.found[v].Holes) || !w.anchorTarget(&j.equation, y, v, t, sup):
		j.status = NoDrift
	case k.OfDrift:
		j.status, j.cov, j.own = Estimated, resize(j.cov, y.slots), 0
		clear(j.cov)
	default:
		j.status, j.cov, j.own = Estimated, resize(j.cov, y.slots), sup.variance[v]
		w.targetCovariances(j.cov, y, v, t.Centre, sup)
	}
}

// inOneHole reports whether a drift would rest on a single hole. If the hole bends, that is possible, and meaningless.
func (k *Kriger) inOneHole(v, holes int) bool {
	return holes == 1 && k.Drift > 0 && k.Dim > 1 && k.Samples[v].Holes != nil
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

// wild reports whether weights of opposite signs have thrown an estimate outside the data. A very smooth model
// gives such weights to close samples long before rounding spoils the system. A drift does too, by design, when
// it is extrapolated: there only a delicate system is blamed, and a spline's never.
func (k *Kriger) wild(y *system, r *Result, v int) bool {
	if math.IsNaN(r.Value) || math.IsInf(r.Value, 0) {
		return true
	}
	return r.NegativeWeights < -1 && k.couldBeWild(y, r.Value, v)
}

func (k *Kriger) couldBeWild(y *system, value float64, v int) bool {
	return k.Excess(v, value) > 0.1 && (y.drift.perVariable <= 1 || k.bounded && y.delicate)
}

// Excess returns how far a value lies outside the range of a variable's samples, as a multiple of that range.
func (k *Kriger) Excess(v int, value float64) float64 {
	if beyond := max(k.lo[v]-value, value-k.hi[v]); beyond > 0 && k.hi[v] > k.lo[v] {
		return beyond / (k.hi[v] - k.lo[v])
	}
	return 0
}
