package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
	"geostat/internal/plot"
)

// Validator is a kriging prepared to estimate known samples.
type Validator struct{ job }

// NewValidator prepares the models and the search for every variable and domain.
func NewValidator(data Data, o Options) (*Validator, diag.Log, error) {
	v := &Validator{newJob(o)}
	err := v.setData(data, nil)
	if err == nil {
		err = v.newEstimators(krige.Plan{})
	}
	return v, v.flush(), err
}

// Validation sets samples beside their estimates.
type Validation struct {
	Samples []ValidatedSample // in the order of the set, then by variable
	data    *domains
	angles  int // how many columns of them the table has
}

// ValidatedSample is one variable of a sample, beside its estimate.
type ValidatedSample struct {
	krige.Check
	Observed         float64
	Sample, Variable int         // in the set
	Angles           geom.Angles // the local ones
}

// CrossValidate estimates each sample without itself or, if byHole, without its hole.
func (v *Validator) CrossValidate(byHole bool) (*Validation, diag.Log, error) {
	if byHole && v.data.Holes == nil {
		return nil, nil, NoHoles.Invalidf("%s has no hole column", v.data.Source)
	}
	add, done := v.Progress("validating", v.data.Len()*len(v.data.Names))
	defer done()
	var rows []ValidatedSample
	for _, e := range slices.Concat(v.estimators...) {
		for own, origins := range e.origins {
			var err error
			if e.Samples[own].Angles, err = v.sampleAngles(v.data, origins, e.domain); err != nil {
				return nil, nil, err
			}
		}
		for own, checks := range e.CrossValidate(byHole, add) {
			for i, c := range checks {
				if origin := e.origins[own][i]; v.data.domainOf[origin] == e.domain { // not one that it borrows
					s := &e.Samples[own]
					rows = append(rows, ValidatedSample{c, s.Values[i], origin, e.variables[own], s.Target(i).Angles})
				}
			}
		}
	}
	return v.conclude(v.data, rows)
}

// Test estimates other samples, which must have the same variables and other columns.
func (v *Validator) Test(other Data) (*Validation, diag.Log, error) {
	tested, err := group(other, nil, &v.log)
	if err == nil && tested.Dim != v.data.Dim {
		err = fmt.Errorf("%s is %d-D and %s is %d-D; give both the same coordinates",
			tested.Source, tested.Dim, v.data.Source, v.data.Dim)
	}
	if err != nil {
		return nil, v.flush(), err
	}
	var rows []ValidatedSample
	for domain, own := range v.data.matchAll(tested.labels, tested.Source, &v.log) {
		for _, variable := range tested.variablesIn(domain) {
			origins := tested.members(variable, domain)
			samples := tested.samplesAt(variable, origins)
			if samples.Angles, err = v.sampleAngles(tested, origins, own); err != nil {
				return nil, v.flush(), err
			}
			for i, c := range v.estimateSamples(samples, variable, own) {
				angles := samples.Target(i).Angles
				rows = append(rows, ValidatedSample{c, samples.Values[i], origins[i], variable, angles})
			}
		}
	}
	return v.conclude(tested, rows)
}

// estimateSamples estimates samples of a variable from a domain, which is -1 if there is no such domain.
func (v *Validator) estimateSamples(samples *krige.Samples, variable, domain int) []krige.Check {
	none := krige.Check{Status: krige.TooFew, Estimate: math.NaN(), Variance: math.NaN()}
	checks := slices.Repeat([]krige.Check{none}, len(samples.Points))
	parallel.Runs(v.Threads, len(checks), v.tileSize, func(thread, first, end int) {
		t := &tile{}
		for i := first; i < end; i++ {
			t.targets, t.domains = append(t.targets, samples.Target(i)), append(t.domains, domain)
		}
		v.teams.krige(thread, t, func(r result) {
			if r.variable == variable {
				checks[first+r.target] = samples.Check(first+r.target, r.Result)
			}
		})
	})
	return checks
}

// conclude sorts the rows, and logs those that have no estimate.
func (v *Validator) conclude(tested *domains, rows []ValidatedSample) (*Validation, diag.Log, error) {
	slices.SortFunc(rows, func(p, q ValidatedSample) int { return cmp.Or(p.Sample-q.Sample, p.Variable-q.Variable) })
	tallies := make([]tally, len(tested.Names))
	for _, row := range rows {
		tallies[row.Variable].add(outcome{status: row.Status, pass: 1, crowded: row.Crowded}, tested.Points[row.Sample])
	}
	points := &layout{Targets: Targets{Blocks: &blockmodel.Blocks{}}, dim: tested.Dim}
	err := v.reportKriging(points, tallies)
	result := &Validation{Samples: rows, data: tested}
	if v.Follow != nil {
		result.angles = len(angleColumns)
	}
	return result, v.flush(), err
}

// Table has a row for each variable of each sample.
func (v *Validation) Table() *output.Table {
	d := v.data
	out := d.newTable(slices.Concat([]string{"line", "hole"}, geom.AxisNames[:d.Dim],
		[]string{"variable", "observed", "estimate", "variance", "error", "standardized_error"},
		angleColumns[:v.angles])...)
	for _, s := range v.Samples {
		row := slices.Concat(d.sampleCells(s.Sample), []output.Cell{output.Text(d.Names[s.Variable])},
			output.Nums(s.Observed, s.Estimate, s.Variance, s.Estimate-s.Observed, s.Standardized(s.Observed)),
			output.Nums(s.Angles[:v.angles]...))
		addRow(out, row, d.labels[d.domainOf[s.Sample]])
	}
	return out
}

// Summary has the statistics of the errors, with a row for each variable in each domain.
func (v *Validation) Summary() *output.Table {
	d := v.data
	out := d.newTable(
		"variable", "count", "mean_error", "rmse", "standardized_variance", "slope", "correlation", "mean_observed")
	for domain, label := range d.labels {
		for _, variable := range d.variablesIn(domain) {
			_, _, s := v.compare(variable, domain)
			row := append([]output.Cell{output.Text(d.Names[variable]), output.Int(s.Count)},
				output.Nums(s.MeanError, s.RMSE, s.StandardizedVariance, s.Slope, s.Correlation, s.MeanObserved)...)
			addRow(out, row, label)
		}
	}
	return out
}

// compare returns a variable's estimates and observed values, with their statistics, in a domain or, for -1, in all.
func (v *Validation) compare(variable, domain int) (estimates, observed []float64, _ krige.Summary) {
	var checks []krige.Check
	for _, s := range v.Samples {
		inDomain := domain < 0 || v.data.domainOf[s.Sample] == domain
		if inDomain && s.Variable == variable && s.Status == krige.Estimated {
			checks = append(checks, s.Check)
			estimates, observed = append(estimates, s.Estimate), append(observed, s.Observed)
		}
	}
	return estimates, observed, krige.Summarise(checks, observed)
}

// Figure plots each variable's observed values against their estimates.
func (v *Validation) Figure() *plot.Figure {
	figure := plot.NewFigure()
	for variable, name := range v.data.Names {
		estimates, observed, s := v.compare(variable, -1)
		AddValidationPanel(figure, name, estimates, observed, s)
	}
	return figure
}

// AddValidationPanel adds a plot of observed values against their estimates, whose statistics are s.
func AddValidationPanel(figure *plot.Figure, name string, estimates, observed []float64, s krige.Summary) {
	title := fmt.Sprintf("%s: %d samples, mean error %.2g, rmse %.3g", name, s.Count, s.MeanError, s.RMSE)
	p := plot.New(title, "estimate", "observed")
	figure.Add(p)
	if s.Count == 0 {
		p.Title.Text = name + ": no estimates"
		return
	}
	x, y, step := plot.ThinDots(estimates[:s.Count], observed)
	dots := plot.Points(p, x, y, plot.Faint(plot.Colour(0), 0.35))
	dots.Radius *= 0.6
	if step > 1 {
		figure.Key(fmt.Sprintf("one sample in %d", step), dots)
	}
	ends := []float64{slices.Min(x), slices.Max(x)}
	figure.Key("observed = estimate", plot.Dashed(p, ends, ends, plot.Ink()))
	if !math.IsNaN(s.Slope) {
		at := func(x float64) float64 { return s.MeanObserved + s.Slope*(x-s.MeanObserved-s.MeanError) }
		figure.Key("regression", plot.Line(p, ends, []float64{at(ends[0]), at(ends[1])}, plot.Colour(1)))
		p.X.Label.Text = fmt.Sprintf("estimate (slope %.3f)", s.Slope)
	}
}
