//go:build !(amd64 || arm64) || purego

package simd

// The kernels are documented in dispatch_amd64.go.

func SquaredDistances(dst []Lanes, groups []Points, to [][3]float64) {
	squaredDistancesGo(dst, groups, to)
}

func AddCurve(dst, squared []Lanes, curve Curve, parameter, weight float64) {
	addCurveGo(dst, squared, curve, parameter, weight)
}

func UpdateTile(c *Tile, a, b []Lanes) { updateTileGo(c, a, b[:len(a)]) }

func SolveTile(u, b []Lanes) { solveTileGo(u, b) }

func solveThreeTiles(u, a, b, c []Lanes) { solveTilesGo(u, a, b, c) }

func AddWaves(dst []Lanes, at []Points, waves []Wave) { addWavesGo(dst, at, waves) }

func AddProducts(sum *Lanes, a, b []Lanes) { addProductsGo(sum, a, b) }

func AddDistances(sum *Lanes, groups []Points, weights []Lanes, to *[3]float64) {
	addDistancesGo(sum, groups, weights, to)
}

func PairClasses(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	pairClassesGo(a, b, rule, distances, labels)
}

func PairsInCone(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32) {
	pairsInConeGo(a, b, cone, distances, labels, kept, discard)
}

func (t PairTable) Add(a, b *PairGroup, distances *PairDistances, labels *PairLabels) {
	t.addGo(a, b, distances, labels)
}
