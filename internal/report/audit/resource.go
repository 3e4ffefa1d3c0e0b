package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/report"
)

// The classes of the reporting codes (JORC, NI 43-101), in their order; other names follow.
const (
	measured = iota
	indicated
	inferred
	otherClass
)

func rank(label string) int {
	return slices.Index([]string{"measured", "indicated", "inferred", table.Key(label)}, table.Key(label))
}

// sumClasses sums the blocks by class, or as one group if there are none.
func (b *builder) sumClasses() error {
	e, classes := b.Estimate, map[string]bool{}
	if labels := e.Model.Labels[b.By]; labels != nil {
		for _, i := range e.Model.Estimated {
			classes[table.Key(labels[i])] = true
		}
	}
	if len(classes) > report.MaxCurves {
		err := e.Model.Errorf(-1, b.By, "there are %d classes, over the limit of %d", len(classes), report.MaxCurves)
		return TooManyClasses.Wrap(err)
	}
	options := report.TonnageOptions{CurveOptions: b.CurveOptions, Variable: e.Variable, Mass: e.Mass, Plot: true}
	if b.By != "" {
		options.By = []string{b.By}
	}
	r, log, err := report.Tonnage(e.Model, options)
	if b.collect(log); err != nil {
		return err
	}
	slices.SortStableFunc(r.Groups, func(g, h report.Group) int { return rank(classOf(g)) - rank(classOf(h)) })
	if last := r.Groups[len(r.Groups)-1]; b.By != "" {
		last.Labels[0] = cmp.Or(last.Labels[0], "Unclassified")
	}
	b.tonnage = r
	return nil
}

const allBlocks = "All estimated blocks"

func classOf(g report.Group) string {
	if len(g.Labels) == 0 {
		return allBlocks
	}
	return g.Labels[0]
}

// resourceLine is a row of the resource table.
type resourceLine struct {
	label           string
	sum             report.Total
	total, headline bool
}

// resourceLines adds the totals to the classes. The reporting codes forbid adding Inferred to the others.
func resourceLines(classes []report.Group, cutoff int) (lines []resourceLine) {
	has := map[int]bool{}
	for _, class := range classes {
		has[rank(classOf(class))] = true
	}
	coded, both := len(has) > 1 || !has[otherClass], has[measured] && has[indicated]
	var running report.Total
	for _, class := range classes {
		sum, rank := class.Sums[cutoff].Mean, rank(classOf(class))
		running.Tonnes, running.Content = running.Tonnes+sum.Tonnes, running.Content+sum.Content
		headline := len(classes) == 1 || rank == inferred || rank < inferred && !both
		if lines = append(lines, resourceLine{classOf(class), sum, false, headline}); rank == indicated && both {
			lines = append(lines, resourceLine{"Measured and Indicated", running, true, true})
		}
	}
	if !coded && len(classes) > 1 {
		lines = append(lines, resourceLine{allBlocks, running, true, true})
	}
	return lines
}

func (b *builder) resource(s *Section) {
	cutoff, heading, classed := b.withUnit(output.JoinNumbers(b.Cutoff)), "Blocks", "not classified"
	if b.By != "" {
		heading, classed = b.By, "classed by the column “"+b.By+"”"
	}
	if b.By == "class" {
		heading = "Class"
	}
	lines := resourceLines(b.tonnage.Groups, slices.Index(b.Cutoffs, b.Cutoff))
	t := b.amounts(heading, lines, report.Curve(b.Estimate, []float64{b.Cutoff})[0])
	b.page.Subtitle = fmt.Sprintf("Estimate in place, at a cut-off of %s. Tonnes are metric; lengths are in %s.",
		cutoff, b.lengthName())
	s.Finding = fmt.Sprintf("%s estimated blocks, %s.", count(len(b.Estimate.Grades)), classed)
	s.tabulate(t, "Blocks at or above "+cutoff+". Figures are rounded to three digits, so they may not add up.")
	s.say("%s", b.basis())
}

// basis says what the tonnes rest on, and what they do not allow for.
func (b *builder) basis() string {
	e, text := b.Estimate, "The blocks measure "
	if slices.ContainsFunc(e.Sizes, func(size geom.Vec) bool { return size != e.Sizes[0] }) {
		text += "up to "
	}
	text += report.SizeText(e.Largest(), e.Dim) + " " + b.lengthSymbol() + "."
	text += attributeText("thickness", e.Mass.Thickness, b.lengthSymbol())
	text += attributeText("density", e.Mass.Density, "t/m³")
	if e.Model.Fractions != nil {
		text += " Each block counts for its fraction inside the boundaries."
	}
	if where := strings.Join(b.Where, " and "); where != "" {
		text += " Only the blocks where " + where + " are reported."
	}
	if all, estimated := len(e.Model.Tonnes), len(e.Model.Estimated); estimated < all {
		text += fmt.Sprintf(" Left out, with no estimate: %s of %s blocks.", count(all-estimated), count(all))
	}
	switch b.Unit {
	case "":
		text += " The unit of the grade was not stated, so no metal is given."
	case report.GramsPerTonne:
		text += " Ounces are troy."
	}
	return text + " This report applies no dilution, mining loss, recovery or economic test."
}

func attributeText(name string, a blockmodel.Attribute, unit string) string {
	switch {
	case a.Column != "":
		return fmt.Sprintf(" The %s, in %s, comes from the column “%s”.", name, unit, a.Column)
	case a.Given():
		return fmt.Sprintf(" The %s is taken as %s %s.", name, output.JoinNumbers(a.Value), unit)
	}
	return ""
}

func (b *builder) gradeTonnage(s *Section) {
	var lines []resourceLine
	for _, sum := range report.Curve(b.Estimate, b.Cutoffs) {
		lines = append(lines, resourceLine{label: b.cutoffText(sum.Cutoff), sum: sum, total: sum.Cutoff == b.Cutoff})
	}
	s.Finding = fmt.Sprintf("The effect of the cut-off, from %s to %s.",
		b.cutoffText(b.Cutoffs[0]), b.withUnit(b.cutoffText(slices.Max(b.Cutoffs))))
	s.tabulate(b.amounts(b.headed("Cut-off"), lines, lines[0].sum),
		"All estimated blocks, whatever their class, to show the effect of the cut-off. The reported one is in bold.")
	s.show(fitted(b.tonnage.Figure(), 3, 210), "Tonnes, grade and metal above each cut-off.")
}

// amounts makes a table of sums, in units that suit the greatest, and puts their headlines on the page.
// There is no metal without the grade's unit.
func (b *builder) amounts(heading string, lines []resourceLine, greatest report.Total) *Table {
	symbol, variable := b.Unit.MetalSymbol(), b.Estimate.Variable
	tonnes, metal := multipleFor("t", greatest.Tonnes), multipleFor(symbol, b.Unit.Metal(greatest.Content))
	t := newTable(1, heading, "Tonnes ("+tonnes.symbol+")", b.headed(variable))
	if b.Unit != "" {
		t.Columns = append(t.Columns, "Contained "+variable+" ("+metal.symbol+")")
	}
	for _, line := range lines {
		grade, contained := round(line.sum.Grade()), b.Unit.Metal(line.sum.Content)
		cells := []string{line.label, tonnes.number(line.sum.Tonnes), grade, metal.number(contained)}
		t.Rows = append(t.Rows, Row{cells[:len(t.Columns)], line.total})
		h := Headline{line.label, tonnes.text(line.sum.Tonnes) + " at " + b.withUnit(grade), ""}
		if line.sum.Tonnes == 0 {
			h.Value = "none"
		} else if b.Unit != "" {
			h.Detail = metal.text(contained) + " contained"
		}
		if line.headline {
			b.page.Headlines = append(b.page.Headlines, h)
		}
	}
	return t
}
