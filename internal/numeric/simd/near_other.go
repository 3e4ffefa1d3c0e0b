//go:build !(amd64 || arm64) || purego

package simd

func scan(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) int {
	return scanGo(n, boxes, blocks, centre, shell, byOctant)
}

func between(n, from *Near, count int, shell *Shell) int { return betweenGo(n, from, count, shell) }

func canCount() bool { return false }

func countLess(*[mostRanked]int64, []float64, int) float64 { return 0 }
