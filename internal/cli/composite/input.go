package composite

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/drillhole"
	"geostat/internal/format/table"
)

// reader converts the three files to the job's tables.
type reader struct {
	drillhole.Tables
	a     *cli.App
	holes [3]int // the columns of hole names, by drillhole.Source
}

var drilledLength = table.Role{
	Names: strings.Fields("length depth maxdepth totaldepth finaldepth holedepth holelength eoh td"),
}

func (o *options) read(a *cli.App) (tables drillhole.Tables, err error) {
	in := &reader{a: a}
	for source, path := range o.paths {
		if path != "" {
			if in.Files[source], err = input.ReadTable(a, path, &o.TableFlags); err != nil {
				return tables, err
			}
		}
	}
	if err := in.findHoles(o.holes); err != nil {
		return tables, err
	}
	t, c, s := in.Files[drillhole.CollarTable], &in.Collars, &in.Surveys
	c.Length = optionalNumbers(t, drilledLength)
	c.Azimuth, c.Dip = optionalNumbers(t, table.Azimuth), optionalNumbers(t, table.Dip)
	_, err = in.readColumns(drillhole.CollarTable, &c.Hole,
		column{table.X, o.Columns.X, &c.X}, column{table.Y, o.Columns.Y, &c.Y}, column{table.Z, o.Columns.Z, &c.Z})
	if err == nil && in.Files[drillhole.SurveyTable] != nil {
		_, err = in.readColumns(drillhole.SurveyTable, &s.Hole, column{table.Depth, o.depth, &s.Depth},
			column{table.Azimuth, o.azimuth, &s.Azimuth}, column{table.Dip, o.dip, &s.Dip})
	}
	if err == nil {
		err = in.readAssays(o)
	}
	return in.Tables, err
}

// findHoles gives each table the first of the chosen columns that it has, or else its column with a usual name.
func (in *reader) findHoles(chosen []string) (err error) {
	unused := slices.Clone(chosen)
	for source, t := range in.Files {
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
		_, err = in.Files[drillhole.AssayTable].Require(table.Hole, unused[0])
	}
	return err
}

// column is a column that a table must have, and where its numbers go.
type column struct {
	role   table.Role
	chosen string
	values *[]float64
}

// readColumns reads the hole names and some other columns of a table, and returns where those were.
func (in *reader) readColumns(source drillhole.Source, holes *[]string, columns ...column) (cols []int, err error) {
	t := in.Files[source]
	*holes = t.Texts(in.holes[source])
	for _, c := range columns {
		col, err := t.Require(c.role, c.chosen)
		if err != nil {
			return nil, err
		}
		if i := slices.Index(cols, col); i >= 0 {
			both := t.Errorf(-1, col, "taken for both %s and %s", columns[i].role.What, c.role.What)
			return nil, cli.Usagef("%w; check --%s and --%s", both, columns[i].role.What, c.role.What)
		}
		if *c.values, err = in.convert(source, col, "", (*table.Table).Numbers); err != nil {
			return nil, err
		}
		cols = append(cols, col)
	}
	return cols, nil
}

type converter func(t *table.Table, col int) ([]float64, error)

// convert reads a column in the rows that are in use. A cell that cannot be read is recorded as a problem, with the
// advice added, and taken as missing, so that the checks go on.
func (in *reader) convert(source drillhole.Source, col int, advice string, read converter) ([]float64, error) {
	t := in.Files[source]
	filtered := source == drillhole.AssayTable && in.Assays.Selected != nil
	if !filtered {
		if values, err := read(t, col); err == nil {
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
			if _, err := read(t.Subset([]int{row}), col); err != nil {
				in.BadCells = append(in.BadCells, drillhole.Problem{
					Place:    drillhole.Place{Source: source, Row: row, Other: -1, Column: t.Header[col]},
					Severity: drillhole.Error, Kind: drillhole.NotANumber, Hole: t.Text(row, in.holes[source]),
					Message: strings.TrimPrefix(in.a.Explain(err), t.Errorf(row, col, "").Error()) + advice,
				})
				continue
			}
		}
		rows = append(rows, row)
	}
	valid, err := read(t.Subset(rows), col)
	for i, x := range valid {
		values[rows[i]] = x
	}
	return values, err
}

// optionalNumbers reads a column that the work can do without: NaN wherever there is no number.
func optionalNumbers(t *table.Table, role table.Role) []float64 {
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

func (in *reader) readAssays(o *options) error {
	t, assays := in.Files[drillhole.AssayTable], &in.Assays
	if t.Len() == 0 {
		return t.Errorf(-1, -1, "there are no rows under the header")
	}
	if err := o.CheckDistinct(t); err != nil {
		return err
	}
	kept, err := input.FilterRows(in.a, t, o.Where, &o.TableFlags)
	if err != nil {
		return err
	}
	if kept != t {
		assays.Selected = t.Mask(kept)
	}
	taken, err := in.readColumns(drillhole.AssayTable, &assays.Hole,
		column{table.From, o.from, &assays.From}, column{table.To, o.to, &assays.To})
	if err != nil {
		return err
	}
	taken = append(taken, in.holes[drillhole.AssayTable])
	if o.domain != "" {
		col, err := t.Require(table.Role{What: "domain", Choosable: true}, o.domain)
		if err != nil {
			return err
		}
		assays.Domain, taken = t.Texts(col), append(taken, col)
	}
	advice := ""
	if assays.Names = o.Columns.Variables; len(assays.Names) == 0 {
		advice = "; or pick the columns with --var"
		if assays.Names, err = numericColumns(in.a, kept, taken); err != nil {
			return err
		}
	}
	var notes diag.Log // of the last conversion, which is that of the whole column
	grades := func(t *table.Table, col int) (values []float64, err error) {
		values, notes, err = t.Grades(col, o.GradeOptions())
		return values, err
	}
	for _, name := range assays.Names {
		col, err := t.Require(table.Role{What: "var", Choosable: true}, name)
		if err != nil {
			return err
		}
		values, err := in.convert(drillhole.AssayTable, col, advice, grades)
		if in.a.Print(notes); err != nil {
			return err
		}
		assays.Values = append(assays.Values, values)
	}
	return nil
}

// numericColumns names the columns to average when the user names none, and says which it leaves out.
func numericColumns(a *cli.App, t *table.Table, taken []int) ([]string, error) {
	var names, others []string
	for col, name := range t.Header {
		switch {
		case name == "" || slices.Contains(taken, col):
		case mostlyNumbers(t, col) && !input.Locates(t, col) &&
			(table.Key(name) != "thickness" || !a.Given("intercepts")):
			names = append(names, name)
		default:
			others = append(others, name)
		}
	}
	if names == nil {
		return nil, t.Errorf(-1, -1, "no column holds assays; name one with --var")
	}
	if others != nil {
		a.Notef("%s: averaging %s, and not %s; --var picks others",
			t.Name, strings.Join(names, ", "), strings.Join(others, ", "))
	}
	return names, nil
}

// mostlyNumbers tells whether half the filled cells of a column are numbers or detection limits. A column of grades
// with typing slips is thus read, and the slips come out as errors.
func mostlyNumbers(t *table.Table, col int) bool {
	if t.IsNumeric(col) {
		return true
	}
	numbers, texts := 0, 0
	for row := range t.Len() {
		text := t.Text(row, col)
		if _, ok := t.Number(row, col); ok || strings.HasPrefix(text, "<") || strings.HasPrefix(text, ">") {
			numbers++
		} else if !table.IsMissing(text) {
			texts++
		}
	}
	return numbers > 0 && numbers >= texts
}
