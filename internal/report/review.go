package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// With fewer realisations, P10 and P90 rest on the two most extreme at each end.
const enoughRealisations = 20

// review checks the grades of a grade-tonnage table, batch by batch, and then states what the table holds.
type review struct {
	*TonnageResult
	grades    []gradeReview // by variable
	estimated int           // the blocks that have the variable of the cut-off
	unplaced  int           // those that lack it, and have a metal
}

// gradeReview counts the grades of one variable that no rock can have, and those that are missing.
type gradeReview struct {
	heading                    string
	lowest                     float64
	values, negative, above100 int
	lacking                    int      // the estimated blocks without it
	notes                      diag.Log // on reading its columns, but for the first of the table
}

func newReview(r *TonnageResult) *review {
	grades := make([]gradeReview, len(r.variables.names))
	grades[0].lowest = min(0, slices.Min(r.Cutoffs))
	return &review{TonnageResult: r, grades: grades}
}

func (r *review) add(b *blockmodel.Blocks) error {
	firsts := make([][]float64, len(r.grades))
	for v, columns := range r.variables.columns {
		if firsts[v] = b.Values[columns[0]]; v > 0 {
			r.grades[v].notes.Add(b.Notes[columns[0]]...)
		}
		if err := r.grades[v].add(b, columns); err != nil {
			return err
		}
	}
	for i, grade := range firsts[0] {
		has := func(grades []float64) bool { return !math.IsNaN(grades[i]) }
		if math.IsNaN(grade) {
			if slices.ContainsFunc(firsts, has) {
				r.unplaced++
			}
			continue
		}
		r.estimated++
		for v, grades := range firsts {
			if !has(grades) {
				r.grades[v].lacking++
			}
		}
	}
	return nil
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

func (r *review) log() (log diag.Log) {
	r.logRealisations(&log)
	for v := range r.grades {
		r.logGrades(v, &log)
	}
	if r.unplaced > 0 {
		log.Warnf(NoCutoffGrade, "left out %s with a grade but no %s, which the cut-off is on",
			diag.Count(r.unplaced, "block"), r.Variable)
	}
	units := make([]string, len(r.Metals))
	for m, metal := range r.Metals {
		if units[m] = metal.Unit.MetalUnit(); len(units) > 1 {
			units[m] += " for " + metal.Name
		}
		lacking := r.grades[r.variables.ofMetal[m]].lacking
		if cutoff, share := r.unestimated(m); share > 0 {
			log.Warnf(PartlyEstimated, "%s is missing in %d of %d estimated blocks, and in %.3g%% of the tonnes at a "+
				"cut-off of %g: its grade and metal are those of the rest, whose tonnes are in %[1]s_tonnes",
				metal.Name, lacking, r.estimated, 100*share, cutoff)
		}
	}
	inferred := func(g *Group) bool {
		return slices.ContainsFunc(g.Labels, func(label string) bool { return table.Key(label) == "inferred" })
	}
	parts := r.parts()
	if r.Totals && slices.ContainsFunc(parts, inferred) && len(slices.DeleteFunc(parts, inferred)) > 0 {
		log.Notef("the totals add Inferred to other classes, which a public statement may not do")
	}
	unit, code := cmp.Or(r.Mass.LengthUnit, blockmodel.Metre), diag.Code("")
	if unit == blockmodel.Metre {
		code = InMetres
	}
	log.Hintf(code, "sizes are taken in %s; volume is in m³ and metal in %s", unit, strings.Join(units, ", in "))
	return log
}

func (r *review) logRealisations(log *diag.Log) {
	if r.Realisations == 0 {
		return
	}
	var spans []string
	for v, name := range r.variables.names {
		if r.variables.column(v, 0) != name {
			spans = append(spans, fmt.Sprintf("%s_1 to %[1]s_%d", name, r.Realisations))
		}
	}
	log.Notef("summed realisations %s; tonnes, grade and metal are their means, and P10 is the low value",
		strings.Join(spans, " with "))
	if r.Realisations < enoughRealisations {
		log.Warnf(FewRealisations,
			"with fewer than %d realisations, P10 and P90 are rough and lie too close together", enoughRealisations)
	}
}

func (r *review) logGrades(v int, log *diag.Log) {
	g, name, noun := &r.grades[v], r.variables.names[v], "blocks"
	if r.variables.column(v, 0) != name {
		noun = "simulated values"
		if n := slices.IndexFunc(g.notes, func(m diag.Message) bool { return m.Severity == diag.Warning }); n > 0 {
			g.notes[0], g.notes[n] = g.notes[n], g.notes[0]
		}
		if len(g.notes) > 1 {
			g.notes[0].Text += fmt.Sprintf("; notes on later realisations, not shown: %d", len(g.notes)-1)
			g.notes = g.notes[:1]
		}
	}
	log.Add(g.notes...)
	if fate := "summed as it is"; g.negative > 0 {
		if v == 0 {
			fate = "below every cut-off"
		}
		log.Notef("%s is negative, and %s, in %d of %d %s", name, fate, g.negative, g.values, noun)
	}
	if m := slices.Index(r.variables.ofMetal, v); m >= 0 {
		unit := r.Metals[m].Unit
		if log.Add(unit.check(g.heading)...); g.above100 > 0 && unit == Percent {
			log.Warnf(Above100Percent, "%s is above 100 percent in %d of %d %s", name, g.above100, g.values, noun)
		}
	}
}
