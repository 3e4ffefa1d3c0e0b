package legacy

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/report"
)

const (
	maxTonnageRows   = 100_000    // groups times cut-offs
	maxTonnageTotals = 10_000_000 // those rows times realisations
	// With fewer realisations, P10 and P90 rest on the two most extreme at each end.
	tonnageFewRealisations = 20
)

// tonnageStudy is a block model, weighed and grouped, from which come grade-tonnage tables and plots.
type tonnageStudy struct {
	*tonnageOptions
	model        *blockModel // its grades are the first realisation, if there are several
	realisations []int       // their columns; nil for an estimate
	weights      report.Blocks
	groups       []blockGroup
}

// tonnageCurve holds a group's sums, one for each cut-off.
type tonnageCurve struct {
	label string
	sums  []report.Spread
}

func newTonnageStudy(a *cli.App, t *table.Table, o *tonnageOptions) (*tonnageStudy, error) {
	s, first := &tonnageStudy{tonnageOptions: o}, o.variable
	var err error
	if s.realisations, err = realisationColumns(t, o.variable); err != nil {
		return nil, err
	}
	if s.realisations != nil {
		first = t.Header[s.realisations[0]]
	}
	if s.model, err = blockModelOf(a, t, first, &o.blocks); err != nil {
		return nil, err
	}
	if s.weights, err = weighBlocks(a, s.model, &o.mass); err != nil {
		return nil, err
	}
	s.groups = []blockGroup{{rows: s.model.estimated}}
	if o.by != "" {
		col, err := t.Column(o.by)
		if err != nil {
			return nil, err
		}
		s.groups = s.model.groupBy(col)
	}
	return s, nil
}

func (s *tonnageStudy) unit() report.GradeUnit { return report.GradeUnit(s.gradeUnit) }

// curves sums each group at these cut-offs. It converts one realisation at a time, and shows it to inspect if that is not nil.
func (s *tonnageStudy) curves(cutoffs []float64, inspect func(grades []float64, notes diag.Log)) ([]tonnageCurve, error) {
	const remedy = "give fewer --cutoffs, or a --by column with fewer values"
	rows, count := len(s.groups)*len(cutoffs), max(1, len(s.realisations))
	if rows > maxTonnageRows {
		return nil, cli.Usagef("the table would have %d rows, over the limit of %d; %s", rows, maxTonnageRows, remedy)
	} else if rows*count > maxTonnageTotals {
		return nil, cli.Usagef("%d rows times %d realisations is over the limit of %d; %s", rows, count, maxTonnageTotals, remedy)
	}
	totals := make([]report.Total, rows*count) // by group, cut-off and realisation
	for r := range count {
		grades, notes, err := s.grades(r)
		if err != nil {
			return nil, err
		}
		if inspect != nil {
			inspect(grades, notes)
		}
		for g, group := range s.groups {
			for c, total := range s.weights.Curve(group.rows, grades, cutoffs) {
				totals[(g*len(cutoffs)+c)*count+r] = total
			}
		}
	}
	curves := make([]tonnageCurve, len(s.groups))
	for row := range rows {
		g, sum := row/len(cutoffs), report.NewSpread(totals[row*count:][:count])
		if all := sum.Mean.Volume + sum.Mean.Tonnes + sum.Mean.Content; math.IsNaN(all) || math.IsInf(all, 0) {
			return nil, s.model.table.Errorf(-1, -1, "the totals are too large to hold; is a size, a density or a grade a code for missing?")
		}
		curves[g] = tonnageCurve{s.groups[g].label, append(curves[g].sums, sum)}
	}
	return curves, nil
}

// grades returns realisation r, counted from 0, with those of the reader's notes that are not yet printed.
func (s *tonnageStudy) grades(r int) (grades []float64, notes diag.Log, err error) {
	if r == 0 {
		return s.model.grades, nil, nil
	}
	return s.model.realisation(s.realisations[r], &s.blocks)
}

// table returns the rows of the options' cut-offs, and prints the notes that go with them.
func (s *tonnageStudy) table(a *cli.App) (*output.Table, error) {
	review := tonnageReview{lowest: min(0, slices.Min(s.cutoffs))}
	curves, err := s.curves(s.cutoffs, review.add)
	if err != nil {
		return nil, err
	}
	review.print(a, s)
	t, metal := output.NewTable(s.columns()...), s.unit().Metal
	for _, curve := range curves {
		for _, sum := range curve.sums {
			mean := sum.Mean
			cells := output.Nums(mean.Cutoff, mean.Volume, mean.Tonnes, mean.Grade(), metal(mean.Content))
			if s.realisations != nil {
				cells = append(cells, output.Nums(
					sum.Tonnes.P10, sum.Tonnes.P50, sum.Tonnes.P90, sum.Grade.P10, sum.Grade.P50, sum.Grade.P90,
					metal(sum.Content.P10), metal(sum.Content.P50), metal(sum.Content.P90), float64(sum.Above))...)
			}
			if s.by != "" {
				cells = slices.Insert(cells, 0, output.Text(curve.label))
			}
			t.Add(cells...)
		}
	}
	return t, nil
}

func (s *tonnageStudy) columns() []string {
	columns := []string{"cutoff", "volume", "tonnes", "grade", "metal"}
	if s.realisations != nil {
		for _, name := range []string{"tonnes", "grade", "metal"} {
			columns = append(columns, name+"_p10", name+"_p50", name+"_p90")
		}
		columns = append(columns, "realizations_above")
	}
	switch {
	case s.by == "":
		return columns
	case slices.Contains(columns, strings.ToLower(s.by)):
		return slices.Insert(columns, 0, "by_"+s.by)
	}
	return slices.Insert(columns, 0, s.by)
}

// tonnageReview counts the grades that no rock can have.
type tonnageReview struct {
	lowest                     float64
	values, negative, above100 int
	notes                      diag.Log
}

func (r *tonnageReview) add(grades []float64, notes diag.Log) {
	r.values += len(grades)
	r.notes = append(r.notes, notes...)
	for _, grade := range grades {
		if grade < r.lowest {
			r.negative++
		} else if grade > 100 {
			r.above100++
		}
	}
}

// print tells of those grades, and states what the table holds.
func (r *tonnageReview) print(a *cli.App, s *tonnageStudy) {
	noun := "blocks"
	if n := len(s.realisations); n > 0 {
		noun = "simulated values"
		a.Notef("summed realisations %s_1 to %s_%d; tonnes, grade and metal are their means, and P10 is the low value", s.variable, s.variable, n)
		if n < tonnageFewRealisations {
			a.Warnf("with fewer than %d realisations, P10 and P90 are rough and lie too close together", tonnageFewRealisations)
		}
	}
	if len(r.notes) > 1 {
		a.Notef("%s; notes on later realisations, not shown: %d", r.notes[0].Text, len(r.notes)-1)
	} else {
		a.Print(r.notes)
	}
	if r.negative > 0 {
		a.Notef("%s is negative, and below every cut-off, in %d of %d %s", s.variable, r.negative, r.values, noun)
	}
	if r.above100 > 0 && s.unit() == report.Percent {
		a.Warnf("%s is above 100 percent in %d of %d %s; check --grade-unit", s.variable, r.above100, r.values, noun)
	}
	a.Notef("sizes are taken in %s; volume is in m³ and metal in %s", s.mass.lengthUnit, s.unit().MetalUnit())
}
