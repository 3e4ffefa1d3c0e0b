package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

const (
	maxRows   = 100_000    // groups times cut-offs
	maxTotals = 10_000_000 // those rows times realisations
	// With fewer realisations, P10 and P90 rest on the two most extreme at each end.
	enoughRealisations = 20
)

// TonnageOptions describe a grade-tonnage table. The cut-off is 0 if none is given.
type TonnageOptions struct {
	CurveOptions
	Variable string // a column, or V for the realisations V_1, V_2, ...
	By       string // a column of labels, each of which gets its own rows
	Mass     blockmodel.Mass
	Plot     bool // also sum the curves that Figure needs, for which every batch is kept
}

// TonnageResult is a grade-tonnage table.
type TonnageResult struct {
	TonnageOptions
	Realisations int     // 0 for an estimate
	Groups       []Group // numbers in their order, then text, then the blocks with no label
}

// Group holds the totals of the blocks that share a label, in any letter case.
type Group struct {
	Label string   // in its first spelling
	Sums  []Spread // by cut-off
	curve []Spread // at the cut-offs of the figure
	bands bands    // while summing: by realisation, then by cut-off
}

// Tonnage sums the blocks above each cut-off, batch by batch.
func Tonnage(source blockmodel.Source, o TonnageOptions) (*TonnageResult, diag.Log, error) {
	columns, err := realisationColumns(source, o.Variable)
	if err = cmp.Or(o.settle(), err); err != nil {
		return nil, nil, err
	}
	r := &TonnageResult{TonnageOptions: o, Realisations: len(columns)}
	if columns == nil {
		columns = []string{o.Variable}
	}
	request := o.Mass.Request(blockmodel.Request{Grades: columns})
	if o.By != "" {
		request.Labels = []string{o.By}
	}
	scale := blockmodel.Scale{Mass: o.Mass, Variable: columns[0]}
	sums, review := newAccumulator(columns, o.By, o.Cutoffs), gradeReview{lowest: min(0, slices.Min(o.Cutoffs))}
	var kept []*blockmodel.Weighed
	for batch, err := range source.Batches(request) {
		if err != nil {
			return nil, scale.Log(), err
		}
		w, err := scale.Weigh(batch)
		if err == nil {
			err = cmp.Or(sums.add(w), review.add(batch, columns))
		}
		if err != nil {
			return nil, scale.Log(), err
		}
		if o.Plot {
			kept = append(kept, w)
		}
	}
	r.Groups, err = sums.finish(source)
	if err = cmp.Or(scale.RequireEstimate(source), err); err != nil {
		return nil, scale.Log(), err
	}
	if o.Plot {
		err = r.sumCurves(source, kept, columns)
	}
	return r, append(scale.Log(), review.log(r)...), err
}

// realisationColumns returns the columns V_1 ... V_N of a variable V, or nil if V is a column or they are not.
func realisationColumns(source blockmodel.Source, variable string) ([]string, error) {
	if blockmodel.Find(source, variable) != "" {
		return nil, nil
	}
	byNumber := map[int]string{}
	for _, name := range source.Columns() {
		suffix, ok := strings.CutPrefix(table.Key(name), table.Key(variable)+"_")
		if n, err := strconv.Atoi(suffix); ok && err == nil && n > 0 {
			if byNumber[n] != "" {
				return nil, fmt.Errorf("%s: column %s: realisation %d of %s comes twice; renumber the columns",
					source.Name(), name, n, variable)
			}
			byNumber[n] = name
		}
	}
	if byNumber[1] == "" {
		return nil, nil
	}
	columns := make([]string, len(byNumber))
	for i := range columns {
		if columns[i] = byNumber[i+1]; columns[i] == "" {
			return nil, RealisationGap.Errorf("%s: the realisations of %s skip %[2]s_%d", source.Name(), variable, i+1)
		}
	}
	return columns, nil
}

// Table returns a row for each group and cut-off.
func (r *TonnageResult) Table() *output.Table {
	t, metal := output.NewTable(), r.Unit.Metal
	for _, group := range r.Groups {
		for _, sum := range group.Sums {
			var row output.Row
			if r.By != "" {
				row.Add(r.By, output.Text(group.Label))
			}
			mean := sum.Mean
			row.Numbers("cutoff volume tonnes grade", mean.Cutoff, mean.Volume, mean.Tonnes, mean.Grade())
			row.Number("metal", metal(mean.Content))
			if content := sum.Content; r.Realisations > 0 {
				row.Numbers("tonnes_p10 tonnes_p50 tonnes_p90", sum.Tonnes.P10, sum.Tonnes.P50, sum.Tonnes.P90)
				row.Numbers("grade_p10 grade_p50 grade_p90", sum.Grade.P10, sum.Grade.P50, sum.Grade.P90)
				row.Numbers("metal_p10 metal_p50 metal_p90", metal(content.P10), metal(content.P50), metal(content.P90))
				row.Add("realizations_above", output.Int(sum.Above))
			}
			row.AddTo(t)
		}
	}
	if slices.Contains(t.Columns[1:], strings.ToLower(r.By)) {
		t.Columns[0] = "by_" + r.By
	}
	return t
}

// gradeReview checks the realisations, and counts the grades that no rock can have.
type gradeReview struct {
	heading                    string // of the grades
	lowest                     float64
	values, negative, above100 int
	notes                      diag.Log // on reading the realisations after the first
}

func (g *gradeReview) add(b *blockmodel.Blocks, columns []string) error {
	first := b.Values[columns[0]]
	g.heading = b.Heading(columns[0])
	for n, name := range columns {
		grades, err := b.Grades(name)
		if err != nil {
			return err
		}
		if g.values += len(grades); n > 0 {
			g.notes.Add(b.Notes[name]...)
		}
		for i, grade := range grades {
			switch {
			case math.IsNaN(grade) != math.IsNaN(first[i]):
				return b.Errorf(i, name,
					"the block has a value in some realisations only; give it one in all of them or in none")
			case grade < g.lowest:
				g.negative++
			case grade > 100:
				g.above100++
			}
		}
	}
	return nil
}

// log reports those grades, and states what the table holds.
func (g *gradeReview) log(r *TonnageResult) (log diag.Log) {
	noun := "blocks"
	if r.Realisations > 0 {
		noun = "simulated values"
		log.Notef("summed realisations %s_1 to %[1]s_%d; tonnes, grade and metal are their means, "+
			"and P10 is the low value", r.Variable, r.Realisations)
		if r.Realisations < enoughRealisations {
			log.Warnf(FewRealisations,
				"with fewer than %d realisations, P10 and P90 are rough and lie too close together", enoughRealisations)
		}
	}
	if n := slices.IndexFunc(g.notes, func(m diag.Message) bool { return m.Severity == diag.Warning }); n > 0 {
		g.notes[0], g.notes[n] = g.notes[n], g.notes[0]
	}
	if len(g.notes) > 1 {
		g.notes[0].Text += fmt.Sprintf("; notes on later realisations, not shown: %d", len(g.notes)-1)
	}
	log.Add(g.notes[:min(1, len(g.notes))]...)
	if g.negative > 0 {
		log.Notef("%s is negative, and below every cut-off, in %d of %d %s", r.Variable, g.negative, g.values, noun)
	}
	log.Add(r.Unit.check(g.heading)...)
	if g.above100 > 0 && r.Unit == Percent {
		log.Warnf(Above100Percent, "%s is above 100 percent in %d of %d %s", r.Variable, g.above100, g.values, noun)
	}
	unit, code := cmp.Or(r.Mass.LengthUnit, blockmodel.Metre), diag.Code("")
	if unit == blockmodel.Metre {
		code = InMetres
	}
	log.Hintf(code, "sizes are taken in %s; volume is in m³ and metal in %s", unit, r.Unit.MetalUnit())
	return log
}
