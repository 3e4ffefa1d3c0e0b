package sample

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/numeric"
)

// NormalScores is the increasing map from some values to a standard normal distribution, and back.
//
// Each distinct value lies at the middle of its step of the weighted distribution, so ties share one score and the
// order of the samples does not matter. Between those values both maps are linear in the cumulative probability, and so
// are the tails, which end at Min and Max. Those are the extreme values, unless SetTails moves them.
type NormalScores struct {
	values, shares []float64 // Min, the distinct values, Max; and the cumulative probability of each
}

// NewNormalScores takes values and weights as NewDistribution does.
func NewNormalScores(values, weights []float64) (*NormalScores, error) {
	d, err := NewDistribution(values, weights)
	if err != nil {
		return nil, err
	}
	n, first := &NormalScores{values: []float64{d.Min()}, shares: []float64{0}}, 0
	for i, x := range d.values {
		if i+1 == d.Count() || d.values[i+1] != x {
			n.values, n.shares = append(n.values, x), append(n.shares, (d.middles[first]+d.middles[i])/2)
			first = i + 1
		}
	}
	n.values, n.shares = append(n.values, d.Max()), append(n.shares, 1)
	return n, nil
}

// Min returns the least value that Value can give.
func (n *NormalScores) Min() float64 { return n.values[0] }

// Max returns the greatest value that Value can give.
func (n *NormalScores) Max() float64 { return n.values[len(n.values)-1] }

// SetTails lets the tails run on to low and high, which must hold the values between them.
func (n *NormalScores) SetTails(low, high float64) error {
	last := len(n.values) - 1
	if !(low <= n.values[1] && high >= n.values[last-1]) || math.IsInf(high-low, 0) {
		return fmt.Errorf("tails from %g to %g must be finite and hold the values, which run from %g to %g",
			low, high, n.values[1], n.values[last-1])
	}
	n.values[0], n.values[last] = low, high
	return nil
}

// Score returns the normal score of a value, or NaN for NaN. One beyond the values gets the score of the nearest.
func (n *NormalScores) Score(value float64) float64 {
	last := len(n.values) - 1
	return numeric.NormalQuantile(interpolate(n.values[1:last], n.shares[1:last], value))
}

// Value returns the value of a normal score, or NaN for NaN.
func (n *NormalScores) Value(score float64) float64 {
	return interpolate(n.shares, n.values, math.Erfc(-score/math.Sqrt2)/2)
}

// interpolate reads the broken line through the points (from, to) at x, and is level beyond its ends.
func interpolate(from, to []float64, x float64) float64 {
	switch i, found := slices.BinarySearch(from, x); {
	case math.IsNaN(x):
		return x
	case found || i == 0:
		return to[i]
	case i == len(from):
		return to[i-1]
	default:
		return min(to[i], to[i-1]+(to[i]-to[i-1])*(x-from[i-1])/(from[i]-from[i-1]))
	}
}
