package search

import (
	"math"
	"slices"

	"geostat/internal/numeric/simd"
)

// takeNearest chooses the Max nearest samples within a squared distance.
func (s *Searcher) takeNearest(limit float64) {
	s.collect(ball(min(limit, s.enclosing(limit)*(1+4*tie))))
	found, cut := &s.candidates, limit
	if len(found.Tags) > s.Max {
		cut = s.ranker.Nth(found.Squared, s.Max-1)
		found.Between(found, ball(cut*(1+tie)))
	}
	if len(found.Tags) > s.Max {
		s.dropTies(cut)
	}
	s.chosen, s.last = slices.Grow(s.chosen[:0], len(found.Tags))[:len(found.Tags)], cut
	for i, tag := range found.Tags {
		s.chosen[i] = tag.Number()
	}
	if len(s.chosen) == s.Max {
		s.full = append(s.full[:0], s.chosen...)
	}
}

// enclosing returns a squared distance that holds at least Max samples, or is past the limit, and not many more.
func (s *Searcher) enclosing(limit float64) float64 {
	bound := math.Inf(1)
	if s.Max == len(s.points) {
		return bound
	}
	if len(s.full) > 0 {
		bound = s.farthestOf(s.full)
		if min(bound, limit) <= 5*s.last && !math.IsInf(s.last, 1) {
			return bound
		}
	}
	// The last target was far off.
	s.collectUnder(s.tree.around(&s.target, s.Max), ball(bound))
	if len(s.candidates.Tags) < max(s.Max, 1) {
		return bound
	}
	return s.ranker.Nth(s.candidates.Squared, s.Max-1)
}

// farthestOf returns the greatest squared distance of some samples.
func (s *Searcher) farthestOf(samples []int32) float64 {
	var most uint64 // such numbers rank as their bits do, which takes no branch
	points, local, tx, ty, tz := s.points, s.local, s.target[0], s.target[1], s.target[2]
	for _, i := range samples {
		p := &points[i]
		x, y, z := p[0]-tx, p[1]-ty, p[2]-tz
		if local {
			x, y, z = s.metric.Times(x, y, z)
		}
		d := math.Float64bits(x*x + y*y + z*z)
		most ^= (most ^ d) & -uint64(simd.OneIf(d > most))
	}
	return math.Float64frombits(most)
}

// dropTies brings the candidates' tags down to Max, by dropping the latest of the samples that tie at the cut.
func (s *Searcher) dropTies(cut float64) {
	found, tied := &s.candidates, &s.lists[0]
	tied.Between(found, &simd.Shell{Inner: math.Nextafter(cut*(1-tie), -1), Outer: math.Inf(1), Open: allOctants})
	slices.Sort(tied.Tags)
	first, kept := tied.Tags[len(tied.Tags)-(len(found.Tags)-s.Max)], 0
	for i, tag := range found.Tags {
		found.Tags[kept] = tag
		kept += simd.OneIf(tag < first) | simd.OneIf(found.Squared[i] < cut*(1-tie))
	}
	found.Resize(kept)
}
