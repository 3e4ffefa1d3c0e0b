//go:build !purego

package simd

// laneMasks has the lanes of each mask of four bits.
//
//nolint:unused // the assembly reads it
var laneMasks = func() (masks [16][4]int64) {
	for mask := range masks {
		for lane := range masks[mask] {
			masks[mask][lane] = -int64(mask >> lane & 1)
		}
	}
	return masks
}()

// Members returns a bit for each sample of the first group that is in some pair, the same for the second, and the
// number of pairs.
func (s *PairSet) Members() (first, second uint32, count int) {
	if hasAVX2 {
		return pairMembersAVX2(s)
	}
	return s.membersGo()
}

// Split moves to passed those pairs that are in another set too, and reports which of the two has any.
func (s *PairSet) Split(by, passed *PairSet) (someLeft, somePassed bool) {
	if hasAVX2 {
		return pairSplitAVX2(s, by, passed)
	}
	return s.splitGo(by, passed)
}

// Over makes the set that of the pairs that pass a test. If x is a matrix, the test must be of its size.
func (s *PairSet) Over(test *PairTest, x, y *PairTerm) {
	xFrom, xTo, xStride := x.operands()
	yFrom, yTo, yStride := y.operands()
	switch {
	case hasAVX512:
		pairsOverAVX512(s, test, xFrom, xTo, xStride, yFrom, yTo, yStride)
	case hasAVX2:
		pairsOverAVX2(s, test, xFrom, xTo, xStride, yFrom, yTo, yStride)
	default:
		s.overGo(test, x, y)
	}
}

// Moments sums over the set, whose first Members are rows. No term may be a matrix.
func (s *PairSet) Moments(m *PairMoments, rows uint32, terms *[3]PairTerm, matrix *PairDistances) {
	switch {
	case rows == 0:
		*m = PairMoments{}
	case hasAVX512:
		pairMomentsAVX512(s, m, rows, terms, matrix)
	case hasAVX2:
		pairMomentsAVX2(s, m, rows, terms, matrix)
	default:
		s.momentsGo(m, terms, matrix)
	}
}

// AddAll is PairClasses and then Add, in less time.
func (t PairTable) AddAll(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	switch _ = t[rule.Discard]; {
	case hasAVX512:
		pairAddAllAVX512(&t[0], a, b, rule, distances, labels)
	case hasAVX2:
		pairAddAllAVX2(&t[0], a, b, rule, distances, labels)
	default:
		PairClasses(a, b, rule, distances, labels)
		t.Add(a, b, distances, labels)
	}
}

//go:noescape
func pairAddAllAVX2(table *[pairLanes]PairSums, a, b *PairGroup, rule *PairRule,
	distances *PairDistances, labels *PairLabels)

//go:noescape
func pairAddAllAVX512(table *[pairLanes]PairSums, a, b *PairGroup, rule *PairRule,
	distances *PairDistances, labels *PairLabels)

//go:noescape
func pairMembersAVX2(s *PairSet) (first, second uint32, count int)

//go:noescape
func pairSplitAVX2(s, by, passed *PairSet) (someLeft, somePassed bool)

//go:noescape
func pairsOverAVX2(s *PairSet, test *PairTest, xFrom, xTo *float64, xStride int, yFrom, yTo *float64, yStride int)

//go:noescape
func pairsOverAVX512(s *PairSet, test *PairTest, xFrom, xTo *float64, xStride int, yFrom, yTo *float64, yStride int)

//go:noescape
func pairMomentsAVX2(s *PairSet, m *PairMoments, rows uint32, terms *[3]PairTerm, matrix *PairDistances)

//go:noescape
func pairMomentsAVX512(s *PairSet, m *PairMoments, rows uint32, terms *[3]PairTerm, matrix *PairDistances)
