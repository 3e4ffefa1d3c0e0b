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
