package input

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/spacing/lattice"
)

// SampleGroup heads, in the help, the flags that find and filter the samples in their table.
const SampleGroup = "Samples"

// CapUsage describes --cap.
const CapUsage = "cap (top-cut) at these `VALUES`: one for all variables, or one each (none for no cap)"

// CapForUsage describes --cap-for.
const CapForUsage = "`KEY=VALUE`: the cap of a DOMAIN, DOMAIN:VARIABLE or :VARIABLE, in place of --cap; may be repeated"

// SampleRemedies are for the messages of package sample. ReadSamples advises them; a command that calls
// sample.FromTable, sample.Locate or sample.CheckMagnitude without it must do so itself.
var SampleRemedies = cli.Remedies{
	sample.BadVariable:    "check --var",
	sample.BadCoordinates: "check --x, --y and --z (--z none reads the samples as 2-D)",
	sample.NoNorthing:     "name one with --y if there is one",
	sample.ElevationOnly:  "name one with --y, or give --z none",
	sample.NoElevation:    "name one with --z, or give --z none",
	sample.NegativeValues: "if they are codes, give --missing; if detection limits, write them as <0.01",
	sample.HugeValue:      "for a variable, you can instead give --missing %s",
	sample.LengthsIgnored: "give --sample-weight length to weigh by them, as stats and the reports do",
	sample.UnknownKey:     "a key is DOMAIN, DOMAIN:VARIABLE or :VARIABLE, from --domain and --var",
}

// SampleFlags are the flags of every command that reads located samples.
type SampleFlags struct {
	TableFlags
	Columns  sample.Columns
	Where    []string
	Caps     []string
	CapFor   []string // each is KEY=VALUE
	Domain   string   // the column of domains, for which the command defines a flag
	Segments bool     // the places are the first ends of segments
	Unplaced bool     // no coordinates are needed

	DomainFlag string // that flag's name, if it is not domain

	header   []string // of the samples that were read last
	needed   []neededColumn
	readOnce bool // a second file may lack some of the domains of --cap-for
}

func (f *SampleFlags) Add(flags cli.Flags) {
	flags.Strings(&f.Columns.Variables, "var", "the `COLUMNS` of the variables")
	flags = flags.Group(SampleGroup)
	AddPlaceFlags(flags, &f.Columns, &f.Where)
	flags.String(&f.Columns.Hole, "hole", "the `COLUMN` of hole names, if its name is unusual")
	flags.Strings(&f.Caps, "cap", CapUsage)
	flags.Repeated(&f.CapFor, "cap-for", CapForUsage)
	f.TableFlags.Add(flags)
}

// AddPlaceFlags defines --x, --y, --z and --where.
func AddPlaceFlags(flags cli.Flags, columns *sample.Columns, where *[]string) {
	flags.String(&columns.X, "x", "the `COLUMN` of eastings, if its name is unusual")
	flags.String(&columns.Y, "y", "the `COLUMN` of northings, if its name is unusual; none for 1-D")
	flags.String(&columns.Z, "z", "the `COLUMN` of elevations, if its name is unusual; none for 2-D")
	flags.Repeated(where, "where", "keep the rows where a `CONDITION` holds: COLUMN=VALUE, or as in calc; repeatable")
}

// ReadSamples reads the samples that have a place and a value, filtered and capped. The set's Rows index the
// table that it returns, which holds the rows that --where keeps.
func ReadSamples(a *cli.App, path string, f *SampleFlags) (*sample.Set, *table.Table, error) {
	a.Advise(SampleRemedies)
	if f.negative != nil {
		a.Advise(cli.Remedies{sample.NegativeValues: "if they are codes, give --missing; " +
			"or else --negative detection, --negative missing or --negative keep"})
	}
	caps, err := f.CapValues()
	if err := cmp.Or(f.CheckVariables(), err); err != nil {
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
	if err := cmp.Or(f.checkColumns(a, t), f.CheckDistinct(t)); err != nil {
		return nil, nil, err
	}
	f.header = t.Header
	exceptions, err := f.keyedCaps()
	if err != nil {
		return nil, nil, err
	}
	set, log, err := f.fromTable(t)
	if a.Print(log); err != nil {
		return nil, nil, err
	}
	var domains []string
	if f.Domain != "" && exceptions != nil {
		col, err := t.Require(table.Role{What: "domain", Choosable: true}, f.Domain)
		if err != nil {
			return nil, nil, err
		}
		domains = sample.Pick(t.Texts(col), set.Rows)
	}
	set, log, err = sample.CapByDomain(set, domains, caps, exceptions)
	a.Print(log)
	f.readOnce = true
	return set, t, err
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
		top, err := parseCap(text)
		if err != nil {
			return nil, cli.Usagef("--cap: %w", err)
		}
		caps = append(caps, top)
	}
	switch count := len(f.Columns.Variables); {
	case len(caps) == 1:
		return slices.Repeat(caps, count), nil
	case len(caps) > 1 && len(caps) != count:
		return nil, cli.Usagef("--cap has %d values and --var names %d; give one value, or one per variable "+
			"(decimals take a point)", len(caps), count)
	}
	return caps, nil
}

func parseCap(text string) (float64, error) {
	if strings.EqualFold(strings.TrimSpace(text), "none") {
		return math.Inf(1), nil
	}
	return cli.ParseNumber(text)
}

// ForOtherVariable reports whether a key is for a column of the samples that --var does not name, as it is where a
// config file for several metals serves a run on one. It follows ReadSamples.
func (f *SampleFlags) ForOtherVariable(key string) bool {
	return sample.ParseKey(key, f.Columns.Variables).Variable == "" && sample.ParseKey(key, f.header).Variable != ""
}

func (f *SampleFlags) keyedCaps() (caps []sample.KeyedCap, err error) {
	for _, text := range f.CapFor {
		at := strings.LastIndexByte(text, '=')
		if text == "" || f.ForOtherVariable(text[:max(at, 0)]) { // an empty one takes back a setting
			continue
		}
		c := sample.KeyedCap{Key: sample.ParseKey(text[:max(at, 0)], f.Columns.Variables), Optional: f.readOnce}
		if c.Top, err = parseCap(text[at+1:]); err != nil || c.Key == (sample.Key{}) {
			return nil, cli.Usagef("--cap-for takes KEY=VALUE, such as oxide=5, oxide:CU=5 or :CU=none; got %q", text)
		}
		if slices.ContainsFunc(caps, func(other sample.KeyedCap) bool {
			return table.Key(other.Domain) == table.Key(c.Domain) && other.Variable == c.Variable && other.Top != c.Top
		}) {
			return nil, cli.Usagef("--cap-for gives %s two caps", c.Key)
		}
		caps = append(caps, c)
	}
	return caps, nil
}

// SuggestVariables names the columns that --var could take.
func SuggestVariables(t *table.Table) string {
	const most = 30
	var names []string
	for col, name := range t.Header {
		if len(names) < most && name != "" && !Locates(t, col) && t.IsNumeric(col) {
			names = append(names, name)
		}
	}
	if names == nil {
		return t.Name + " has no column of values"
	}
	return t.Name + " has " + strings.Join(names, ", ")
}

// Locates reports whether a column has the usual name of a coordinate, a hole or a depth, and so is no variable.
func Locates(t *table.Table, col int) bool {
	return t.Plays(col, table.X, table.Y, table.Z, table.Hole, table.From, table.To)
}

const giveMesh = "give with --mesh the nominal spacings, or the cell that holds about one sample"

// MeshRemedies are those of the commands that find the mesh of their samples.
var MeshRemedies = cli.Remedies{
	lattice.NoMesh:        giveMesh,
	lattice.NoMeshInSpace: "if each row is a hole, add --z none; or " + giveMesh,
	lattice.BadSpacing:    "check --mesh",
}
