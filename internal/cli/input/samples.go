package input

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// SampleGroup heads, in the help, the flags that find and filter the samples in their table.
const SampleGroup = "Samples"

// SampleFlags are the flags of every command that reads located samples.
type SampleFlags struct {
	TableFlags
	Columns  sample.Columns
	Where    []string
	Caps     []string
	Segments bool // the places are the first ends of segments
	Unplaced bool // no coordinates are needed
}

func (f *SampleFlags) Add(flags cli.Flags) {
	flags.Strings(&f.Columns.Variables, "var", "the `COLUMNS` of the variables")
	flags = flags.Group(SampleGroup)
	AddPlaceFlags(flags, &f.Columns, &f.Where)
	flags.String(&f.Columns.Hole, "hole", "the `COLUMN` of hole names, if its name is unusual")
	flags.Strings(&f.Caps, "cap", "top-cut at these `VALUES`: one for all variables, or one each (none for no cut)")
	f.TableFlags.Add(flags)
}

func AddPlaceFlags(flags cli.Flags, columns *sample.Columns, where *[]string) {
	flags.String(&columns.X, "x", "the `COLUMN` of eastings, if its name is unusual")
	flags.String(&columns.Y, "y", "the `COLUMN` of northings, if its name is unusual; none for 1-D")
	flags.String(&columns.Z, "z", "the `COLUMN` of elevations, if its name is unusual; none for 2-D")
	flags.Repeated(where, "where", "keep the rows where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
}

// ReadSamples reads the samples that have a place and a value, filtered and capped. The set's Rows index the
// table that it returns, which holds the rows that --where keeps.
func ReadSamples(a *cli.App, path string, f *SampleFlags) (*sample.Set, *table.Table, error) {
	if err := f.CheckVariables(); err != nil {
		return nil, nil, err
	}
	caps, err := f.CapValues()
	if err != nil {
		return nil, nil, err
	}
	t, err := ReadTable(a, path, &f.TableFlags)
	if err != nil {
		return nil, nil, err
	}
	if t, err = FilterRows(a, t, f.Where, &f.TableFlags); err != nil {
		return nil, nil, err
	}
	if len(f.Columns.Variables) == 0 {
		return nil, nil, cli.Usagef("%s needs --var; %s", a.Command(), SuggestVariables(t))
	}
	if err := f.CheckDistinct(t); err != nil {
		return nil, nil, err
	}
	set, remarks, err := f.fromTable(t)
	if err != nil {
		return nil, nil, err
	}
	a.Print(remarks)
	for v, top := range caps {
		capVariable(a, set, v, top)
	}
	return set, t, nil
}

func (f *SampleFlags) fromTable(t *table.Table) (*sample.Set, diag.Log, error) {
	if f.Unplaced {
		return sample.Unplaced(t, f.Columns.Variables, f.GradeOptions())
	}
	return sample.FromTable(t, f.PlaceColumns(t), f.GradeOptions())
}

// PlaceColumns returns the columns of the places in a table.
func (f *SampleFlags) PlaceColumns(t *table.Table) sample.Columns {
	columns := f.Columns
	if f.Segments {
		columns.X = "x1"
		for k, name := range []*string{&columns.Y, &columns.Z} {
			if _, ok := t.Find(geom.AxisNames[k+1] + "1"); ok && !strings.EqualFold(*name, sample.None) {
				*name = geom.AxisNames[k+1] + "1"
			} else {
				*name = sample.None
			}
		}
	}
	return columns
}

// CheckVariables refuses an empty or a repeated name.
func (f *SampleFlags) CheckVariables() error {
	names := f.Columns.Variables
	for i := range names {
		if names[i] = strings.TrimSpace(names[i]); names[i] == "" {
			return cli.Usagef("--var has an empty name; write a list as CU,NI, with no spaces")
		}
		if slices.Contains(names[:i], names[i]) {
			return cli.Usagef("--var names %s twice", names[i])
		}
	}
	return nil
}

// CheckDistinct refuses two spellings of one variable. Only the table can tell, since Co and CO may be two columns.
func (f *SampleFlags) CheckDistinct(t *table.Table) error {
	spellings := map[int]string{}
	for _, name := range f.Columns.Variables {
		col, err := t.Column(name)
		if err != nil {
			continue // reported when the column is read
		}
		if other, twice := spellings[col]; twice {
			return cli.Usagef("--var names one column twice, as %s and %s", other, name)
		}
		spellings[col] = name
	}
	return nil
}

// CapValues returns a top-cut for each variable, infinite where there is none; or nil.
func (f *SampleFlags) CapValues() ([]float64, error) {
	var caps []float64
	for _, text := range f.Caps {
		top, err := cli.ParseNumber(text)
		if strings.EqualFold(text, "none") {
			top = math.Inf(1)
		} else if err != nil {
			return nil, cli.Usagef("--cap: %w", err)
		}
		caps = append(caps, top)
	}
	switch count := len(f.Columns.Variables); {
	case len(caps) == 1:
		return slices.Repeat(caps, count), nil
	case len(caps) > 1 && len(caps) != count:
		return nil, cli.Usagef("--cap has %d values and --var names %d; give one value, or one a variable (decimals take a point)", len(caps), count)
	}
	return caps, nil
}

func capVariable(a *cli.App, set *sample.Set, v int, top float64) {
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
		a.Notef("%s: capped 0 of %d values at %g", set.Names[v], present, top)
		return
	}
	a.Notef("%s: capped %d of %d values at %g, which takes their mean from %.6g to %.6g",
		set.Names[v], count, present, top, (sum+removed)/float64(present), sum/float64(present))
}

// SuggestVariables names the columns that --var could take.
func SuggestVariables(t *table.Table) string {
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
