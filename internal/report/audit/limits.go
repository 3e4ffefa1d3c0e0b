package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
)

func (b *builder) limits(s *doc.Section) {
	if b.Totals != nil {
		b.totalLimits(s)
	}
	if b.blockLimits(s); s.Parts == nil {
		s.Missing = notSupplied
		return
	}
	s.Say("These limits follow from the variogram models, and cover the grade alone. They leave out the errors of " +
		"the boundaries, of the density, and of sampling and assaying, and the metal that top-cuts remove. They " +
		"are not limits of tonnes or of metal.")
}

// confidence words the level of some limits, which is 0 if it is not known.
func confidence(level float64) string {
	if level == 0 {
		return "at a confidence that is not recorded"
	}
	return fmt.Sprintf("at %.4g%% confidence", 100*level)
}

// totalConfidence takes the level from the limits themselves if they are those of a normal error, and
// reports whether they are.
func (b *builder) totalConfidence() (level float64, normal bool) {
	for _, t := range b.Totals.List {
		if !(t.Std > 0 && t.Upper > t.Lower) {
			continue
		}
		own := math.Erf((t.Upper - t.Lower) / 2 / t.Std / math.Sqrt2)
		skewed := math.Abs(t.Upper+t.Lower-2*t.Mean) > 1e-6*t.Std+1e-9*math.Abs(t.Mean)
		if skewed || level > 0 && math.Abs(own-level) > 1e-4 {
			return b.Method.TotalConfidence, false
		}
		level = own
	}
	return level, true
}

func (b *builder) totalLimits(s *doc.Section) {
	unit := b.statement.tonnes
	t := doc.NewTable("Limits of the mean", "Metal", "Domain", b.classHeading(), "Tonnes ("+unit.Symbol+")", "Mean",
		"Standard error", "Lower limit", "Upper limit", "Lower (%)", "Upper (%)")
	share, normal := b.totalConfidence()
	level, scope, note := confidence(share), "with no cut-off", ""
	fits, aboveCutoff := b.fitTotals()
	if aboveCutoff {
		scope = "at or above " + b.cutoffText()
		note = " The limits take these blocks as given: they do not allow for the blocks having been chosen by their " +
			"estimates."
	}
	for i, d := range b.Totals.List {
		tonnes := doc.Missing()
		if fits[i].ok && (d.Class != "" || b.By == "") { // those of all the classes would add Inferred to the rest
			tonnes = line{rank: rank(d.Class)}.round(fits[i].tonnes, fits[i].tonnes, unit)
		}
		if !normal && !math.IsNaN(d.Lower) {
			d.Std = math.NaN() // skewed limits do not follow from it
		}
		row := t.Add(doc.Text(b.grades[d.Metal].heading()), doc.Text(d.Domain), doc.Text(d.Class), tonnes,
			doc.Round(d.Mean), doc.Round(d.Std), doc.Round(d.Lower), doc.Round(d.Upper),
			doc.Change(report.PercentChange(d.Mean, d.Lower)), doc.Change(report.PercentChange(d.Mean, d.Upper)))
		if row.Flagged, row.First = !fits[i].ok, i > 0 && d.Metal != b.Totals.List[i-1].Metal; row.Flagged {
			row.Cells[4] = row.Cells[4].Marked("*")
			t.Notes = appendNew(t.Notes, "* This total is not that of the reported blocks; see the warnings.")
		}
	}
	if s.Finding = b.totalFinding(scope, level); t.Notes != nil {
		s.Finding = "The total supplied is not that of these blocks; see the warnings."
	}
	if t.Notes != nil || len(t.Rows) > bodyRows {
		s.Say("%s", s.Finding)
	}
	whose := "the blocks of all classes, which together are no resource,"
	if b.By == "" {
		whose = "the blocks"
	} else if b.Totals.List[0].Class != "" {
		whose, note = "the blocks", note+b.provisionalNote()
	}
	if b.Estimate.Mass.Density.Column != "" {
		note += " These means are weighted by volume, and those of the resource by tonnes."
	}
	b.detail(s, len(t.Rows) <= bodyRows, "Limits by domain", "the limits of each metal in each domain").Tabulate(
		t.DropEmpty(), "The mean grade of "+whose+" "+scope+", and its limits "+level+"."+note)
}

// totalFinding sums up the limits of the first metal, in the best class that it has.
func (b *builder) totalFinding(scope, level string) string {
	first := slices.MinFunc(b.Totals.List, func(p, q Total) int { return classOrder(p.Class) - classOrder(q.Class) })
	var widths []float64
	for _, d := range b.Totals.List {
		width := 50 * (d.Upper - d.Lower) / math.Abs(d.Mean)
		if d.Metal == first.Metal && d.Class == first.Class && width < math.Inf(1) {
			if widths = append(widths, width); len(widths) == 1 {
				first = d
			}
		}
	}
	g, whose := b.grades[first.Metal], cmp.Or(first.Class, "the blocks")
	switch {
	case widths == nil:
		return "The standard error of the mean grade " + scope + "."
	case len(widths) > 1:
		errors := span(widths, func(x float64) string { return "±" + percent(doc.Significant(x, 2)) })
		return fmt.Sprintf("Domain by domain, the mean %s of %s %s has an error of %s, %s.", g.name, whose, scope,
			strings.TrimPrefix(errors, "from "), level)
	case first.Domain != "" && len(b.domains) > 1:
		whose += " in " + first.Domain
	}
	return fmt.Sprintf("For %s %s, the mean grade is %s, and between %s and %s %s.", whose, scope,
		g.of(doc.Round(first.Mean)), doc.Round(first.Lower), doc.Round(first.Upper), level)
}

// blockLimits gives the limits of a typical block of each class above the cut-off.
func (b *builder) blockLimits(s *doc.Section) {
	t := doc.NewTable("Limits of a block", "Metal", b.classHeading(), "Lower limit (%)", "Upper limit (%)")
	for _, metal := range b.Metals {
		if valuesOf(b.Estimate, metal.Name+Lower) == nil || valuesOf(b.Estimate, metal.Name+Upper) == nil {
			continue
		}
		medians := b.medians(func(e *blockmodel.Estimate, add func(int, float64, float64)) {
			grades := e.Model.Values[metal.Name]
			lower, upper := valuesOf(e, metal.Name+Lower), valuesOf(e, metal.Name+Upper)
			for i, row := range e.Rows {
				if grade := grades[row]; e.Grades[i] >= b.Cutoff && grade > 0 && lower[row] <= upper[row] {
					add(i, report.PercentChange(grade, lower[row]), report.PercentChange(grade, upper[row]))
				}
			}
		})
		first := len(t.Rows) > 0
		for n, class := range b.statement.classes {
			if !math.IsNaN(medians[n][0]) && slices.ContainsFunc(b.statement.lines, class.is) {
				t.Add(doc.Text(b.grades[metal.Name].name), doc.Text(class.label),
					doc.Change(medians[n][0]), doc.Change(medians[n][1])).First = first
				first = false
			}
		}
	}
	if t.Rows == nil {
		return
	}
	level := confidence(b.Method.BlockConfidence)
	if s.Finding == "" {
		s.Finding = "The limits of a single block's grade, " + level + "."
	}
	s.Tabulate(t, "The limits of the grade of one whole block, "+level+", as differences from its estimate: the "+
		"median, by tonnes, of the blocks above the cut-off. Many blocks together are known far better than one."+
		b.provisionalNote())
}
