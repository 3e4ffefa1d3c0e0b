package sample

import (
	"cmp"
	"slices"
	"sort"

	"geostat/internal/numeric"
)

// TieRule says which ties count: those of at least so many samples, that hold at least a share of the weight.
type TieRule struct {
	Samples int
	Share   float64
}

var (
	// LargeTies are those of barren rock, detection limits and caps, rather than of rounding.
	LargeTies = TieRule{Samples: 5, Share: 0.05}
	AllTies   = TieRule{Samples: 2}
)

// NormalScores returns those of the distribution. A tie that counts keeps its whole step: it has an Interval of scores,
// over which Value is flat.
func (d *Distribution) NormalScores(rule TieRule) *NormalScores {
	n, first := &NormalScores{values: []float64{d.Min()}, shares: []float64{0}}, 0
	add := func(x, share float64) {
		n.values, n.shares = append(n.values, x), append(n.shares, max(n.shares[len(n.shares)-1], min(share, 1)))
	}
	for i, x := range d.values {
		if i+1 < d.Count() && d.values[i+1] == x {
			continue
		}
		low, high := d.middles[first]-d.weights[i]/2, d.middles[i]+d.weights[i]/2
		if i+1 == d.Count() {
			high = 1
		}
		if i+1-first >= rule.Samples && high-low >= rule.Share-1e-9 {
			add(x, low)
			add(x, high)
		} else {
			add(x, (d.middles[first]+d.middles[i])/2)
		}
		first = i + 1
	}
	add(d.Max(), 1)
	return n
}

// Interval returns the scores of a value. Its ends are both the Score, unless the value is that of a flat step.
func (n *NormalScores) Interval(value float64) Interval {
	i := 1 + sort.SearchFloat64s(n.values[1:len(n.values)-1], value)
	if i+2 < len(n.values) && n.values[i] == value && n.values[i+1] == value {
		return Interval{numeric.NormalQuantile(n.shares[i]), numeric.NormalQuantile(n.shares[i+1])}
	}
	return Interval{n.Score(value), n.Score(value)}
}

// Step is a tied value, and the share of the weight that it holds.
type Step struct{ Value, Share float64 }

// Steps returns the flat steps, the widest first.
func (n *NormalScores) Steps() (steps []Step) {
	for i := 1; i+2 < len(n.values); i++ {
		if n.values[i] == n.values[i+1] {
			steps = append(steps, Step{n.values[i], n.shares[i+1] - n.shares[i]})
		}
	}
	slices.SortStableFunc(steps, func(a, b Step) int { return cmp.Compare(b.Share, a.Share) })
	return steps
}
