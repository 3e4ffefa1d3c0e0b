package input

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// neededColumn is a column that a flag names.
type neededColumn struct{ flag, name string }

// Need tells ReadSamples of columns that the command will read after it, so that one run names all that are absent.
func (f *SampleFlags) Need(flag string, names ...string) {
	for _, name := range names {
		if c := (neededColumn{flag, name}); name != "" && !slices.Contains(f.needed, c) {
			f.needed = append(f.needed, c)
		}
	}
}

// NeedWeights is Need for the column of --sample-weight, if it names one.
func (f *SampleFlags) NeedWeights(w *WeightFlags) {
	if sample.FindName([]string{sample.None, WeightLength, WeightAuto}, w.Weight) < 0 {
		f.Need("sample-weight", w.Weight)
	}
}

// checkColumns returns an error with a line for each column that cannot be found, and the flag that settles it.
func (f *SampleFlags) checkColumns(a *cli.App, t *table.Table) error {
	if t.Len() == 0 {
		return nil // which has its own error
	}
	var faults []error
	check := func(_ int, err error) {
		if err != nil {
			faults = append(faults, err)
		}
	}
	if !f.Unplaced {
		c := f.PlaceColumns(t)
		check(t.Require(table.X, c.X))
		unusual := faults != nil // then so may be the names of the other two
		for k, chosen := range []string{c.Y, c.Z, c.Hole} {
			role := []table.Role{table.Y, table.Z, table.Hole}[k]
			if strings.EqualFold(chosen, sample.None) {
				continue
			}
			col, err := t.Optional(role, chosen)
			if check(col, err); unusual && err == nil && col < 0 && k < 2 {
				faults = append(faults, fmt.Errorf(
					"%s: no %s column; name it with --%[2]s, unless the samples have none", t.Name, role.What))
			}
		}
	}
	var named []neededColumn
	for _, name := range f.Columns.Variables {
		named = append(named, neededColumn{"var", name})
	}
	for _, c := range slices.Concat(named, []neededColumn{{cmp.Or(f.DomainFlag, "domain"), f.Domain}}, f.needed) {
		check(t.Optional(table.Role{What: c.flag, Choosable: true}, c.name))
	}
	return a.ExplainEach(errors.Join(faults...))
}
