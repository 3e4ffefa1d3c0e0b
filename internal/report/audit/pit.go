package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/pit"
	doc "geostat/internal/report/audit/document"
	"geostat/internal/report/audit/drawing"
)

// NotPitTable is the code of the error for a table that the optimisation of a pit did not write.
const NotPitTable diag.Code = "not-pit-table"

// outsideShell takes the place of the class of a block that the shell of the resource does not hold.
const outsideShell = "Outside the pit shell"

// Pit is an optimised shell, with the tables of its job. Any part may be left out.
type Pit struct {
	Column                                string // of the blocks: 1 within the shell of the resource
	Assumptions                           [][2]string
	Surfaces                              []drawing.Shell
	Shells, Reserve, Reconciliation, Risk *table.Table
}

func (p *Pit) given() bool {
	return p.Column != "" || p.Shells != nil || p.Reserve != nil || p.Reconciliation != nil || p.Risk != nil
}

func (b *builder) economicTest() string {
	if b.Pit.Column != "" {
		return " The resource is limited to an optimised pit shell, and has no dilution or mining loss."
	}
	return " This report applies no dilution, mining loss, recovery or economic test."
}

// results reads the columns of a table of results, and keeps the first error.
type results struct {
	*table.Table
	err   *error
	first map[string]float64 // numbers that stand in for those of the first row
}

func (r results) column(name string) (int, bool) {
	col, err := r.Column(name)
	if err != nil && *r.err == nil {
		*r.err = NotPitTable.Wrap(err)
	}
	return col, err == nil
}

func (r results) text(row int, name string) string {
	if col, ok := r.column(name); ok {
		return r.Text(row, col)
	}
	return ""
}

func (r results) number(row int, name string) float64 {
	if x, replaced := r.first[name]; replaced && row == 0 {
		return x
	}
	if col, ok := r.column(name); ok {
		if x, isNumber := r.Number(row, col); isNumber {
			return x
		}
	}
	return math.NaN()
}

func (r results) greatest(name string) (most float64) {
	for row := range r.Len() {
		if x := math.Abs(r.number(row, name)); x > most {
			most = x
		}
	}
	return most
}

func (b *builder) pitSection(s *doc.Section) {
	p := &b.Pit
	s.Finding = "An optimised shell, which is not a mine design."
	s.Say("The shell is the pit of greatest undiscounted value. It is not a mine design: it has no ramps, berms, " +
		"least mining width or schedule. A public reserve needs those, and the other modifying factors.")
	if p.Assumptions != nil {
		t := doc.NewTable("Pit assumptions", "Assumption", "Value")
		for _, a := range p.Assumptions {
			t.Add(doc.Text(a[0]), doc.Text(a[1]))
		}
		s.Tabulate(t, "What the optimisation was given. Prices and costs are in one currency, by the tonne.")
	}
	for _, part := range []struct {
		table *table.Table
		add   func(*doc.Section, results)
	}{{p.Reserve, b.reserve}, {p.Reconciliation, b.reconciliation}, {p.Shells, b.shells}, {p.Risk, b.risk}} {
		if part.table != nil {
			part.add(s, results{Table: part.table, err: &b.fault})
		}
	}
}

// oreTable returns a table of the tonnes, grades and metal in some results, after a column of labels.
func (b *builder) oreTable(name, heading string, r results, label func(row int) doc.Cell, tonnes string,
	withMetal bool) *doc.Table {
	t := doc.NewTable(name, heading)
	for row := range r.Len() {
		t.Add(label(row))
	}
	addAmount(t, r, tonnes, "Tonnes", "t")
	metals := slices.DeleteFunc(slices.Clone(b.Metals), func(m Metal) bool {
		_, has := r.Find(m.Name + "_grade")
		return !has
	})
	for _, m := range metals {
		addColumn(t, b.grades[m.Name].heading(), func(row int) doc.Cell {
			return gradeCell(r.number(row, m.Name+"_grade"), measured)
		})
	}
	for _, m := range metals {
		if m.Unit != "" && withMetal {
			addAmount(t, r, m.Name+"_metal", b.grades[m.Name].name+" metal", m.Unit.MetalSymbol())
		}
	}
	return t
}

func addColumn(t *doc.Table, heading string, cell func(row int) doc.Cell) {
	t.Columns = append(t.Columns, heading)
	for row := range t.Rows {
		t.Rows[row].Cells = append(t.Rows[row].Cells, cell(row))
	}
}

func addAmount(t *doc.Table, r results, column, heading, symbol string) {
	unit := doc.MultipleFor(symbol, r.greatest(column))
	addColumn(t, heading+" ("+unit.Symbol+")", func(row int) doc.Cell {
		return doc.Round(r.number(row, column) / unit.Size)
	})
}

func (b *builder) reserve(s *doc.Section, r results) {
	t := b.oreTable("Reserve", "Class", r, func(row int) doc.Cell { return doc.Text(r.text(row, "class")) },
		"tonnes", true)
	total := r.Len() - 1
	if total < 0 {
		return
	}
	t.Rows[total].Bold = true
	tonnes := doc.MultipleFor("t", r.greatest("tonnes"))
	amount := func(column string) string {
		return doc.Round(r.number(total, column)/tonnes.Size).String() + " " + tonnes.Symbol
	}
	s.Finding = "A reserve of " + amount("tonnes") + " in an optimised shell, which is not a mine design."
	s.Tabulate(t, fmt.Sprintf("The reserve in the optimised shell, as it would reach the mill. It comes from the "+
		"Measured and Indicated blocks, and is not additional to the resource. The waste is %s, the strip ratio %s, "+
		"and the undiscounted value %s million.%s",
		amount("waste_tonnes"), doc.Fixed(r.number(total, "strip_ratio"), 1),
		doc.Round(r.number(total, "value")/1e6), b.provisionalNote()))
}

// reconciliation starts from the Measured and Indicated resource, since the steps before that add Inferred to it.
func (b *builder) reconciliation(s *doc.Section, r results) {
	sums, rest := map[string]float64{}, []int(nil)
	for row := range r.Len() {
		if rest != nil {
			rest = append(rest, row)
			continue
		}
		if r.text(row, "kind") == "total" {
			clear(sums)
		}
		for _, column := range r.Header {
			if column == "tonnes" || strings.HasSuffix(column, "_metal") {
				sums[column] += r.number(row, column)
			}
		}
		if r.text(row, "step") == pit.InferredStep {
			rest = []int{row}
		}
	}
	if rest == nil {
		*r.err = cmp.Or(*r.err, NotPitTable.Wrap(r.Errorf(-1, -1, "there is no step %s", pit.InferredStep)))
		return
	}
	for _, m := range b.Metals {
		sums[m.Name+"_grade"] = sums[m.Name+"_metal"] / m.Unit.Metal(sums["tonnes"])
	}
	r.Table, r.first = r.Subset(rest), sums
	t := b.oreTable("Reconciliation", "Step", r, func(row int) doc.Cell { return doc.Text(r.text(row, "step")) },
		"tonnes", true)
	for row := range t.Rows {
		t.Rows[row].Bold = row == 0 || r.text(row, "kind") == "total"
	}
	t.Rows[0].Cells[0] = doc.Text(measuredAndIndicated + " resource")
	s.Tabulate(t, "From the resource to the reserve. Each bold row is the one before it plus the changes between.")
}

func (b *builder) shells(s *doc.Section, r results) {
	shells, err := pit.ReadShells(r.Table)
	if err != nil {
		*r.err = NotPitTable.Wrap(err)
		return
	}
	t := b.oreTable("Shells", "Revenue factor", r, func(row int) doc.Cell { return doc.Exact(r.number(row, "shell")) },
		"ore_tonnes", false)
	addAmount(t, r, "waste_tonnes", "Waste", "t")
	addColumn(t, "Strip ratio", func(row int) doc.Cell { return doc.Fixed(r.number(row, "strip_ratio"), 1) })
	addColumn(t, "Value (millions)", func(row int) doc.Cell { return doc.Round(r.number(row, "value") / 1e6) })
	for row, shell := range shells.Shells {
		t.Rows[row].Bold = shell.Chosen
	}
	s.Tabulate(t, "The ore and the waste of each shell, at the prices given. The chosen one is in bold. "+
		"They show the effect of the price, and are not statements.")
	if len(shells.Shells) > 1 {
		for k, m := range shells.Metals {
			shells.Metals[k].Name = b.grades[m.Name].name
		}
		figure := shells.Figure()
		figure.Title = ""
		s.Show(fitted(figure, 3, 175), "The nested shells, by the factor on the revenue at which each is the best pit.")
	}
}

func (b *builder) risk(s *doc.Section, r results) {
	t := doc.NewTable("Risk", "Quantity", "Planned", "Mean", "P10", "P50", "P90")
	var high []string
	for row := range r.Len() {
		quantity := r.text(row, "quantity")
		heading, size := b.riskHeading(quantity, math.Abs(r.number(row, "p90")))
		isGain := quantity == "value" || strings.HasSuffix(quantity, "_metal")
		if isGain && r.number(row, "planned") > r.number(row, "p90") {
			name, _, _ := strings.Cut(heading, " (")
			high = append(high, name)
		}
		cells := []doc.Cell{doc.Text(heading)}
		for _, column := range []string{"planned", "mean", "p10", "p50", "p90"} {
			cells = append(cells, doc.Round(r.number(row, column)/size))
		}
		t.Add(cells...)
	}
	s.Tabulate(t, "The chosen pit in simulations of the grades. P10 is the low value, and each quantity is ranked on "+
		"its own. Ore is chosen anew in each simulation, as by perfect grade control. Prices, costs, slopes and the "+
		"shapes of the domains do not vary.")
	if high != nil {
		b.log.Warnf(Mismatch, "the pit's plan is above the P90 of the simulations, and may be overstated, in: %s",
			list(high, len(high)))
	}
}

// riskHeading names a quantity, and gives the size of the unit that suits it.
func (b *builder) riskHeading(quantity string, greatest float64) (heading string, size float64) {
	amount := func(name, symbol string) (string, float64) {
		unit := doc.MultipleFor(symbol, greatest)
		return name + " (" + unit.Symbol + ")", unit.Size
	}
	switch quantity {
	case "ore_tonnes":
		return amount("Ore", "t")
	case "waste_tonnes":
		return amount("Waste", "t")
	case "strip_ratio":
		return "Strip ratio", 1
	case "value":
		return "Value (millions)", 1e6
	}
	for _, m := range b.Metals {
		switch {
		case strings.EqualFold(quantity, m.Name+"_grade"):
			return b.grades[m.Name].heading(), 1
		case strings.EqualFold(quantity, m.Name+"_metal") && m.Unit != "":
			return amount(b.grades[m.Name].name+" metal", m.Unit.MetalSymbol())
		}
	}
	return quantity, 1
}
