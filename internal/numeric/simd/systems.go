package simd

import "math"

// These kernels serve the many small systems of a moving neighbourhood, and the sums over a zone. They are
// documented in systems_amd64.go.

func addCurveSumsGo(
	dst []Lanes, groups []Points, centre *[3]float64, offsets [][3]float64, curve Curve, parameter, weight float64,
) {
	AddFuncSums(dst, groups, centre, offsets, weight, curve.function(parameter))
}

// AddFuncSums is AddCurveSums for any function of the squared lag.
func AddFuncSums(
	dst []Lanes, groups []Points, centre *[3]float64, offsets [][3]float64, weight float64, f func(r2 float64) float64,
) {
	for g := range dst {
		var sum Lanes
		for _, o := range offsets {
			var squared [1]Lanes
			place := [][3]float64{{centre[0] + o[0], centre[1] + o[1], centre[2] + o[2]}}
			SquaredDistances(squared[:], groups[g:g+1], place)
			for i, r2 := range &squared[0] {
				sum[i] += f(r2)
			}
		}
		for i, s := range sum {
			dst[g][i] += weight * s
		}
	}
}

// SetFuncProducts is SetCurveProducts for any function of the squared lag.
func SetFuncProducts(dst []Lanes, to [][3]float64, groups []Points, weights []Lanes, f func(r2 float64) float64) {
	for q := range to {
		dst[q] = Lanes{}
		for g := range groups {
			var values [1]Lanes
			SquaredDistances(values[:], groups[g:g+1], to[q:q+1])
			for i, r2 := range &values[0] {
				values[0][i] = f(r2)
			}
			AddProducts(&dst[q], values[:], weights[g:])
		}
	}
}

func transformGo(dst, groups []Points, origin *[3]float64, m *[3][3]float64) {
	for g := range groups {
		from, to := &groups[g], &dst[g]
		for i := range Width {
			x, y, z := from[0][i]-origin[0], from[1][i]-origin[1], from[2][i]-origin[2]
			for k := range m {
				to[k][i] = m[k][0]*x + m[k][1]*y + m[k][2]*z
			}
		}
	}
}

func distancesGo(dst []Lanes, groups []Points, from *[3]float64) {
	for g := range groups {
		for i := range Width {
			x, y, z := groups[g][0][i]-from[0], groups[g][1][i]-from[1], groups[g][2][i]-from[2]
			dst[g][i] = math.Sqrt(x*x + y*y + z*z)
		}
	}
}

func stripDistancesGo(dst []Lanes, columns *Points, rows []Points) {
	for n := range len(rows) * Width {
		g, lane := &rows[n/Width], n%Width
		for i := range Width {
			dx, dy, dz := columns[0][i]-g[0][lane], columns[1][i]-g[1][lane], columns[2][i]-g[2][lane]
			dst[n][i] = dx*dx + dy*dy + dz*dz
		}
	}
}

// FactorTile replaces the upper triangle of t by U, where UᵀU is the tile, with reciprocals on the diagonal. It fails
// if the tile is not positive definite. What lies below the diagonal is left undefined.
func FactorTile(t *Tile) bool {
	var diagonal [2 * Width]float64
	factorTile(t, &diagonal)
	for i := range t {
		if t[i][i] = diagonal[i]; !(diagonal[i] <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

func factorTileGo(t *Tile, diagonal *[2 * Width]float64) {
	for i := range t {
		// Rows are scaled after they are used, so that the next pivot does not wait for the square root.
		row := &t[i]
		inverse := 1 / row[i]
		for j := i + 1; j < Width; j++ {
			f, b := row[j]*inverse, &t[j]
			if j < 4 { // whole halves are quicker than the exact triangle
				b[1], b[2], b[3] = b[1]-f*row[1], b[2]-f*row[2], b[3]-f*row[3]
			}
			b[4], b[5], b[6], b[7] = b[4]-f*row[4], b[5]-f*row[5], b[6]-f*row[6], b[7]-f*row[7]
		}
		diagonal[i] = math.Sqrt(inverse)
		for j := i + 1; j < Width; j++ {
			row[j] *= diagonal[i]
		}
	}
}

func subtractRowsGo(x *Lanes, rows []Lanes, factors []float64) {
	x0, x1, x2, x3, x4, x5, x6, x7 := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
	for k, f := range factors[:len(rows)] {
		u := &rows[k]
		x0, x1, x2, x3 = x0-f*u[0], x1-f*u[1], x2-f*u[2], x3-f*u[3]
		x4, x5, x6, x7 = x4-f*u[4], x5-f*u[5], x6-f*u[6], x7-f*u[7]
	}
	*x = Lanes{x0, x1, x2, x3, x4, x5, x6, x7}
}
