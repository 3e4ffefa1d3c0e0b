package legacy

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/spacing/extension"
)

// extendFileFlags say how to take a real layout from a file.
type extendFileFlags struct {
	path            string
	centre, support []float64
	margin          float64
	samples         input.SampleFlags
}

func (f *extendFileFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Floats(&f.centre, "centre", "the panel's centre, `X[,Y,Z]`, in the coordinates of --samples")
	flags.Float(&f.margin, "margin", math.NaN(), "keep the samples of the file that are in the panel or within this `DISTANCE` of it (default: all)")
	flags.Floats(&f.support, "support", "the `SIZE` of each sample of the file, along x, y and z (default: points)")
	flags.Bool(&f.samples.Segments, "segments", "the samples of the file are segments, in the columns x1,y1,z1,x2,y2,z2")
	for k, name := range []*string{&f.samples.Columns.X, &f.samples.Columns.Y, &f.samples.Columns.Z} {
		flags.String(name, geom.AxisNames[k], "the `COLUMN` of "+geom.AxisNames[k]+" in --samples, if its name is unusual"+[]string{"", "; none for 1-D", "; none for 2-D"}[k])
	}
	flags.Repeated(&f.samples.Where, "where", "keep the rows of --samples where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	flags.Strings(&f.samples.Missing, "missing", "more `CODES` for a sample that was not assayed")
	f.samples.AddLayout(cli.NewFlags(cmd))
}

func (f *extendFileFlags) check(a *cli.App) error {
	switch {
	case f.path == "":
		return a.Refuse("without --samples", "centre", "margin", "support", "segments", "x", "y", "z", "where", "missing",
			"sheet", "encoding", "separator", "decimal", "header-line", "pad-rows")
	case f.margin < 0:
		return cli.Usagef("--margin cannot be negative")
	case f.samples.Segments:
		return a.Refuse("with --segments", "support", "x")
	}
	return nil
}

// read returns the samples and their lines. Those that go with an outline must be in plan.
func (f *extendFileFlags) read(a *cli.App, variables []string, inPlan bool) (shapes []extension.Shape, lines []int, err error) {
	size, err := extendSize("support", f.support)
	if err != nil {
		return nil, nil, err
	}
	o, err := f.readPlaces(a, variables)
	if err != nil {
		return nil, nil, err
	}
	set := o.set
	if inPlan && set.Dim == 3 && slices.ContainsFunc(set.Points, func(p geom.Vec) bool { return p[2] != 0 }) {
		return nil, nil, fmt.Errorf("%s has elevations, and an outline has none: give --z none to take the samples in plan, with one row a hole", o.table.Name)
	}
	if f.centre != nil {
		if _, err := cli.Vector("centre", f.centre, set.Dim); err != nil {
			return nil, nil, err
		}
	}
	place, first := sample.Coincidences(set.Points)
	if repeats := set.Len() - len(first); repeats > 0 && o.reach == nil {
		a.Notef("%s: %s the place of another; they count as one point, which has the weight of all", o.table.Name, diag.Plural(repeats, "sample shares", "samples share"))
	}
	frame := extension.NewFrame(geom.Angles{})
	for i, row := range set.Rows {
		shape := frame.Box(set.Points[first[place[i]]], size)
		if o.reach != nil {
			shape.Edges[0] = o.reach[i].Scale(2)
		}
		shapes, lines = append(shapes, shape), append(lines, o.table.Line(row))
	}
	return shapes, lines, nil
}

// readPlaces reads the rows that have a place, and a value of each of the variables that the file has a column for.
func (f *extendFileFlags) readPlaces(a *cli.App, variables []string) (*observations, error) {
	t, err := input.ReadTable(a, f.path, &f.samples.TableFlags)
	if err != nil {
		return nil, err
	}
	if t, err = input.FilterRows(a, t, f.samples.Where, &f.samples.TableFlags); err != nil {
		return nil, err
	}
	columns := f.samples.PlaceColumns(t)
	columns.Variables = slices.DeleteFunc(slices.Clone(variables), func(name string) bool {
		_, found := t.Find(name)
		if _, err := t.Column(name); found || err == nil {
			return false
		}
		a.Notef("%s has no column %s, so each row counts as a sample of it", t.Name, name)
		return true
	})
	set, remarks, err := sample.FromTable(t, columns, table.GradeOptions{Missing: f.samples.Missing})
	if err != nil {
		return nil, err
	}
	a.Print(remarks)
	var complete []int
	for i := range set.Points {
		if !slices.ContainsFunc(set.Values, func(values []float64) bool { return math.IsNaN(values[i]) }) {
			complete = append(complete, i)
		}
	}
	if complete == nil {
		return nil, fmt.Errorf("%s has no sample with a value of every variable; take one at a time with --var", t.Name)
	} else if partial := set.Len() - len(complete); partial > 0 {
		a.Warnf("%s: left out %s only some of the variables", t.Name, diag.Plural(partial, "sample that has", "samples that have"))
	}
	o := &observations{set: set.Subset(complete), table: t}
	if f.samples.Segments {
		err = o.readEnds()
	}
	return o, err
}

// choose gives a case the samples whose centres are within the margin.
func (f *extendFileFlags) choose(a *cli.App, c *extendCase, samples []extension.Shape, lines []int) error {
	var near []extension.Shape
	nearest := math.Inf(1)
	for i, s := range samples {
		distance := c.panel.Distance(s.Centre)
		if nearest = min(nearest, distance); !(distance > f.margin+sample.Coincident) {
			near, c.lines = append(near, s), append(c.lines, lines[i])
		}
	}
	switch name := cli.DisplayName(f.path); {
	case near == nil:
		return fmt.Errorf("%s: no sample is within %g of %s, and the nearest is %.6g away; check --centre and --margin", name, f.margin, c.name, nearest)
	case len(near) > extension.MaxSamples:
		return fmt.Errorf("%s: %d samples are over the limit of %d; keep those near the panel with --margin", name, len(near), extension.MaxSamples)
	case len(near) < len(samples):
		a.Notef("%s: --margin keeps %d of %d samples for %s", name, len(near), len(samples), c.name)
	}
	c.layout = extension.Equal(near...)
	return nil
}
