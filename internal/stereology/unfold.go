package stereology

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/diag"
	"geostat/internal/numeric/parallel"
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
		room := edge
		if j > 0 {
			room = edge - edges[j-1]
		}
		if j+1 < len(edges) {
			room = min(room, edges[j+1]-edge)
		}
		moved[j] = edge + room*(r.Float64()-0.5)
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
