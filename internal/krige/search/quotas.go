package search

import (
	"math"
	"math/bits"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// quotas is the state of a search that takes samples one by one, nearest first, and passes over those whose hole or
// octant is full. It works outward in shells, so that only the samples that could still be taken get sorted, and a
// pass goes on from where the one before it stopped.
type quotas struct {
	done      float64 // every sample up to this squared distance has been taken or passed over
	guess     float64 // where the search is likely to stop
	end       float64 // no sample is farther
	firstFull float64 // where the first octant filled
	open      uint8   // a bit for each octant that is not full
	perOctant [8]int
	perHole   []int32
	inHole    int32 // the quota
}

const (
	shellSize = 32  // the candidates that a shell is meant to hold
	margin    = 1.3 // the squared distance that is collected first, over that where the last search stopped
	growth    = 2   // of the squared distance, when that was too little
)

func (s *Searcher) startQuotas() {
	s.chosen, s.done, s.open, s.perOctant = s.chosen[:0], -1, allOctants, [8]int{}
	s.guess, s.firstFull = min(margin*s.last, growth*s.firstFull), math.Inf(1)

	root, from := &s.tree.nodes[0], &s.target
	if s.local {
		var box geom.Node
		s.turnedBox(&box, root)
		root, from = &box, &geom.Vec{}
	}
	s.end = farthest(root, from) * (1 + tie)
	s.guess = max(s.guess, root.Gap(from))
}

func (s *Searcher) wantsMore() bool { return len(s.chosen) < s.Max && s.open != 0 }

// fillQuotas goes on taking samples, up to a squared distance.
func (s *Searcher) fillQuotas(limit float64, skip func(int) bool) {
	if limit < s.done {
		s.endQuotas()
		s.startQuotas()
	}
	limit = min(limit, s.end)
	for outer := max(s.guess, growth*s.done, limit*1e-9); s.done < limit && s.wantsMore(); outer *= growth {
		outer = min(outer, limit)
		s.collect(&simd.Shell{Inner: s.done, Outer: outer, Open: s.open})
		if len(s.candidates.Tags) == 0 {
			s.done, outer = outer, growth*outer
			continue
		}
		s.takeInner(outer, skip)
		if s.wantsMore() {
			s.takeShell(&s.candidates, outer, outer == limit, skip)
		}
	}
}

// takeInner cuts the candidates, which reach to a squared distance, into shells. It takes from each but the last, and
// leaves that one as the candidates.
func (s *Searcher) takeInner(outer float64, skip func(int) bool) {
	shells := min(len(s.candidates.Tags)/shellSize+1, 32)
	if shells == 1 {
		return
	}
	least := uint64(math.MaxUint64)
	for i := 0; i < len(s.candidates.Squared); i += 4 {
		least = min(least, math.Float64bits(s.candidates.Squared[i]))
	}
	edge := math.Float64frombits(least)
	for step := (outer - edge) / float64(shells); shells > 1; shells-- {
		edge = min(edge+step, outer)
		s.lists[0].Between(&s.candidates, &simd.Shell{Inner: s.done, Outer: edge, Open: s.open})
		if s.takeShell(&s.lists[0], edge, false, skip); !s.wantsMore() {
			return
		}
	}
	s.candidates.Between(&s.candidates, &simd.Shell{Inner: s.done, Outer: outer, Open: s.open})
}

// takeShell takes from a shell that reaches to an edge. If that might part samples that tie, and is not the last, it
// leaves them all to the next shell.
func (s *Searcher) takeShell(shell *simd.Near, edge float64, last bool, skip func(int) bool) {
	if s.sift(shell, skip); len(shell.Tags) > 0 {
		ranked := s.rank(shell)
		if !last && ranked.Squared[len(ranked.Squared)-1] > edge*(1-2*tie) {
			return
		}
		s.take(ranked)
	}
	s.done = edge
}

// sift drops the samples that are skipped, or whose hole is full.
func (s *Searcher) sift(shell *simd.Near, skip func(int) bool) {
	tags, squared, kept := shell.Tags, shell.Squared[:len(shell.Tags)], len(shell.Tags)
	if holes, perHole, most := s.holes, s.perHole, s.inHole; s.MaxPerHole > 0 && len(s.chosen) >= s.MaxPerHole {
		kept = 0
		for i, tag := range tags {
			squared[kept], tags[kept] = squared[i], tag
			kept += simd.OneIf(perHole[holes[tag.Number()]] < most)
		}
	}
	if skip != nil {
		tags, kept = tags[:kept], 0
		for i, tag := range tags {
			squared[kept], tags[kept] = squared[i], tag
			kept += simd.OneIf(!skip(int(tag.Number())))
		}
	}
	shell.Resize(kept)
}

// rank returns a shell sorted by distance, and samples that tie by their order.
func (s *Searcher) rank(shell *simd.Near) *simd.Near {
	ranked := &s.lists[1]
	ranked.Resize(len(shell.Tags))
	order := s.ranker.Order(shell.Squared)
	squared, tags, first, before := ranked.Squared[:len(order)], ranked.Tags[:len(order)], 0, -1.0
	for i, j := range order {
		d, tag, at := shell.Squared[j], shell.Tags[j], i
		if d > before*(1+tie) {
			first = i
		}
		for ; at > first && tags[at-1].Number() > tag.Number(); at-- {
			tags[at] = tags[at-1]
		}
		squared[i], tags[at], before = d, tag, d
	}
	return ranked
}

// take takes samples in turn, while their hole and their octant have room.
func (s *Searcher) take(ranked *simd.Near) {
	chosen, holes, perHole := s.chosen, s.holes, s.perHole
	for i, tag := range ranked.Tags {
		hole := &perHole[holes[tag.Number()]]
		if *hole == s.inHole || tag.Octants()&s.open == 0 {
			continue
		}
		*hole++
		if chosen, s.last = append(chosen, tag.Number()), ranked.Squared[i]; len(chosen) == s.Max {
			break
		}
		if s.MaxPerOctant == 0 {
			continue
		}
		octant := &s.perOctant[bits.TrailingZeros8(tag.Octants())%8]
		if *octant++; *octant == s.MaxPerOctant {
			s.open, s.firstFull = s.open&^tag.Octants(), min(s.firstFull, s.last)
		}
	}
	s.chosen = chosen
}

// endQuotas empties the holes again, and puts the chosen samples in their order.
func (s *Searcher) endQuotas() {
	numbers := &s.lists[0]
	numbers.Resize(len(s.chosen))
	for i, sample := range s.chosen {
		numbers.Squared[i], s.perHole[s.holes[sample]] = float64(sample), 0
	}
	for i, j := range s.ranker.Order(numbers.Squared) {
		s.chosen[i] = int32(numbers.Squared[j])
	}
}
