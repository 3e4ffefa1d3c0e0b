//go:build !purego

package simd

var curveSumsKernels = [...]struct {
	avx2, avx512 func(dst, points *float64, groups int, centre, offsets *float64, run int, parameter, weight float64)
}{
	Spherical:     {sphericalSumsAVX2, sphericalSumsAVX512},
	Cubic:         {cubicSumsAVX2, cubicSumsAVX512},
	Exponential:   {exponentialSumsAVX2, exponentialSumsAVX512},
	Gaussian:      {gaussianSumsAVX2, gaussianSumsAVX512},
	NegativePower: {negativePowerSumsAVX2, negativePowerSumsAVX512},
	SquareLog:     {squareLogSumsAVX2, squareLogSumsAVX512},
}

// AddCurveSums adds to each dst[g] weight times the curve's sum over the lags between groups[g] and some places, which
// are given as offsets from a centre. It is SquaredDistances and AddCurve in one, and gives their bits.
func AddCurveSums(
	dst []Lanes, groups []Points, centre *[3]float64, offsets [][3]float64, curve Curve, parameter, weight float64,
) {
	switch groups = groups[:len(dst)]; {
	case len(dst) == 0 || len(offsets) == 0:
	case hasAVX512:
		curveSumsKernels[curve].avx512(
			&dst[0][0], &groups[0][0][0], len(dst), &centre[0], &offsets[0][0], len(offsets), parameter, weight)
	case hasAVX2:
		curveSumsKernels[curve].avx2(
			&dst[0][0], &groups[0][0][0], len(dst), &centre[0], &offsets[0][0], len(offsets), parameter, weight)
	default:
		addCurveSumsGo(dst, groups, centre, offsets, curve, parameter, weight)
	}
}

// Transform sets each point of dst to m times the lag from the origin to that of groups.
func Transform(dst, groups []Points, origin *[3]float64, m *[3][3]float64) {
	switch dst = dst[:len(groups)]; {
	case len(dst) == 0:
	case hasAVX512:
		transformAVX512(&dst[0][0][0], &groups[0][0][0], len(groups), &origin[0], &m[0][0])
	case hasAVX2:
		transformAVX2(&dst[0][0][0], &groups[0][0][0], len(groups), &origin[0], &m[0][0])
	default:
		transformGo(dst, groups, origin, m)
	}
}

// Distances sets dst to those of the groups' points from a place.
func Distances(dst []Lanes, groups []Points, from *[3]float64) {
	switch dst = dst[:len(groups)]; {
	case len(dst) == 0:
	case hasAVX512:
		distancesAVX512(&dst[0][0], &groups[0][0][0], len(groups), &from[0])
	case hasAVX2:
		distancesAVX2(&dst[0][0], &groups[0][0][0], len(groups), &from[0])
	default:
		distancesGo(dst, groups, from)
	}
}

// StripDistances sets dst[i] to the squared distances between the columns and the i-th point of the rows.
func StripDistances(dst []Lanes, columns *Points, rows []Points) {
	switch dst = dst[:len(rows)*Width]; {
	case len(dst) == 0:
	case hasAVX512:
		stripDistancesAVX512(&dst[0][0], &columns[0][0], &rows[0][0][0], len(rows))
	case hasAVX2:
		stripDistancesAVX2(&dst[0][0], &columns[0][0], &rows[0][0][0], len(rows))
	default:
		stripDistancesGo(dst, columns, rows)
	}
}

// factorTile is FactorTile, but checks nothing, and leaves the diagonal apart.
func factorTile(t *Tile, diagonal *[2 * Width]float64) {
	switch {
	case hasAVX512:
		factorTileAVX512(&t[0][0], &diagonal[0])
	case hasAVX2:
		factorTileAVX2(&t[0][0], &diagonal[0])
	default:
		factorTileGo(t, diagonal)
	}
}

// SubtractRows subtracts from x each row times its factor, in order.
func SubtractRows(x *Lanes, rows []Lanes, factors []float64) {
	switch factors = factors[:len(rows)]; {
	case len(rows) == 0:
	case hasAVX512:
		subtractRowsAVX512(&x[0], &rows[0][0], &factors[0], len(rows))
	case hasAVX2:
		subtractRowsAVX2(&x[0], &rows[0][0], &factors[0], len(rows))
	default:
		subtractRowsGo(x, rows, factors)
	}
}

var curveProductsKernels = [...]struct {
	avx2, avx512 func(dst, to *float64, groups int, points, weights *float64, run int, parameter float64)
}{
	Spherical:     {sphericalProductsAVX2, sphericalProductsAVX512},
	Cubic:         {cubicProductsAVX2, cubicProductsAVX512},
	Exponential:   {exponentialProductsAVX2, exponentialProductsAVX512},
	Gaussian:      {gaussianProductsAVX2, gaussianProductsAVX512},
	NegativePower: {negativePowerProductsAVX2, negativePowerProductsAVX512},
	SquareLog:     {squareLogProductsAVX2, squareLogProductsAVX512},
}

// SetCurveProducts sets dst[q] to the sum over the groups of their weights times the curve at their lags from to[q].
// There must be a group. It is SquaredDistances, AddCurve and AddProducts in one, and gives their bits.
func SetCurveProducts(dst []Lanes, to [][3]float64, groups []Points, weights []Lanes, curve Curve, parameter float64) {
	switch dst, weights = dst[:len(to)], weights[:len(groups)]; {
	case len(to) == 0:
	case hasAVX512:
		curveProductsKernels[curve].avx512(
			&dst[0][0], &to[0][0], len(to), &groups[0][0][0], &weights[0][0], len(groups), parameter)
	case hasAVX2:
		curveProductsKernels[curve].avx2(
			&dst[0][0], &to[0][0], len(to), &groups[0][0][0], &weights[0][0], len(groups), parameter)
	default:
		SetFuncProducts(dst, to, groups, weights, curve.function(parameter))
	}
}
