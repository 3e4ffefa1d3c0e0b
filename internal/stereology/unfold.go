package stereology

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/numeric/parallel"
)

const (
	// MinMeasurements is the fewest sizes from which a law is sought.
	MinMeasurements = 5
	// MaxSizeRatio limits the largest measurement over the smallest.
	MaxSizeRatio = 1e12

	resamples          = 200
	minCells, maxCells = 8, 40
	// A parameter must lower the deviance by this much. Akaike's 2 lets too many chance bumps through.
	parameterCost = 4
)

// Estimate is a population in space, found from sizes measured in sections.
type Estimate struct {
	Population
	// Plausibility is about the probability that the population would give measurements that fit it this badly.
	Plausibility float64

	measured []float64 // in order, with ties spread
	kernel   kernel    // the number of measurements of x or more, for one object
	unit     float64   // what one object of the solution is in Population
	problem  *problem
	counts   []float64
	solution solution
	others   []Population // one for each resample
}

// Observed returns the number of measurements between each two edges. Rounded ones are shared out across an edge.
func (e *Estimate) Observed(edges []float64) []float64 { return histogram(e.measured, edges) }

// Fitted returns the number of measurements that the population would give between each two edges.
func (e *Estimate) Fitted(edges []float64) []float64 {
	above := e.kernel.apply(edges, e.times(1/e.unit))
	for i := range above[1:] {
		above[i] = max(0, above[i]-above[i+1])
	}
	return above[:len(edges)-1]
}

// Resample prepares Limits. It draws each bin's count anew from a Poisson law around the observed one, and fits again,
// with a tenth of the stiffness so that the limits take in some of what smoothing hides. The seeds are fixed.
func (e *Estimate) Resample(threads int) {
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
		e.others[n] = Population{blur(e.Edges, rand.New(source)), s.numbers}.times(e.unit)
	})
}

// blur moves each edge at random by up to half a cell, since sizes are not known more finely than that.
func blur(edges []float64, r *rand.Rand) []float64 {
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

// Limits returns two-sided confidence limits of a figure of the population, from its percentiles over the resamples.
// They are widened, if need be, to hold the estimate.
func (e *Estimate) Limits(level float64, figure func(Population) float64) (low, high float64) {
	values := make([]float64, len(e.others))
	for n, p := range e.others {
		values[n] = figure(p)
	}
	slices.Sort(values)
	own := figure(e.Population)
	return min(own, stat.Quantile((1-level)/2, stat.LinInterp, values, nil)), max(own, stat.Quantile((1+level)/2, stat.LinInterp, values, nil))
}

// unfold fits a population on these cells to the measurements, counted in these bins.
func unfold(measured, edges, bins []float64, k kernel, unit float64) (*Estimate, error) {
	e := &Estimate{measured: measured, kernel: k, unit: unit, counts: histogram(measured, bins)}
	e.problem = newProblem(edges, k.binned(bins, edges))
	e.solution = e.problem.best(e.counts, func(deviance, parameters float64) float64 { return deviance + parameterCost*parameters })
	e.Population = Population{edges, e.solution.numbers}.times(unit)
	e.Plausibility = e.plausibility()
	return e, e.check()
}

// plausibility is Pearson's test on a dozen runs of bins. It takes off no freedom for the fit, and so errs toward trust.
func (e *Estimate) plausibility() float64 {
	var misfit, runs, observed, expected float64
	for i, count := range e.counts {
		observed, expected = observed+count, expected+e.solution.expected[i]
		full := i%2 == 1 && expected >= max(5, float64(len(e.measured))/12) // a run ends with a cell, not in the middle of one
		if openBin := i%2 == 0 && i == len(e.counts)-1; full || openBin && expected >= 5 {
			misfit += (observed - expected) * (observed - expected) / expected
			runs, observed, expected = runs+1, 0, 0
		}
	}
	return distuv.ChiSquared{K: max(1, runs)}.Survival(misfit)
}

// check refuses a population whose figures overflow.
func (p Population) check() error {
	if all := p.Total() + p.Mean() + p.Deviation() + p.Moment(3, 0, math.Inf(1)); !(all < math.Inf(1) && p.Mean() > 0) {
		return errors.New("the numbers are too large or too small to compute with; change their unit")
	}
	return nil
}
