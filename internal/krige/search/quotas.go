package search

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// quotas is the state of a search that takes samples one by one, nearest first, and passes over those whose hole or
// octant is full. It works outward in shells, so that only the samples that could still be taken get sorted, and a
// pass goes on from where the one before it stopped.
type quotas struct {
	done      float64 // every sample up to this squared distance has been taken or passed over
	guess     float64 // where the search is likely to stop
	open      uint8   // a bit for each octant that is not full
	perOctant [8]int32
	perHole   []int32
}

const (
	shellSize = 32  // the candidates that a shell is meant to hold
	margin    = 1.2 // the squared distance that is collected first, over that where the last search stopped
	growth    = 1.6 // of the squared distance, when that was too little
)

func (s *Searcher) startQuotas() {
	s.chosen, s.done, s.guess, s.open, s.perOctant = s.chosen[:0], -1, margin*s.last, allOctants, [8]int32{}
}

func (s *Searcher) wantsMore() bool { return len(s.chosen) < s.Max && s.open != 0 }

// fillQuotas goes on taking samples, up to a squared distance.
func (s *Searcher) fillQuotas(limit float64, skip func(int) bool) {
	if limit < s.done {
		s.endQuotas()
		s.startQuotas()
	}
	root, from := s.tree.nodes[0], s.target
	if s.local {
		s.turnedBox(&root, &s.tree.nodes[0])
		from = geom.Vec{}
	}
	limit = min(limit, farthest(&root, &from)*(1+tie))
	for outer := max(s.guess, growth*s.done, root.Gap(&from), limit*1e-9); s.done < limit && s.wantsMore(); outer *= growth {
		outer = min(outer, limit)
		s.collect(&simd.Shell{Inner: s.done, Outer: outer, Open: s.open})
		s.takeCandidates(outer, outer == limit, skip)
	}
}

// takeCandidates cuts the candidates, which reach to a squared distance, into shells and takes from each in turn.
func (s *Searcher) takeCandidates(outer float64, last bool, skip func(int) bool) {
	shells := min(len(s.candidates.Tags)/shellSize+1, 32)
	inner := 0.0
	if shells > 1 {
		least := uint64(math.MaxUint64)
		for i := 0; i < len(s.candidates.Squared); i += 4 {
			least = min(least, math.Float64bits(s.candidates.Squared[i]))
		}
		inner = math.Float64frombits(least)
	}
	for step := (outer - inner) / float64(shells); shells > 0 && s.wantsMore(); {
		shells--
		edge := outer - float64(shells)*step
		shell := &s.lists[0]
		shell.Between(&s.candidates, &simd.Shell{Inner: s.done, Outer: edge, Open: s.open})
		s.sift(shell, skip)
		ranked := s.rank(shell)
		// An edge must not separate samples that tie: it would be for the next shell to take them all.
		if n := len(ranked.Tags); n > 0 && ranked.Squared[n-1] > edge*(1-2*tie) && (shells > 0 || !last) {
			continue
		}
		s.take(ranked)
		s.done = edge
	}
}

// sift drops the samples that are skipped, or whose hole is full.
func (s *Searcher) sift(shell *simd.Near, skip func(int) bool) {
	if len(s.chosen) == 0 && skip == nil {
		return
	}
	tags, squared, holes, perHole, kept := shell.Tags, shell.Squared[:len(shell.Tags)], s.holes, s.perHole, 0
	most := int32(min(cmp.Or(s.MaxPerHole, s.Max), s.Max))
	for i, tag := range tags {
		squared[kept], tags[kept] = squared[i], tag
		kept += simd.OneIf(perHole[holes[tag.Number()]] < most)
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
	count := len(s.chosen)
	chosen, holes, perHole := slices.Grow(s.chosen, len(ranked.Tags))[:count+len(ranked.Tags)], s.holes, s.perHole
	inHole, inOctant := int32(min(cmp.Or(s.MaxPerHole, s.Max), s.Max)), int32(min(cmp.Or(s.MaxPerOctant, s.Max), s.Max))
	latest := -1
	for i, tag := range ranked.Tags {
		hole, octant := &perHole[holes[tag.Number()]], &s.perOctant[bits.TrailingZeros8(tag.Octants())%8]
		room := simd.OneIf(*hole < inHole) & simd.OneIf(*octant < inOctant)
		chosen[count], *hole, *octant = tag.Number(), *hole+int32(room), *octant+int32(room)
		latest += (i - latest) * room
		if count += room; count == s.Max {
			break
		}
	}
	if s.chosen = chosen[:count]; latest >= 0 {
		s.last = ranked.Squared[latest]
	}
	for octant, n := range &s.perOctant {
		s.open &^= uint8(simd.OneIf(n == inOctant) << octant)
	}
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
