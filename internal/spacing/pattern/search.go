package pattern

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

// maxAspect bounds the ratio of the two spacings that BestAspect tries.
const maxAspect = 10

var (
	ErrOutOfReach = errors.New("no mesh meets the target")
	ErrAnyMesh    = errors.New("every mesh meets the target, however wide")
)

// A Search looks for the widest mesh whose variance is within a limit. It changes the spacings between holes, and
// keeps that of the samples along them.
type Search struct {
	calculation // after an error, variances are infinite
	limit       float64
	keepCells   bool
	known       map[Plan]float64
}

// NewSearch returns a search. With keepCells, the field grows with the mesh and keeps its number of cells.
func (e *Engine) NewSearch(limit float64, keepCells bool) *Search {
	return &Search{calculation: calculation{Engine: e}, limit: limit, keepCells: keepCells, known: map[Plan]float64{}}
}

func (s *Search) variance(p Plan) float64 {
	if variance, ok := s.known[p]; ok {
		return variance
	}
	r := s.exact(p)
	if s.err != nil {
		return math.Inf(1)
	}
	s.known[p] = r.Variance
	return r.Variance
}

func (s *Search) meets(p Plan) bool { return s.variance(p) <= s.limit }

func (s *Search) better(p, q Plan) bool { return s.variance(p) < (1-1e-6)*s.variance(q) }

// fixedBox reports whether the field is a box that stays as it is.
func (s *Search) fixedBox(p Plan) bool { return !s.keepCells && p.Outline == nil }

// Widest returns the widest mesh with the proportions of a plan's. A floating mesh in a box is kept to whole cells,
// where its formula is the variance of the holes' mean.
func (s *Search) Widest(p Plan) (Plan, error) {
	if !s.fixedBox(p) || p.Layout != Floating {
		return s.widestScale(p)
	}
	cells := p.Cells()
	cut := func(n int) Plan { // the two sides have n + 1 cells between them
		first := n
		if p.Dim > 1 {
			first = min(max(int(math.Round(float64(n+1)*cells[0]/(cells[0]+cells[1]))), 1), n)
		}
		return divided(p, first, n+1-first)
	}
	n := 1
	for ; !s.meets(cut(n)); n *= 2 {
		if err := s.outOfReach(cut(max(n/2, 1)), cut(n)); err != nil {
			return p, err
		}
	}
	return cut(n/2 + 1 + sort.Search(n-n/2-1, func(i int) bool { return s.meets(cut(n/2 + 1 + i)) })), s.err
}

// outOfReach says why halving a mesh again would be of no use: it would pass the limit of cells, or the error
// falls too slowly to meet the target within that limit, or it has stopped falling, being that along the holes.
func (s *Search) outOfReach(coarse, fine Plan) error {
	cells := fine.Cells()
	halvings, gain := math.Log2(maxCells/max(cells[0], cells[1])), s.variance(coarse)/s.variance(fine)
	slow := s.variance(fine) > s.limit*math.Pow(1.5*gain, halvings) || gain < 1.01 && s.variance(fine) > 2*s.limit
	stalled := slow && fine.Holes() > 1000 && !s.keepCells && fine != coarse
	if s.err != nil || !stalled && halvings >= 1 && fine.Spacing[0] > 1e-12 {
		return s.err
	}
	return fmt.Errorf("%w: at a spacing of %.3g the standard error is still %.3g, against %.3g allowed; "+
		"take a wider target, a larger field or closer samples along the holes",
		ErrOutOfReach, fine.Spacing[0], math.Sqrt(s.variance(fine)), math.Sqrt(s.limit))
}

// divided cuts the field into whole cells, between the holes.
func divided(p Plan, first, second int) Plan {
	if p.Spacing[0] = p.Field[0] / float64(first); p.Dim > 1 {
		p.Spacing[1] = p.Field[1] / float64(second)
	}
	return p
}

// scaled multiplies the spacings between holes.
func (s *Search) scaled(p Plan, first, second float64) Plan {
	for k, factor := range []float64{first, second}[:min(p.Dim, 2)] {
		if p.Spacing[k] *= factor; s.keepCells {
			p.Field[k] *= factor
		}
	}
	return p
}

// widestScale brackets the spacing by doubling, then finds it to three digits, rounded down.
func (s *Search) widestScale(p Plan) (Plan, error) {
	const doublings, probes = 30, 24
	at := func(spacing float64) Plan { return s.scaled(p, spacing/p.Spacing[0], spacing/p.Spacing[0]) }
	good := p.Spacing[0]
	for wider := good; !s.meets(at(good)); wider, good = good, good/2 {
		if err := s.outOfReach(at(wider), at(good)); err != nil {
			return p, err
		}
	}
	for i := 0; ; i++ {
		if cells := at(good).Cells(); !s.keepCells && max(cells[0], cells[min(p.Dim-1, 1)]) <= 1 {
			if whole := divided(p, 1, 1); s.fixedBox(p) && s.meets(whole) { // a single hole is enough
				return whole, s.err
			}
			return at(good), s.err
		}
		if i == doublings {
			return p, ErrAnyMesh
		}
		if !s.meets(at(2 * good)) {
			break
		}
		good *= 2
	}
	good = s.lastMet(at, good, 2*good)
	if s.fixedBox(p) && p.Fixed() {
		// The variance is lowest near whole cells, so a slightly wider mesh may meet the limit again.
		cells := at(good).Cells()
		step := good * min(2/min(cells[0], cells[min(p.Dim-1, 1)]), 1) / probes
		for i := float64(probes); i > 0; i-- {
			if wider := threeDigits(good + i*step); wider > good && s.meets(at(wider)) {
				return at(s.lastMet(at, wider, wider+step)), s.err
			}
		}
	}
	return at(good), s.err
}

func lastDigit(x float64) float64 { return math.Pow(10, math.Floor(math.Log10(x))-2) }

func threeDigits(x float64) float64 { return math.Floor(x/lastDigit(x)) * lastDigit(x) }

// lastMet bisects the spacings of three digits, from one that meets the limit to one that does not.
func (s *Search) lastMet(at func(float64) Plan, good, bad float64) float64 {
	unit := lastDigit(good)
	first := math.Ceil(good/unit - 1e-9)
	steps := sort.Search(int(bad/unit-first)+1, func(i int) bool { return !s.meets(at((first + float64(i)) * unit)) })
	if steps == 0 {
		return good
	}
	return (first + float64(steps-1)) * unit
}

// BestAspect starts from a result of Widest in two or three dimensions. It returns the mesh of any proportions that
// meets the limit with the fewest holes, and then the least variance. A regular mesh in a box is kept to whole cells.
func (s *Search) BestAspect(start Plan) (Plan, error) {
	if s.fixedBox(start) && start.Layout != Stratified {
		return s.fewestHoles(start), s.err
	}
	stretched := func(logRatio float64) Plan {
		factor := math.Sqrt(math.Exp(logRatio) * start.Spacing[1] / start.Spacing[0])
		return s.scaled(start, factor, 1/factor)
	}
	best := math.Log(start.Spacing[0] / start.Spacing[1])
	for step := math.Log(maxAspect) / 2; step > 0.02; step /= 2 {
		for _, trial := range []float64{best - step, best + step} {
			if math.Abs(trial) <= math.Log(maxAspect) && s.better(stretched(trial), stretched(best)) {
				best = trial
			}
		}
	}
	p, err := s.widestScale(stretched(best))
	if errors.Is(err, ErrAnyMesh) || p.Spacing[0]*p.Spacing[1] < start.Spacing[0]*start.Spacing[1] {
		return start, s.err
	}
	return p, err
}

// fewestHoles takes ever fewer cells along one side, and along the other as many as the holes so far allow.
// From 25 cells on it moves by steps of 4%, and stops once it is well past the best.
func (s *Search) fewestHoles(start Plan) Plan {
	extra := 0
	if start.Layout == Closed {
		extra = 1
	}
	best, cells := start, start.Cells()
	for side := range 2 {
		for n := max(int(math.Round(cells[side])), 1); n >= 1 && s.err == nil; n -= 1 + n/25 {
			cut := func(other int) Plan {
				counts := [2]int{n, other}
				return divided(start, counts[side], counts[1-side])
			}
			most := min(int(math.Round(best.Holes()))/(n+extra)-extra, maxCells)
			if most < 1 {
				continue
			}
			p := cut(most)
			if p.Spacing[side] > maxAspect*p.Spacing[1-side] || min(n, most) > 25 && s.variance(p) > 1.2*s.limit {
				break
			} else if !s.meets(p) {
				continue
			}
			fewest := most
			for step := 1; step > 0; { // gallop down, as the answer is near
				if fewest > step && s.meets(cut(fewest-step)) {
					fewest, step = fewest-step, 2*step
				} else {
					step /= 2
				}
			}
			if cut(fewest).Holes() < best.Holes() || s.better(cut(fewest), best) {
				best = cut(fewest)
			}
		}
	}
	return best
}
