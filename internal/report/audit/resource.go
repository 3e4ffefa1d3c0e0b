package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/format/table"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
)

const (
	metalsAcross = 5 // in one table; more would not fit the page
	partMark     = "†"
	noDomain     = "(no domain)"
)

func (b *builder) classLines(categories []category) (lines []line) {
	for _, c := range categories {
		l := b.newLine(c, b.amountOf(c, b.Cutoff), doc.Text(c.label))
		l.bold = b.statement.coded && slices.ContainsFunc(b.statement.headlines, c.is)
		l.first = c.rank == inferred && lines != nil
		lines = append(lines, l)
	}
	return lines
}

func (b *builder) resource(s *doc.Section) {
	st, above := &b.statement, "at or above "+b.cutoffText()
	b.page.Subtitle = fmt.Sprintf("Estimate in place, at a cut-off of %s. Tonnes are metric; lengths are in %s.",
		b.cutoffText(), b.lengthName())
	b.headlines()
	s.Finding = counted(b.survey.count, "estimated block") + ", " + b.classedBy() + "."
	what := "Estimated blocks "
	if st.coded {
		what = "Mineral resource "
	}
	if st.lines != nil {
		b.tabulateAmounts(s, "Resource", []string{b.classHeading()}, b.classLines(st.lines),
			what+above+"."+b.provisionalNote())
	}
	if b.page.Caveat = b.caveat(); b.page.Caveat != "" {
		s.Say("%s", b.page.Caveat)
	}
	if rules := b.Method.Rules; b.isProvisional() && len(rules) > 0 && len(rules) <= fewRules {
		s.Say("The rule: %s.", ruleSentence(rules))
	}
	s.Say("%s", b.rounding())
	s.Say("%s", b.basis())
	b.resourceByDomain(s, what+above)
	if st.outside != nil {
		b.tabulateAmounts(s, "No resource", []string{b.classHeading()}, b.classLines(st.outside),
			"Estimated blocks "+above+" that are no resource. They are in no total, and are not to be reported.")
	}
	b.warnOfPartMetals()
}

func (b *builder) resourceByDomain(s *doc.Section, what string) {
	st := &b.statement
	if st.byDomain == nil || st.lines == nil || !slices.ContainsFunc(st.byDomain.Groups, func(g report.Group) bool {
		first := st.byDomain.Groups[0].Labels
		return table.Key(g.Labels[len(first)-1]) != table.Key(first[len(first)-1])
	}) {
		return // one domain would repeat the table
	}
	var lines []line
	for _, domain := range append(slices.Clip(b.domains), "") {
		key, first := table.Key(domain), true
		for _, c := range st.lines {
			a := b.sum(st.byDomain, c, b.Cutoff, func(label string) bool { return table.Key(label) == key })
			if a.Tonnes > 0 {
				l := b.newLine(c, a, doc.Text(cmp.Or(domain, noDomain)), doc.Text(c.label))
				l.bold, l.first, first = len(c.keys) > 1, first && lines != nil, false
				lines = append(lines, l)
			}
		}
	}
	if lines != nil {
		s = b.detail(s, len(lines) <= 2*bodyRows, "Resource by domain", "the figures by domain")
		b.tabulateAmounts(s, "By domain", []string{"Domain", b.classHeading()}, lines,
			what+", by domain. A class with no tonnes has no row."+b.provisionalNote())
	}
}

// tabulateAmounts adds a table of tonnes, grades and metal, or several if the metals are many. There is no metal
// without the grade's unit.
func (b *builder) tabulateAmounts(s *doc.Section, name string, headings []string, lines []line, caption string) {
	st := &b.statement
	for first := 0; first < len(b.Metals); first += metalsAcross {
		t := doc.NewTable(name, headings...)
		for _, l := range lines {
			t.Rows = append(t.Rows, doc.Row{Cells: slices.Clone(l.labels), Bold: l.bold, First: l.first})
		}
		add := func(heading string, cell func(line) doc.Cell) {
			t.Columns = append(slices.Clip(t.Columns), heading)
			for i, l := range lines {
				t.Rows[i].Cells = append(t.Rows[i].Cells, cell(l))
			}
		}
		add("Tonnes ("+st.tonnes.Symbol+")", b.tonnesCell)
		if b.cutoffMetal() < 0 {
			add(b.grades[b.Estimate.Variable].heading(), func(l line) doc.Cell { return gradeCell(l.Grade(), l.rank) })
		}
		marked := func(l line, m int, c doc.Cell) doc.Cell {
			if share := l.share(m); share == 0 {
				t.Notes = appendNew(t.Notes, "A dash beside some tonnes is a metal that is not estimated in them.")
				return doc.Missing()
			} else if share < 1 {
				t.Notes = appendNew(t.Notes, partMark+" The metal is estimated in only part of these tonnes. "+
					"Its grade is that of this part, and no metal is counted in the rest.")
				return c.Marked(partMark)
			}
			return c
		}
		last := min(first+metalsAcross, len(b.Metals))
		for m := first; m < last; m++ {
			add(b.grades[b.Metals[m].Name].heading(), func(l line) doc.Cell {
				return marked(l, m, gradeCell(l.metals[m].Grade(), l.rank))
			})
		}
		for m := first; m < last; m++ {
			if metal := b.Metals[m]; metal.Unit != "" {
				add(b.grades[metal.Name].name+" metal ("+st.metals[m].Symbol+")", func(l line) doc.Cell {
					return marked(l, m, b.metalCell(l, m))
				})
			}
		}
		s.Tabulate(t, caption)
	}
}

func (b *builder) headlines() {
	st := &b.statement
	if st.headlines == nil {
		b.page.Headlines = []doc.Headline{{Label: "Mineral resource", Value: "none"}}
	}
	for _, c := range st.headlines[:min(len(st.headlines), 6)] {
		a, h := b.newLine(c, b.amountOf(c, b.Cutoff)), doc.Headline{Label: c.label, Value: "none"}
		if b.isProvisional() {
			h.Label += " (provisional)"
		}
		if a.Tonnes > 0 {
			h.Value = b.tonnesCell(a).String() + " " + st.tonnes.Symbol + " at " +
				b.grades[b.Estimate.Variable].of(gradeCell(a.Grade(), c.rank))
			h.Details = b.headlineMetals(a)
		}
		b.page.Headlines = append(b.page.Headlines, h)
	}
}

func (b *builder) headlineMetals(a line) (details []string) {
	for m, metal := range b.Metals {
		g, sum := b.grades[metal.Name], a.metals[m]
		var words []string
		if m != b.cutoffMetal() || len(b.Metals) > 1 {
			words = append(words, g.of(gradeCell(sum.Grade(), a.rank)))
		}
		if metal.Unit != "" {
			words = append(words, fmt.Sprintf("%s %s contained", b.metalCell(a, m), b.statement.metals[m].Symbol))
		}
		if share := a.share(m); share == 0 {
			words = []string{g.name + " is not estimated"}
		} else if share < 1 {
			words = append(words, "in "+shareText(share)+" of the tonnes")
		}
		if words != nil {
			details = append(details, strings.Join(words, ", "))
		}
	}
	return details
}

// shareText writes a share that is neither none nor all, and does not round it to either.
func shareText(share float64) string {
	switch {
	case share >= 0.995:
		return "over 99%"
	case share < 0.01:
		return "under 1%"
	}
	return percent(doc.Fixed(100*share, 0))
}

func (b *builder) warnOfPartMetals() {
	for m, metal := range b.Metals {
		var lacking []string
		for _, c := range b.statement.headlines {
			if share := b.amountOf(c, b.Cutoff).share(m); share == 0 {
				lacking = append(lacking, "all the tonnes of "+c.label)
			} else if share < 1 {
				lacking = append(lacking, shareText(1-share)+" of the tonnes of "+c.label)
			}
		}
		if lacking != nil {
			b.log.Warnf(report.PartlyEstimated, "%s lacks an estimate in %s: its grade and metal are those of the rest",
				metal.Name, list(lacking, 4))
		}
	}
}

func (b *builder) isProvisional() bool { return b.Provisional && b.By != "" }

func (b *builder) classHeading() string {
	switch {
	case b.By == "":
		return "Blocks"
	case b.isProvisional():
		return "Provisional class"
	case b.statement.coded || table.Key(b.By) == "class":
		return "Class"
	}
	return b.By
}

func (b *builder) classedBy() string {
	if b.By == "" {
		return "not classified"
	} else if b.isProvisional() {
		return "in provisional classes"
	}
	return "classed by the column “" + b.By + "”"
}

// provisionalNote ends a caption.
func (b *builder) provisionalNote() string {
	if b.isProvisional() {
		return " The classes are provisional."
	}
	return ""
}

// caveat says what keeps the figures from being a statement.
func (b *builder) caveat() string {
	var sentences []string
	switch st := &b.statement; {
	case b.By == "":
		return "The blocks are not classified, so these figures are not a mineral resource."
	case st.lines == nil:
		sentences = []string{"No block has a class, so there is no mineral resource."}
	case !st.coded:
		sentences = []string{"These are not the classes Measured, Indicated and Inferred of the reporting codes, " +
			"so they are not added up."}
	}
	if b.isProvisional() {
		sentences = append(sentences, "The classes are provisional: they come from an automatic rule (see "+
			"Classification), and the competent person decides them.")
	}
	return strings.Join(sentences, " ")
}

func (b *builder) rounding() string {
	text := "Figures are rounded to two or three digits, so they may not add up."
	if slices.ContainsFunc(b.statement.lines, func(c category) bool { return c.rank == inferred }) {
		text += " Inferred figures have two, and are added to no other class."
	}
	if b.statement.coded {
		text += " Mineral resources that are not mineral reserves do not have demonstrated economic viability."
	}
	return text
}

// basis says what the tonnes rest on, and what they do not allow for.
func (b *builder) basis() string {
	e, text := b.Estimate, "The blocks measure "
	if b.survey.shortest != b.survey.longest {
		text += "up to "
	}
	text += report.SizeText(b.survey.longest, e.Dim) + " " + b.lengthSymbol() + "."
	text += attributeText("thickness", e.Mass.Thickness, b.lengthSymbol())
	text += attributeText("density", e.Mass.Density, "t/m³")
	if b.survey.partial {
		text += " Each block counts for its fraction inside the boundaries."
	}
	if where := strings.Join(b.Where, " and "); where != "" {
		text += " Only the blocks where " + where + " are reported."
	}
	if all, estimated := b.survey.blocks, b.survey.estimated; estimated < all {
		text += fmt.Sprintf(" Left out, with no estimate: %s of %s blocks.", doc.Count(all-estimated), doc.Count(all))
	}
	for _, formula := range b.Method.Formulas {
		text += " " + formula + "."
	}
	var bare []string
	for _, m := range b.Metals {
		if m.Unit == "" {
			bare = append(bare, m.Name)
		}
	}
	if bare != nil {
		text += " The unit of " + list(bare, 6) + " was not stated, so no metal is given."
	}
	if slices.ContainsFunc(b.Metals, func(m Metal) bool { return m.Unit == report.GramsPerTonne }) {
		text += " Ounces are troy."
	}
	return text + b.economicTest()
}

func attributeText(name string, a blockmodel.Attribute, unit string) string {
	switch {
	case a.Column != "":
		return fmt.Sprintf(" The %s, in %s, comes from the column “%s”.", name, unit, a.Column)
	case a.Given():
		return fmt.Sprintf(" The %s is taken as %s %s.", name, doc.Exact(a.Value), unit)
	}
	return ""
}
