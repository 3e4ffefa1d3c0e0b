package expression

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// IsPlain tells whether a condition is COLUMN=VALUE with a bare value, rather than an expression, given the columns
// and how many rows they have. It is if the value is a number or one of the column's labels, or if no expression can
// be meant.
func IsPlain(text string, find Finder, rows int) bool {
	c, err := table.CutCondition(text)
	if err != nil {
		return false
	}
	e, err := ParseCondition(text)
	complete := err == nil && !slices.ContainsFunc(e.names, func(name string) bool {
		_, err := find(name)
		return err != nil
	})
	column, err := find(c.Column)
	if err != nil { // of two errors, that of the more likely reading
		return !complete && !c.GoesOn() && !strings.ContainsAny(c.Column, "+*/(`\"") && (e == nil || e.starts(c.Column))
	}
	has := func(label string) bool {
		return column.has(rows, func(cell string) bool { return sameLabel(cell, label) })
	}
	orders := strings.ContainsAny(c.Operator, "<>")
	switch {
	case complete && !e.starts(c.Column) && table.Key(c.Column) != table.Key(column.Name):
		return false // names match without their hyphens, but -z is not z
	case c.Value == "", isNumber(strings.ReplaceAll(c.Value, " ", "")), has(c.Value):
		return true
	case c.GoesOn():
		list := strings.Split(strings.ReplaceAll(c.Value, "|", ","), ",")
		return !complete && !slices.ContainsFunc(list, func(label string) bool { return !has(label) })
	case !column.has(rows, isWord):
		return !complete && (!orders || !strings.ContainsAny(c.Value, " +*/("))
	case !complete:
		return true
	case column.has(rows, isNumber):
		return !orders && len(e.names) == 1
	}
	// Words are not compared with numbers: in rock!=X and date>2020-01-31 the value is a label.
	others := e.names[min(1, len(e.names)):]
	return !strings.ContainsAny(c.Value, `<>="'`) && !slices.ContainsFunc(others, func(name string) bool {
		other, _ := find(name)
		return other.has(rows, isWord)
	})
}

// starts tells whether a name is the first in the expression.
func (e *Expression) starts(name string) bool { return len(e.names) > 0 && e.names[0] == name }

func (c *Column) has(rows int, accepts func(cell string) bool) bool {
	if c.Text == nil {
		return false
	}
	for cell := range c.cells(rows) {
		if accepts(cell) {
			return true
		}
	}
	return false
}

func isWord(cell string) bool {
	return !isNumber(strings.TrimLeft(cell, "<>= ")) && !table.IsMissing(cell)
}

// An Outcome is the result of a condition, by row.
type Outcome struct {
	Holds []bool
	// Missing marks the rows that lack a value which the condition needs. It does not hold there, save that a plain
	// COLUMN!=VALUE holds for an empty cell.
	Missing []bool
}

// Test applies a condition to every row: COLUMN=VALUE and the like, or an expression.
func Test(t *table.Table, condition string, opts table.GradeOptions) (Outcome, diag.Log, error) {
	var o Outcome
	_, log, err := test(t, t, condition, opts, func(batch Outcome) {
		o.Holds, o.Missing = append(o.Holds, batch.Holds...), append(o.Missing, batch.Missing...)
	})
	return o, log, err
}

// Filter returns the table of the rows that meet every condition. It is an error if a condition leaves none.
func Filter(t *table.Table, conditions []string, opts table.GradeOptions) (_ *table.Table, log diag.Log, _ error) {
	whole := t
	for _, text := range conditions {
		kept, messages, err := test(whole, t, text, opts, func(Outcome) {})
		if err != nil {
			return nil, log, err
		}
		before, _ := t.Count() // the test has met any error
		if after, _ := kept.Count(); after == 0 && before > 0 {
			return nil, log, noRows(t, text)
		}
		log.Add(messages...)
		t = kept
	}
	return t, log, nil
}

// noRows returns the error for a condition that no row meets, with some values of its columns.
func noRows(t *table.Table, text string) error {
	var names []string
	if c, err := table.CutCondition(text); err == nil {
		names = append(names, c.Column)
	}
	if e, err := ParseCondition(text); err == nil {
		names = append(names, e.names...)
	}
	fault := fmt.Sprintf("%s: %s leaves no rows", t.Name, text)
	for _, name := range slices.Compact(names) {
		if col, err := t.Column(name); err == nil {
			fault += fmt.Sprintf("; column %s holds %s", t.Header[col], t.Examples(col))
		}
	}
	return table.NoRowsLeft.Errorf("%s", fault)
}

// test returns the rows of t, which is a subset of whole, that meet a condition, and shows each the outcome of every
// batch. Labels are looked for in the whole.
func test(
	whole, t *table.Table, text string, opts table.GradeOptions, each func(Outcome),
) (kept *table.Table, log diag.Log, err error) {
	rows, err := whole.Count()
	if err != nil {
		return nil, nil, err
	}
	if IsPlain(text, (&scope{table: whole}).find, rows) {
		c, _ := table.CutCondition(text)
		col, apply, err := t.Tester(whole, c, opts)
		if err != nil {
			return nil, nil, err
		}
		kept, err = t.Filter([]int{col}, func(batch *table.Table) ([]bool, error) {
			holds, missing, err := apply(batch)
			each(Outcome{holds, missing})
			return holds, err
		})
		if err == nil {
			log = absentLabels(whole, rows, c)
		}
		return kept, log, err
	}
	e, err := ParseCondition(text)
	if err != nil {
		return nil, nil, err
	}
	s := &scope{table: whole, opts: opts}
	p, err := e.Compile(s.find)
	if err != nil {
		return nil, nil, err
	}
	p.LookForLabels(rows)
	var missing table.Tally
	kept, err = t.Filter(s.foresee(t), func(t *table.Table) ([]bool, error) {
		if err := s.load(t); err != nil {
			return nil, err
		}
		o := Outcome{make([]bool, t.Len()), make([]bool, t.Len())}
		for row := range t.Len() {
			x := p.Number(row, t.Line(row))
			if o.Holds[row], o.Missing[row] = x == 1, math.IsNaN(x); o.Missing[row] {
				missing.Add(t.Line(row))
			}
		}
		each(o)
		return o.Holds, nil
	})
	if err != nil {
		return nil, nil, err
	}
	if log = append(s.messages(), p.Warnings(t.Name)...); missing.Count > p.undefined.Count {
		log.Notef("%s: %s lacks a value in %s", t.Name, text, missing.Of("row"))
	}
	return kept, log, nil
}

// absentLabels warns of the words in a plain condition that no row has.
func absentLabels(t *table.Table, rows int, c table.Condition) (log diag.Log) {
	col, _ := t.Column(c.Column)
	column := &Column{Name: t.Header[col], Text: func(row int) string { return t.Text(row, col) }}
	column.All = AllOf(t, col, (*table.Table).Text)
	has := func(text string) bool {
		return column.has(rows, func(cell string) bool { return sameLabel(cell, text) })
	}
	if strings.ContainsAny(c.Operator, "<>") || has(c.Value) {
		return nil
	}
	for text := range strings.SplitSeq(c.Value, ",") {
		if text = strings.TrimSpace(text); isWord(text) && !has(text) {
			(&label{text: text, column: column, sought: rows > 0}).warn(&log, t.Name, c.String())
		}
	}
	return log
}
