package composite

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/drillhole"
	"geostat/internal/format/table"
)

// column is a column that a table must have, and where its numbers go.
type column struct {
	role   table.Role
	chosen string
	values *[]float64
}

// placeColumns returns the columns that place a table's rows, in space or along a hole.
func (in *reader) placeColumns(source drillhole.Source) []column {
	c, s, a := &in.Collars, &in.Surveys, &in.Assays
	return [...][]column{
		{{table.X, in.Columns.X, &c.X}, {table.Y, in.Columns.Y, &c.Y}, {table.Z, in.Columns.Z, &c.Z}},
		{{table.Depth, in.depth, &s.Depth}, {table.Azimuth, in.azimuth, &s.Azimuth}, {table.Dip, in.dip, &s.Dip}},
		{{table.From, in.from, &a.From}, {table.To, in.to, &a.To}},
	}[source]
}

// findColumns finds the columns of every table, and the assay rows to use. Its error joins all the faults.
func (in *reader) findColumns() error {
	faults := in.findHoles()
	require := func(f *file, role table.Role, chosen string) int {
		col, err := f.Require(role, chosen)
		faults = append(faults, err)
		return col
	}
	for _, f := range in.files {
		for _, c := range in.placeColumns(f.source) {
			f.places = append(f.places, require(f, c.role, c.chosen))
		}
	}
	for _, f := range in.assays {
		if f.domain = -1; in.domain != "" {
			f.domain = require(f, table.Role{What: "domain", Choosable: true}, in.domain)
		}
		faults = append(faults, in.CheckDistinct(f.Table), in.filter(f))
	}
	if in.Assays.Names = in.Columns.Variables; len(in.Assays.Names) == 0 && cmp.Or(faults...) == nil {
		faults = append(faults, in.pickVariables())
	}
	for _, name := range in.Assays.Names {
		faults = append(faults, in.findVariable(name))
	}
	if i := slices.IndexFunc(faults, diag.IsInvalid); i >= 0 {
		return faults[i] // in the flags themselves
	}
	return errors.Join(faults...)
}

// findHoles gives each table the first of the chosen columns that it has, or else its column with a usual name.
func (in *reader) findHoles() (faults []error) {
	unused := slices.Clone(in.holes)
	for _, f := range in.files {
		name := ""
		for _, candidate := range slices.Backward(in.holes) {
			if _, err := f.Column(candidate); err == nil {
				name = candidate
				unused = slices.DeleteFunc(unused, func(other string) bool { return other == candidate })
			}
		}
		var err error
		f.hole, err = f.Require(table.Hole, name)
		faults = append(faults, err)
	}
	for _, name := range unused {
		_, err := in.assays[0].Require(table.Hole, name)
		faults = append(faults, err)
	}
	return faults
}

func (in *reader) filter(f *file) error {
	if f.Len() == 0 {
		return f.Errorf(-1, -1, "there are no rows under the header")
	}
	kept, err := input.FilterRows(in.a, f.Table, in.Where, &in.TableFlags)
	// One table of a stack may have none of the rows, if another has some.
	if e, ok := errors.AsType[*diag.Error](err); ok && e.Code == table.NoRowsLeft && slices.ContainsFunc(in.assays,
		func(other *file) bool { return other != f && other.kept.Len() > 0 }) {
		in.a.Notef("%v", err)
		kept, err = f.Subset(nil), nil
	}
	if err == nil && kept != f.Table {
		f.kept, f.selected = kept, f.Mask(kept)
	}
	return err
}

// pickVariables takes every column of numbers in any assay table.
func (in *reader) pickVariables() error {
	for _, f := range in.assays {
		above := in.Assays.Names
		for _, name := range numericColumns(in.a, f.kept, append([]int{f.hole, f.domain}, f.places...)) {
			if !slices.ContainsFunc(above, func(other string) bool { return table.Key(other) == table.Key(name) }) {
				in.Assays.Names = append(in.Assays.Names, name)
			}
		}
	}
	if len(in.Assays.Names) == 0 {
		return in.assays[0].Errorf(-1, -1, "no column holds assays; name one with --var")
	}
	return nil
}

// findVariable finds a variable in the assay tables, of which one must have it. A name matches whatever its unit, so
// the headings must agree, or Cu_ppm would be stacked on Cu_pct.
func (in *reader) findVariable(name string) (fault error) {
	var holder, heading string
	var absent error
	for _, f := range in.assays {
		col, err := f.Require(table.Role{What: "var", Choosable: true}, name)
		_, named := f.Find(name)
		switch {
		case err != nil && named: // more than once
			col, fault = -1, err
		case err != nil:
			col, absent = -1, cmp.Or(absent, err)
		case f.Header[col] != name && slices.Contains(in.Assays.Names, f.Header[col]): // another variable's
			col = -1
		case holder == "":
			holder, heading = f.Name, f.Header[col]
		case table.Key(f.Header[col]) != table.Key(heading):
			fault = f.Errorf(-1, col, "%s calls it %s, so the units may differ; give both one unit and one name",
				holder, heading)
		}
		f.variables = append(f.variables, col)
	}
	if holder == "" {
		return cmp.Or(fault, absent)
	}
	return fault
}

// numericColumns names the columns to average when the user names none, and says which it leaves out.
func numericColumns(a *cli.App, t *table.Table, taken []int) []string {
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
	if names != nil && others != nil {
		a.Notef("%s: averaging %s, and not %s; --var picks others",
			t.Name, strings.Join(names, ", "), strings.Join(others, ", "))
	}
	return names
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
