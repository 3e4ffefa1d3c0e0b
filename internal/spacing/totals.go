package spacing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/report"
	"geostat/internal/sample"
	"geostat/internal/spacing/lattice"
	"geostat/internal/spacing/pattern"
	"geostat/internal/spacing/transitive"
)

// TotalsOptions say how to estimate totals from samples.
type TotalsOptions struct {
	Spacing []float64 // of the mesh, if it is known
	InSpace bool      // samples that have elevations are not tried in plan
	// Stratified takes the samples as scattered in their cells, and Regular as on their nodes. With neither, their
	// fit to the mesh decides.
	Stratified, Regular bool
	Cutoff              *float64 // samples below this grade count as 0
	FillGaps            bool     // undrilled nodes among the samples take the mean of their neighbours, not 0

	Covariogram *model.Model // of a single variable, in place of a fitted one
	Structures  []string     // to fit; nil for DefaultStructures

	Density    float64 // in t/m³; 0 or NaN leaves the tonnage as a volume
	LengthUnit blockmodel.LengthUnit
	GradeUnit  report.GradeUnit
	Confidence float64 // 0 for 90%
	Threads    int
}

// A Quantity is a total, or for the grade a mean, with its variance.
type Quantity struct {
	Name  string
	Total float64
	transitive.Result
	RelativeError float64
}

// Totals are what the samples on a mesh add up to.
type Totals struct {
	Quantities []Quantity // the variable; or tonnage, metal and grade
	*survey
	variables []*variable // the first; with a thickness, also that and the residual
}

// variable holds values on the nodes of a survey, the model of their covariogram, and the variance of their total.
type variable struct {
	name   string
	values []float64
	model  *model.Model
	result transitive.Result
}

// A ThicknessError reports a hole whose thickness cannot go with its accumulation.
type ThicknessError struct {
	error
	Sample int // its index in the set
}

// EstimateTotals finds the mesh of the samples, and returns the total of their variable with its variance. If the set
// has two variables they are an accumulation and a vertical thickness, which give tonnage, metal and grade.
func EstimateTotals(set *sample.Set, o TotalsOptions) (*Totals, diag.Log, error) {
	if n := len(set.Values); n != 1 && (n != 2 || set.Dim == 3 || o.Covariogram != nil) {
		return nil, nil, diag.Invalidf("totals take one variable; or, in plan and with no model, also a thickness")
	}
	var log diag.Log
	set, err := applyCutoff(set, o.Cutoff, &log)
	if err != nil {
		return nil, log, err
	}
	t := &Totals{}
	if t.survey, err = o.findSurvey(set, &log); err != nil {
		return nil, log, err
	}
	for v, name := range set.Names {
		t.variables = append(t.variables, &variable{name: name, values: t.onNodes(set.Values[v])})
	}
	if t.reviewGaps(o.FillGaps, &log); len(t.variables) == 2 {
		residual := t.residual(t.variables[0].values, t.variables[1].values)
		t.variables = append(t.variables, &variable{name: "residual", values: residual})
	}
	for _, v := range t.variables {
		if v.model, err = t.modelOf(v, o, &log); err == nil {
			v.result, err = t.variance(v, o)
		}
		if err != nil {
			return nil, log, err
		}
	}
	t.addQuantities(o, &log)
	return t, log, nil
}

// applyCutoff returns the samples that have every value, with waste set to 0.
func applyCutoff(set *sample.Set, cutoff *float64, log *diag.Log) (*sample.Set, error) {
	var kept, waste []int
	for i, value := range set.Values[0] {
		thickness := 1.0
		if len(set.Values) == 2 {
			thickness = set.Values[1][i]
		}
		switch {
		case thickness < 0 || thickness == 0 && value != 0 && !math.IsNaN(value):
			err := fmt.Errorf("a thickness of %g cannot hold an accumulation of %g", thickness, value)
			return nil, &ThicknessError{err, i}
		case thickness > 0 && math.IsNaN(value) || math.IsNaN(thickness):
			continue
		case thickness == 0 || cutoff != nil && value/thickness < *cutoff:
			waste = append(waste, len(kept))
		}
		kept = append(kept, i)
	}
	if left := set.Len() - len(kept); left > 0 {
		log.Warnf(IncompleteHole, "left out %s with only one of thickness and accumulation", diag.Count(left, "hole"))
	}
	if cutoff != nil {
		log.Notef("%d of %d samples are waste, below the cut-off", len(waste), len(kept))
	}
	set = set.Subset(kept)
	for _, i := range waste {
		set.Values[0][i], set.Values[len(set.Values)-1][i] = 0, 0
	}
	if !slices.ContainsFunc(set.Values[0], func(x float64) bool { return x != 0 }) {
		return nil, NoOre.Errorf("no sample holds any %s, so there is no total to estimate", set.Names[0])
	}
	return set, nil
}

// findSurvey finds the mesh of the samples. It sets Stratified if they are off it.
func (o *TotalsOptions) findSurvey(set *sample.Set, log *diag.Log) (*survey, error) {
	view := lattice.EitherElseSpace
	if o.InSpace {
		view = lattice.InSpace
	} else if len(set.HoleNames) == set.Len() {
		view = lattice.InPlan
	}
	m, notes, err := lattice.Find(set.Points, set.Dim, o.Spacing, view)
	if log.Add(notes...); err != nil {
		return nil, err
	}
	text := sides(m.Spacings())
	if len(m.Basis) > 1 {
		text += fmt.Sprintf(", at azimuths %g and %g", lattice.Azimuth(m.Basis[0], 1), lattice.Azimuth(m.Basis[1], 1))
	}
	log.Notef("the mesh is %s, with cells of size %.6g; the samples are %.2f of a cell off their nodes "+
		"(root mean square)", text, m.Cell(), m.Misfit)
	switch o.Stratified = o.Stratified || !o.Regular && !m.Regular(); {
	case !m.Regular() && o.Stratified:
		log.Warnf(RoughVariance, "the samples are not on a regular mesh (%s); "+
			"each cell takes the mean of its samples, and the variance is that of a stratified layout", m.Faults())
	case !m.Regular():
		log.Warnf(OffMesh, "the samples are not on a regular mesh (%s), so the variance is too low", m.Faults())
	case m.Shared > 0:
		log.Notef("%s; those that share a node are averaged", m.Faults())
	case m.Strays > 0:
		log.Hintf(OffMesh, "%d of %d samples are over %g cells off a node", m.Strays, set.Len(), lattice.StrayOffset)
	}
	return newSurvey(m)
}

// reviewGaps reports ore at the edge of the drilling, and gaps within it, which it fills if asked.
func (t *Totals) reviewGaps(fill bool, log *diag.Log) {
	first := t.variables[0].values
	if open, ore := t.open(first); open > 0 {
		log.Warnf(OpenDeposit, "ore reaches the edge of the drilling at %d of its %d nodes: the total counts nothing "+
			"beyond them, and its variance takes the deposit to end there", open, ore)
	}
	if len(t.gaps) == 0 {
		return
	}
	filled := slices.Clone(first)
	t.fill(filled)
	gaps, before, after := diag.Count(len(t.gaps), "node"), t.total(first), t.total(filled)
	change := 100 * (after - before) / math.Abs(before)
	switch {
	case fill:
		for _, v := range t.variables {
			t.fill(v.values)
		}
		log.Notef("filled %s with no sample from their neighbours, which changes the total by %+.3g%%", gaps, change)
	case after != before:
		log.Warnf(UnfilledGaps, "the drilling encloses %s with no sample, counted as 0; "+
			"filling them would change the total by %+.3g%%", gaps, change)
	default:
		log.Notef("the drilling encloses %s with no sample, all in waste", gaps)
	}
}

// modelOf returns the given covariogram, or fits one.
func (t *Totals) modelOf(v *variable, o TotalsOptions, log *diag.Log) (*model.Model, error) {
	const fewNodes = 10
	if m := o.Covariogram; m != nil {
		if origin := t.covariogram(v.values, v.values, [3]int{}); math.Abs(math.Log(m.Sill()/origin)) > math.Ln2 {
			log.Warnf(NotCovariogram, "the model has a sill of %.4g and the samples' covariogram starts at %.4g; "+
				"it must be a covariogram, not a variogram", m.Sill(), origin)
		}
		return m, nil
	}
	m, err := t.fitCovariogram(v.values, o.Structures, o.Threads)
	if err != nil {
		return nil, err
	}
	if _, ore := t.open(v.values); ore < fewNodes && v == t.variables[0] {
		log.Warnf(RoughVariance, "a covariogram fitted to %s of ore gives only the order of size of the variance",
			diag.Count(ore, "node"))
	}
	if drop := t.firstDrop(v.values, m); drop < 0.85 || drop > 1.5 {
		log.Warnf(PoorFit, "in one step the model falls %.2g times as much as the covariogram of %s", drop, v.name)
	}
	return m, nil
}

func (t *Totals) variance(v *variable, o TotalsOptions) (transitive.Result, error) {
	r, err := transitive.Variance(v.model, t.mesh.Basis)
	if err != nil {
		return r, fmt.Errorf("the covariogram of %s: %w", v.name, err)
	}
	if o.Stratified {
		r.Variance, err = pattern.New(v.model).StratifiedTotal(t.mesh)
		r = transitive.Result{Variance: r.Variance, Approximation: r.Variance, Fluctuation: math.NaN()}
	}
	if o.FillGaps && len(t.gaps) > 0 {
		gaps := t.fillVariance(v.values)
		r.Variance, r.Approximation = r.Variance+gaps, r.Approximation+gaps
		r.Terms = append(r.Terms, transitive.Term{Name: "gaps", Value: gaps, Power: math.MaxFloat64})
	}
	return r, err
}

func (t *Totals) addQuantities(o TotalsOptions, log *diag.Log) {
	// add takes a total, and the variance of a variable, to the quantity's unit by a factor.
	add := func(name string, total, factor float64, v *variable) {
		r := v.result.Scaled(factor * factor)
		relative := pattern.Precision{Mean: total * factor, Confidence: o.Confidence}.RelativeError(r.Variance)
		t.Quantities = append(t.Quantities, Quantity{name, total * factor, r, relative})
	}
	first := t.variables[0]
	if len(t.variables) == 1 {
		add(first.name, t.total(first.values), 1, first)
		return
	}
	metal, volume, tonnes := t.total(first.values), t.total(t.variables[1].values), 1.0
	if o.Density > 0 {
		tonnes = o.Density * o.LengthUnit.CubicMetres(1)
		log.Notef("lengths are taken in %s; tonnage is in tonnes and metal in %s",
			cmp.Or(o.LengthUnit, blockmodel.Metre), o.GradeUnit.MetalUnit())
	} else {
		log.Hintf(NoDensity, "tonnage is a volume, and metal that volume times the grade")
	}
	add("tonnage", volume, tonnes, t.variables[1])
	add("metal", metal, o.GradeUnit.Metal(tonnes), first)
	add("grade", metal, 1/volume, t.variables[2])
}

// Model returns the covariogram of the first variable, as a model whose sill - gamma it is.
func (t *Totals) Model() *model.Model { return t.variables[0].model }

func (t *Totals) Table() *output.Table {
	rows, variances := make([]output.Row, len(t.Quantities)), make([]transitive.Result, len(t.Quantities))
	for i, q := range t.Quantities {
		row := &rows[i]
		row.Add("quantity", output.Text(q.Name))
		row.Number("total", q.Total)
		addVariance(row, q.Result)
		row.Number("relative_error", q.RelativeError)
		row.Add("nodes", output.Int(len(t.mesh.Nodes)-t.mesh.Shared))
		row.ByAxis("mesh", t.mesh.Spacings())
		variances[i] = q.Result
	}
	return tableWithTerms(rows, variances)
}
