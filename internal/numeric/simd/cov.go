package simd

import "math"

// Points are eight points, as their x, their y and their z.
type Points [3]Lanes

// Curve names a covariance that has a kernel, as a function of the reduced lag r.
type Curve int

// The curves. The bounded ones are 1 at r = 0.
const (
	Spherical Curve = iota
	Cubic
	Exponential
	Gaussian
	NegativePower // -r^parameter
	SquareLog     // r² ln r
)

// expLimit bounds the argument of exp, which keeps products of covariances clear of slow subnormal numbers.
const expLimit = 200

func squaredDistancesGo(dst []Lanes, groups []Points, to [][3]float64) {
	for g := range groups {
		x, y, z := &groups[g][0], &groups[g][1], &groups[g][2]
		for q, p := range to {
			out := &dst[g*len(to)+q]
			for i := range out {
				dx, dy, dz := x[i]-p[0], y[i]-p[1], z[i]-p[2]
				out[i] = dx*dx + dy*dy + dz*dz
			}
		}
	}
}

func addCurveGo(dst, squared []Lanes, curve Curve, parameter, weight float64) {
	AddFunc(dst, squared, weight, func(r2 float64) float64 {
		switch curve {
		case Spherical:
			r2 = min(r2, 1)
			return 1 + math.Sqrt(r2)*(0.5*r2-1.5)
		case Cubic:
			r2 = min(r2, 1)
			return 1 + r2*(math.Sqrt(r2)*((0.75*r2-3.5)*r2+8.75)-7)
		case Exponential:
			return math.Exp(-min(math.Sqrt(r2), expLimit))
		case Gaussian:
			return math.Exp(-min(r2, expLimit))
		case NegativePower:
			return -math.Pow(r2, parameter/2)
		}
		return 0.5 * r2 * math.Log(max(r2, 1e-300))
	})
}

// AddFunc is AddCurve for any function of the squared lag.
func AddFunc(dst, squared []Lanes, weight float64, f func(r2 float64) float64) {
	run := len(squared) / len(dst)
	for g := range dst {
		var sum Lanes
		for q := range run {
			for i, r2 := range &squared[g*run+q] {
				sum[i] += f(r2)
			}
		}
		for i, s := range sum {
			dst[g][i] += weight * s
		}
	}
}

// SquaredDistances sets dst[g*len(to)+q] to the squared distances between the points of groups[g] and to[q].
func SquaredDistances(dst []Lanes, groups []Points, to [][3]float64) {
	if n := len(groups) * len(to); n > 0 {
		squaredDistances(dst[:n], groups, to)
	}
}

// AddCurve cuts squared into len(dst) equal runs, and adds to each dst[g] weight times the curve's sum over its run.
func AddCurve(dst, squared []Lanes, curve Curve, parameter, weight float64) {
	if len(dst) > 0 && len(squared) >= len(dst) {
		addCurve(dst, squared, curve, parameter, weight)
	}
}
