package expression

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// A Calculator adds and replaces the columns of a table, which may come in batches.
type Calculator struct {
	Header []string // of the result: the table's columns, then the new ones

	scope     scope
	steps     []*step
	results   []*step // by column of the result: the last step that sets it, or nil
	ambiguous bool    // a column's commas have had their warning
}

// A step is an assignment, with its values in the present batch.
type step struct {
	*Program
	column Column
	texts  []string // unless they are numbers
	empty  table.Tally
}

// NewCalculator prepares assignments for a table, which may stream, or for its first batch. Each sees the results of
// those before it.
func NewCalculator(t *table.Table, assignments []Assignment, opts table.GradeOptions) (*Calculator, error) {
	c := &Calculator{Header: slices.Clone(t.Header), scope: scope{table: t, opts: opts}}
	c.results = make([]*step, len(t.Header))
	for _, assignment := range assignments {
		p, err := assignment.Expression.Compile(c.find)
		if err != nil {
			return nil, err
		}
		col := c.named(assignment.Name)
		if col < 0 {
			col, c.Header, c.results = len(c.Header), append(c.Header, assignment.Name), append(c.results, nil)
		} else if c.results[col] == nil {
			c.scope.log.Notef("%s: replaced the column %s", t.Name, c.Header[col])
		}
		s := &step{Program: p, column: Column{
			Name: c.Header[col], kind: p.result.kind, sources: p.result.columns, rounded: p.result.rounded,
			Labels: slices.ContainsFunc(p.result.columns, func(c *Column) bool { return c.Labels }),
		}}
		if p.result.label != nil {
			s.column.Text = func(row int) string { return s.texts[row] }
		}
		c.steps, c.results[col] = append(c.steps, s), s
	}
	c.scope.foresee(t)
	for _, in := range c.scope.inputs {
		in.All = nil // labels are looked for in each batch
	}
	return c, nil
}

// named returns the column of the result with this name, in this letter case or else in any, or -1. Units count, so
// that Cu_pct does not replace Cu_ppm.
func (c *Calculator) named(name string) int {
	if col := slices.Index(c.Header, name); col >= 0 {
		return col
	}
	col, _ := (&table.Table{Header: c.Header}).Find(name)
	return col
}

func (c *Calculator) find(name string) (*Column, error) {
	col := c.named(name)
	if col < 0 {
		var err error
		if col, err = c.scope.table.Column(name); err != nil {
			if added := c.Header[len(c.scope.table.Header):]; len(added) > 0 {
				err = fmt.Errorf("%w, and so far %s", err, strings.Join(added, ", "))
			}
			return nil, err
		}
	}
	if s := c.results[col]; s != nil {
		return &s.column, nil
	}
	return c.scope.find(name)
}

// Calculate works out the assignments for the next batch.
func (c *Calculator) Calculate(t *table.Table) error {
	if err := c.scope.load(t); err != nil {
		return err
	}
	for col := range t.Header { // beside the points of the results, the next reader would take them for thousands
		if !c.ambiguous && !c.Sets(col) && t.Ambiguous(col) {
			c.ambiguous = true
			c.scope.log.Warnf(table.UnclearDecimal, "%v",
				t.Errorf(-1, col, "copied numbers whose comma could be a decimal mark or a thousands separator"))
		}
	}
	for _, s := range c.steps {
		s.LookForLabels(t.Len())
		s.column.Numbers, s.texts = s.column.Numbers[:0], s.texts[:0]
		for row := range t.Len() {
			x := s.Number(row, t.Line(row))
			if s.column.Numbers = append(s.column.Numbers, x); s.result.label != nil {
				s.texts = append(s.texts, s.result.label(row))
			}
			if math.IsNaN(x) && (s.result.label == nil || s.texts[row] == "") {
				s.empty.Add(t.Line(row))
			}
		}
	}
	return nil
}

// Sets tells whether a column of the result is calculated.
func (c *Calculator) Sets(col int) bool { return c.results[col] != nil }

// Cell returns a calculated cell of the last batch.
func (c *Calculator) Cell(row, col int) output.Cell {
	s := c.results[col]
	switch x := s.column.Numbers[row]; {
	case s.result.label == nil:
		return output.Num(x)
	case s.column.kind == textKind, x == word, math.IsNaN(x), s.column.Labels && table.SpelledAsLabel(s.texts[row]):
		return output.Text(s.texts[row])
	default:
		return output.Spelt(x, s.texts[row])
	}
}

// Messages returns the notes and warnings on all the batches so far.
func (c *Calculator) Messages() diag.Log {
	log, file := c.scope.messages(), c.scope.table.Name
	for _, s := range c.steps {
		log.Add(s.Warnings(file)...)
		if s.empty.Count > s.undefined.Count {
			log.Notef("%s: %s is missing in %s", file, s.column.Name, s.empty.Of("row"))
		}
	}
	return log
}
