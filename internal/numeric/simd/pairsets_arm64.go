//go:build !purego

package simd

// The kernels are documented in pairsets_amd64.go.

func (s *PairSet) Members() (first, second uint32, count int) { return s.membersGo() }

func (s *PairSet) Split(by, passed *PairSet) (someLeft, somePassed bool) {
	return s.splitGo(by, passed)
}

func (s *PairSet) Over(test *PairTest, x, y *PairTerm) {
	xFrom, xTo, xStride := x.operands()
	yFrom, yTo, yStride := y.operands()
	pairsOverNEON(s, test, xFrom, xTo, xStride, yFrom, yTo, yStride)
}

// Moments keeps eight sums of each kind, two at a time, and adds them up in the order that AVX does.
func (s *PairSet) Moments(m *PairMoments, rows uint32, terms *[3]PairTerm, matrix *PairDistances) {
	var sums [10]Lanes
	for lane := 0; lane < Width && rows != 0; lane += 2 {
		pairMomentsNEON(s, &sums, lane, rows, terms, matrix)
	}
	for k, total := range [...]*float64{&m.X, &m.Y, &m.Z, &m.XX, &m.YY, &m.ZZ, &m.XY, &m.XZ, &m.YZ, &m.Matrix} {
		l := &sums[k]
		*total = ((l[0] + l[4]) + (l[2] + l[6])) + ((l[1] + l[5]) + (l[3] + l[7]))
	}
}

func (t PairTable) AddAll(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	PairClasses(a, b, rule, distances, labels)
	t.Add(a, b, distances, labels)
}

//go:noescape
func pairsOverNEON(s *PairSet, test *PairTest, xFrom, xTo *float64, xStride int, yFrom, yTo *float64, yStride int)

//go:noescape
func pairMomentsNEON(s *PairSet, sums *[10]Lanes, lane int, rows uint32, terms *[3]PairTerm, matrix *PairDistances)
