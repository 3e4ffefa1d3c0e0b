package sample

import (
	"math"

	"geostat/internal/numeric"
)

// Interval is a range of normal scores. Its ends may be infinite.
type Interval struct{ Low, High float64 }

// Mean returns that of a standard normal variable that lies in the interval.
func (i Interval) Mean() float64 {
	if i.High-i.Low < 1e-4 {
		return (i.Low + i.High) / 2
	} else if i.Low+i.High < 0 { // the upper tail keeps its digits
		return -Interval{-i.High, -i.Low}.Mean()
	}
	share := math.Erfc(i.Low/math.Sqrt2) - math.Erfc(i.High/math.Sqrt2)
	return math.Sqrt(2/math.Pi) * (math.Exp(-i.Low*i.Low/2) - math.Exp(-i.High*i.High/2)) / share
}

// Intervals returns the normal scores that each distinct value stands for: its whole step of the distribution, which
// is wide where many samples tie, as at zero or a detection limit.
func (d *Distribution) Intervals() map[float64]Interval {
	const least = 1e-15 // of the shares at either end, so that only the outer ends are infinite
	intervals, low, share := map[float64]Interval{}, math.Inf(-1), 0.0
	for i, x := range d.values {
		if share += d.weights[i]; i+1 == d.Count() {
			intervals[x] = Interval{low, math.Inf(1)}
		} else if d.values[i+1] != x {
			high := numeric.NormalQuantile(max(least, min(share, 1-least)))
			intervals[x], low = Interval{low, high}, high
		}
	}
	return intervals
}
