package variogram

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/model"
)

// Table lists the points of each group between its domain and its Stats. A variable with no point gets one row with
// no pairs, so that a fit knows of it.
func (groups Groups) Table() *output.Table {
	var rows []output.Row
	for _, g := range groups {
		points, nan := slices.Clone(g.Points), math.NaN()
		for v, alone := range g.Split() {
			if len(alone.Points) == 0 && g.Options.Map == nil {
				none := Point{First: v, Second: v, Azimuth: nan, Dip: nan, Lag: nan, Distance: nan, Gamma: nan}
				points = append(points, none)
			}
		}
		for _, p := range points {
			row := g.row(p)
			if g.Domain != "" {
				row.Columns = slices.Insert(row.Columns, 0, "domain")
				row.Cells = slices.Insert(row.Cells, 0, output.Text(g.Domain))
			}
			if s := g.Stats[p.First]; p.First == p.Second {
				row.Numbers("domain_samples domain_holes domain_mean domain_variance",
					float64(s.Samples), cmp.Or(float64(s.Holes), nan), s.Mean, s.Variance)
			}
			rows = append(rows, row)
		}
	}
	return joinRows(rows)
}

// joinRows makes a table of rows that may lack some columns, as a fan on one bench lacks the estimator.
func joinRows(rows []output.Row) *output.Table {
	t := output.NewTable()
	for _, row := range rows {
		at := 0
		for _, name := range row.Columns {
			if i := slices.Index(t.Columns, name); i >= 0 {
				at = i
			} else {
				t.Columns = slices.Insert(t.Columns, at, name)
			}
			at++
		}
	}
	for _, row := range rows {
		cells := make([]output.Cell, len(t.Columns))
		for k, name := range row.Columns {
			cells[slices.Index(t.Columns, name)] = row.Cells[k]
		}
		t.Add(cells...)
	}
	return t
}

// HasGroups reports whether a table is one of Groups.
func HasGroups(t *table.Table) bool {
	_, ok := t.Find("domain_samples")
	return ok
}

// GroupsFromTable is FromTable for a table of Groups. Variables that have cross variograms in a domain are one group.
func GroupsFromTable(t *table.Table, variables []string) (groups Groups, log diag.Log, err error) {
	if t.Len() == 0 {
		return nil, nil, errNoRows(t)
	}
	all := make([]int, t.Len())
	for row := range all {
		all[row] = row
	}
	domains := []table.Group{{Rows: all}}
	if col, ok := t.Find("domain"); ok {
		domains = t.GroupBy(col, all)
	}
	for _, d := range domains {
		own, err := readDomain(t.Subset(d.Rows), d.Label, variables)
		if err != nil {
			return nil, nil, err
		}
		groups = append(groups, own...)
		if len(groups) > MaxGroups {
			return nil, nil, t.Errorf(d.Rows[0], -1, "the domains and variables pass the limit of %d models", MaxGroups)
		}
	}
	for _, g := range groups {
		if g.Domain == groups[0].Domain {
			g.noteTransforms(&log)
		}
	}
	return groups, log, nil
}

// readDomain reads the groups of one domain.
func readDomain(t *table.Table, label string, variables []string) (groups Groups, err error) {
	all := Group{Result: &Result{Variables: variables, Dim: 2}, Domain: label}
	rows, err := all.pickRows(t, MaxVariables)
	if err != nil {
		return nil, err
	} else if all.Variables[0] == "" {
		return nil, t.Errorf(0, -1, "the row names no variable: fill in the column variable")
	}
	if crossed := len(rows) > len(all.Variables); crossed {
		err := all.read(t, rows)
		return Groups{all}, err
	}
	for v := range all.Variables {
		g := Group{Result: &Result{Variables: all.Variables[v : v+1], Dim: 2}, Domain: label}
		if err := g.read(t, map[[2]int][]int{{}: rows[[2]int{v, v}]}); err != nil {
			return nil, err
		}
		groups = append(groups, g)
	}
	return groups, nil
}

// read reads the rows of each direct and cross variogram.
func (g *Group) read(t *table.Table, rows map[[2]int][]int) error {
	for _, pair := range model.VariablePairs(len(g.Variables)) {
		if rows[pair] == nil {
			continue
		}
		in := columnReader{Table: t.Subset(rows[pair])}
		if pair[0] == pair[1] {
			g.Stats = append(g.Stats, in.stats())
		}
		if pairs := in.required("pairs", false); in.err == nil && (len(pairs) > 1 || pairs[0] > 0) {
			in.err = g.readPoints(in.Table, pair)
		}
		if err := cmp.Or(in.err, g.readKind(in.Table, pair)); err != nil {
			return err
		}
	}
	g.unifyAngles()
	return nil
}

// stats reads the Stats of a direct variogram from its first row.
func (in *columnReader) stats() Stats {
	first := func(name string, least, most float64) float64 {
		values, col := in.numbers(name)
		if in.err != nil {
			return 0
		} else if values[0] < least || values[0] > most {
			in.fail(0, col, "%s is %g, not within %g to %g: correct it", name, values[0], least, most)
		}
		return values[0]
	}
	in.required("domain_samples", false)
	samples, holes := first("domain_samples", 0, math.MaxInt32), first("domain_holes", 0, math.MaxInt32)
	if math.IsNaN(holes) {
		holes = 0
	}
	return Stats{int(samples), int(holes),
		first("domain_mean", -MaxValue, MaxValue), first("domain_variance", 0, MaxValue*MaxValue)}
}
