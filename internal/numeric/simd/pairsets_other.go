//go:build !(amd64 || arm64) || purego

package simd

// The kernels are documented in pairsets_amd64.go.

func (s *PairSet) Members() (first, second uint32, count int) { return s.membersGo() }

func (s *PairSet) Split(by, passed *PairSet) (someLeft, somePassed bool) {
	return s.splitGo(by, passed)
}

func (s *PairSet) Over(test *PairTest, x, y *PairTerm) { s.overGo(test, x, y) }

func (s *PairSet) Moments(m *PairMoments, _ uint32, terms *[3]PairTerm, matrix *PairDistances) {
	s.momentsGo(m, terms, matrix)
}

func (t PairTable) AddAll(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	PairClasses(a, b, rule, distances, labels)
	t.Add(a, b, distances, labels)
}
