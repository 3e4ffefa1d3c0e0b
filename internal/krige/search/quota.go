package search

import "slices"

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
	root := &s.tree.nodes[0]
	limit = min(limit, farthest(root, &s.target)*(1+tie))
	inner, outer := -1.0, max(min(s.last, limit)/4, root.Gap(&s.target), limit*1e-9)
	for inner < limit && len(s.chosen) < s.Max && q.closed != 0xff {
		outer = min(outer, limit)
		s.candidates = s.tree.within(s.candidates[:0], 0, &s.target, outer, q.closed)
		if outer < limit && slices.ContainsFunc(s.candidates, func(c candidate) bool { return c.squared > outer*(1-2*tie) }) {
			outer *= 1.001 // the shell's edge might part samples that tie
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
	return oneIf(p[0] >= s.target[0]) | oneIf(p[1] >= s.target[1])<<1 | oneIf(p[2] >= s.target[2])<<2
}

func (s *Searcher) open(q *quotas, sample int32) bool {
	return (s.MaxPerHole == 0 || int(s.perHole[s.holes[sample]]) < s.MaxPerHole) && (q.closed == 0 || q.closed>>s.octant(sample)&1 == 0)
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
