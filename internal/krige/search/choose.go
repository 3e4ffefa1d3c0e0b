package search

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
)

// collect makes the candidates those of tree.within about the target.
func (s *Searcher) collect(root int32, bound float64, closed uint8) {
	if s.local {
		s.candidates = s.withinTurned(s.candidates[:0], root, bound, closed)
	} else {
		s.candidates = s.tree.within(s.candidates[:0], root, &s.target, bound, closed)
	}
}

// takeNearest chooses the Max nearest samples within a squared distance.
func (s *Searcher) takeNearest(limit float64) {
	s.collect(0, min(limit, s.enclosing()*(1+4*tie)), 0)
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
	if s.Max == len(s.points) {
		return bound
	}
	if len(s.chosen) == s.Max {
		bound = 0
		for _, i := range s.chosen {
			p := &s.points[i]
			x, y, z := p[0]-s.target[0], p[1]-s.target[1], p[2]-s.target[2]
			if s.local {
				x, y, z = s.metric.Times(x, y, z)
			}
			if d := x*x + y*y + z*z; d > bound {
				bound = d
			}
		}
		if bound <= 5*s.last && !math.IsInf(s.last, 1) {
			return bound
		}
	}
	// The last target was far off, or short of samples.
	s.collect(s.tree.around(&s.target, s.Max), bound, 0)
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

// dropTies brings the choice down to Max, by dropping the latest of the samples that tie at the cut.
func (s *Searcher) dropTies(cut float64) {
	untied := func(c candidate) bool { return c.squared < cut*(1-tie) || c.squared > cut*(1+tie) }
	tied := slices.DeleteFunc(s.candidates, untied)
	slices.SortFunc(tied, bySample)
	dropped := tied[len(tied)-(len(s.chosen)-s.Max):]
	s.chosen = slices.DeleteFunc(s.chosen, func(i int32) bool {
		_, found := slices.BinarySearchFunc(dropped, candidate{sample: i}, bySample)
		return found
	})
}

func bySample(a, b candidate) int { return cmp.Compare(a.sample, b.sample) }

// quotas is the state of a search that takes samples one by one, nearest first.
type quotas struct {
	perOctant [8]int
	closed    uint8 // a bit for each full octant
}

// fillQuotas chooses samples nearest first, and passes over those whose hole or octant is full. It works outward
// in shells, so that only the samples that could still be taken get sorted.
func (s *Searcher) fillQuotas(limit float64, skip func(int) bool) {
	var q quotas
	s.chosen = s.chosen[:0]
	root, from := s.tree.nodes[0], s.target
	if s.local {
		s.turnedBox(&root, &s.tree.nodes[0])
		from = geom.Vec{}
	}
	limit = min(limit, farthest(&root, &from)*(1+tie))
	inner, outer := -1.0, max(min(s.last, limit)/4, root.Gap(&from), limit*1e-9)
	for inner < limit && len(s.chosen) < s.Max && q.closed != 0xff {
		outer = min(outer, limit)
		s.collect(0, outer, q.closed)
		atEdge := func(c candidate) bool { return c.squared > outer*(1-2*tie) }
		if outer < limit && slices.ContainsFunc(s.candidates, atEdge) {
			outer *= 1.001 // the shell's edge might separate samples that tie
			continue
		}
		shell := slices.DeleteFunc(s.candidates, func(c candidate) bool {
			return c.squared <= inner || !s.open(&q, c.sample) || skip != nil && skip(int(c.sample))
		})
		sortByRank(shell)
		for _, c := range shell {
			if len(s.chosen) < s.Max && s.open(&q, c.sample) {
				s.take(&q, c)
			}
		}
		inner, outer = outer, 2*outer
	}
	for _, i := range s.chosen {
		s.perHole[s.holes[i]] = 0
	}
	slices.Sort(s.chosen)
}

func (s *Searcher) octant(sample int32) int {
	p := &s.points[sample]
	if s.local {
		x, y, z := s.metric.Times(p[0]-s.target[0], p[1]-s.target[1], p[2]-s.target[2])
		return oneIf(x >= 0) | oneIf(y >= 0)<<1 | oneIf(z >= 0)<<2
	}
	return oneIf(p[0] >= s.target[0]) | oneIf(p[1] >= s.target[1])<<1 | oneIf(p[2] >= s.target[2])<<2
}

func (s *Searcher) open(q *quotas, sample int32) bool {
	return (s.MaxPerHole == 0 || int(s.perHole[s.holes[sample]]) < s.MaxPerHole) &&
		(q.closed == 0 || q.closed>>s.octant(sample)&1 == 0)
}

func (s *Searcher) take(q *quotas, c candidate) {
	s.chosen, s.last = append(s.chosen, c.sample), c.squared
	s.perHole[s.holes[c.sample]]++
	octant := s.octant(c.sample)
	q.perOctant[octant]++
	if q.perOctant[octant] == s.MaxPerOctant {
		q.closed |= 1 << octant
	}
}

// sortByRank sorts by distance, and samples that tie by their order.
func sortByRank(cs []candidate) {
	slices.SortFunc(cs, func(a, b candidate) int { return oneIf(a.squared > b.squared) - oneIf(a.squared < b.squared) })
	for first := 0; first < len(cs); {
		end := first + 1
		for end < len(cs) && cs[end].squared <= cs[end-1].squared*(1+tie) {
			end++
		}
		if end > first+1 {
			slices.SortFunc(cs[first:end], bySample)
		}
		first = end
	}
}
