//go:build !purego

package simd

// The kernels are documented in near_amd64.go.

//go:noescape
func scan(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int

//go:noescape
func between(n, from *Near, count int, shell *Shell) int

func canCount() bool { return true }

func countLess(ranks *[mostRanked]int64, values []float64, place int) (greatest float64) {
	for first := 0; first < len(values); first += Width {
		var eight Lanes // the zeros after the last value are never the greatest
		copy(eight[:], values[first:])
		greatest = max(greatest, countLessNEON((*[Width]int64)(ranks[first:]), &eight, values, place))
	}
	return greatest
}

//go:noescape
func countLessNEON(ranks *[Width]int64, eight *Lanes, values []float64, place int) float64
