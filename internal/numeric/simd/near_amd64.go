//go:build !purego

package simd

// packings has, for each mask of four lanes, the permutation that brings those lanes to the front.
//
//nolint:unused // the assembly reads it
var packings = func() (p [16][8]int32) {
	for mask := range p {
		for lane, to := int32(0), 0; lane < 4; lane++ {
			p[mask][to], p[mask][to+1] = 2*lane, 2*lane+1
			to += 2 * (mask >> lane & 1)
		}
	}
	return p
}()

func scan(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int {
	switch {
	case hasAVX512:
		return scanAVX512(n, boxes, blocks, centre, shell, byOctant)
	case hasAVX2:
		return scanAVX2(n, boxes, blocks, centre, shell, byOctant)
	}
	return scanGo(n, boxes, blocks, centre, shell, byOctant)
}

func between(n, from *Near, count int, shell *Shell) int {
	switch {
	case hasAVX512:
		return betweenAVX512(n, from, count, shell)
	case hasAVX2:
		return betweenAVX2(n, from, count, shell)
	}
	return betweenGo(n, from, count, shell)
}

// canCount reports whether countLess may be called.
func canCount() bool { return hasAVX2 }

// countLess counts, for each of some values, those that are less. It returns the greatest whose count is at most place.
func countLess(ranks *[mostRanked]int64, values []float64, place int) float64 {
	if hasAVX512 {
		return countLessAVX512(ranks, values, place)
	}
	return countLessAVX2(ranks, values, place)
}

//go:noescape
func scanAVX2(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int

//go:noescape
func scanAVX512(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int

//go:noescape
func betweenAVX2(n, from *Near, count int, shell *Shell) int

//go:noescape
func betweenAVX512(n, from *Near, count int, shell *Shell) int

//go:noescape
func countLessAVX2(ranks *[mostRanked]int64, values []float64, place int) float64

//go:noescape
func countLessAVX512(ranks *[mostRanked]int64, values []float64, place int) float64
