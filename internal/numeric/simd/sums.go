package simd

import "math"

func addProductsGo(sum *Lanes, a, b []Lanes) {
	for g := range a {
		for i := range sum {
			sum[i] += a[g][i] * b[g][i]
		}
	}
}

func addDistancesGo(sum *Lanes, groups []Points, weights []Lanes, to *[3]float64) {
	for g := range groups {
		x, y, z := &groups[g][0], &groups[g][1], &groups[g][2]
		for i := range sum {
			dx, dy, dz := x[i]-to[0], y[i]-to[1], z[i]-to[2]
			sum[i] += weights[g][i] * math.Sqrt(dx*dx+dy*dy+dz*dz)
		}
	}
}

// Total returns the sum of the lanes.
func (l *Lanes) Total() float64 {
	return ((l[0] + l[1]) + (l[2] + l[3])) + ((l[4] + l[5]) + (l[6] + l[7]))
}
