package legacy

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/drillhole"
	"geostat/internal/format/table"
)

// drillholeInput is the three tables, as read and as the engine takes them.
type drillholeInput struct {
	drillhole.Tables
	sources  [3]*table.Table // by drillhole.Source
	holes    [3]int          // their columns of hole names
	badCells []drillhole.Problem
}

var drilledLength = table.Role{What: "length", Names: strings.Fields("length depth maxdepth totaldepth finaldepth holedepth holelength eoh td")}

func readDrillholes(a *cli.App, f *drillholeFlags) (in *drillholeInput, err error) {
	in = &drillholeInput{}
	for source, path := range []string{f.collar, f.survey, f.assay} {
		if path != "" {
			if in.sources[source], err = input.ReadTable(a, path, &f.TableFlags); err != nil {
				return nil, err
			}
		}
	}
	if err := in.findHoles(f.holes); err != nil {
		return nil, err
	}
	if err := in.readCollars(f); err != nil {
		return nil, err
	}
	if f.survey != "" {
		if err := in.readSurveys(f); err != nil {
			return nil, err
		}
	}
	return in, in.readAssays(a, f)
}

// findHoles gives each table the first of the chosen columns that it has, or else its column with a usual name.
func (in *drillholeInput) findHoles(chosen []string) (err error) {
	unused := slices.Clone(chosen)
	for source, t := range in.sources {
		if t == nil {
			continue
		}
		name := ""
		for _, candidate := range slices.Backward(chosen) {
			if _, err := t.Column(candidate); err == nil {
				name = candidate
				unused = slices.DeleteFunc(unused, func(other string) bool { return other == candidate })
			}
		}
		if in.holes[source], err = t.Require(table.Hole, name); err != nil {
			return err
		}
	}
	if len(unused) > 0 {
		_, err = in.sources[drillhole.AssayTable].Require(table.Hole, unused[0])
	}
	return err
}

// numberColumn is a column that a table must have, and where its numbers go.
type numberColumn struct {
	role   table.Role
	chosen string
	values *[]float64
}

// readNumbers reads some columns of a table, and returns where they were.
func (in *drillholeInput) readNumbers(source drillhole.Source, columns ...numberColumn) (cols []int, err error) {
	for _, c := range columns {
		col, err := in.sources[source].Require(c.role, c.chosen)
		if err != nil {
			return nil, err
		}
		if i := slices.Index(cols, col); i >= 0 {
			first := columns[i].role
			return nil, cli.Usagef("%w", in.sources[source].Errorf(-1, col, "taken for both %s and %s; check %s and %s",
				first.What, c.role.What, first.Flag, c.role.Flag))
		}
		if *c.values, err = in.convert(source, col, "", func(t *table.Table) ([]float64, error) { return t.Numbers(col) }); err != nil {
			return nil, err
		}
		cols = append(cols, col)
	}
	return cols, nil
}

// convert reads a column in the rows that are in use. A cell that cannot be read is recorded as a problem, with the
// advice added, and taken as missing, so that the checks go on.
func (in *drillholeInput) convert(source drillhole.Source, col int, advice string, read func(*table.Table) ([]float64, error)) ([]float64, error) {
	t := in.sources[source]
	filtered := source == drillhole.AssayTable && in.Assays.Selected != nil
	if !filtered {
		if values, err := read(t); err == nil {
			return values, nil
		}
	}
	var rows []int
	values := make([]float64, t.Len())
	for row := range values {
		x, isNumber := t.Number(row, col)
		if values[row] = x; !isNumber {
			values[row] = math.NaN()
		}
		if filtered && !in.Assays.Selected[row] {
			continue
		}
		if !isNumber && !table.IsMissing(t.Text(row, col)) {
			if _, err := read(t.Subset([]int{row})); err != nil {
				in.addBadCell(source, row, col, strings.TrimPrefix(err.Error(), t.Errorf(row, col, "").Error())+advice)
				continue
			}
		}
		rows = append(rows, row)
	}
	sound, err := read(t.Subset(rows))
	for i, x := range sound {
		values[rows[i]] = x
	}
	return values, err
}

func (in *drillholeInput) addBadCell(source drillhole.Source, row, col int, message string) {
	t := in.sources[source]
	in.badCells = append(in.badCells, drillhole.Problem{
		Place:    drillhole.Place{Source: source, Row: row, Other: -1, Column: t.Header[col]},
		Severity: drillhole.Error, Kind: drillhole.NotANumber, Hole: t.Text(row, in.holes[source]), Message: message,
	})
}

func (in *drillholeInput) readCollars(f *drillholeFlags) error {
	t, c := in.sources[drillhole.CollarTable], &in.Collars
	c.Hole = t.Texts(in.holes[drillhole.CollarTable])
	_, err := in.readNumbers(drillhole.CollarTable,
		numberColumn{table.X, f.Columns.X, &c.X}, numberColumn{table.Y, f.Columns.Y, &c.Y}, numberColumn{table.Z, f.Columns.Z, &c.Z})
	c.Length, c.Azimuth, c.Dip = spareNumbers(t, drilledLength), spareNumbers(t, table.Azimuth), spareNumbers(t, table.Dip)
	return err
}

// spareNumbers reads a column that the work can do without: NaN wherever there is no number.
func spareNumbers(t *table.Table, role table.Role) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, t.Len())
	if col, err := t.Optional(role, ""); err == nil && col >= 0 {
		for row := range values {
			if x, ok := t.Number(row, col); ok {
				values[row] = x
			}
		}
	}
	return values
}

func (in *drillholeInput) readSurveys(f *drillholeFlags) error {
	s := &in.Surveys
	s.Hole = in.sources[drillhole.SurveyTable].Texts(in.holes[drillhole.SurveyTable])
	_, err := in.readNumbers(drillhole.SurveyTable,
		numberColumn{table.Depth, f.depth, &s.Depth}, numberColumn{table.Azimuth, f.azimuth, &s.Azimuth}, numberColumn{table.Dip, f.dip, &s.Dip})
	return err
}
