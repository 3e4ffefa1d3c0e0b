package sample

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/numeric"
)

// Distribution is a weighted sample in increasing order.
type Distribution struct {
	values  []float64
	weights []float64 // add up to 1
	middles []float64 // the weight before each value, and half its own
}

// NewDistribution takes values and their weights; nil weighs them alike. It leaves out NaN and what weighs nothing.
// Equal values share their weight evenly, so the order of the samples does not matter.
func NewDistribution(values, weights []float64) (*Distribution, error) {
	type weighted struct{ value, weight float64 }
	sorted := make([]weighted, 0, len(values))
	for i, x := range values {
		w := 1.0
		if weights != nil {
			w = weights[i]
		}
		switch {
		case math.IsNaN(x) || w == 0:
		case unusableWeight(w) || math.IsInf(x, 0):
			return nil, fmt.Errorf("a histogram cannot hold a value of %g with a weight of %g", x, w)
		default:
			sorted = append(sorted, weighted{x, w})
		}
	}
	n := len(sorted)
	if n == 0 {
		return nil, errors.New("there are no values to make a histogram of")
	}
	slices.SortFunc(sorted, func(a, b weighted) int {
		return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.weight, b.weight))
	})
	d := &Distribution{make([]float64, n), make([]float64, n), make([]float64, n)}
	total := 0.0
	for first, end := 0, 0; first < n; first = end {
		tied := 0.0
		for ; end < n && sorted[end].value == sorted[first].value; end++ {
			tied += sorted[end].weight
		}
		each := tied / float64(end-first)
		for i := first; i < end; i++ {
			d.values[i], d.weights[i], d.middles[i] = sorted[i].value, each, total+each*(float64(i-first)+0.5)
		}
		total += tied
	}
	floats.Scale(1/total, d.weights)
	floats.Scale(1/total, d.middles)
	return d, nil
}

func (d *Distribution) Count() int { return len(d.values) }

func (d *Distribution) Min() float64 { return d.values[0] }

func (d *Distribution) Max() float64 { return d.values[len(d.values)-1] }

// Moments are a mean m = Σ w z / Σ w and a variance Σ w (z - m)² / Σ w.
type Moments struct{ Mean, Variance float64 }

// CV returns the coefficient of variation, or NaN unless the mean is positive.
func (m Moments) CV() float64 {
	if m.Mean <= 0 {
		return math.NaN()
	}
	return math.Sqrt(m.Variance) / m.Mean
}

func (d *Distribution) Moments() Moments { return d.momentsUnder(math.Inf(1)) }

func (d *Distribution) momentsUnder(top float64) (m Moments) {
	// Counting from the median makes a constant's variance exactly 0.
	origin, shift := min(d.values[len(d.values)/2], top), 0.0
	for i, x := range d.values {
		shift += d.weights[i] * (min(x, top) - origin)
	}
	for i, x := range d.values {
		deviation := min(x, top) - origin - shift
		m.Variance += d.weights[i] * deviation * deviation
	}
	m.Mean = origin + shift
	return m
}

// Quantile puts each sample at the middle of its step of the cumulative weight, and is linear between them.
// With equal weights that is definition 5 of Hyndman and Fan (1996).
func (d *Distribution) Quantile(share float64) float64 {
	i := sort.SearchFloat64s(d.middles, share)
	switch i {
	case 0:
		return d.Min()
	case len(d.values):
		return d.Max()
	}
	return d.values[i-1] + (d.values[i]-d.values[i-1])*(share-d.middles[i-1])/(d.middles[i]-d.middles[i-1])
}

// Histogram returns the share of the weight in each class [edges[i], edges[i+1]). The last holds its upper edge too.
// A value that single precision left just under an edge, as 0.04 is stored as 0.0399999991, counts as on it.
func (d *Distribution) Histogram(edges []float64) []float64 {
	shares, class := make([]float64, len(edges)-1), 0
	for i, x := range d.values {
		for class < len(shares)-1 && x+2e-7*math.Abs(x) >= edges[class+1] {
			class++
		}
		if x >= edges[0] && x <= edges[len(shares)] {
			shares[class] += d.weights[i]
		}
	}
	return shares
}

// Scores returns values with the normal scores of their cumulative weights, for a probability plot. It skips
// a sample whose score is within gap of the one before, save the last, so that the tails stay whole.
func (d *Distribution) Scores(gap float64) (values, scores []float64) {
	last := math.Inf(-1)
	for i, share := range d.middles {
		if score := numeric.NormalQuantile(share); score-last >= gap || i == len(d.middles)-1 {
			values, scores, last = append(values, d.values[i]), append(scores, score), score
		}
	}
	return values, scores
}

// TopCut is what is left when the values above Cap are lowered to it.
type TopCut struct {
	Moments
	Cap       float64
	Capped    int     // the number of samples lowered
	Below     float64 // the share of the weight at or under the cap
	MetalLost float64 // Σ w max(z - Cap, 0) / Σ w z; NaN unless the mean is positive
}

// Cut applies a top-cut.
func (d *Distribution) Cut(top float64) TopCut {
	cut := TopCut{Moments: d.momentsUnder(top), Cap: top, MetalLost: math.NaN()}
	above, lost := 0.0, 0.0
	for i := len(d.values) - 1; i >= 0 && d.values[i] > top; i-- {
		cut.Capped++
		above, lost = above+d.weights[i], lost+d.weights[i]*(d.values[i]-top)
	}
	if cut.Capped < d.Count() {
		cut.Below = 1 - above
	}
	if mean := d.Moments().Mean; mean > 0 {
		cut.MetalLost = lost / mean
	}
	return cut
}
