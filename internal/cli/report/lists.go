package report

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/report"
)

var unitNames = []string{string(report.Percent), string(report.PPM), string(report.GramsPerTonne)}

// unitList makes the choice of one unit a list of them.
type unitList struct {
	pflag.Value
	names []string
}

func (u *unitList) String() string { return strings.Join(u.names, ",") }

func (u *unitList) Set(text string) error {
	u.names = nil
	for _, name := range splitList(text) {
		if err := u.Value.Set(name); err != nil {
			return err
		}
		u.names = append(u.names, u.Value.String())
	}
	return nil
}

func splitList(text string) (items []string) {
	for item := range strings.SplitSeq(text, ",") {
		items = append(items, strings.TrimSpace(item))
	}
	return items
}

// Columns splits a flag's list of columns at its commas, unless the whole of it names one column, or its realisations.
func Columns(blocks *blockmodel.Reader, flag, list string) (names []string, err error) {
	if list == "" {
		return nil, nil
	}
	whole := func(name string) bool { return blockmodel.Find(blocks, name) != "" }
	if !strings.Contains(list, ",") || whole(list) || whole(list+"_1") {
		return []string{list}, nil
	}
	var cols []int
	for _, name := range splitList(list) {
		col, _ := blocks.Table.Column(name) // the job reports one that is not there
		if name == "" {
			return nil, cli.Usagef("--%s has an empty name; write a list as A,B, with no spaces", flag)
		} else if col >= 0 && slices.Contains(cols, col) {
			return nil, cli.Usagef("--%s names %s twice", flag, name)
		}
		names, cols = append(names, name), append(cols, col)
	}
	return names, nil
}

// Metals returns the variables of --var with their units. The density is no metal, though one list of variables in a
// config file may serve krige too.
func (f *Flags) Metals(a *cli.App, blocks *blockmodel.Reader) (metals []report.Metal, err error) {
	names, err := Columns(blocks, "var", f.Variable)
	if err != nil {
		return nil, err
	}
	isDensity := func(name string) bool { return strings.EqualFold(name, f.Mass.Density.Column) }
	if i := slices.IndexFunc(names, isDensity); i >= 0 && len(names) > 1 {
		a.Notef("%s is the density, and is not reported as a grade", names[i])
		names = slices.Delete(names, i, i+1)
	}
	units := f.units.names
	if len(units) <= 1 {
		units = slices.Repeat([]string{string(f.Unit)}, len(names))
	} else if len(units) != len(names) {
		return nil, cli.Usagef("--grade-unit has %d units for %s; give one for all, or one each",
			len(units), strings.Join(names, ", "))
	}
	for m, name := range names {
		metals = append(metals, report.Metal{Name: name, Unit: report.GradeUnit(units[m])})
	}
	return metals, nil
}
