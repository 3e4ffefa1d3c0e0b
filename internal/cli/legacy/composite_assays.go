package legacy

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/drillhole"
	"geostat/internal/format/table"
)

func (in *drillholeInput) readAssays(a *cli.App, f *drillholeFlags) error {
	t, assays := in.sources[drillhole.AssayTable], &in.Assays
	if t.Len() == 0 {
		return t.Errorf(-1, -1, "there are no rows under the header")
	}
	if err := f.CheckDistinct(t); err != nil {
		return err
	}
	kept, err := input.FilterRows(a, t, f.Where, &f.TableFlags)
	if err != nil {
		return err
	}
	if kept != t {
		assays.Selected = t.Mask(kept)
	}
	assays.Hole = t.Texts(in.holes[drillhole.AssayTable])
	taken, err := in.readNumbers(drillhole.AssayTable, numberColumn{table.From, f.from, &assays.From}, numberColumn{table.To, f.to, &assays.To})
	if err != nil {
		return err
	}
	taken = append(taken, in.holes[drillhole.AssayTable])
	if f.domain != "" {
		col, err := t.Column(f.domain)
		if err != nil {
			return fmt.Errorf("%w; check --domain", err)
		}
		assays.Domain, taken = t.Texts(col), append(taken, col)
	}
	advice := ""
	if assays.Names = f.Columns.Variables; len(assays.Names) == 0 {
		advice = "; or pick the columns with --var"
		if assays.Names, err = numericColumns(a, kept, taken); err != nil {
			return err
		}
	}
	for _, name := range assays.Names {
		if err := in.readVariable(a, name, advice, f.GradeOptions()); err != nil {
			return err
		}
	}
	return nil
}

func (in *drillholeInput) readVariable(a *cli.App, name, advice string, options table.GradeOptions) error {
	col, err := in.sources[drillhole.AssayTable].Column(name)
	if err != nil {
		return fmt.Errorf("%w; check --var", err)
	}
	var notes diag.Log
	values, err := in.convert(drillhole.AssayTable, col, advice, func(t *table.Table) (values []float64, err error) {
		values, notes, err = t.Grades(col, options)
		return values, err
	})
	a.Print(notes)
	in.Assays.Values = append(in.Assays.Values, values)
	return err
}

// numericColumns names the columns to average when the user names none, and says which it leaves out.
func numericColumns(a *cli.App, t *table.Table, taken []int) ([]string, error) {
	var names, others []string
	for col, name := range t.Header {
		switch {
		case name == "" || slices.Contains(taken, col):
		case mostlyNumbers(t, col) && !t.Plays(col, table.X, table.Y, table.Z, table.Hole, table.From, table.To) &&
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
		a.Notef("%s: averaging %s, and not %s; --var picks others", t.Name, strings.Join(names, ", "), strings.Join(others, ", "))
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
