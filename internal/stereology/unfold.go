package stereology

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/diag"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/quadrature"
)

const (
	minMeasurements, maxMeasurements = 5, 20_000_000
	fewMeasurements                  = 100
	maxSizeRatio                     = 1e12 // of the largest measurement to the smallest
	minCells, maxCells               = 8, 40
	resamples                        = 200
	parameterCost                    = 4 // in deviance; Akaike's 2 lets too many chance bumps through
	minPValue                        = 1e-4
)

// estimate is a population in space, found from sizes measured in sections.
type estimate struct {
	Population
	measured []float64 // in order, with ties spread
	kernel   kernel    // the number of measurements of x or more, for one object
	unit     float64   // what one object of the solution is in Population
	problem  *problem
	counts   []float64
	solution solution
	others   []Population // one for each resample
}

// resample prepares limits. It draws each bin's count from a Poisson distribution around the observed one, and fits
// again, with a tenth of the stiffness so that the limits take in some of what smoothing hides. The seeds are fixed.
func (e *estimate) resample(threads int) (log diag.Log) {
	if n := len(e.measured); n < fewMeasurements {
		log.Warnf(FewMeasurements, "only %d measurements: the result is rough, and its limits may be too narrow", n)
	}
	e.others = make([]Population, resamples)
	parallel.For(threads, resamples, func(_, n int) {
		source := rand.NewPCG(120, uint64(n))
		counts := make([]float64, len(e.counts))
		for slices.Max(counts) == 0 {
			for i, count := range e.counts {
				if count > 0 {
					counts[i] = distuv.Poisson{Lambda: count, Src: source}.Rand()
				}
			}
		}
		s := e.problem.solve(counts, e.solution.terms, e.solution.stiffness/10)
		e.others[n] = Population{jitter(e.Edges, rand.New(source)), s.numbers}.times(e.unit)
	})
	return log
}

// jitter moves each edge at random by up to half a cell, since sizes are not known more finely than that.
func jitter(edges []float64, r *rand.Rand) []float64 {
	moved := make([]float64, len(edges))
	for j, edge := range edges {
		moved[j] = edge + nearestGap(edges, j, j+1, edge)*(r.Float64()-0.5)
	}
	return moved
}

// limits returns a statistic of the population with its two-sided confidence limits, which are its percentiles over
// the resamples, widened if need be to hold the estimate.
func (e *estimate) limits(level float64, statistic func(Population) float64) Interval {
	values := make([]float64, len(e.others))
	for n, p := range e.others {
		values[n] = statistic(p)
	}
	slices.Sort(values)
	own := statistic(e.Population)
	percentile := func(p float64) float64 { return stat.Quantile(p, stat.LinInterp, values, nil) }
	return Interval{own, min(own, percentile((1-level)/2)), max(own, percentile((1+level)/2))}
}

// classes groups an amount of the population, such as its number, between edges.
func (e *estimate) classes(edges []float64, level float64, amount func(Population, float64, float64) float64) []Class {
	whole, above := amount(e.Population, 0, math.Inf(1)), e.kernel.apply(edges, e.times(1/e.unit))
	classes := make([]Class, len(edges)-1)
	for i, observed := range histogram(e.measured, edges) {
		from, to := edges[i], edges[i+1]
		v := e.limits(level, func(p Population) float64 { return amount(p, from, to) })
		v = Interval{dropTail(v.Value, whole), dropTail(v.Low, whole), dropTail(v.High, whole)}
		classes[i] = Class{from, to, v, observed, dropTail(above[i]-above[i+1], 1)}
	}
	return classes
}

// unfold fits a population on these cells to the measurements. They are counted in bins of half a cell, and then up to
// any further edges.
func unfold(measured, edges []float64, k kernel, unit float64, further ...float64) (*estimate, error) {
	bins := []float64{edges[0]}
	for j, edge := range edges[1:] {
		bins = append(bins, (edges[j]+edge)/2, edge)
	}
	bins = append(bins, further...)
	above, inBin := k.matrix(bins, edges), mat.NewDense(len(bins)-1, len(edges)-1, nil)
	inBin.Apply(func(i, j int, _ float64) float64 { return max(0, above.At(i, j)-above.At(i+1, j)) }, inBin)
	e := &estimate{measured: measured, kernel: k, unit: unit, counts: histogram(measured, bins)}
	e.problem = newProblem(edges, inBin)
	score := func(deviance, parameters float64) float64 { return deviance + parameterCost*parameters }
	e.solution = e.problem.best(e.counts, score)
	e.Population = Population{edges, e.solution.numbers}.times(unit)
	return e, e.check()
}

// pValue is that of Pearson's test on a dozen runs of bins. It takes off no degrees of freedom, and so errs high.
func (e *estimate) pValue() float64 {
	var misfit, runs, observed, expected float64
	for i, count := range e.counts {
		observed, expected = observed+count, expected+e.solution.expected[i]
		full := i%2 == 1 && expected >= max(5, float64(len(e.measured))/12) // a run ends with a whole cell
		if openBin := i%2 == 0 && i == len(e.counts)-1; full || openBin && expected >= 5 {
			misfit += (observed - expected) * (observed - expected) / expected
			runs, observed, expected = runs+1, 0, 0
		}
	}
	return distuv.ChiSquared{K: max(1, runs)}.Survival(misfit)
}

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
		gap := nearestGap(sorted, start, end, 2*size)
		for i := range end - start {
			spread = append(spread, size+gap*((float64(i)+0.5)/float64(end-start)-0.5))
		}
	}
	return spread, nil
}

// nearestGap returns the distance from the equal values sorted[start:end] to the nearest other. below is taken as
// the gap under the smallest value.
func nearestGap(sorted []float64, start, end int, below float64) float64 {
	if start > 0 {
		below = sorted[start] - sorted[start-1]
	}
	if end < len(sorted) {
		return min(below, sorted[end]-sorted[start])
	}
	return below
}

// cellEdges cuts the range from low to high into cells that are narrow where the sorted measurements crowd, and
// nowhere very wide: they are even in the mean of the share of measurements and the share of the logarithmic range.
func cellEdges(measured []float64, low, high float64) []float64 {
	cells := min(maxCells, max(minCells, int(1.5*math.Sqrt(float64(len(measured))))))
	rank := func(x float64) float64 { return histogram(measured, []float64{low, x})[0] }
	const steps = 2000 // no cell is narrower than one of these
	edges := []float64{low}
	for step := 1; step < steps && len(edges) < cells; step++ {
		x := low * math.Pow(high/low, float64(step)/steps)
		position := (rank(x)/max(1, rank(high)) + math.Log(x/low)/math.Log(high/low)) / 2
		if position >= float64(len(edges))/float64(cells) {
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
