//go:build !amd64 || purego

package simd

// The kernels are documented in sums_amd64.go.

func AddProducts(sum *Lanes, a, b []Lanes) { addProductsGo(sum, a, b) }

func AddDistances(sum *Lanes, groups []Points, weights []Lanes, to *[3]float64) {
	addDistancesGo(sum, groups, weights, to)
}
