package kriging

import (
	"cmp"
	"math"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/estimate"
	"geostat/internal/follow"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

var localRemedies = cli.Remedies{
	follow.Smoothed:       "--follow-smoothing takes another distance",
	follow.BadSmoothing:   "raise --follow-smoothing",
	follow.NoLayer:        "compare validate with and without --follow, or follow a surface through its middle",
	estimate.RoundModel:   "give the model, or --radius, a length for each axis",
	estimate.SplitParents: "give the rows of a parent the same angles, as --follow does",
	estimate.CrossedAxes:  "give the lengths of every structure, and --radius, in the order of the same axes",
}

// localFlags give each target its own angles.
type localFlags struct {
	columns   []string
	surface   string
	smoothing float64
	refused   bool // the command has the flags only to say that it cannot use them
}

func (f *localFlags) add(flags cli.Flags) {
	flags = flags.Group("Local anisotropy")
	flags.Strings(&f.columns, "local-angles", "the `COLUMNS` of each target's azimuth, dip and rake "+
		"(in 2-D, azimuth), in place of the angles of the search and of every structure")
	flags.Path(&f.surface, "follow", "take those angles from the nearest part of the surface or wireframe in a `FILE`")
	flags.Float(&f.smoothing, "follow-smoothing", 0,
		"smooth its normals over this `DISTANCE` (default: from its size, its triangles and its thickness)")
}

// refuse defines the flags unseen, so that a config file cannot set them in vain.
func (f *localFlags) refuse(flags cli.Flags) {
	for _, name := range flags.Defined(func() { f.add(flags) }) {
		flags.Lookup(name).Hidden = true
	}
	f.refused = true
}

func (f *localFlags) read(a *cli.App, tables *input.TableFlags) (l estimate.Local, err error) {
	a.Advise(localRemedies)
	if err := cmp.Or(
		a.RefuseIf(f.refused, "to a simulation, which draws one field with the same axes everywhere",
			"local-angles", "follow"),
		a.RefuseIf(f.surface != "", "with --follow, which gives the angles", "local-angles"),
		a.RefuseIf(f.surface == "", "without --follow", "follow-smoothing"),
		cli.UsageIf(f.smoothing < 0 || f.smoothing > geom.MaxLength, "--follow-smoothing takes a positive distance"),
		cli.UsageIf(len(f.columns) == 2 || len(f.columns) > 3,
			"--local-angles takes the columns of the azimuth, dip and rake, or in 2-D that of the azimuth"),
	); err != nil {
		return l, err
	}
	if len(f.columns) > 0 {
		l.Angles = f.columns
	}
	if f.surface == "" {
		return l, nil
	}
	_, triangles, err := input.ReadTableOrTriangles(a, f.surface, tables)
	if err != nil {
		return l, err
	}
	if triangles == nil { // a table of points
		surface, err := input.ReadSurface(a, f.surface, tables)
		if err != nil {
			return l, err
		}
		triangles = surface.Triangles
	}
	surface, log, err := follow.New(cli.DisplayName(f.surface), triangles, f.smoothing, a.Threads)
	a.Print(log)
	return estimate.Local{Follow: surface}, err
}

// readAngles returns the columns of --local-angles, which must have an angle in each of the rows.
func (f *localFlags) readAngles(t *table.Table, rows []int, codes []string) (columns [][]float64, err error) {
	coded := map[float64]bool{}
	for _, code := range codes {
		if x, err := cli.ParseNumber(code); err == nil {
			coded[x] = true
		}
	}
	for k, name := range f.columns {
		col, err := t.Column(name)
		if err != nil {
			return nil, err
		}
		values, err := t.Numbers(col)
		if err != nil {
			return nil, err
		}
		what, most := []string{"azimuth", "dip", "rake"}[k], []float64{360, 90, 360}[k]
		for _, row := range rows {
			if x := values[row]; math.IsNaN(x) || coded[x] {
				return nil, t.Errorf(row, col, "the %s of --local-angles is missing; fill it in", what)
			} else if math.Abs(x) > most {
				return nil, t.Errorf(row, col, "the %s must be from -%g to %g degrees, and is %g", what, most, most, x)
			}
		}
		columns = append(columns, values)
	}
	return columns, nil
}

// ReadAngles gives samples that are to be estimated their --local-angles, from the table that they came from.
func (f *Flags) ReadAngles(d *estimate.Data, t *table.Table) error {
	columns, err := f.local.readAngles(t, d.Rows, f.Samples.Missing)
	if columns != nil {
		d.Angles = make([]geom.Angles, d.Len())
	}
	for k, values := range columns {
		for i, row := range d.Rows {
			d.Angles[i][k] = values[row]
		}
	}
	return err
}

// readTargetAngles adds the columns of --local-angles to the values of the targets.
func (f *Flags) readTargetAngles(t *table.Table, values map[string][]float64) error {
	if len(f.local.columns) == 0 {
		return nil
	}
	rows := make([]int, t.Len())
	for row := range rows {
		rows[row] = row
	}
	columns, err := f.local.readAngles(t, rows, f.Samples.Missing)
	for k, column := range columns {
		values[f.local.columns[k]] = column
	}
	return err
}
