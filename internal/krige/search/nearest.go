package search

import (
	"cmp"
	"math"
	"slices"
)

// takeNearest chooses the Max nearest samples within a squared distance.
func (s *Searcher) takeNearest(limit float64) {
	s.candidates = s.tree.within(s.candidates[:0], 0, &s.target, min(limit, s.enclosing()*(1+4*tie)), 0)
	s.chosen = slices.Grow(s.chosen[:0], len(s.candidates))[:len(s.candidates)]
	cut := limit
	if len(s.candidates) > s.Max {
		cut = s.rankedDistance()
	}
	count, upper := 0, cut*(1+tie)
	for _, c := range s.candidates {
		s.chosen[count] = c.sample
		count += oneIf(c.squared <= upper)
	}
	s.chosen, s.last = s.chosen[:count], cut
	if count > s.Max {
		s.dropTies(cut)
	}
}

// enclosing returns a squared distance that holds at least Max samples, and not many more.
func (s *Searcher) enclosing() float64 {
	bound := math.Inf(1)
	if len(s.chosen) == s.Max {
		bound = 0
		for _, i := range s.chosen {
			p := &s.points[i]
			x, y, z := p[0]-s.target[0], p[1]-s.target[1], p[2]-s.target[2]
			if d := x*x + y*y + z*z; d > bound {
				bound = d
			}
		}
		if bound <= 5*s.last && !math.IsInf(s.last, 1) {
			return bound
		}
	}
	// The last target was far off, or short of samples.
	s.candidates = s.tree.within(s.candidates[:0], s.tree.around(&s.target, s.Max), &s.target, bound, 0)
	if len(s.candidates) < max(s.Max, 1) {
		return bound
	}
	return s.rankedDistance()
}

// rankedDistance returns the squared distance of the candidate that ranks Max, by quickselect without branches.
func (s *Searcher) rankedDistance() float64 {
	s.distances = slices.Grow(s.distances[:0], 2*len(s.candidates))[:2*len(s.candidates)]
	values, spare := s.distances[:len(s.candidates)], s.distances[len(s.candidates):]
	for i, c := range s.candidates {
		values[i] = c.squared
	}
	for rank := s.Max - 1; ; {
		pivot, n := values[len(values)/2], len(values)
		below, above := 0, n
		for _, v := range values {
			spare[below], spare[above-1] = v, v
			below += oneIf(v < pivot)
			above -= oneIf(v > pivot)
		}
		switch {
		case rank < below:
			values, spare = spare[:below], values
		case rank >= above:
			values, spare, rank = spare[above:n], values, rank-above
		default:
			return pivot
		}
	}
}

// dropTies brings the choice down to Max, by dropping the latest of the samples that stand at the cut.
func (s *Searcher) dropTies(cut float64) {
	tied := slices.DeleteFunc(s.candidates, func(c candidate) bool { return c.squared < cut*(1-tie) || c.squared > cut*(1+tie) })
	slices.SortFunc(tied, bySample)
	dropped := tied[len(tied)-(len(s.chosen)-s.Max):]
	s.chosen = slices.DeleteFunc(s.chosen, func(i int32) bool {
		_, found := slices.BinarySearchFunc(dropped, candidate{sample: i}, bySample)
		return found
	})
}

func bySample(a, b candidate) int { return cmp.Compare(a.sample, b.sample) }
