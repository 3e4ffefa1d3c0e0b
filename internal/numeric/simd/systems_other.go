//go:build !(amd64 || arm64) || purego

package simd

// The kernels are documented in systems_amd64.go.

func AddCurveSums(
	dst []Lanes, groups []Points, centre *[3]float64, offsets [][3]float64, curve Curve, parameter, weight float64,
) {
	addCurveSumsGo(dst, groups, centre, offsets, curve, parameter, weight)
}

func Transform(dst, groups []Points, origin *[3]float64, m *[3][3]float64) {
	transformGo(dst, groups, origin, m)
}

func Distances(dst []Lanes, groups []Points, from *[3]float64) { distancesGo(dst, groups, from) }

func StripDistances(dst []Lanes, columns *Points, rows []Points) {
	stripDistancesGo(dst, columns, rows)
}

func factorTile(t *Tile, diagonal *[2 * Width]float64) {
	factorTileGo(t, diagonal)
}

func SubtractRows(x *Lanes, rows []Lanes, factors []float64) {
	subtractRowsGo(x, rows, factors)
}

func SetCurveProducts(dst []Lanes, to [][3]float64, groups []Points, weights []Lanes, curve Curve, parameter float64) {
	SetFuncProducts(dst, to, groups, weights, curve.function(parameter))
}
