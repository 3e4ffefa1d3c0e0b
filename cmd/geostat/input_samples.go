package main

import (
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// sampleFlags are the flags of every command that reads located samples.
type sampleFlags struct {
	tableFlags
	columns  sample.Columns
	where    []string
	caps     []string
	segments bool // the places are the first ends of segments
	unplaced bool // no coordinates are needed
}

func (f *sampleFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.columns.Variables, "var", nil, "the `COLUMNS` of the variables")
	addPlaceFlags(flags, &f.columns, &f.where)
	flags.StringVar(&f.columns.Hole, "hole", "", "the `COLUMN` of hole names, if its name is unusual")
	flags.StringSliceVar(&f.caps, "cap", nil, "top-cut at these `VALUES`: one for all variables, or one each (none for no cut)")
	f.tableFlags.add(cmd)
}

func addPlaceFlags(flags *pflag.FlagSet, columns *sample.Columns, where *[]string) {
	flags.StringVar(&columns.X, "x", "", "the `COLUMN` of eastings, if its name is unusual")
	flags.StringVar(&columns.Y, "y", "", "the `COLUMN` of northings, if its name is unusual; none for 1-D")
	flags.StringVar(&columns.Z, "z", "", "the `COLUMN` of elevations, if its name is unusual; none for 2-D")
	flags.StringArrayVar(where, "where", nil, "keep the rows where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
}

// readSamples reads the samples that have a place and a value, filtered and capped. The set's Rows index the
// table that it returns, which holds the rows that --where keeps.
func (a *app) readSamples(path string, f *sampleFlags) (*sample.Set, *table.Table, error) {
	if err := f.checkVariables(); err != nil {
		return nil, nil, err
	}
	caps, err := f.capValues()
	if err != nil {
		return nil, nil, err
	}
	t, err := a.readTable(path, &f.tableFlags)
	if err != nil {
		return nil, nil, err
	}
	if t, err = a.filterRows(t, f.where, &f.tableFlags); err != nil {
		return nil, nil, err
	}
	if len(f.columns.Variables) == 0 {
		return nil, nil, usagef("%s needs --var; %s", commandName(a.cmd), suggestVariables(t))
	}
	if err := f.checkDistinct(t); err != nil {
		return nil, nil, err
	}
	set, remarks, err := f.fromTable(t)
	if err != nil {
		return nil, nil, err
	}
	a.noteAll(remarks.Notes)
	for _, warning := range remarks.Warnings {
		a.warnf("%s", warning)
	}
	for v, top := range caps {
		a.capVariable(set, v, top)
	}
	return set, t, nil
}

func (f *sampleFlags) fromTable(t *table.Table) (*sample.Set, sample.Remarks, error) {
	if f.unplaced {
		return sample.Unplaced(t, f.columns.Variables, f.gradeOptions())
	}
	return sample.FromTable(t, f.placeColumns(t), f.gradeOptions())
}

func (f *sampleFlags) placeColumns(t *table.Table) sample.Columns {
	columns := f.columns
	if f.segments {
		columns.X = "x1"
		for k, name := range []*string{&columns.Y, &columns.Z} {
			if _, ok := t.Find(axisNames[k+1] + "1"); ok && !strings.EqualFold(*name, sample.None) {
				*name = axisNames[k+1] + "1"
			} else {
				*name = sample.None
			}
		}
	}
	return columns
}

func (f *sampleFlags) checkVariables() error {
	names := f.columns.Variables
	for i := range names {
		if names[i] = strings.TrimSpace(names[i]); names[i] == "" {
			return usagef("--var has an empty name; write a list as CU,NI, with no spaces")
		}
		if slices.Contains(names[:i], names[i]) {
			return usagef("--var names %s twice", names[i])
		}
	}
	return nil
}

// checkDistinct refuses two spellings of one variable. Only the table can tell, since Co and CO may be two columns.
func (f *sampleFlags) checkDistinct(t *table.Table) error {
	spellings := map[int]string{}
	for _, name := range f.columns.Variables {
		col, err := t.Column(name)
		if err != nil {
			continue // reported when the column is read
		}
		if other, twice := spellings[col]; twice {
			return usagef("--var names one column twice, as %s and %s", other, name)
		}
		spellings[col] = name
	}
	return nil
}

// capValues returns a top-cut for each variable, infinite where there is none; or nil.
func (f *sampleFlags) capValues() ([]float64, error) {
	var caps []float64
	for _, text := range f.caps {
		top, err := parseNumber(text)
		if strings.EqualFold(text, "none") {
			top = math.Inf(1)
		} else if err != nil {
			return nil, usagef("--cap: %w", err)
		}
		caps = append(caps, top)
	}
	switch count := len(f.columns.Variables); {
	case len(caps) == 1:
		return slices.Repeat(caps, count), nil
	case len(caps) > 1 && len(caps) != count:
		return nil, usagef("--cap has %d values and --var names %d; give one value, or one a variable (decimals take a point)", len(caps), count)
	}
	return caps, nil
}

func (a *app) capVariable(set *sample.Set, v int, top float64) {
	if math.IsInf(top, 1) {
		return
	}
	count, removed := set.Cap(v, top)
	present, sum := 0, 0.0
	for _, x := range set.Values[v] {
		if !math.IsNaN(x) {
			present, sum = present+1, sum+x
		}
	}
	if count == 0 {
		a.notef("%s: capped 0 of %d values at %g", set.Names[v], present, top)
		return
	}
	a.notef("%s: capped %d of %d values at %g, which takes their mean from %.6g to %.6g",
		set.Names[v], count, present, top, (sum+removed)/float64(present), sum/float64(present))
}

// suggestVariables names the columns that --var could take.
func suggestVariables(t *table.Table) string {
	const most = 30
	var names []string
	for col, name := range t.Header {
		if len(names) < most && name != "" && !t.Plays(col, table.X, table.Y, table.Z, table.Hole, table.From, table.To) && t.IsNumeric(col) {
			names = append(names, name)
		}
	}
	if names == nil {
		return t.Name + " has no column of values"
	}
	return t.Name + " has " + strings.Join(names, ", ")
}
