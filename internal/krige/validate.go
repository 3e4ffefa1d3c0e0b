package krige

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/numeric/linalg"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

// Check is a sample's estimate from the other samples.
type Check struct {
	Status   Status
	Estimate float64
	Variance float64 // of the estimate less the sample's value, so with the sample's own measurement error
	Crowded  bool    // as in Result
}

// CrossValidate estimates every sample without itself or, if byHole, without its hole. All the variables measured there
// are left out together. The result is by variable, then by sample. Any thread may call progress.
func (k *Kriger) CrossValidate(byHole bool, progress func(samples int)) [][]Check {
	checks, groups := make([][]Check, len(k.Samples)), k.leaveOutGroups(byHole)
	for v, s := range k.Samples {
		checks[v] = slices.Repeat([]Check{{TooFew, math.NaN(), math.NaN(), false}}, len(s.Points))
	}
	if k.unique != nil {
		k.validateAtOnce(checks, groups, progress)
		return checks
	}
	workers := make([]*Worker, max(k.Threads, 1))
	for v, s := range k.Samples {
		parallel.Runs(k.Threads, len(s.Points), 64, func(worker, first, end int) {
			if workers[worker] == nil {
				workers[worker] = k.NewWorker()
			}
			var targets []Target
			for i := first; i < end; i++ {
				t := s.Target(i)
				t.Skip = func(u, other int) bool { return groups[u][other] == groups[v][i] }
				targets = append(targets, t)
			}
			workers[worker].Estimate(targets, func(n, u int, r *Result) {
				if i := first + n; u == v {
					checks[v][i] = s.Check(i, r)
				}
			})
			progress(len(targets))
		})
	}
	return checks
}

// leaveOutGroups numbers the sets of samples that are left out together.
func (k *Kriger) leaveOutGroups(byHole bool) [][]int32 {
	var all Samples
	for _, s := range k.Samples {
		all.Points, all.Reach = append(all.Points, s.Points...), append(all.Reach, s.Reach...)
		all.Holes = append(all.Holes, s.Holes...)
	}
	numbers := all.Holes
	if !byHole {
		numbers, _ = all.coincidences()
	}
	groups := make([][]int32, len(k.Samples))
	for v, s := range k.Samples {
		groups[v], numbers = numbers[:len(s.Points)], numbers[len(s.Points):]
	}
	return groups
}

// member is a sample in the unique system.
type member struct {
	variable, slot int
	sample         int32
}

// validateAtOnce needs one factorisation. With Q the samples' block of the inverse of the kriging matrix and c the
// coefficients of the dual form, the values of a group H less their estimates from the rest are (Q_HH)⁻¹ c_H,
// and (Q_HH)⁻¹ is their covariance matrix.
func (k *Kriger) validateAtOnce(checks [][]Check, groups [][]int32, progress func(int)) {
	y := k.unique
	if y.status != Estimated {
		return
	}
	var batches [][][]member // of groups, with about uniqueBatch members in all
	filled := uniqueBatch
	for _, group := range y.members(groups) {
		if filled >= uniqueBatch {
			batches, filled = append(batches, nil), 0
		}
		batches[len(batches)-1], filled = append(batches[len(batches)-1], group), filled+len(group)
	}
	dual, scratch := y.solveDual(k, k.origin), make([][]simd.Lanes, max(k.Threads, 1))
	parallel.For(k.Threads, len(batches), func(worker, job int) {
		var columns [][]float64
		for _, m := range slices.Concat(batches[job]...) {
			unit := make([]float64, y.slots)
			unit[m.slot] = 1
			column := slices.Clone(unit)
			y.subtractDrift(column, unit)
			columns = append(columns, column)
		}
		scratch[worker] = y.matrix.ForwardMany(columns, scratch[worker])
		progress(len(columns))
		for _, group := range batches[job] {
			k.checkGroup(checks, group, columns[:len(group)], dual)
			columns = columns[len(group):]
		}
	})
}

// members returns the samples of each group, the groups in the order of their first slots.
func (y *system) members(groups [][]int32) (all [][]member) {
	place := map[int32]int{}
	for v, p := range y.parts {
		for j, i := range p.samples {
			if _, ok := place[groups[v][i]]; !ok {
				place[groups[v][i]], all = len(all), append(all, nil)
			}
			all[place[groups[v][i]]] = append(all[place[groups[v][i]]], member{v, p.first + j, i})
		}
	}
	return all
}

// checkGroup fills a group's checks. The scalar products of its columns are Q_HH.
func (k *Kriger) checkGroup(checks [][]Check, group []member, columns [][]float64, dual *dualForm) {
	var q linalg.Cholesky
	q.Reset(len(group))
	for a := range group {
		for b := range a + 1 {
			*q.At(a, b) = dot(columns[a], columns[b])
		}
	}
	solved := q.Factor(1)
	residualsBy := func(dual *dualForm) []float64 {
		residuals := make([]float64, q.Strips()*simd.Width)
		for a, m := range group {
			residuals[a] = dual.coefficients[m.slot]
		}
		if solved {
			q.Solve(residuals)
		}
		return residuals
	}
	residuals, statuses := residualsBy(dual), k.statusWithout(group)
	for a, m := range group {
		if k.restricted { // each member sees other values
			residuals = residualsBy(k.unique.solveDual(k, k.Samples[m.variable].Points[m.sample]))
		}
		unit := make([]float64, len(residuals))
		unit[a] = 1
		if solved {
			q.Solve(unit)
		}
		check, estimate := &checks[m.variable][m.sample], k.Samples[m.variable].Values[m.sample]-residuals[a]
		switch {
		case statuses[m.variable] != Estimated:
			check.Status = statuses[m.variable]
		case !solved || unit[a] > 1e9*k.unique.largest: // the drift needs the group: Q_HH is singular but for rounding
			check.Status = NoDrift
		case k.unique.nearSingular && k.bounded && k.Excess(m.variable, estimate) > 1:
			check.Status = IllConditioned
		default:
			*check = Check{Status: Estimated, Estimate: estimate, Variance: unit[a]}
		}
	}
}

// statusWithout says, by variable, whether the search would accept the samples that a group leaves.
func (k *Kriger) statusWithout(group []member) []Status {
	statuses := make([]Status, len(k.Samples))
	for v, index := range k.indexes {
		var left []int32
		for _, m := range group {
			if m.variable == v {
				left = append(left, m.sample)
			}
		}
		if enough, holes := index.EnoughWithout(left); !enough {
			statuses[v] = TooFew
		} else if k.inOneHole(v, holes) {
			statuses[v] = NoDrift
		}
	}
	return statuses
}

// Check returns the result at sample i as a check of it.
func (s *Samples) Check(i int, r *Result) Check {
	c := Check{r.Status, r.Value, r.Variance, r.Crowded}
	if s.Errors != nil {
		c.Variance += s.Errors[i]
	}
	return c
}

// Standardized returns the error in units of its standard deviation, or NaN if that is 0.
func (c Check) Standardized(observed float64) float64 {
	if c.Variance <= 0 {
		return math.NaN()
	}
	return (c.Estimate - observed) / math.Sqrt(c.Variance)
}

// Summary holds the statistics of a validation. One that the data cannot give is NaN.
type Summary struct {
	Count                int
	MeanError, RMSE      float64
	StandardizedVariance float64 // the mean of the squared standardized errors
	Slope, Correlation   float64 // of the observed values on the estimates
	MeanObserved         float64
}

// Summarise sums up checks that all have an estimate.
func Summarise(checks []Check, observed []float64) Summary {
	var sum, squares, standardized, weighed float64
	estimates := make([]float64, len(checks))
	for i, c := range checks {
		estimates[i] = c.Estimate
		sum, squares = sum+(c.Estimate-observed[i]), squares+(c.Estimate-observed[i])*(c.Estimate-observed[i])
		if z := c.Standardized(observed[i]); !math.IsNaN(z) {
			standardized, weighed = standardized+z*z, weighed+1
		}
	}
	n := float64(len(checks))
	nan, meanObserved := math.NaN(), stat.Mean(observed, nil)
	s := Summary{len(checks), sum / n, math.Sqrt(squares / n), standardized / weighed, nan, nan, meanObserved}
	// Estimates that differ by rounding alone have no slope.
	if mean, variance := stat.MeanVariance(estimates, nil); variance > 1e-24*mean*mean {
		s.Slope = stat.Covariance(estimates, observed, nil) / variance
		s.Correlation = stat.Correlation(estimates, observed, nil)
	}
	return s
}
