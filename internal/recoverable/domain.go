package recoverable

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/report"
	"geostat/internal/sample"
)

// The suffixes of the columns, as kriging writes them, that tell how well a panel is informed.
const (
	Efficiency = "_efficiency"
	Slope      = "_slope"
)

const (
	leastPairs  = 10 // of assays, for a correlation
	rankSamples = 32 // in the kriging of a unit
)

// domain is what conditions the panels of one domain.
type domain struct {
	main    report.Part
	workers []*krige.Worker // by thread, to rank the units
	laws    []law           // by variable; nil leaves the panels' grade
}

// condition finds the law of variable v in a domain, and the spread of each of its panels.
func (u *Units) condition(d *domain, v int, part report.Part) (log diag.Log, err error) {
	if part.Variogram == nil {
		return nil, errors.New("it has no model")
	}
	support, notes, err := report.Smoothing(part.Estimate, part.Samples,
		report.SmoothingOptions{Model: part.Variogram, SMU: u.SMU, Rescale: u.Rescale})
	for _, m := range notes {
		if m.Code != report.Finding {
			log.Add(m)
		}
	}
	if err != nil {
		return log, err
	}
	rho := 1.0
	if v == 0 {
		d.workers, err = ranking(part, u.Threads)
	} else if len(u.Correlations) > 0 {
		rho = u.Correlations[v-1]
	} else if rho, err = correlation(d.main.Samples, part.Samples); err == nil {
		log.Notef("follows %s, with a correlation of %.2f between their normal scores", d.main.Variable, rho)
	}
	if err != nil {
		return log, err
	}
	r, hidden := support.True.R, hiddenVariance(support)
	usual, variances := hidden(support.Variance), panelVariances(part.Estimate, support.Variance)
	for i, row := range part.Rows {
		u.spreads[v][row] = rho * math.Sqrt(hidden(variances[i]))
	}
	d.laws[v] = newLaw(support.True, math.Sqrt(max(0, r*r-(1-rho*rho)*usual)))
	log.Notef("the panels have %.0f%% of the variance of the units; the support coefficient is %.3f for units and "+
		"%.3f for panels", 100*support.VarianceKept(), r, math.Sqrt(max(0, r*r-usual)))
	if support.VarianceKept() >= 1 {
		log.Warnf(NoSpread, "the panels vary more than the units should, so these have little or nothing to add")
	}
	reviewGrades(part.Grades, d.laws[v], &log)
	return log, nil
}

// hiddenVariance returns r² - R² as a function of the variance of kriged panels.
func hiddenVariance(support *report.SmoothingResult) func(variance float64) float64 {
	const steps = 32
	units, shares, hidden := support.True, make([]float64, steps+1), make([]float64, steps+1)
	for k := range shares {
		shares[k] = math.Pow(float64(k)/steps, 2) // of the units' variance
		panels := support.Samples.Blocks(shares[k] * support.VarianceRatio)
		hidden[k] = max(0, units.R*units.R-panels.R*panels.R)
	}
	var curve interp.PiecewiseLinear
	_ = curve.Fit(shares, hidden) // it has no error to return
	return func(variance float64) float64 { return curve.Predict(variance / units.Variance) }
}

// panelVariances shares the variance of the kriged panels among them, in proportion to what kriging expects of each.
// One that lacks an efficiency or a slope takes the mean.
func panelVariances(e *blockmodel.Estimate, variance float64) []float64 {
	efficiency := e.Model.Values[blockmodel.Find(e.Model, e.Variable+Efficiency)]
	slope := e.Model.Values[blockmodel.Find(e.Model, e.Variable+Slope)]
	variances, sum, tonnes := make([]float64, len(e.Rows)), 0.0, 0.0
	for i, row := range e.Rows {
		if efficiency == nil || slope == nil {
			break
		}
		// At a slope of 1/2 this is 0/0, and the limit keeps rounded columns from giving anything there.
		if share := min(1, efficiency[row]/(2*slope[row]-1)); share > 0 {
			variances[i], sum, tonnes = share, sum+share*e.Tonnes[i], tonnes+e.Tonnes[i]
		}
	}
	for i, share := range variances {
		if variances[i] = variance; share > 0 {
			variances[i] *= share * tonnes / sum
		}
	}
	return variances
}

// reviewGrades counts the panels whose grade the samples' histogram cannot give.
func reviewGrades(grades []float64, l law, log *diag.Log) {
	slack := 1e-9 * (l.highest() - l.lowest())
	if n := floats.Count(func(x float64) bool { return x < l.lowest()-slack }, grades); n > 0 {
		log.Notef("the units keep their panel's grade in %s poorer than every sample", diag.Count(n, "panel"))
	}
	if n := floats.Count(func(x float64) bool { return x > l.highest()+slack }, grades); n > 0 {
		log.Warnf(RichPanels, "the units keep their panel's grade in %s richer than every sample",
			diag.Count(n, "panel"))
	}
}

// correlation returns that of the normal scores of two variables, over the samples that have both.
func correlation(main, other *report.Samples) (float64, error) {
	rows := make(map[int]int, main.Len())
	for i, row := range main.Rows {
		rows[row] = i
	}
	var pairs [2][]float64
	for j, row := range other.Rows {
		if i, ok := rows[row]; ok {
			pairs[0], pairs[1] = append(pairs[0], main.Values[0][i]), append(pairs[1], other.Values[0][j])
		}
	}
	for _, values := range pairs {
		if len(values) < leastPairs || floats.Min(values) == floats.Max(values) {
			return 0, FewPairs.Errorf("the %s assayed for %s too cannot give a correlation",
				diag.Count(len(values), "sample"), main.Names[0])
		}
		scores, err := sample.NewNormalScores(values, nil)
		if err != nil {
			return 0, err
		}
		for i, x := range values {
			values[i] = scores.Score(x)
		}
	}
	return max(-1, min(1, stat.Correlation(pairs[0], pairs[1], nil))), nil
}

// ranking prepares the kriging that ranks the units, from the nearest samples however far they are.
func ranking(part report.Part, threads int) ([]*krige.Worker, error) {
	all := part.Samples.All
	samples, _ := (&krige.Samples{Points: all.Points, Values: all.Values[0], Holes: all.Holes}).Merge()
	plan := krige.Plan{
		Dim: part.Dim, Samples: []krige.Samples{samples}, Models: [][]model.Model{{*part.Variogram}},
		Cells: [3]int{2, 2, 2}, Rotation: part.Rotation, Threads: threads, ValueOnly: true,
	}
	plan.Search = krige.ChooseSearch(plan, search.Options{Max: rankSamples}, krige.Fixed{Max: true})
	plan.Search.Passes = []search.Pass{{Factor: 1e9, Min: 1}}
	kriger, err := krige.New(plan)
	if err != nil {
		return nil, fmt.Errorf("the units cannot be ranked: %w", err)
	}
	workers := make([]*krige.Worker, threads)
	for thread := range workers {
		workers[thread] = kriger.NewWorker()
	}
	return workers, nil
}
