//go:build !purego

package simd

// The kernels are documented in dispatch_amd64.go. Every arm64 processor has NEON.

func SquaredDistances(dst []Lanes, groups []Points, to [][3]float64) {
	if dst = dst[:len(groups)*len(to)]; len(dst) > 0 {
		squaredDistancesNEON(&dst[0][0], &groups[0][0][0], len(groups), &to[0][0], len(to))
	}
}

var curveKernels = [...]func(dst *float64, groups int, squared *float64, run int, parameter, weight float64){
	Spherical: sphericalNEON, Cubic: cubicNEON, Exponential: exponentialNEON, Gaussian: gaussianNEON,
	NegativePower: negativePowerNEON, SquareLog: squareLogNEON,
}

func AddCurve(dst, squared []Lanes, curve Curve, parameter, weight float64) {
	if len(dst) > 0 && len(squared) >= len(dst) {
		curveKernels[curve](&dst[0][0], len(dst), &squared[0][0], len(squared)/len(dst), parameter, weight)
	}
}

func UpdateTile(c *Tile, a, b []Lanes) {
	if b = b[:len(a)]; len(a) > 0 {
		updateTileNEON(&c[0][0], &a[0][0], &b[0][0], len(a))
	}
}

func SolveTile(u, b []Lanes) { solveTileNEON(&u[0][0], &b[:len(u)][0][0], len(u)-Width) }

func solveThreeTiles(u, a, b, c []Lanes) {
	a, b, c = a[:len(u)], b[:len(u)], c[:len(u)]
	solveThreeTilesNEON(&u[0][0], &a[0][0], &b[0][0], &c[0][0], len(u)-Width)
}

func AddWaves(dst []Lanes, at []Points, waves []Wave) {
	if dst = dst[:len(at)]; len(waves) > 0 && len(at) > 0 {
		addWavesNEON(&dst[0][0], &at[0][0][0], len(at), &waves[0].Frequency[0], len(waves))
	}
}

func AddProducts(sum *Lanes, a, b []Lanes) {
	if b = b[:len(a)]; len(a) > 0 {
		addProductsNEON(&sum[0], &a[0][0], &b[0][0], len(a))
	}
}

func AddDistances(sum *Lanes, groups []Points, weights []Lanes, to *[3]float64) {
	if weights = weights[:len(groups)]; len(groups) > 0 {
		addDistancesNEON(&sum[0], &groups[0][0][0], &weights[0][0], len(groups), &to[0])
	}
}

//go:noescape
func PairClasses(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels)

//go:noescape
func PairsInCone(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32)

func (t PairTable) Add(a, b *PairGroup, distances *PairDistances, labels *PairLabels) {
	pairAddNEON(&t[0], a, b, distances, labels, int32(len(t)-1))
}

//go:noescape
func pairAddNEON(table *[pairLanes]PairSums, a, b *PairGroup, distances *PairDistances,
	labels *PairLabels, discard int32)
