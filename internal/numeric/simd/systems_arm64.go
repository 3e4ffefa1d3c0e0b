//go:build !purego

package simd

// The kernels are documented in systems_amd64.go.

var curveSumsKernels = [...]func(
	dst, points *float64, groups int, centre, offsets *float64, run int, parameter, weight float64,
){
	Spherical: sphericalSumsNEON, Cubic: cubicSumsNEON, Exponential: exponentialSumsNEON,
	Gaussian: gaussianSumsNEON, NegativePower: negativePowerSumsNEON, SquareLog: squareLogSumsNEON,
}

func AddCurveSums(
	dst []Lanes, groups []Points, centre *[3]float64, offsets [][3]float64, curve Curve, parameter, weight float64,
) {
	if groups = groups[:len(dst)]; len(dst) > 0 && len(offsets) > 0 {
		curveSumsKernels[curve](
			&dst[0][0], &groups[0][0][0], len(dst), &centre[0], &offsets[0][0], len(offsets), parameter, weight)
	}
}

func Transform(dst, groups []Points, origin *[3]float64, m *[3][3]float64) {
	if dst = dst[:len(groups)]; len(dst) > 0 {
		transformNEON(&dst[0][0][0], &groups[0][0][0], len(groups), &origin[0], &m[0][0])
	}
}

func Distances(dst []Lanes, groups []Points, from *[3]float64) {
	if dst = dst[:len(groups)]; len(dst) > 0 {
		distancesNEON(&dst[0][0], &groups[0][0][0], len(groups), &from[0])
	}
}

func StripDistances(dst []Lanes, columns *Points, rows []Points) {
	if dst = dst[:len(rows)*Width]; len(dst) > 0 {
		stripDistancesNEON(&dst[0][0], &columns[0][0], &rows[0][0][0], len(rows))
	}
}

func factorTile(t *Tile, diagonal *[2 * Width]float64) {
	factorTileNEON(&t[0][0], &diagonal[0])
}

func SubtractRows(x *Lanes, rows []Lanes, factors []float64) {
	if factors = factors[:len(rows)]; len(rows) > 0 {
		subtractRowsNEON(&x[0], &rows[0][0], &factors[0], len(rows))
	}
}

var curveProductsKernels = [...]func(
	dst, to *float64, groups int, points, weights *float64, run int, parameter float64,
){
	Spherical: sphericalProductsNEON, Cubic: cubicProductsNEON, Exponential: exponentialProductsNEON,
	Gaussian: gaussianProductsNEON, NegativePower: negativePowerProductsNEON, SquareLog: squareLogProductsNEON,
}

func SetCurveProducts(dst []Lanes, to [][3]float64, groups []Points, weights []Lanes, curve Curve, parameter float64) {
	if dst, weights = dst[:len(to)], weights[:len(groups)]; len(to) > 0 {
		curveProductsKernels[curve](
			&dst[0][0], &to[0][0], len(to), &groups[0][0][0], &weights[0][0], len(groups), parameter)
	}
}
