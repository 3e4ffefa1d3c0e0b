package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/report"
	"geostat/internal/report/audit"
)

// The classes of the reporting codes, in their order; other names follow.
const (
	auditMeasured = iota
	auditIndicated
	auditInferred
	auditOtherClass
)

const auditUnclassified = "Unclassified"

func auditRank(label string) int {
	return slices.Index([]string{"measured", "indicated", "inferred", table.Key(label)}, table.Key(label))
}

// groupClasses sorts the blocks into their classes, or into one group if there are none.
func (s *auditStudy) groupClasses() error {
	b := s.estimate
	t, groups := b.model.table, []blockGroup{{label: "All estimated blocks", rows: b.model.estimated}}
	if col, ok := t.Find("class"); ok && s.by == "" {
		s.by = t.Header[col]
	}
	if s.by != "" {
		col, err := t.Column(s.by)
		if err != nil {
			return err
		}
		if groups = b.model.groupBy(col); len(groups) > audit.MaxClasses {
			return t.Errorf(-1, col, "there are %d classes, over the limit of %d; name another column with --by", len(groups), audit.MaxClasses)
		}
		slices.SortStableFunc(groups, func(g, h blockGroup) int { return auditRank(g.label) - auditRank(h.label) })
		last := &groups[len(groups)-1]
		last.label = cmp.Or(last.label, auditUnclassified)
	}
	weights := report.Blocks{Volumes: make([]float64, t.Len()), Tonnes: make([]float64, t.Len())}
	for i, row := range b.rows {
		weights.Volumes[row], weights.Tonnes[row] = b.mass.Volumes[i], b.mass.Tonnes[i]
	}
	s.tonnage = &tonnageStudy{
		tonnageOptions: &tonnageOptions{blocks: s.blocks, mass: s.mass, variable: s.variable, gradeUnit: s.gradeUnit, by: s.by, cutoffs: s.cutoffs},
		model:          b.model, weights: weights, groups: groups,
	}
	return nil
}

func (s *auditStudy) settleCutoffs() {
	if len(s.cutoffs) == 0 {
		if s.cutoffs = s.estimate.evenCutoffs(); math.IsNaN(s.cutoff) {
			s.cutoff = 0
		}
	} else if math.IsNaN(s.cutoff) {
		s.cutoff = slices.Min(s.cutoffs)
	}
	s.cutoffs = slices.Compact(slices.Sorted(slices.Values(append(s.cutoffs, s.cutoff))))
}

// auditLine is a row of the resource table.
type auditLine struct {
	label           string
	sum             report.Total
	total, headline bool
}

// auditLines adds the totals to the classes. The reporting codes forbid adding Inferred to the others.
func auditLines(curves []tonnageCurve) (lines []auditLine) {
	ofRank := map[int]bool{}
	for _, c := range curves {
		ofRank[auditRank(c.label)] = true
	}
	coded, both := len(ofRank) > 1 || !ofRank[auditOtherClass], ofRank[auditMeasured] && ofRank[auditIndicated]
	var running report.Total
	for _, c := range curves {
		sum, rank := c.sums[0].Mean, auditRank(c.label)
		running.Tonnes, running.Content = running.Tonnes+sum.Tonnes, running.Content+sum.Content
		lines = append(lines, auditLine{c.label, sum, false, len(curves) == 1 || rank == auditInferred || rank < auditInferred && !both})
		if rank == auditIndicated && both {
			lines = append(lines, auditLine{"Measured and Indicated", running, true, true})
		}
	}
	if !coded && len(curves) > 1 {
		lines = append(lines, auditLine{"All estimated blocks", running, true, true})
	}
	return lines
}

func (s *auditStudy) resource() error {
	s.settleCutoffs()
	if err := s.groupClasses(); err != nil {
		return err
	}
	review := tonnageReview{lowest: min(0, s.cutoffs[0])}
	curves, err := s.tonnage.curves([]float64{s.cutoff}, review.add)
	if err != nil {
		return err
	}
	review.print(s.app, s.tonnage)
	cutoff := s.withUnit(output.JoinNumbers(s.cutoff))
	units := s.amounts(s.estimate.curve([]float64{s.cutoff})[0])
	t := units.table(cmp.Or(s.by, "Blocks"))
	if s.by == "class" {
		t.Columns[0] = "Class"
	}
	for _, line := range auditLines(curves) {
		if units.add(t, line.label, line.sum, line.total); line.headline {
			s.page.Headlines = append(s.page.Headlines, units.headline(line.label, line.sum))
		}
	}
	s.page.Subtitle = fmt.Sprintf("Estimate in place, at a cut-off of %s. Tonnes are metric; lengths are in %s.", cutoff, s.lengthName())
	section := s.page.Section("Resource")
	section.Finding = fmt.Sprintf("%s estimated blocks, not classified.", audit.Count(len(s.estimate.rows)))
	if s.by != "" {
		section.Finding = fmt.Sprintf("%s estimated blocks, classed by the column “%s”.", audit.Count(len(s.estimate.rows)), s.by)
	}
	section.Tabulate(t, fmt.Sprintf("Blocks at or above %s. Figures are rounded to three digits, so they may not add up.", cutoff))
	section.Say("%s", s.basis())
	return nil
}

func (s *auditStudy) lengthName() string {
	if report.LengthUnit(s.mass.lengthUnit) == report.Foot {
		return "feet"
	}
	return "metres"
}

// basis says what the tonnes rest on, and what they do not allow for.
func (s *auditStudy) basis() string {
	b := s.estimate
	size := "The blocks measure "
	for _, sides := range b.Sizes {
		if sides != b.Sizes[0] {
			size = "The blocks measure up to "
		}
	}
	words := []string{size + strings.ReplaceAll(output.Place(b.Largest(), b.dim), ",", " × ") + " " + s.mass.lengthUnit + "."}
	for _, setting := range [][3]string{{"thickness", s.mass.thickness, s.mass.lengthUnit}, {"density", s.mass.density, "t/m³"}} {
		if _, err := cli.ParseNumber(setting[1]); err == nil {
			words = append(words, fmt.Sprintf("The %s is taken as %s %s.", setting[0], setting[1], setting[2]))
		} else if setting[1] != "" {
			words = append(words, fmt.Sprintf("The %s, in %s, comes from the column “%s”.", setting[0], setting[2], setting[1]))
		}
	}
	if _, ok := b.model.table.Find("fraction"); ok {
		words = append(words, "Each block counts for its fraction inside the boundaries.")
	}
	if where := strings.Join(s.blocks.where, " and "); where != "" {
		words = append(words, "Only the blocks where "+where+" are reported.")
	}
	if left := b.model.table.Len() - len(b.model.estimated); left > 0 {
		words = append(words, fmt.Sprintf("Left out for want of an estimate: %s of %s blocks.", audit.Count(left), audit.Count(b.model.table.Len())))
	}
	if s.gradeUnit == "" {
		words = append(words, "The unit of the grade was not stated, so no metal is given.")
	} else if s.tonnage.unit() == report.GramsPerTonne {
		words = append(words, "Ounces are troy.")
	}
	return strings.Join(append(words, "This report applies no dilution, mining loss, recovery or economic test."), " ")
}

func (s *auditStudy) gradeTonnage() error {
	sums := s.estimate.curve(s.cutoffs)
	units := s.amounts(sums[0])
	t := units.table("Cut-off (" + s.unitSymbol() + ")")
	for _, sum := range sums {
		units.add(t, s.cutoffText(sum.Cutoff), sum, sum.Cutoff == s.cutoff)
	}
	figure, err := s.tonnage.figure()
	if err != nil {
		return err
	}
	section := s.page.Section("Grade and tonnage")
	section.Finding = fmt.Sprintf("The effect of the cut-off, from %s to %s.", s.cutoffText(s.cutoffs[0]), s.withUnit(s.cutoffText(s.cutoffs[len(sums)-1])))
	section.Tabulate(t, "All estimated blocks, whatever their class, to show the effect of the cut-off. The reported one is in bold.")
	section.Show(auditSized(figure, 3, 210), "Tonnes, grade and metal above each cut-off.")
	return nil
}
