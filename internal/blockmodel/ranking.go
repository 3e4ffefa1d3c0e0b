package blockmodel

import (
	"cmp"
	"math"

	"geostat/internal/spill"
)

const rankingPage = 4096 // values

// A Ranking finds exact quantiles of weighted values, one at most for each block of an Estimate. If the blocks are in
// a temporary file, so are the values, and the Estimate's Err tells of any failure.
type Ranking struct {
	all      step
	gathered *gathered
	stored   spill.Buffer
	last     [][2]float64 // the values and weights that do not yet fill a page
}

// step sums the values from low to high.
type step struct{ low, high, weight, count float64 }

func (s *step) add(x, weight float64) {
	if s.count == 0 || x < s.low {
		s.low = x
	}
	if s.count == 0 || x > s.high {
		s.high = x
	}
	s.weight, s.count = s.weight+weight, s.count+1
}

// NewRanking returns an empty Ranking, which the caller closes.
func (e *Estimate) NewRanking() *Ranking {
	r := &Ranking{gathered: e.gathered}
	if e.gathered == nil {
		r.stored.Memory = math.MaxInt64
	}
	return r
}

func (r *Ranking) Close() { r.stored.Close() }

// Add takes a value with its positive weight, and leaves out NaN.
func (r *Ranking) Add(x, weight float64) {
	if math.IsNaN(x) {
		return
	}
	r.all.add(x, weight)
	if r.last = append(r.last, [2]float64{x, weight}); len(r.last) == rankingPage {
		r.stored.Append(spill.Bytes(r.last))
		r.last = r.last[:0]
	}
}

// Count returns the number of values. The quantiles of none are NaN.
func (r *Ranking) Count() int { return int(r.all.count) }

// Range returns the least value and the greatest.
func (r *Ranking) Range() (low, high float64) { return r.all.low, r.all.high }

// Reaching returns the least value at which the cumulative weight reaches a share of the whole.
func (r *Ranking) Reaching(share float64) float64 {
	tied, _ := r.at(share * r.all.weight)
	return tied.low
}

// Quantile is numeric.Quantile, for weights of 1.
func (r *Ranking) Quantile(p float64) float64 {
	whole, part := math.Modf(p * (r.all.count - 1))
	tied, below := r.at(whole + 0.5)
	if part == 0 || whole+1.5 < below+tied.weight {
		return tied.low
	}
	return tied.low + float64(part*(r.beside(tied.low, 1).low-tied.low))
}

// Median is that of sample.Distribution: it puts each value at the middle of its step of the cumulative weight.
func (r *Ranking) Median() float64 {
	half := r.all.weight / 2
	tied, below := r.at(half)
	reach, side, gap := tied.weight/tied.count/2, -1.0, half-below // from the nearer end of the tied values
	if gap > tied.weight/2 {
		side, gap = 1, tied.weight-gap
	}
	if !(gap < reach) {
		return tied.low
	}
	next := r.beside(tied.low, side)
	if next.count == 0 {
		return tied.low
	}
	return tied.low + (next.low-tied.low)*(reach-gap)/(reach+next.weight/next.count/2)
}

// at returns the tied values at which the cumulative weight reaches a sum, and the weight below them. It takes a
// histogram of one class of the last, until a class has one value.
func (r *Ranking) at(sum float64) (tied step, below float64) {
	const classes = 1024
	for tied = r.all; tied.low < tied.high; {
		var steps [classes]step
		low, high := tied.low, tied.high
		r.each(func(x, weight float64) {
			if x == high {
				steps[classes-1].add(x, weight)
			} else if x >= low && x < high {
				steps[min(classes-2, uint((x-low)/(high-low)*classes))].add(x, weight)
			}
		})
		tied = step{}
		for _, s := range &steps {
			if s.count > 0 && (tied.count == 0 || below+tied.weight < sum) {
				tied, below = s, below+tied.weight
			}
		}
	}
	if tied.count == 0 {
		tied.low = math.NaN()
	}
	return tied, below
}

// beside returns the tied values that are next above a value, or next below it if the side is -1.
func (r *Ranking) beside(value, side float64) (next step) {
	r.each(func(x, weight float64) {
		if side*x > side*value && (next.count == 0 || side*x <= side*next.low) {
			if x != next.low {
				next = step{}
			}
			next.add(x, weight)
		}
	})
	return next
}

func (r *Ranking) each(visit func(x, weight float64)) {
	page := make([][2]float64, rankingPage)
	data := spill.Bytes(page)
	for at := int64(0); at < r.stored.Size(); at += int64(len(data)) {
		if _, err := r.stored.ReadAt(data, at); err != nil {
			r.gathered.err = cmp.Or(r.gathered.err, err)
			return
		}
		for _, v := range page {
			visit(v[0], v[1])
		}
	}
	for _, v := range r.last {
		visit(v[0], v[1])
	}
}
