//go:build !purego

package simd

// The kernels are documented in near_amd64.go.

//go:noescape
func scan(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int

//go:noescape
func between(n, from *Near, count int, shell *Shell) int

func countLess(ranks *[mostRanked]int64, values []float64) bool {
	// The last eight overlap those before them, so that nothing is read beyond the values.
	for first := 0; first < len(values) && len(values) >= Width; first += Width {
		at := min(first, len(values)-Width)
		countLessNEON((*[Width]int64)(ranks[at:]), (*Lanes)(values[at:]), values)
	}
	return len(values) >= Width
}

//go:noescape
func countLessNEON(ranks *[Width]int64, eight *Lanes, values []float64)
