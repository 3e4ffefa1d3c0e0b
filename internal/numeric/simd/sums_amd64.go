//go:build !purego

package simd

// AddProducts adds every a[g] times b[g] to sum.
func AddProducts(sum *Lanes, a, b []Lanes) {
	b = b[:len(a)]
	switch {
	case len(a) == 0:
	case hasAVX2:
		addProductsAVX2(sum, &a[0], &b[0], len(a))
	default:
		addProductsGo(sum, a, b)
	}
}

// AddDistances adds to sum the distances of every group from a place, times their weights.
func AddDistances(sum *Lanes, groups []Points, weights []Lanes, to *[3]float64) {
	weights = weights[:len(groups)]
	switch {
	case len(groups) == 0:
	case hasAVX512:
		addDistancesAVX512(sum, &groups[0], &weights[0], len(groups), to)
	case hasAVX2:
		addDistancesAVX2(sum, &groups[0], &weights[0], len(groups), to)
	default:
		addDistancesGo(sum, groups, weights, to)
	}
}

//go:noescape
func addProductsAVX2(sum, a, b *Lanes, count int)

//go:noescape
func addDistancesAVX2(sum *Lanes, groups *Points, weights *Lanes, count int, to *[3]float64)

//go:noescape
func addDistancesAVX512(sum *Lanes, groups *Points, weights *Lanes, count int, to *[3]float64)
