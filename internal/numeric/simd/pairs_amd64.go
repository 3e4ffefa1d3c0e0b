//go:build !purego

package simd

// PairClasses finds the distance and the class of every pair of a sample of a and one of b.
func PairClasses(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	switch {
	case hasAVX512:
		pairClassesAVX512(a, b, rule, distances, labels)
	case hasAVX2:
		pairClassesAVX2(a, b, rule, distances, labels)
	default:
		pairClassesGo(a, b, rule, distances, labels)
	}
}

// PairsInCone copies labels to kept, with discard in place of the pairs outside the cone.
func PairsInCone(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32) {
	switch {
	case hasAVX512:
		pairsInConeAVX512(a, b, cone, distances, labels, kept, discard)
	case hasAVX2:
		pairsInConeAVX2(a, b, cone, distances, labels, kept, discard)
	default:
		pairsInConeGo(a, b, cone, distances, labels, kept, discard)
	}
}

// Add adds every pair of a sample of a and one of b to the class of its label.
// The assembly does not check that the table has those classes.
func (t PairTable) Add(a, b *PairGroup, distances *PairDistances, labels *PairLabels) {
	if hasAVX2 {
		pairAddAVX2(&t[0], a, b, distances, labels, int32(len(t)-1))
		return
	}
	t.addGo(a, b, distances, labels)
}

//go:noescape
func pairClassesAVX2(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)

//go:noescape
func pairClassesAVX512(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)

//go:noescape
func pairsInConeAVX2(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32)

//go:noescape
func pairsInConeAVX512(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32)

//go:noescape
func pairAddAVX2(table *[pairLanes]PairSums, a, b *PairGroup, distances *PairDistances, labels *PairLabels, discard int32)
