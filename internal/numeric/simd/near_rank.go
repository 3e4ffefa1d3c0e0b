package simd

import (
	"cmp"
	"slices"
)

// mostRanked is the most values that the assembly ranks. It compares every two, which takes no branch.
const mostRanked = 128

// Ranker ranks numbers that are neither negative nor NaN. It holds only working space.
type Ranker struct {
	ranks [mostRanked]int64
	order []int32
	spare []float64
}

// Order returns the places of values from the least to the greatest, and those of equal ones in their order.
// They are valid until the next call.
func (r *Ranker) Order(values []float64) []int32 {
	r.order = slices.Grow(r.order[:0], len(values))[:len(values)]
	order := r.order
	switch {
	case len(values) > mostRanked:
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortFunc(order, func(a, b int32) int {
			return cmp.Or(OneIf(values[a] > values[b])-OneIf(values[a] < values[b]), int(a-b))
		})
	case len(values) > 0 && canCount():
		countLess(&r.ranks, values, 0)
		var equal [mostRanked]uint8
		for i, rank := range r.ranks[:len(values)] {
			rank &= mostRanked - 1
			order[rank+int64(equal[rank])] = int32(i)
			equal[rank]++
		}
	default:
		for i, v := range values {
			j := i
			for ; j > 0 && values[order[j-1]] > v; j-- {
				order[j] = order[j-1]
			}
			order[j] = int32(i)
		}
	}
	return order
}

// Nth returns the value that would be at a place if they were sorted, by quickselect without branches.
func (r *Ranker) Nth(values []float64, place int) float64 {
	r.spare = slices.Grow(r.spare[:0], 2*len(values))[:2*len(values)]
	for spare, next := r.spare[:len(values)], r.spare[len(values):]; ; spare, next = next, spare {
		n := len(values)
		if n <= mostRanked && canCount() {
			return countLess(&r.ranks, values, place)
		}
		pivot, below, above := values[n/2], 0, n
		for _, v := range values {
			spare[below], spare[above-1] = v, v
			below += OneIf(v < pivot)
			above -= OneIf(v > pivot)
		}
		switch {
		case place < below:
			values = spare[:below]
		case place >= above:
			values, place = spare[above:n], place-above
		default:
			return pivot
		}
	}
}
