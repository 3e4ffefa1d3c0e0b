package geometric

import (
	"math"
	"slices"

	"geostat/internal/numeric/parallel"
)

// integrate takes f at the middles of about so many strata, between the lowest and the highest of the breaks, which
// no stratum straddles. Each call also gets a phase from 0 to 1, evenly spread, for any sampling of its own.
//
// The accuracy is two standard errors, from the differences between neighbours, as if each point stood at random in
// its stratum. That is fair where f is rough, and far too modest where it is smooth.
func integrate(breaks []float64, strata, threads int, f func(x, phase float64) float64) Value {
	type point struct {
		x, width, value float64
		first           bool // after a break
	}
	slices.Sort(breaks)
	whole := breaks[len(breaks)-1] - breaks[0]
	var points []point
	for i := 1; i < len(breaks); i++ {
		length := breaks[i] - breaks[i-1]
		if length <= 1e-12*whole {
			continue
		}
		// A part of the effort is shared equally, since all of a small body may lie between two close breaks.
		count := max(2, math.Round(float64(strata)*(0.75*length/whole+0.25/float64(len(breaks)-1))))
		for k := 0.0; k < count; k++ {
			points = append(points, point{x: breaks[i-1] + (k+0.5)*length/count, width: length / count, first: k == 0})
		}
	}
	parallel.For(max(threads, 1), len(points), func(_, i int) {
		points[i].value = f(points[i].x, fractional((float64(i)+0.5)*math.Phi))
	})
	var sum, variance float64
	for i, p := range points {
		if sum += p.width * p.value; !p.first {
			jump := p.width * (p.value - points[i-1].value)
			variance += jump * jump / 2
		}
	}
	return Value{sum, 2 * math.Sqrt(variance)}
}
