package fit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/numeric/parallel"
)

var (
	coarse = effort{steps: 7, tolerance: 1e-3}
	medium = effort{steps: 30, tolerance: 1e-5}
	fine   = effort{steps: 200, tolerance: 1e-12, shapes: true}
)

// The breadths of a search: what multiplies its number of starts.
const (
	narrow = 1 // enough to compare lists of structures
	wide   = 4
)

// solution is the best fit of one list of structures.
type solution struct {
	*problem
	*trial
}

// solve fits one list of structures.
func (r *Result) solve(names []string, breadth int) (*solution, error) {
	spec, err := newSpec(names, r.options.Holds)
	if err != nil {
		return nil, err
	}
	p, err := newProblem(r.Variogram, spec, r.options)
	if err != nil {
		return nil, err
	}
	p.tabulate()
	if p.pull = roundingPull; r.Variogram.Points[0].HasMoments() && p.axes > 1 {
		p.pull = fanPull
		p.rounding = p.pull * p.descend(p.middle(), medium).squares
	}
	best, err := p.settle(p.search(breadth))
	if err != nil {
		return nil, err
	}
	if r.options.MaxRange == 0 {
		best = p.release(best)
	}
	best = p.prune(best)
	// Where the points barely tell one length from another, as for a range shorter than the first lag of its direction,
	// the rounder ellipsoid wins. The pull is in proportion to the misfit, so exact points get none.
	p.rounding = p.pull * best.squares
	best, err = p.settle(p.descend(best.x, fine))
	return &solution{p, best}, err
}

// search returns the lowest minimum that it finds. Many starts get a few steps and the best of them more. The leader
// is then perturbed, a part at a time, for as long as that finds better. The random numbers have a fixed seed.
func (p *problem) search(breadth int) *trial {
	if len(p.unknowns) == 0 {
		return p.descend(nil, effort{})
	}
	random := rand.New(rand.NewPCG(1965, 52))
	starts := make([][]float64, breadth*(16+8*len(p.unknowns)))
	for i := range starts {
		starts[i] = p.draw(random)
	}
	leaders := p.race(p.race(starts, coarse, len(starts)/6), medium, 2+breadth)
	if p.costly() {
		return p.descend(leaders[0], fine)
	}
	best := p.descend(p.race(leaders, fine, 1)[0], fine)
	for range 4 {
		if best.cost <= exact {
			break
		}
		perturbed := make([][]float64, breadth*(8+2*len(p.unknowns)))
		for i := range perturbed {
			perturbed[i] = p.perturb(best, i, random)
		}
		rival := p.descend(p.race(p.race(perturbed, coarse, len(perturbed)/3), medium, 1)[0], fine)
		if rival.cost > best.cost*(1-1e-5) {
			break
		}
		best = rival
	}
	return best
}

// costly reports whether a shape is slow to evaluate and has several parameters free. Those trade against each other
// along a flat valley, where further descents take long and gain little.
func (p *problem) costly() bool {
	return slices.ContainsFunc(p.parts, func(pt part) bool {
		return floats.Count(math.IsNaN, pt.shape) > 1 && pt.shapeAt(p.middle()).Traits().Costly
	})
}

// race descends from every start, and returns the ends of the best few, best first.
func (p *problem) race(starts [][]float64, e effort, keep int) [][]float64 {
	ends := make([]trial, len(starts))
	parallel.For(p.options.Threads, len(starts), func(_, i int) {
		t := p.descend(starts[i], e)
		ends[i] = trial{x: t.x, cost: t.cost}
	})
	slices.SortStableFunc(ends, func(a, b trial) int { return cmp.Compare(a.cost, b.cost) })
	best := make([][]float64, keep)
	for i := range best {
		best[i] = ends[i].x
	}
	return best
}

// draw returns a random start, with ranges within reach of the lags and of one order of size in each structure.
func (p *problem) draw(random *rand.Rand) []float64 {
	x := make([]float64, len(p.unknowns))
	for i := range p.parts {
		size := math.Log(1.5*p.shortest) + random.Float64()*math.Log(p.longest/p.shortest)
		level := random.IntN(shapeLevels)
		for _, j := range p.parts[i].unknowns {
			switch u, spread := p.unknowns[j], 2*random.Float64()-1; u.kind {
			case rangeUnknown:
				x[j] = size + 0.8*spread
			case ratioUnknown:
				x[j] = (u.low+u.high)/2 + spread
			case angleUnknown:
				x[j] = math.Pi / 2 * spread
			case shapeUnknown:
				x[j] = u.level(level)
			}
		}
	}
	return x
}

// perturb returns a start that keeps part of a trial. In rotation it draws one structure's lengths anew, exchanges the
// lengths of two structures, exchanges one length between them, and draws the angles anew.
func (p *problem) perturb(t *trial, attempt int, random *rand.Rand) []float64 {
	x, fresh := slices.Clone(t.x), p.draw(random)
	i := random.IntN(len(p.parts))
	one, other := &p.parts[i], &p.parts[(i+1)%len(p.parts)]
	axis := random.IntN(p.axes)
	for k, a := range one.lengthSlots {
		switch b := other.lengthSlots[k]; {
		case a.index < 0:
		case attempt%4 == 0 || one == other || b.index < 0:
			x[a.index] = fresh[a.index]
		case attempt == 1 || attempt%4 == 2 && k == axis:
			x[a.index], x[b.index] = x[b.index], x[a.index]
		case attempt%4 == 1:
			x[a.index], x[b.index] = x[b.index], fresh[b.index]
		}
	}
	for j, u := range p.unknowns {
		if u.kind == shapeUnknown || u.kind == angleUnknown && attempt%4 == 3 {
			x[j] = fresh[j]
		}
	}
	return x
}
