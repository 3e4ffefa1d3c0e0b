//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// The kernels that this processor can run. GODEBUG=cpu.avx512f=off or cpu.avx2=off disables them.
var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ
)

// SquaredDistances sets dst[g*len(to)+q] to the squared distances between the points of groups[g] and to[q].
func SquaredDistances(dst []Lanes, groups []Points, to [][3]float64) {
	dst = dst[:len(groups)*len(to)]
	switch {
	case len(dst) == 0:
	case hasAVX512:
		squaredDistancesAVX512(&dst[0][0], &groups[0][0][0], len(groups), &to[0][0], len(to))
	case hasAVX2:
		squaredDistancesAVX2(&dst[0][0], &groups[0][0][0], len(groups), &to[0][0], len(to))
	default:
		squaredDistancesGo(dst, groups, to)
	}
}

var curveKernels = [...]struct {
	avx2, avx512 func(dst *float64, groups int, squared *float64, run int, parameter, weight float64)
}{
	Spherical:     {sphericalAVX2, sphericalAVX512},
	Cubic:         {cubicAVX2, cubicAVX512},
	Exponential:   {exponentialAVX2, exponentialAVX512},
	Gaussian:      {gaussianAVX2, gaussianAVX512},
	NegativePower: {negativePowerAVX2, negativePowerAVX512},
	SquareLog:     {squareLogAVX2, squareLogAVX512},
}

// AddCurve cuts squared into len(dst) equal runs, and adds to each dst[g] weight times the curve's sum over its run.
func AddCurve(dst, squared []Lanes, curve Curve, parameter, weight float64) {
	switch run := len(squared) / max(len(dst), 1); {
	case len(dst) == 0 || run == 0:
	case hasAVX512:
		curveKernels[curve].avx512(&dst[0][0], len(dst), &squared[0][0], run, parameter, weight)
	case hasAVX2:
		curveKernels[curve].avx2(&dst[0][0], len(dst), &squared[0][0], run, parameter, weight)
	default:
		addCurveGo(dst, squared, curve, parameter, weight)
	}
}

// UpdateTile subtracts aᵀb from c: c[i] -= Σ a[k][i] b[k].
func UpdateTile(c *Tile, a, b []Lanes) {
	b = b[:len(a)]
	switch {
	case len(a) == 0:
	case hasAVX512:
		updateTileAVX512(&c[0][0], &a[0][0], &b[0][0], len(a))
	case hasAVX2:
		updateTileAVX2(&c[0][0], &a[0][0], &b[0][0], len(a))
	default:
		updateTileGo(c, a, b)
	}
}

// SolveTile is one step of the forward substitution Uᵀx = b, for the eight right-hand sides in b's lanes.
// u holds eight columns of U down to the diagonal, where it has the reciprocals. The last eight of the first
// len(u) rows of b are solved for; the rows before them are solved already.
func SolveTile(u, b []Lanes) {
	b = b[:len(u)]
	switch done := len(u) - Width; {
	case hasAVX512:
		solveTileAVX512(&u[0][0], &b[0][0], done)
	case hasAVX2:
		solveTileAVX2(&u[0][0], &b[0][0], done)
	default:
		solveTileGo(u, b)
	}
}

// solveThreeTiles is SolveTile for three sets of right-hand sides.
func solveThreeTiles(u, a, b, c []Lanes) {
	a, b, c = a[:len(u)], b[:len(u)], c[:len(u)]
	switch done := len(u) - Width; {
	case hasAVX512:
		solveThreeTilesAVX512(&u[0][0], &a[0][0], &b[0][0], &c[0][0], done)
	case hasAVX2:
		solveThreeTilesAVX2(&u[0][0], &a[0][0], &b[0][0], &c[0][0], done)
	default:
		solveTilesGo(u, a, b, c)
	}
}

// AddWaves adds to each dst[g] the waves, in order, at the points of at[g]. The cosine is a polynomial that is off by
// 1e-6 at most.
func AddWaves(dst []Lanes, at []Points, waves []Wave) {
	dst = dst[:len(at)]
	switch {
	case len(waves) == 0 || len(at) == 0:
	case hasAVX512:
		addWavesAVX512(&dst[0][0], &at[0][0][0], len(at), &waves[0].Frequency[0], len(waves))
	case hasAVX2:
		addWavesAVX2(&dst[0][0], &at[0][0][0], len(at), &waves[0].Frequency[0], len(waves))
	default:
		addWavesGo(dst, at, waves)
	}
}

// AddProducts adds every a[g] times b[g] to sum.
func AddProducts(sum *Lanes, a, b []Lanes) {
	b = b[:len(a)]
	switch {
	case len(a) == 0:
	case hasAVX512:
		addProductsAVX512(&sum[0], &a[0][0], &b[0][0], len(a))
	case hasAVX2:
		addProductsAVX2(&sum[0], &a[0][0], &b[0][0], len(a))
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
		addDistancesAVX512(&sum[0], &groups[0][0][0], &weights[0][0], len(groups), &to[0])
	case hasAVX2:
		addDistancesAVX2(&sum[0], &groups[0][0][0], &weights[0][0], len(groups), &to[0])
	default:
		addDistancesGo(sum, groups, weights, to)
	}
}

// PairClasses finds the distance and the class of every pair of a sample of a and one of b.
func PairClasses(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	switch {
	case hasAVX512:
		pairClassesAVX512(a, b, rule, distances, labels)
	case hasAVX2:
		pairClassesAVX2(a, b, rule, distances, labels)
	default:
		pairClassesGo(a, b, rule, distances, labels)
	}
}

// PairsInCone copies labels to kept, with discard in place of the pairs outside the cone.
func PairsInCone(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32) {
	switch {
	case hasAVX512:
		pairsInConeAVX512(a, b, cone, distances, labels, kept, discard)
	case hasAVX2:
		pairsInConeAVX2(a, b, cone, distances, labels, kept, discard)
	default:
		pairsInConeGo(a, b, cone, distances, labels, kept, discard)
	}
}

// Add adds every pair of a sample of a and one of b to the class of its label.
// The assembly does not check that the table has those classes.
func (t PairTable) Add(a, b *PairGroup, distances *PairDistances, labels *PairLabels) {
	if hasAVX2 {
		pairAddAVX2(&t[0], a, b, distances, labels, int32(len(t)-1))
		return
	}
	t.addGo(a, b, distances, labels)
}

//go:noescape
func pairClassesAVX2(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)

//go:noescape
func pairClassesAVX512(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)

//go:noescape
func pairsInConeAVX2(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32)

//go:noescape
func pairsInConeAVX512(a, b *PairGroup, cone *PairCone, distances *PairDistances,
	labels, kept *PairLabels, discard int32)

//go:noescape
func pairAddAVX2(table *[pairLanes]PairSums, a, b *PairGroup, distances *PairDistances,
	labels *PairLabels, discard int32)
