package audit

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/plot"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
)

// The classes of the reporting codes (JORC, NI 43-101) in their order, then those of other names, then none.
const (
	measured = iota
	indicated
	inferred
	otherClass
	unclassified
)

const (
	measuredAndIndicated = "Measured and Indicated"
	curveSteps           = 60
)

// classKey is the same for all the spellings of a class, and for both ways of having none.
func classKey(label string) string { return cmp.Or(table.Key(label), "unclassified") }

func rank(label string) int {
	key := classKey(label)
	if key == "unclassified" {
		return unclassified
	}
	return slices.Index([]string{"measured", "indicated", "inferred", key}, key)
}

// category is a line of a statement: a class, or Measured and Indicated.
type category struct {
	label  string
	keys   []string // of its classes
	rank   int
	colour color.NRGBA // the same in every figure, and for the classes of the codes in every report
}

func (c category) holds(label string) bool { return slices.Contains(c.keys, classKey(label)) }

var classColours = map[int]color.NRGBA{
	measured: plot.Colour(2), indicated: plot.Colour(0), inferred: plot.Colour(4), unclassified: {150, 150, 150, 255},
}

// otherColour is that of the nth class of another name, and darker each time the colours repeat.
func otherColour(n int) color.NRGBA {
	c := []color.NRGBA{
		plot.Colour(3), plot.Colour(5), plot.Colour(1), {0x78, 0x5e, 0xf0, 0xff}, {0xf0, 0xe4, 0x42, 0xff},
		{0x99, 0xcc, 0x66, 0xff}, {0xa6, 0x76, 0x1d, 0xff},
	}[n%7]
	shade := func(x uint8) uint8 { return uint8(int(x) * (10 - 3*(n/7)) / 10) }
	return color.NRGBA{shade(c.R), shade(c.G), shade(c.B), 0xff}
}

// statement holds the sums of a resource, and how they are set out.
type statement struct {
	classes   []category // each class of the blocks, in order
	lines     []category // of the resource table
	headlines []category // those that no other line takes in
	outside   []category // the classes that are no resource
	coded     bool       // the lines are classes of the codes

	byClass  *report.TonnageResult // at the cut-offs of the curves, which hold those of the tables
	byDomain *report.TonnageResult // by class and domain, at the cut-off; nil if there are no domains

	tonnes doc.Multiple
	metals []doc.Multiple
}

// sumResource sums the blocks by class, and by class and domain.
func (b *builder) sumResource() (err error) {
	st := &b.statement
	if err := b.findClasses(); err != nil {
		return err
	}
	st.arrange(b.By != "")
	low, high := b.Cutoffs[0], slices.Max(b.Cutoffs)
	if low == high {
		low, high = min(low, b.round[0]), max(high, slices.Max(b.round))
	}
	cutoffs := append(floats.Span(make([]float64, curveSteps+1), low, high), b.Cutoffs...)
	var by []string
	if b.By != "" {
		by = []string{b.By}
	}
	if st.byClass, err = b.tonnage(by, slices.Compact(slices.Sorted(slices.Values(cutoffs)))); err != nil {
		return err
	}
	if b.DomainColumn != "" {
		st.byDomain, err = b.tonnage(append(by, b.DomainColumn), []float64{b.Cutoff})
	}
	b.chooseUnits()
	return err
}

func (b *builder) tonnage(by []string, cutoffs []float64) (*report.TonnageResult, error) {
	e := b.Estimate
	o := report.TonnageOptions{Variable: e.Variable, Mass: e.Mass, By: by}
	o.Cutoffs = cutoffs
	for _, m := range b.Metals {
		o.Metals = append(o.Metals, m.Metal)
	}
	r, log, err := report.Tonnage(b.source(), o)
	// The resource has its own warning of that, which is of its own tonnes.
	b.collect(slices.DeleteFunc(log, func(m diag.Message) bool { return m.Code == report.PartlyEstimated }))
	return r, err
}

func (b *builder) findClasses() error {
	st, m := &b.statement, b.Estimate.Model
	if b.By == "" {
		st.classes = []category{{"All estimated blocks", []string{classKey("")}, unclassified, plot.Colour(0)}}
		return nil
	}
	keys := map[string]bool{}
	for _, label := range b.survey.classes.List {
		if !keys[classKey(label)] {
			keys[classKey(label)] = true
			st.classes = append(st.classes, category{label: label, keys: []string{classKey(label)}, rank: rank(label)})
		}
	}
	if n := len(keys); n > report.MaxCurves {
		err := m.Errorf(-1, b.By, "there are %d classes, over the limit of %d", n, report.MaxCurves)
		return TooManyClasses.Wrap(err)
	}
	slices.SortFunc(st.classes, func(c, d category) int {
		return cmp.Or(c.rank-d.rank, table.CompareLabels(c.keys[0], d.keys[0]))
	})
	others := 0
	for i := range st.classes {
		c := &st.classes[i]
		if c.colour = classColours[c.rank]; c.rank == otherClass {
			c.colour, others = otherColour(others), others+1
		} else {
			c.label = []string{"Measured", "Indicated", "Inferred", "", "Unclassified"}[c.rank]
		}
	}
	return nil
}

// arrange settles the lines of the statement. The only sum is that of Measured and Indicated.
func (st *statement) arrange(classed bool) {
	st.coded = st.classes[0].rank < otherClass
	for _, c := range st.classes {
		if classed && c.rank == unclassified || st.coded && c.rank == otherClass || c.label == outsideShell {
			st.outside = append(st.outside, c)
			continue
		}
		st.lines, st.headlines = append(st.lines, c), append(st.headlines, c)
		if first := st.lines[0]; c.rank == indicated && first.rank == measured {
			both := category{measuredAndIndicated, slices.Concat(first.keys, c.keys), indicated, plot.Ink()}
			st.lines, st.headlines = append(st.lines, both), []category{both}
		}
	}
}

// amount is the sum of some blocks above a cut-off.
type amount struct {
	report.Total                // of the grade that the cut-off is on
	metals       []report.Total // each is of the blocks that have it
}

func addTo(sum *report.Total, more report.Total) {
	sum.Volume, sum.Tonnes, sum.Content = sum.Volume+more.Volume, sum.Tonnes+more.Tonnes, sum.Content+more.Content
}

// sum adds up the groups of a category at a cut-off, or only those whose domains are kept.
func (b *builder) sum(r *report.TonnageResult, c category, cutoff float64, keep func(domain string) bool) amount {
	a, at := amount{report.Total{Cutoff: cutoff}, make([]report.Total, len(b.Metals))}, slices.Index(r.Cutoffs, cutoff)
	for _, g := range r.Groups {
		if b.By != "" && !c.holds(g.Labels[0]) || keep != nil && !keep(g.Labels[len(g.Labels)-1]) {
			continue
		}
		addTo(&a.Total, g.Sums[at].Mean)
		for m := range a.metals {
			addTo(&a.metals[m], r.MetalSum(g, m, at))
		}
	}
	return a
}

func (b *builder) amountOf(c category, cutoff float64) amount {
	return b.sum(b.statement.byClass, c, cutoff, nil)
}

// share returns that of the tonnes in which metal m is estimated; it is 1 if there are none.
func (a amount) share(m int) float64 {
	if !(a.metals[m].Tonnes < a.Tonnes*(1-1e-9)) {
		return 1
	}
	return a.metals[m].Tonnes / a.Tonnes
}

// chooseUnits takes for all the tables those that suit the resource.
func (b *builder) chooseUnits() {
	st := &b.statement
	var tonnes float64
	metals := make([]float64, len(b.Metals))
	for _, c := range slices.Concat(st.headlines, st.outside) {
		if a := b.amountOf(c, b.Cutoff); tonnes == 0 || slices.ContainsFunc(st.headlines, c.is) {
			tonnes = max(tonnes, a.Tonnes)
			for m, metal := range b.Metals {
				metals[m] = max(metals[m], math.Abs(metal.Unit.Metal(a.metals[m].Content)))
			}
		}
	}
	st.tonnes = doc.MultipleFor("t", cmp.Or(tonnes, b.survey.tonnes))
	for m, metal := range b.Metals {
		if metal.Unit != report.GramsPerTonne && metals[m] < 1e7 { // metal is quoted in kt up to thousands of them
			metals[m] = min(metals[m], 1e5)
		}
		st.metals = append(st.metals, doc.MultipleFor(metal.Unit.MetalSymbol(), metals[m]))
	}
}

func (c category) is(other category) bool { return c.label == other.label }

// line is a row of a table of amounts.
type line struct {
	labels []doc.Cell
	amount
	whole       amount // of the headline that the line is part of, at the reported cut-off
	rank        int
	bold, first bool
}

func (b *builder) newLine(c category, a amount, labels ...doc.Cell) line {
	l := line{labels: labels, amount: a, rank: c.rank}
	if i := slices.IndexFunc(b.statement.headlines, func(h category) bool { return h.holds(c.keys[0]) }); i >= 0 {
		c = b.statement.headlines[i]
	}
	l.whole = b.amountOf(c, b.Cutoff)
	return l
}

// round rounds tonnes or metal as a statement does. The parts of a whole stop at its third digit, but each has two
// digits at least, and Inferred has no more than two.
func (l line) round(x, whole float64, unit doc.Multiple) doc.Cell {
	digits := 3
	if l.rank == inferred || math.Floor(math.Log10(math.Abs(x))) < math.Floor(math.Log10(math.Abs(whole))) {
		digits = 2
	}
	return doc.Significant(x/unit.Size, digits)
}

func (b *builder) tonnesCell(l line) doc.Cell {
	return l.round(l.Tonnes, l.whole.Tonnes, b.statement.tonnes)
}

func (b *builder) metalCell(l line, m int) doc.Cell {
	metal := b.Metals[m].Unit.Metal
	return l.round(metal(l.metals[m].Content), metal(l.whole.metals[m].Content), b.statement.metals[m])
}

// gradeCell rounds a grade of a statement: to two digits under 1 and for Inferred, and otherwise to three.
func gradeCell(grade float64, rank int) doc.Cell {
	if rank == inferred || math.Abs(grade) < 0.995 {
		return doc.Significant(grade, 2)
	} else if math.Abs(grade) < 1 {
		return doc.Fixed(grade, 2)
	}
	return doc.Round(grade)
}
