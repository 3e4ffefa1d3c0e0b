package krige

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/numeric/simd"
)

// uniqueBatch is how many targets of a unique neighbourhood are solved for in one pass over the factor.
const uniqueBatch = 2 * simd.TilesAtOnce * simd.Width

// Worker estimates targets on one thread. It allocates nothing once it has warmed up, and its results do not depend
// on what it did before.
type Worker struct {
	kriger    *Kriger
	searchers []*search.Searcher
	found     []search.Neighbourhood
	own       system
	supports  map[[2]geom.Vec]*support
	last      *support
	equations []equation
	result    Result
	terms     []Terms
	angles    geom.Angles // the local ones
	turns     int         // how often they have changed

	places                 [][3]float64
	sums, squared, scratch []simd.Lanes
	sides                  [][]float64
	functions, inputs      []float64
}

func (k *Kriger) NewWorker() *Worker {
	w := &Worker{kriger: k, supports: map[[2]geom.Vec]*support{}}
	w.found, w.terms = make([]search.Neighbourhood, len(k.Samples)), make([]Terms, len(k.Samples))
	for _, index := range k.indexes {
		w.searchers = append(w.searchers, index.NewSearcher())
	}
	if k.Local {
		w.ownKriger()
	} else if k.unique != nil {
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
	if w.last.turn != w.turns {
		w.turnSupport(w.last)
	}
	return w.last
}

// Estimate estimates the targets in order, and calls deliver for each variable of each.
func (w *Worker) Estimate(targets []Target, deliver func(target, variable int, r *Result)) {
	k := w.kriger
	if k.dual != nil {
		w.estimateDual(targets, deliver)
		return
	} else if k.Iterative() != nil {
		w.estimateIteratively(targets, deliver)
		return
	}
	y, step := k.unique, uniqueBatch
	if y == nil {
		y, step = &w.own, 1
	}
	for first := 0; first < len(targets); first += step {
		batch := targets[first:min(first+step, len(targets))]
		if k.Local {
			w.turn(batch[0].Angles)
		}
		if k.unique == nil {
			w.find(&batch[0])
			if !y.holds(w.found) {
				y.build(k, w.found, 1)
			}
		}
		w.solve(y, batch)
		for i := range batch {
			for v := range k.Samples {
				w.conclude(y, &w.equations[i*len(k.Samples)+v], &batch[i], v)
				w.result.Crowded = w.found[v].Crowded
				deliver(first+i, v, &w.result)
			}
		}
	}
}

// solve sets up and solves an equation for each variable of each target.
func (w *Worker) solve(y *system, targets []Target) {
	k := w.kriger
	w.equations, w.sides = resize(w.equations, len(targets)*len(k.Samples)), w.sides[:0]
	for n := range w.equations {
		e, t, v := &w.equations[n], &targets[n/len(k.Samples)], n%len(k.Samples)
		w.setUp(e, y, v, t)
		if e.status == Estimated {
			y.reduce(e)
			w.sides = append(w.sides, e.weights)
		}
	}
	if y != k.unique {
		for _, side := range w.sides {
			y.matrix.Solve(side)
		}
	} else if len(w.sides) > 0 {
		y.many.Do(func() { y.matrix.PrepareMany(k.Threads) })
		w.scratch = y.matrix.SolveMany(w.sides, w.scratch)
	}
}

// setUp sets an equation's status and, if there can be an estimate, its covariances and drift.
func (w *Worker) setUp(e *equation, y *system, v int, t *Target) {
	k, sup := w.kriger, w.support(t)
	switch {
	case len(y.parts[v].samples) == 0 && k.Means == nil:
		e.status = TooFew
	case slices.ContainsFunc(t.External, math.IsNaN):
		e.status = NoExternal
	case y.status != Estimated:
		e.status = y.status
	case k.inOneHole(v, w.found[v].Holes) || !w.anchorTarget(e, y, v, t, sup):
		e.status = NoDrift
	case k.OfDrift:
		e.status, e.cov, e.own = Estimated, resize(e.cov, y.slots), 0
		clear(e.cov)
	default:
		e.status, e.cov, e.own = Estimated, resize(e.cov, y.slots), sup.variance[v]
		w.targetCovariances(e.cov, y, v, t.Centre, sup)
	}
}

// inOneHole reports whether a drift would rest on a single hole. If the hole bends, that is possible, and meaningless.
func (k *Kriger) inOneHole(v, holes int) bool {
	return holes == 1 && k.Drift > 0 && k.Dim > 1 && k.Samples[v].Holes != nil
}
