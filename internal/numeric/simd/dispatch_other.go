//go:build !amd64 || purego

package simd

func squaredDistances(dst []Lanes, groups []Points, to [][3]float64) {
	squaredDistancesGo(dst, groups, to)
}

func addCurve(dst, squared []Lanes, curve Curve, parameter, weight float64) {
	addCurveGo(dst, squared, curve, parameter, weight)
}

func updateTile(c *Tile, a, b []Lanes) { updateTileGo(c, a, b) }

func solveTile(u, b []Lanes) { solveTileGo(u, b) }

func addWaves(dst *Lanes, at *Points, waves []Wave) { addWavesGo(dst, at, waves) }

// PairClasses finds the distance and the class of every pair of a sample of a and one of b.
func PairClasses(a, b *PairGroup, rule *PairRule, distances *PairDistances, labels *PairLabels) {
	pairClassesGo(a, b, rule, distances, labels)
}

// PairsInCone copies labels to kept, with discard in place of the pairs outside the cone.
func PairsInCone(a, b *PairGroup, cone *PairCone, distances *PairDistances, labels, kept *PairLabels, discard int32) {
	pairsInConeGo(a, b, cone, distances, labels, kept, discard)
}

// Add adds every pair of a sample of a and one of b to the class of its label.
func (t PairTable) Add(a, b *PairGroup, distances *PairDistances, labels *PairLabels) {
	t.addGo(a, b, distances, labels)
}
