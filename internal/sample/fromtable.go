package sample

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// None, as the name of the y, z or hole column, does without that column.
const None = "none"

// Columns names the columns of a sample table. An empty name selects the usual ones.
type Columns struct {
	X, Y, Z, Hole string
	Variables     []string
}

// MaxMagnitude limits coordinates and values. Past it lie only codes for "no value", such as the 1e30 and 3.4e38 of
// other programs, and overflow.
const MaxMagnitude = 1e20

// FromTable takes the rows that have a place and a value of some variable, and counts the others in its log.
// With no variables, a place is enough.
func FromTable(t *table.Table, columns Columns, opts table.GradeOptions) (*Set, diag.Log, error) {
	if t.Len() == 0 {
		return nil, nil, t.Errorf(-1, -1, "the table has no rows of data; check the step that wrote it")
	}
	points, dim, err := Locate(t, columns)
	if err != nil {
		return nil, nil, err
	}
	s, log, err := withValues(t, &Set{Dim: dim, Points: points, Names: columns.Variables}, opts)
	holeCol, holeErr := optional(t, table.Hole, columns.Hole)
	if err := cmp.Or(err, holeErr); err != nil {
		return nil, nil, err
	}
	s.warnOfCodedPlaces(t, opts.Missing, &log)
	if holeCol >= 0 {
		s.numberHoles(t, holeCol, &log)
	}
	elevation := -1
	if dim == 2 && columns.Z == "" {
		elevation = likelyElevation(t, columns)
	}
	switch { // a coordinate is more likely unrecognised than absent
	case dim == 1 && columns.Y == "":
		log.Hintf(NoNorthing, "%s: no y column, so the samples are 1-D", t.Name)
	case elevation >= 0:
		log.Warnf(NoElevation, "%s: column %s may be the elevation, but is not taken for z, so the samples are 2-D",
			t.Name, t.Header[elevation])
	case dim == 2 && columns.Z == "" && s.Holes != nil && len(s.HoleNames) < s.Len():
		log.Warnf(NoElevation, "%s: holes have several samples but there is no z column, so they are read as 2-D",
			t.Name)
	}
	return s, log, nil
}

// warnOfCodedPlaces warns of coordinates that equal a code for a missing value. They are kept, since they may be true.
func (s *Set) warnOfCodedPlaces(t *table.Table, codes []string, log *diag.Log) {
	for _, code := range codes {
		var coded table.Tally
		for i, x := 0, LabelNumber(code); i < s.Len() && isPresent(x); i++ {
			if slices.Contains(s.Points[i][:s.Dim], x) {
				coded.Add(t.Line(s.Rows[i]))
			}
		}
		if coded.Count > 0 {
			log.Warnf(MissingCoordinate, "%s: kept %s with a coordinate of %s, which is a code for a missing value; "+
				"if it is missing, empty the cell", t.Name, coded.Of("sample"), code)
		}
	}
}

// likelyElevation returns a column of varying numbers that is named like an elevation and has no other use, or -1.
// There is none if a variable is so named: the samples are then those of a surface.
func likelyElevation(t *table.Table, columns Columns) int {
	var used []int
	for _, name := range append([]string{columns.X, columns.Y, columns.Hole}, columns.Variables...) {
		if col, err := t.Column(name); err == nil {
			if used = append(used, col); t.SuggestsElevation(col) && slices.Contains(columns.Variables, name) {
				return -1
			}
		}
	}
	for col := range t.Header {
		if !t.SuggestsElevation(col) || slices.Contains(used, col) {
			continue
		}
		values, _ := t.Numbers(col) // none in a column of words
		values = slices.DeleteFunc(values, math.IsNaN)
		if len(values) > 0 && slices.Min(values) < slices.Max(values) {
			return col
		}
	}
	return -1
}

// Unplaced is FromTable for work that needs no coordinates. The set has dimension 0 and no holes.
func Unplaced(t *table.Table, variables []string, opts table.GradeOptions) (*Set, diag.Log, error) {
	return withValues(t, &Set{Names: variables, Points: make([]geom.Vec, t.Len())}, opts)
}

// withValues reads the variables of a set that has a point for every row, and keeps the usable rows.
func withValues(t *table.Table, s *Set, opts table.GradeOptions) (*Set, diag.Log, error) {
	var log diag.Log
	for _, name := range s.Names {
		col, err := t.Column(name)
		if err != nil {
			return nil, nil, BadVariable.Wrap(err)
		}
		values, notes, err := t.Grades(col, opts)
		if err = cmp.Or(err, CheckMagnitude(t, col, values)); err != nil {
			return nil, nil, err
		}
		if !slices.ContainsFunc(values, isPresent) {
			return nil, nil, BadVariable.Wrap(t.Errorf(-1, col, "every value is missing"))
		}
		s.Values = append(s.Values, values)
		log.Add(notes...)
		if opts.Negative == "" {
			warnOfNegatives(&log, t, col, values)
		}
	}
	rows := s.usableRows(t, &log)
	if len(rows) == 0 {
		return nil, nil, BadCoordinates.Wrap(t.Errorf(-1, -1, "no row has both its coordinates and a value"))
	}
	if len(rows) < t.Len() {
		s = s.Subset(rows)
	}
	s.Rows = rows
	return s, log, nil
}

// CheckMagnitude refuses the first value of a column that is beyond MaxMagnitude.
func CheckMagnitude(t *table.Table, col int, values []float64) error {
	for row, x := range values {
		if math.Abs(x) >= MaxMagnitude {
			err := t.Errorf(row, col, "%g is beyond the limit of %g; if it marks a missing value, empty the cell",
				x, MaxMagnitude)
			return &diag.Error{Code: HugeValue, Err: err, Value: fmt.Sprint(x)}
		}
	}
	return nil
}

// warnOfNegatives warns of negative values that are more likely codes or detection limits than data: few among the
// rest, or all alike.
func warnOfNegatives(log *diag.Log, t *table.Table, col int, values []float64) {
	var negative table.Tally
	present, lowest, highest := 0, 0.0, math.Inf(-1)
	for row, x := range values {
		if isPresent(x) {
			present++
		}
		if x < 0 {
			negative.Add(t.Line(row))
			lowest, highest = min(lowest, x), max(highest, x)
		}
	}
	if negative.Count > 0 && (5*negative.Count <= present || negative.Count > 1 && lowest == highest) {
		kept := t.Errorf(-1, col, "kept %s, down to %g", negative.Of("negative value"), lowest)
		log.Warnf(NegativeValues, "%v", kept)
	}
}

// Locate returns each row's place, with NaN for a missing coordinate, and the dimension, which counts the columns.
func Locate(t *table.Table, columns Columns) (points []geom.Vec, dim int, err error) {
	x, xErr := t.Require(table.X, columns.X)
	y, yErr := optional(t, table.Y, columns.Y)
	z, zErr := optional(t, table.Z, columns.Z)
	if err := cmp.Or(xErr, yErr, zErr); err != nil {
		return nil, 0, err
	}
	if y < 0 && z >= 0 {
		return nil, 0, ElevationOnly.Errorf("%s: there is a z column (%s) but no y column", t.Name, t.Header[z])
	}
	points = make([]geom.Vec, t.Len())
	for cols := []int{x, y, z}; dim < len(cols) && cols[dim] >= 0; dim++ {
		if slices.Contains(cols[:dim], cols[dim]) {
			return nil, 0, BadCoordinates.Wrap(t.Errorf(-1, cols[dim], "taken for two coordinates"))
		}
		values, err := t.Numbers(cols[dim])
		if err = cmp.Or(err, CheckMagnitude(t, cols[dim], values)); err != nil {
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

// IntervalLengths returns to - from for every row, and words that name it. The names of the two columns may be
// empty for the usual ones; then the lengths are nil if the table lacks either.
func IntervalLengths(t *table.Table, from, to string) (lengths []float64, source string, err error) {
	find := t.Optional
	if from != "" || to != "" {
		find = t.Require
	}
	fromCol, fromErr := find(table.From, from)
	toCol, toErr := find(table.To, to)
	if err = cmp.Or(fromErr, toErr); err != nil || fromCol < 0 || toCol < 0 {
		return nil, "", err
	}
	starts, fromErr := t.Numbers(fromCol)
	lengths, toErr = t.Numbers(toCol)
	if err = cmp.Or(fromErr, toErr); err != nil {
		return nil, "", err
	}
	floats.Sub(lengths, starts)
	return lengths, fmt.Sprintf("length (%s - %s)", t.Header[toCol], t.Header[fromCol]), nil
}

// DeclusteringLengths returns to - from in the given rows, for declustering that weighs by length where it can.
// They are nil if the table has no from and to, or, with a warning, if some row has no positive length.
func DeclusteringLengths(t *table.Table, rows []int) (lengths []float64, log diag.Log) {
	all, source, err := IntervalLengths(t, "", "")
	if err != nil {
		log.Warnf(BadLengths, "samples are declustered without their lengths, which cannot be read: %s", err)
	}
	if all == nil {
		return nil, log
	}
	for _, row := range rows {
		if !(all[row] > 0 && all[row] < MaxMagnitude) {
			log.Warnf(BadLengths, "%s, so all samples are declustered without their lengths",
				t.Errorf(row, -1, "the %s is missing, not positive or absurd", source))
			return nil, log
		}
	}
	log.Notef("%s: the samples of a cell share its weight by %s", t.Name, source)
	return Pick(all, rows), log
}
