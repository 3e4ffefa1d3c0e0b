package implicit

import (
	"cmp"
	"math"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/expression"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// Rule says what becomes of a composite whose condition lacks a value. The empty one is Ignore, with a warning.
type Rule string

// The rules.
const (
	Ignore  Rule = "ignore"
	Outside Rule = "outside"
)

// Source says how to read a table of composites. Empty names select the usual columns.
type Source struct {
	Inside   string // the condition
	Untested Rule
	Variable string // the grade; by default the column of a plain condition that sets a cut-off
	Columns  sample.Columns
	From, To string
	Grades   table.GradeOptions
}

// FromTable takes the rows that have a hole, depths and a place, and counts the others.
func FromTable(t *table.Table, s Source) (composites []Composite, log diag.Log, err error) {
	hole, holeErr := t.Require(table.Hole, s.Columns.Hole)
	from, fromErr := numbers(t, table.From, s.From)
	to, toErr := numbers(t, table.To, s.To)
	middles, dim, placeErr := sample.Locate(t, s.Columns)
	ends, endsErr := readEnds(t)
	if err := cmp.Or(holeErr, fromErr, toErr, placeErr, endsErr); err != nil {
		return nil, nil, err
	}
	if dim < 3 {
		return nil, nil, sample.BadCoordinates.Errorf("a wireframe needs composites with x, y and z")
	}
	outcome, log, err := expression.Test(t, s.Inside, s.Grades)
	if err != nil {
		return nil, log, err
	}
	grades, err := s.readGrades(t, &log)
	if err != nil {
		return nil, log, err
	}
	var unplaced, untested, strayEnds table.Tally
	for row, middle := range middles {
		c := Composite{Hole: t.Label(row, hole), From: from[row], To: to[row], Middle: middle, Grade: math.NaN()}
		if c.Hole == "" || !(middle.Norm()+math.Abs(c.From)+math.Abs(c.To) < geom.MaxLength) {
			unplaced.Add(t.Line(row))
			continue
		}
		if c.Inside = outcome.Holds[row] && !outcome.Missing[row]; outcome.Missing[row] {
			untested.Add(t.Line(row))
			c.Unknown = s.Untested != Outside
		}
		if grades != nil {
			c.Grade = grades[row]
		}
		if ends != nil {
			if max(ends[row][0].Sub(middle).Norm(), ends[row][1].Sub(middle).Norm()) <= math.Abs(c.To-c.From) {
				c.Ends = &ends[row]
			} else {
				strayEnds.Add(t.Line(row))
			}
		}
		composites = append(composites, c)
	}
	if unplaced.Count > 0 {
		log.Warnf(Unplaced, "left out for want of a hole, a depth or a coordinate: %s", unplaced.Of("row"))
	}
	if strayEnds.Count > 0 {
		log.Notef("x1 to z2 are missing, or far from the middle, in %s; the ends are found from the neighbours",
			strayEnds.Of("row"))
	}
	if text := "the condition lacks a value in " + untested.Of("row"); untested.Count > 0 && s.Untested == "" {
		log.Warnf(Untested, "%s; the surface is free to pass through those", text)
	} else if untested.Count > 0 {
		log.Notef("%s; the rule for those is: %s", text, s.Untested)
	}
	return composites, log, nil
}

func numbers(t *table.Table, role table.Role, chosen string) ([]float64, error) {
	col, err := t.Require(role, chosen)
	if err != nil {
		return nil, err
	}
	return t.Numbers(col)
}

// readEnds returns nil unless the table has all of x1, y1, z1, x2, y2 and z2.
func readEnds(t *table.Table) ([][2]geom.Vec, error) {
	ends := make([][2]geom.Vec, t.Len())
	for k, name := range strings.Fields("x1 y1 z1 x2 y2 z2") {
		col, ok := t.Find(name)
		if !ok {
			return nil, nil
		}
		values, err := t.Numbers(col)
		if err != nil {
			return nil, err
		}
		for row, x := range values {
			ends[row][k/3][k%3] = x
		}
	}
	return ends, nil
}

// readGrades returns nil if there is no variable.
func (s *Source) readGrades(t *table.Table, log *diag.Log) ([]float64, error) {
	name := s.Variable
	if c, err := table.CutCondition(s.Inside); name == "" && err == nil && strings.HasPrefix(c.Operator, ">") {
		if col, err := t.Column(c.Column); err == nil && !t.IsPosition(col) {
			name = c.Column
		}
	}
	if name == "" {
		return nil, nil
	}
	col, err := t.Column(name)
	if err != nil {
		return nil, sample.BadVariable.Wrap(err)
	}
	grades, notes, err := t.Grades(col, s.Grades)
	if s.Variable != "" { // or else the condition has told of them
		log.Add(notes...)
	}
	return grades, err
}
