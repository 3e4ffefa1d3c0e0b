package view

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

type column struct {
	Name   string   `json:"name"`
	Key    string   `json:"key"`
	Labels []string `json:"labels,omitempty"`
	Array  array    `json:"array"`

	merit int // as the one to colour by at first
}

// The merits of columns.
const (
	bookkeeping = iota
	labels
	numbers
	chosen
)

var bookkeepingRole = table.Role{Names: []string{"length", "fraction", "coverage", "id", "ix", "iy", "iz", "ijk"}}

// addColumns adds those that do not place the rows.
func (p *Page) addColumns(l *layer, s *source, o Options, log *diag.Log) error {
	t, variable := s.t, find(s.t, o.Variable)
	wanted := []int{s.hole, variable}
	for _, name := range o.Columns {
		wanted = append(wanted, find(t, name))
	}
	for col, name := range t.Header {
		if !slices.Contains(wanted, col) && (len(o.Columns) > 0 || name == "" || s.places(col)) {
			continue
		}
		if p.values += len(s.rows); p.values > MaxValues {
			return TooLarge.Errorf("%s: its columns take the page over the limit of %d values", t.Name, MaxValues)
		}
		c := column{Name: name, Key: table.Key(name), merit: numbers}
		if first, _ := t.Find(name); first != col { // CO beside Co
			c.Key = fmt.Sprint(name, " ", col)
		}
		if values := s.numbers(col, col == variable, log); values != nil {
			c.Array = p.packNumbers(sample.Pick(values, s.rows))
		} else if c.Labels, c.Array = p.packLabels(t, col, s.rows); len(c.Labels) == 0 {
			c.Labels, c.merit = []string{""}, bookkeeping
		} else {
			c.Key, c.merit = "labels of "+c.Key, labels
		}
		if col == variable {
			c.merit = chosen
		} else if t.Plays(col, table.Hole, table.From, table.To, table.Depth, bookkeepingRole) {
			c.merit = bookkeeping
		}
		if col == s.hole {
			l.Hole = len(l.Columns)
		}
		l.Columns = append(l.Columns, c)
	}
	return nil
}

// places tells whether a column holds a coordinate or a side.
func (s *source) places(col int) bool {
	sides, _ := s.reader.SideColumns()
	names := s.reader.Coordinates
	named := []int{find(s.t, names.X), find(s.t, names.Y), find(s.t, names.Z)}
	return slices.Contains(named, col) || s.Sizes != nil && slices.Contains(sides[:], col) ||
		s.tops != nil && slices.Contains(endNames, table.Key(s.t.Header[col])) ||
		s.t.Plays(col, table.X, table.Y) || s.Dim == 3 && s.t.Plays(col, table.Z)
}

// numbers returns the values of a column, or nil for one of labels or with no value.
func (s *source) numbers(col int, variable bool, log *diag.Log) []float64 {
	t := s.t
	if col == s.hole || !variable && (t.NamesLabels(col) || t.RivalLabel(col) != "") {
		return nil
	}
	values, notes, err := s.grades(col)
	if err != nil {
		if s.mostlyNumbers(col) {
			log.Warnf(NotNumbers, "%v; the column is shown as labels", err)
		}
		return nil
	}
	if !slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }) {
		return nil
	}
	log.Add(notes...)
	return values
}

// grades reads a column. In blocks, that leaves out other programs' codes for no estimate.
func (s *source) grades(col int) ([]float64, diag.Log, error) {
	name := s.t.Header[col]
	if s.Sizes == nil || find(s.t, name) != col {
		return s.t.Grades(col, s.reader.Grades)
	}
	b, err := blockmodel.Collect(s.reader, blockmodel.Request{Grades: []string{name}})
	if err != nil {
		return nil, nil, err
	}
	return b.Values[name], b.Notes[name], nil
}

// mostlyNumbers tells whether a column has over ten numbers for each text.
func (s *source) mostlyNumbers(col int) bool {
	balance := 0
	for _, row := range s.rows {
		if _, ok := s.t.Number(row, col); ok {
			balance++
		} else if !table.IsMissing(s.t.Text(row, col)) {
			balance -= 10
		}
	}
	return balance > 0
}

// packLabels returns the labels of some rows, in order, and each row's place among them. An empty one has NaN.
func (p *Page) packLabels(t *table.Table, col int, rows []int) (names []string, a array) {
	codes := slices.Repeat([]float64{math.NaN()}, t.Len())
	for _, group := range t.GroupBy(col, rows) {
		if group.Label != "" {
			for _, row := range group.Rows {
				codes[row] = float64(len(names))
			}
			names = append(names, group.Label)
		}
	}
	return names, p.packNumbers(sample.Pick(codes, rows))
}

// chooseColours gives each layer its first column of the greatest merit, preferring those that more layers have. The
// cut-off is on that of the blocks, if they have numbers.
func (s *scene) chooseColours() {
	shared := map[string]int{}
	for _, l := range s.Layers {
		for _, c := range l.Columns {
			shared[c.Key]++
		}
	}
	rank := func(c column) int { return c.merit*(len(s.Layers)+1) + shared[c.Key] }
	best := 0
	for _, l := range s.Layers {
		l.Colour = -1
		for i, c := range l.Columns {
			if c.merit > bookkeeping && (l.Colour < 0 || rank(c) > rank(l.Columns[l.Colour])) {
				l.Colour = i
			}
		}
		if l.Colour >= 0 && l.Columns[l.Colour].Labels == nil {
			if c := l.Columns[l.Colour]; rank(c) > best || rank(c) == best && l.Kind == blocks {
				s.Variable, best = c.Key, rank(c)
			}
		}
	}
}
