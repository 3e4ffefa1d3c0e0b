package sample

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// None, as the name of the y, z or hole column, does without that column.
const None = "none"

// Columns names the columns of a sample table. An empty name stands for the usual ones.
type Columns struct {
	X, Y, Z, Hole string
	Variables     []string
}

// The kinds of warning about samples.
const (
	MissingCoordinate diag.Code = "missing-coordinate"
	NegativeValues    diag.Code = "negative-values"
	NoElevation       diag.Code = "no-elevation"
)

// FromTable takes the rows that have a place and a value of some variable, and
// counts the others in its log. With no variables, a place is enough.
func FromTable(t *table.Table, columns Columns, opts table.GradeOptions) (*Set, diag.Log, error) {
	var log diag.Log
	if t.Len() == 0 {
		return nil, log, t.Errorf(-1, -1, "the table has no rows of data; check the step that wrote it")
	}
	s := &Set{Names: columns.Variables}
	var err error
	if s.Points, s.Dim, err = Locate(t, columns); err != nil {
		return nil, log, err
	}
	for _, name := range columns.Variables {
		col, err := t.Column(name)
		if err != nil {
			return nil, log, fmt.Errorf("%w; check --var", err)
		}
		values, notes, err := t.Grades(col, opts)
		if err == nil {
			err = CheckMagnitude(t, col, values)
		}
		if err != nil {
			return nil, log, err
		}
		if !slices.ContainsFunc(values, isPresent) {
			return nil, log, t.Errorf(-1, col, "every value is missing; check --var")
		}
		s.Values = append(s.Values, values)
		log.Add(notes...)
		watchNegatives(&log, t, col, values)
	}
	rows := s.usableRows(t, &log)
	if len(rows) == 0 {
		return nil, log, t.Errorf(-1, -1, "no row has both its coordinates and a value; check --x, --y and --z (--z none reads the samples as 2-D)")
	}
	if len(rows) < t.Len() {
		s = s.Subset(rows)
	}
	s.Rows = rows

	holeCol, err := optional(t, table.Hole, columns.Hole)
	if err != nil {
		return nil, log, err
	}
	if holeCol >= 0 {
		s.numberHoles(t, holeCol, &log)
	}
	watchDimension(&log, t, s, columns)
	return s, log, nil
}

// Locate returns the place of every row, with NaN for a missing coordinate, and
// the dimension: 2 with no z column, and 1 with no y column either.
func Locate(t *table.Table, columns Columns) (points []geom.Vec, dim int, err error) {
	var cols [3]int
	if cols[0], err = t.Require(table.X, columns.X); err != nil {
		return nil, 0, err
	}
	if cols[1], err = optional(t, table.Y, columns.Y); err != nil {
		return nil, 0, err
	}
	if cols[2], err = optional(t, table.Z, columns.Z); err != nil {
		return nil, 0, err
	}
	if cols[1] < 0 && cols[2] >= 0 {
		return nil, 0, t.Errorf(-1, -1, "there is a z column (%s) but no y column; name one with --y, or give --z none", t.Header[cols[2]])
	}
	points = make([]geom.Vec, t.Len())
	for ; dim < len(cols) && cols[dim] >= 0; dim++ {
		if slices.Contains(cols[:dim], cols[dim]) {
			return nil, 0, t.Errorf(-1, cols[dim], "taken for two coordinates; check --x, --y and --z (--z none reads the samples as 2-D)")
		}
		values, err := t.Numbers(cols[dim])
		if err == nil {
			err = CheckMagnitude(t, cols[dim], values)
		}
		if err != nil {
			return nil, 0, err
		}
		for row, x := range values {
			points[row][dim] = x
		}
	}
	return points, dim, nil
}

func optional(t *table.Table, role table.Role, chosen string) (col int, err error) {
	if strings.EqualFold(chosen, None) {
		return -1, nil
	}
	return t.Optional(role, chosen)
}

func isPresent(x float64) bool { return !math.IsNaN(x) }

func (s *Set) usableRows(t *table.Table, log *diag.Log) []int {
	rows := make([]int, 0, s.Len())
	var unvalued, unplaced table.Tally
	for row, p := range s.Points {
		valued := len(s.Values) == 0
		for _, values := range s.Values {
			valued = valued || isPresent(values[row])
		}
		switch {
		case !valued:
			unvalued.Add(t.Line(row))
		case !isPresent(p[0]) || !isPresent(p[1]) || !isPresent(p[2]):
			unplaced.Add(t.Line(row))
		default:
			rows = append(rows, row)
		}
	}
	if unvalued.Count > 0 {
		log.Notef("%s: left out %s with no value of %s", t.Name, unvalued.Of("row"), strings.Join(s.Names, " or "))
	}
	if unplaced.Count > 0 {
		log.Warnf(MissingCoordinate, "%s: left out %s with a missing coordinate", t.Name, unplaced.Of("row"))
	}
	return rows
}

// numberHoles numbers the holes in order of appearance, under their first
// spelling. A sample with no hole name is a hole of its own.
func (s *Set) numberHoles(t *table.Table, col int, log *diag.Log) {
	s.Holes = make([]int32, s.Len())
	numbers := map[string]int32{}
	var unnamed table.Tally
	previous := ""
	for i, row := range s.Rows {
		name := t.Text(row, col)
		if name == previous && name != "" {
			s.Holes[i] = s.Holes[i-1]
			continue
		}
		previous = name
		key := table.Key(name)
		number, known := numbers[key]
		if name == "" {
			unnamed.Add(t.Line(row))
		}
		if !known || name == "" {
			number = int32(len(s.HoleNames))
			numbers[key] = number
			s.HoleNames = append(s.HoleNames, strings.Clone(name))
		}
		s.Holes[i] = number
	}
	if unnamed.Count > 0 {
		log.Notef("%s: took each of %s with no hole name for a hole of its own", t.Name, unnamed.Of("sample"))
	}
}
