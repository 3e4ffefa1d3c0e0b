package legacy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/fit"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/report"
	"geostat/internal/spacing/pattern"
	"geostat/internal/spacing/transitive"
)

// meshVariable is a variable on the nodes of a survey, with the model of its covariogram and the variance of its total.
type meshVariable struct {
	name   string
	values []float64
	model  *model.Model
	result transitive.Result
}

// meshTotals is the work on a file of samples. The variables are --var and, with a thickness, that and the residual.
type meshTotals struct {
	*pattern.Survey
	scattered bool
	variables []*meshVariable
}

func (o *meshOptions) runOnData(a *cli.App, path string) error {
	if err := o.checkData(a); err != nil {
		return err
	}
	set, err := o.readHoles(a, path)
	if err != nil {
		return err
	}
	var w meshTotals
	if w.Survey, w.scattered, err = o.findSurvey(a, path, set); err != nil {
		return err
	}
	for v, name := range set.Names {
		w.variables = append(w.variables, &meshVariable{name: name, values: w.Variable(set.Values[v])})
	}
	w.review(a, o.data.fillGaps)
	if len(w.variables) == 2 {
		w.variables = append(w.variables, &meshVariable{name: "residual", values: w.Residual(w.variables[0].values, w.variables[1].values)})
	}
	for _, v := range w.variables {
		if err := o.estimate(a, w, v); err != nil {
			return err
		}
	}
	if err := o.writeCovariograms(a, w); err != nil {
		return err
	}
	return a.WriteTable(o.totalsTable(a, w))
}

// review tells of ore at the edge and of gaps, which it fills if asked.
func (w meshTotals) review(a *cli.App, fill bool) {
	first := w.variables[0].values
	if open, ore := w.Open(first); open > 0 {
		a.Warnf("ore reaches the edge of the drilling at %d of its %d nodes: the total counts nothing beyond them, and its variance takes the deposit to end there", open, ore)
	}
	if w.Gaps == 0 {
		return
	}
	filled := slices.Clone(first)
	w.Fill(filled)
	gaps, before, after := diag.Plural(w.Gaps, "node", "nodes"), w.Total(first), w.Total(filled)
	change := 100 * (after - before) / math.Abs(before)
	switch {
	case fill:
		for _, v := range w.variables {
			w.Fill(v.values)
		}
		a.Notef("filled %s with no sample from their neighbours, which changes the total by %+.3g%%", gaps, change)
	case after != before:
		a.Warnf("the drilling encloses %s with no sample, counted as 0; if they are missing holes, --fill-gaps changes the total by %+.3g%%", gaps, change)
	default:
		a.Notef("the drilling encloses %s with no sample, all in waste", gaps)
	}
}

// estimate finds a variable's model and the variance of its total.
func (o *meshOptions) estimate(a *cli.App, w meshTotals, v *meshVariable) (err error) {
	if v.model, err = o.covariogramModel(a, w, v); err != nil {
		return err
	}
	if v.result, err = transitive.Variance(v.model, w.Mesh.Basis); err != nil {
		return fmt.Errorf("the covariogram of %s: %w", v.name, err)
	}
	if w.scattered {
		variance, err := pattern.New(v.model).StratifiedTotal(w.Survey)
		if err != nil {
			return err
		}
		v.result = transitive.Result{Variance: variance, Approximation: variance, Fluctuation: math.NaN()}
	}
	if o.data.fillGaps && w.Gaps > 0 {
		gaps := w.FillVariance(v.values)
		v.result.Variance, v.result.Approximation = v.result.Variance+gaps, v.result.Approximation+gaps
		v.result.Terms = append(v.result.Terms, transitive.Term{Name: "gaps", Value: gaps, Power: math.MaxFloat64})
	}
	return nil
}

func (o *meshOptions) covariogramModel(a *cli.App, w meshTotals, v *meshVariable) (*model.Model, error) {
	const fewNodes = 10
	if a.Given("model") {
		m, err := input.ReadModel(a, o.model, v.name)
		if origin := w.Covariogram(v.values, v.values, [3]int{}); err == nil && math.Abs(math.Log(m.Sill()/origin)) > math.Ln2 {
			a.Warnf("%s has a sill of %.4g and the samples' covariogram starts at %.4g; it must be a covariogram, not a variogram: leave out --model to fit one",
				cli.DisplayName(o.model), m.Sill(), origin)
		}
		return m, err
	}
	m, err := w.FitCovariogram(v.values, o.data.structures, a.Threads)
	if errors.As(err, new(fit.OptionError)) {
		return nil, cli.Usagef("--structures: %w", err)
	} else if err != nil {
		return nil, err
	}
	if _, ore := w.Open(v.values); ore < fewNodes && v == w.variables[0] {
		a.Warnf("a covariogram fitted to %s of ore gives only the order of size of the variance", diag.Plural(ore, "node", "nodes"))
	}
	if drop := w.FirstDrop(v.values, m); drop < 0.85 || drop > 1.5 {
		a.Warnf("over the first step, the model falls %.2g times as much as the covariogram of %s; look at --plot, and try other --structures", drop, v.name)
	}
	return m, nil
}

func (o *meshOptions) totalsTable(a *cli.App, w meshTotals) *output.Table {
	type quantity struct {
		name          string
		total, factor float64 // the factor takes a total, or its error, to the row's unit
		of            *meshVariable
	}
	first := w.variables[0]
	rows := []quantity{{first.name, w.Total(first.values), 1, first}}
	if len(w.variables) == 3 {
		metal, volume, tonnes, unit := w.Total(first.values), w.Total(w.variables[1].values), 1.0, report.GradeUnit(o.data.gradeUnit)
		if a.Given("density") {
			tonnes = o.data.density * report.LengthUnit(o.data.lengthUnit).CubicMetres(1)
			a.Notef("lengths are taken in %s; tonnage is in tonnes and metal in %s", o.data.lengthUnit, unit.MetalUnit())
		} else {
			a.Notef("with no --density, tonnage is a volume, and metal that volume times the grade")
		}
		rows = []quantity{{"tonnage", volume, tonnes, w.variables[1]}, {"metal", metal, unit.Metal(tonnes), first}, {"grade", metal, 1 / volume, w.variables[2]}}
	}
	results := make([]transitive.Result, len(rows))
	for i, row := range rows {
		results[i] = meshScaled(row.of.result, row.factor*row.factor)
	}
	t, terms := output.NewTable(), meshTerms(results)
	for i, row := range rows {
		var f output.Row
		f.Add("quantity", output.Text(row.name))
		f.Number("total", row.total*row.factor)
		addTransitive(&f, results[i])
		f.Number("relative_error", o.relativeError(results[i].Variance, row.total*row.factor))
		f.Add("nodes", output.Int(len(w.Mesh.Nodes)-w.Mesh.Shared))
		f.ByAxis("mesh", meshSpacings(w.Mesh))
		addTerms(&f, terms, results[i])
		f.AddTo(t)
	}
	return t
}

func meshScaled(r transitive.Result, factor float64) transitive.Result {
	r.Variance, r.Approximation, r.Fluctuation, r.Terms = r.Variance*factor, r.Approximation*factor, r.Fluctuation*factor, slices.Clone(r.Terms)
	for i := range r.Terms {
		r.Terms[i].Value *= factor
	}
	return r
}

// writeCovariograms writes the files of --save-model, --plot and --covariogram.
func (o *meshOptions) writeCovariograms(a *cli.App, w meshTotals) error {
	if o.data.saveModel != "" {
		out, err := a.Create(o.data.saveModel)
		if err != nil {
			return err
		}
		text := "# A covariogram, sill - gamma, for mesh-variance --layout transitive.\n" + string(model.Single(*w.variables[0].model).Marshal())
		if _, err := out.Write([]byte(text)); err != nil {
			return err
		}
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return w.figure() }); err != nil {
			return err
		}
	}
	if o.data.covariogram == "" {
		return nil
	}
	return a.WriteCSV(o.data.covariogram, w.covariogramTable())
}

// axisLags returns the lags along an axis, from 0 to where the covariogram vanishes, or to 100 steps.
func (w meshTotals) axisLags(axis int) [][3]int {
	lags := make([][3]int, min(w.Extent()[axis], 100)+1)
	for i := range lags {
		lags[i][axis] = i
	}
	return lags
}

func (w meshTotals) covariogramTable() *output.Table {
	var lags [][3]int
	for axis := range w.Mesh.Basis {
		lags = append(lags, w.axisLags(axis)[min(axis, 1):]...)
	}
	for _, lag := range w.NearLags() {
		if !slices.Contains(lags, lag) {
			lags = append(lags, lag)
		}
	}
	t := output.NewTable("variable", "variable2", "step_a", "step_b", "step_c", "distance", "covariogram", "fitted")
	add := func(u, v *meshVariable, second string, fitted func(lag [3]int) float64) {
		for _, lag := range lags {
			t.Add(output.Text(u.name), output.Text(second), output.Int(lag[0]), output.Int(lag[1]), output.Int(lag[2]),
				output.Num(w.Lag(lag).Norm()), output.Num(w.Covariogram(u.values, v.values, lag)), output.Num(fitted(lag)))
		}
	}
	for _, v := range w.variables {
		add(v, v, "", func(lag [3]int) float64 { return v.model.Sill() - v.model.Gamma(w.Lag(lag)) })
	}
	if len(w.variables) == 3 {
		add(w.variables[0], w.variables[1], w.variables[1].name, func([3]int) float64 { return math.NaN() })
	}
	return t
}
