package stereology

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/numeric/quadrature"
)

// CountLimitError gives the index of the count that takes their sum over the limit.
type CountLimitError struct{ Index int }

func (CountLimitError) Error() string {
	return fmt.Sprintf("the counts add up to over the limit of %d", maxMeasurements)
}

// prepare repeats positive sizes by their counts, sorts them and undoes their rounding: equal ones are spread evenly
// over the gap to the nearest other size. Left as spikes, they would be taken for as many kinds of object.
func prepare(sizes, counts []float64) ([]float64, error) {
	if counts != nil {
		var repeated []float64
		for i, n := range counts {
			if n != math.Trunc(n) {
				return nil, fmt.Errorf("the count %g is not a whole number", n)
			} else if float64(len(repeated))+n > maxMeasurements {
				return nil, TooManyMeasurements.Wrap(CountLimitError{i})
			}
			repeated = append(repeated, slices.Repeat(sizes[i:i+1], int(n))...)
		}
		sizes = repeated
	}
	if len(sizes) < minMeasurements {
		return nil, fmt.Errorf("too few measurements (%d): it takes %d at least, and a few hundred for a good result",
			len(sizes), minMeasurements)
	}
	sorted := slices.Sorted(slices.Values(sizes))
	smallest, largest := sorted[0], sorted[len(sorted)-1]
	switch {
	case largest/smallest > maxSizeRatio:
		return nil, fmt.Errorf("sizes from %g to %g are over the limit of %g to 1; is one a code for missing?",
			smallest, largest, maxSizeRatio)
	case largest < smallest*(1+1e-6):
		return nil, errors.New("all the measurements are equal, which random sections never give; check the column")
	}
	spread := make([]float64, 0, len(sorted))
	for start := 0; start < len(sorted); start = len(spread) {
		size := sorted[start]
		end := sort.SearchFloat64s(sorted, math.Nextafter(size, math.Inf(1)))
		gap := 2 * size
		if start > 0 {
			gap = size - sorted[start-1]
		}
		if end < len(sorted) {
			gap = min(gap, sorted[end]-size)
		}
		for i := range end - start {
			spread = append(spread, size+gap*((float64(i)+0.5)/float64(end-start)-0.5))
		}
	}
	return spread, nil
}

// cellEdges cuts the range from low to high into cells that are narrow where the sorted measurements crowd, and
// nowhere very wide: they are even in the mean of the share of measurements and the share of the logarithmic range.
func cellEdges(measured []float64, low, high float64) []float64 {
	n := float64(len(measured))
	cells := min(maxCells, max(minCells, int(1.5*math.Sqrt(n))))
	inside := float64(sort.SearchFloat64s(measured, high) - sort.SearchFloat64s(measured, low))
	position := func(x float64) float64 {
		rank := float64(sort.SearchFloat64s(measured, x) - sort.SearchFloat64s(measured, low))
		return (rank/max(1, inside) + math.Log(x/low)/math.Log(high/low)) / 2
	}
	const steps = 2000 // no cell is narrower than one of these
	edges := []float64{low}
	for step := 1; step < steps && len(edges) < cells; step++ {
		x := low * math.Pow(high/low, float64(step)/steps)
		if position(x) >= float64(len(edges))/float64(cells) {
			edges = append(edges, x)
		}
	}
	return append(edges, high)
}

// histogram counts the sorted values from each edge up to, but without, the next.
func histogram(sorted, edges []float64) []float64 {
	counts := make([]float64, len(edges)-1)
	for i := range counts {
		counts[i] = float64(sort.SearchFloat64s(sorted, edges[i+1]) - sort.SearchFloat64s(sorted, edges[i]))
	}
	return counts
}

// extremes is how many of n measurements, at either end, are too few to tell sizes apart there.
func extremes(n int) int { return min(n/5, 4+n/200) }

// A kernel gives what one object of a true size adds to an observation at x. It is smooth in the size, but for a step
// or a square root where the size is x.
type kernel func(x, size float64) float64

// matrix returns the mean of the kernel at each x (a row) over each cell of sizes (a column).
func (k kernel) matrix(xs, edges []float64) *mat.Dense {
	// The substitution s² (3 - 2s) is flat at both ends, which takes away a square root there.
	integral := func(x, a, b float64) float64 {
		mapped := func(s float64) float64 { return 6 * s * (1 - s) * k(x, a+(b-a)*s*s*(3-2*s)) }
		return (b - a) * quadrature.MeanOver(mapped, 0, 1, quadrature.GaussRules()[16])
	}
	m := mat.NewDense(len(xs), len(edges)-1, nil)
	m.Apply(func(i, j int, _ float64) float64 {
		x, a, b := xs[i], edges[j], edges[j+1]
		if a < x && x < b {
			return (integral(x, a, x) + integral(x, x, b)) / (b - a)
		}
		return integral(x, a, b) / (b - a)
	}, m)
	return m
}

// apply returns the observation at each x that a population gives.
func (k kernel) apply(xs []float64, p Population) []float64 {
	var sums mat.VecDense
	sums.MulVec(k.matrix(xs, p.Edges), mat.NewVecDense(len(p.Numbers), p.Numbers))
	return sums.RawVector().Data
}
