package report

import (
	"cmp"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
)

const (
	maxRows   = 100_000    // groups times cut-offs
	maxTotals = 10_000_000 // those rows times realisations and variables
)

// TotalLabel stands for all the labels of a column, in the rows of totals.
const TotalLabel = "Total"

// TonnageOptions describe a grade-tonnage table. The cut-off is 0 if none is given. A variable is a column, or V for
// the realisations V_1, V_2, ...
type TonnageOptions struct {
	CurveOptions
	Variable string    // that of the cut-off
	Metals   []Metal   // those to report; none is the Variable, in the Unit
	Factors  []float64 // by metal: the cut-off is on their Equivalent, in place of the Variable
	By       []string  // columns of labels, each combination of which gets its own rows
	Totals   bool      // add rows for all the labels of the last column of By, of the last two, and so on
	Mass     blockmodel.Mass
	Plot     bool // also sum the curves that Figure needs, from another reading of the blocks
}

// Metal is a variable whose grade and metal are reported.
type Metal struct {
	Name string
	Unit GradeUnit
}

// TonnageResult is a grade-tonnage table.
type TonnageResult struct {
	TonnageOptions
	Realisations int     // 0 for an estimate
	Groups       []Group // numbers in their order, then text, then the blocks with no label, then the total
	variables    variables
}

// Group holds the totals of the blocks that share their labels, in any letter case.
type Group struct {
	Labels []string // in their first spelling; a total has fewer than there are columns
	Sums   []Spread // of the Variable, by cut-off

	// By variable and then by cut-off. Each variable's sums are of the blocks that have it.
	byVariable [][]Spread
	curves     [][]Spread // the same, at the cut-offs of the figure
	bands      bands      // while summing: by variable, then by realisation, then by cut-off
}

// prepare settles the options, and finds the variables in the source, to which it adds any equivalent grade.
func (o *TonnageOptions) prepare(source blockmodel.Source) (_ blockmodel.Source, vars variables, err error) {
	if len(o.Metals) == 0 {
		o.Metals = []Metal{{o.Variable, o.Unit}}
	}
	if len(o.Factors) > 0 {
		o.Variable, o.Unit = Equivalent, ""
		if source, err = withEquivalent(source, o.Metals, o.Factors); err != nil {
			return nil, vars, err
		}
	}
	vars, err = findVariables(source, o.Variable, o.Metals)
	return source, vars, cmp.Or(o.settle(), err)
}

// Tonnage sums the blocks above each cut-off, batch by batch.
func Tonnage(source blockmodel.Source, o TonnageOptions) (*TonnageResult, diag.Log, error) {
	source, vars, err := o.prepare(source)
	if err != nil {
		return nil, nil, err
	}
	r := &TonnageResult{TonnageOptions: o, Realisations: vars.realisations, variables: vars}
	request := blockmodel.Request{Grades: slices.Concat(vars.columns...), Labels: o.By}
	request.Hasty, request.OnlyThese, request.Brief = true, true, true
	scale := blockmodel.Scale{Mass: o.Mass, Variable: vars.column(0, 0)}
	var sums *accumulator
	var review *review
	var fault error // which may be void if the batches start again
	for w, err := range scale.Batches(source, request) {
		if err != nil {
			return nil, scale.Log(), err
		} else if w.First == 0 {
			sums, review, fault = newAccumulator(vars, o.By, o.Cutoffs), newReview(r), nil
			sums.totals = o.Totals
		}
		if fault == nil {
			fault = cmp.Or(sums.add(w), review.add(w.Blocks))
		}
	}
	if fault == nil {
		r.Groups, fault = sums.finish(source)
	}
	if fault != nil {
		return nil, scale.Log(), fault
	}
	if o.Plot {
		request.Hasty = false
		again := blockmodel.Scale{Mass: o.Mass, Variable: scale.Variable, NoOverlapCheck: true}
		err = r.sumCurves(source, again.Batches(source, request), review.estimated)
	}
	return r, append(scale.Log(), review.log()...), err
}

// parts returns the groups that are no totals.
func (r *TonnageResult) parts() (parts []*Group) {
	for g := range r.Groups {
		if len(r.Groups[g].Labels) == len(r.By) {
			parts = append(parts, &r.Groups[g])
		}
	}
	return parts
}

// MetalSum returns the sum, at cut-off c, of those blocks of a group that have metal m.
func (r *TonnageResult) MetalSum(g Group, m, c int) Total {
	return g.byVariable[r.variables.ofMetal[m]][c].Mean
}

// unestimated returns the lowest cut-off, and the share of the tonnes there that lack metal m.
func (r *TonnageResult) unestimated(m int) (cutoff, share float64) {
	c := slices.Index(r.Cutoffs, slices.Min(r.Cutoffs))
	var all, lacking float64
	for _, group := range r.parts() {
		tonnes := group.Sums[c].Mean.Tonnes
		all, lacking = all+tonnes, lacking+(tonnes-group.byVariable[r.variables.ofMetal[m]][c].Mean.Tonnes)
	}
	return r.Cutoffs[c], lacking / all
}

// Table returns a row for each group and cut-off.
func (r *TonnageResult) Table() *output.Table {
	t, partial := output.NewTable(), make([]bool, len(r.Metals))
	for m := range partial {
		_, share := r.unestimated(m)
		partial[m] = share > 0
	}
	for _, group := range r.Groups {
		for c := range group.Sums {
			var row output.Row
			for k, column := range r.By {
				if k < len(group.Labels) {
					row.Add(column, output.Text(group.Labels[k]))
				} else {
					row.Add(column, output.Text(TotalLabel))
				}
			}
			r.addSums(&row, group, c, partial)
			row.AddTo(t)
		}
	}
	for k, column := range r.By {
		t.Columns[k] = labelHeading(column, t.Columns[len(r.By):])
	}
	return t
}

// labelHeading heads a column of labels, so that it repeats none of a table's own.
func labelHeading(column string, own []string) string {
	if slices.ContainsFunc(own, func(name string) bool { return strings.EqualFold(name, column) }) {
		return "by_" + column
	}
	return column
}

// addSums adds a group's figures at cut-off c. A partial metal is one that some of the table's tonnes lack.
func (r *TonnageResult) addSums(row *output.Row, group Group, c int, partial []bool) {
	all, several := group.Sums[c], len(r.Metals) > 1
	row.Numbers("cutoff volume tonnes", all.Mean.Cutoff, all.Mean.Volume, all.Mean.Tonnes)
	if several {
		row.Number("density", all.Mean.Tonnes/all.Mean.Volume)
	}
	var spreads, tonnes, units output.Row
	addSpread := func(column string, p Percentiles, convert func(float64) float64) {
		for k, x := range []float64{p.P10, p.P50, p.P90} {
			spreads.Number(column+[]string{"_p10", "_p50", "_p90"}[k], convert(x))
		}
	}
	addSpread("tonnes", all.Tonnes, same)
	for m, metal := range r.Metals {
		sum, prefix := group.byVariable[r.variables.ofMetal[m]][c].orUnknown(all), ""
		if several {
			prefix = metal.Name + "_"
		}
		row.Number(prefix+"grade", sum.Mean.Grade())
		row.Number(prefix+"metal", metal.Unit.Metal(sum.Mean.Content))
		addSpread(prefix+"grade", sum.Grade, same)
		addSpread(prefix+"metal", sum.Content, metal.Unit.Metal)
		if partial[m] {
			tonnes.Number(metal.Name+"_tonnes", sum.Mean.Tonnes)
		}
		if several && metal.Unit != "" {
			units.Add(prefix+"metal_unit", output.Text(metal.Unit.MetalSymbol()))
		}
	}
	if spreads.Add("realizations_above", output.Int(all.Above)); r.Realisations == 0 {
		spreads = output.Row{}
	}
	*row = joinRows(*row, spreads, units, tonnes)
}

func same(x float64) float64 { return x }

func joinRows(rows ...output.Row) (joined output.Row) {
	for _, row := range rows {
		joined.Columns, joined.Cells = append(joined.Columns, row.Columns...), append(joined.Cells, row.Cells...)
	}
	return joined
}
