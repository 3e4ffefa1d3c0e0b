package simd

import "math"

// The pair kernels work on all the pairs between two groups of samples, in three steps: PairClasses measures and
// classes them, PairsInCone discards those off a direction, and PairTable.Add sums them by class.
//
// The assembly and the Go twins round alike and add in the same order, so they give the same bits. Neither fuses a
// multiplication with an addition: the conversions to float64 below forbid the compiler to.

// GroupSize is the number of samples in a PairGroup.
const GroupSize = 32

// pairLanes is the number of partial sums that a class keeps, so that neighbouring pairs do not wait for each other.
const pairLanes = 8

// PairGroup holds the places of samples and two values of each. An unused entry has NaN for X.
type PairGroup struct{ X, Y, Z, U, V [GroupSize]float64 }

// PairDistances holds at [i][j] the distance from sample i of one group to sample j of another.
type PairDistances [GroupSize][GroupSize]float64

// PairLabels holds at [i][j] the class of the pair of sample i of one group and sample j of another.
type PairLabels [GroupSize][GroupSize]int32

// PairRule puts a pair at distance d in class floor(d Scale + Offset), or in class Discard if that is less.
// No field may be negative.
type PairRule struct {
	Scale, Offset float64
	Discard       int32
}

// PairCone holds the separations h within min(|h| Sine + Slack, Band) of an axis.
// Across are two unit vectors square to the axis and to each other.
type PairCone struct {
	Across            [2][3]float64
	Sine, Slack, Band float64
}

func pairClassesGo(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	scale, offset, discard := rule.Scale, rule.Offset, float64(rule.Discard)
	for i := range GroupSize {
		x, y, z := a.X[i], a.Y[i], a.Z[i]
		distance, label := &distances[i], &labels[i]
		for j := range GroupSize {
			dx, dy, dz := x-b.X[j], y-b.Y[j], z-b.Z[j]
			distance[j] = float64(dx*dx) + float64(dy*dy) + float64(dz*dz)
		}
		for j, squared := range distance {
			d := math.Sqrt(squared)
			distance[j], label[j] = d, rule.Discard
			if class := float64(d*scale) + offset; class < discard {
				label[j] = int32(class)
			}
		}
	}
}

func pairsInConeGo(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32) {
	e, f := cone.Across[0], cone.Across[1]
	for i := range GroupSize {
		for j := range GroupSize {
			dx, dy, dz := a.X[i]-b.X[j], a.Y[i]-b.Y[j], a.Z[i]-b.Z[j]
			p := float64(dx*e[0]) + float64(dy*e[1]) + float64(dz*e[2])
			q := float64(dx*f[0]) + float64(dy*f[1]) + float64(dz*f[2])
			width := cone.Band
			if w := float64(distances[i][j]*cone.Sine) + cone.Slack; w < width {
				width = w
			}
			kept[i][j] = discard
			if float64(p*p)+float64(q*q) <= width*width {
				kept[i][j] = labels[i][j]
			}
		}
	}
}

// PairSums are sums over a set of pairs: of their distances, of the products (U - U')(V - V'), and of ones.
type PairSums struct {
	Distance, Product, Count float64
	_                        float64 // fills a 256-bit register
}

func (s *PairSums) Add(more PairSums) {
	s.Distance += more.Distance
	s.Product += more.Product
	s.Count += more.Count
}

// PairTable holds partial sums by class. The last must be that of the discarded pairs, whose sums mean nothing.
type PairTable [][pairLanes]PairSums

// Drain returns the sums of a class and sets them back to zero.
func (t PairTable) Drain(class int) (total PairSums) {
	for _, lane := range &t[class] {
		total.Add(lane)
	}
	clear(t[class][:])
	return total
}

func (t PairTable) addGo(a, b *PairGroup, distances *PairDistances, labels *PairLabels) {
	var discarded [GroupSize]int32
	for j := range discarded {
		discarded[j] = int32(len(t) - 1)
	}
	for i := range GroupSize {
		if labels[i] == discarded {
			continue
		}
		u, v, distance := a.U[i], a.V[i], &distances[i]
		for j, label := range &labels[i] {
			sums := &t[label][j%pairLanes]
			sums.Distance += distance[j]
			sums.Product += float64((u - b.U[j]) * (v - b.V[j]))
			sums.Count++
		}
	}
}
