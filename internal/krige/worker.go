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
	systems   []*system  // the first, and those that are kept for later targets
	ahead     *lookahead // nil if the kriger looks at one target at a time
	supports  map[[2]geom.Vec]*support
	last      *support
	equations []equation
	result    Result
	angles    geom.Angles // the local ones
	turns     int         // how often they have changed

	// In a team:
	number int
	group  []*Worker // those that take its neighbourhoods, itself first
	solver *Worker   // the one whose equations it takes, which may be itself

	centre                 [3]float64
	sums, squared, scratch []simd.Lanes
	sides                  [][]float64
	functions, inputs      []float64
}

func (k *Kriger) NewWorker() *Worker {
	w := &Worker{kriger: k, supports: map[[2]geom.Vec]*support{}, systems: []*system{{}}}
	w.found, w.group, w.solver = make([]search.Neighbourhood, len(k.Samples)), []*Worker{w}, w
	for _, index := range k.indexes {
		w.searchers = append(w.searchers, index.NewSearcher())
	}
	if k.Local {
		w.ownKriger()
	} else if k.unique != nil {
		w.find(&Target{Centre: k.origin})
	} else if k.looksAhead() {
		w.ahead = new(lookahead)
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
	w.estimate(targets, func(_, target, variable int, r *Result) { deliver(target, variable, r) })
}

// estimate is Estimate for the worker's group.
func (w *Worker) estimate(targets []Target, deliver func(kriger, target, variable int, r *Result)) {
	k, step := w.kriger, 1
	alone := func(target, variable int, r *Result) { deliver(w.number, target, variable, r) }
	switch {
	case k.dual != nil:
		w.estimateDual(targets, alone)
		return
	case k.Iterative() != nil:
		w.estimateIteratively(targets, alone)
		return
	case k.unique != nil:
		step = uniqueBatch
	}
	for first := 0; first < len(targets); first += step {
		batch := targets[first:min(first+step, len(targets))]
		for n := 0; k.Local && n < len(w.group); n++ {
			w.group[n].turn(batch[0].Angles)
		}
		number := 0
		if w.ahead != nil {
			number = w.foresee(targets, first)
		} else if k.unique == nil {
			w.find(&batch[0])
		}
		for _, member := range w.group {
			if member.solver == member {
				member.solve(member.system(number), batch)
			}
			for i := range batch {
				for v := range k.Samples {
					member.conclude(&member.solver.equations[i*len(k.Samples)+v], &batch[i], v)
					member.result.Crowded = w.found[v].Crowded
					deliver(member.number, first+i, v, &member.result)
				}
			}
		}
	}
}

// foresee is find for one of some targets, which are taken in order. It returns the number of the target's system.
func (w *Worker) foresee(targets []Target, i int) int {
	if i%aheadTargets == 0 {
		w.ahead.search(w, targets[i:min(i+aheadTargets, len(targets))])
	}
	copy(w.found, w.ahead.found[i%aheadTargets*len(w.found):])
	return w.ahead.targets[i%aheadTargets].system
}

// system returns the factored system of the neighbourhoods that were found last, which is kept under a number.
func (w *Worker) system(number int) *system {
	if y := w.kriger.unique; y != nil {
		return y
	}
	for len(w.systems) <= number {
		w.systems = append(w.systems, new(system))
	}
	y := w.systems[number]
	if !y.holds(w.found) {
		y.build(w.kriger, w.found, 1)
	}
	return y
}

// solve sets up and solves an equation for each variable of each target.
func (w *Worker) solve(y *system, targets []Target) {
	k := w.kriger
	w.equations, w.sides = resize(w.equations, len(targets)*len(k.Samples)), w.sides[:0]
	for i := range targets {
		for v := range k.Samples {
			e := &w.equations[i*len(k.Samples)+v]
			if w.setUp(e, y, v, &targets[i]); e.status == Estimated {
				y.reduce(e)
				w.sides = append(w.sides, e.weights)
			}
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
	for i := range targets {
		for v := range k.Samples {
			if e := &w.equations[i*len(k.Samples)+v]; e.status == Estimated {
				w.describe(e, y, v, &targets[i])
			}
		}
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
