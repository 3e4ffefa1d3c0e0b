package geometric

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/spacing/geometric"
)

func (o *options) runOnHoles(a *cli.App, path string) error {
	if err := cmp.Or(
		a.Refuse("to holes, only to a known shape", "mesh-azimuth", "row-shift", "covariogram", "at"),
		a.Require("cutoff"),
		cli.UsageIf(len(o.samples.Columns.Variables) > 1 || len(o.meshes) > 1, "holes take one --var and one --mesh"),
		checkMeasure("density", o.density), checkMeasure("thickness", o.thickness),
		a.RefuseIf(o.density == "", "without --density", "thickness", "length-unit"),
	); err != nil {
		return err
	}
	set, t, err := input.ReadSamples(a, path, &o.samples)
	if err != nil {
		return err
	}
	barren, barrenErr := o.barrenHoles(a, t, set)
	thickness, thicknessErr := measure(t, set.Rows, o.thickness)
	density, densityErr := measure(t, set.Rows, o.density)
	if err := cmp.Or(barrenErr, thicknessErr, densityErr); err != nil {
		return err
	}
	holes := geometric.Holes{Set: set, Barren: barren, Thickness: thickness, Density: density}
	o.holes.Spacing, o.holes.Confidence = slices.Concat(o.meshes...), o.confidence
	r, log, err := geometric.FromHoles(holes, o.holes)
	if hole, ok := errors.AsType[*geometric.MeasureError](err); ok {
		name, row := o.thickness, set.Rows[hole.Sample]
		if hole.Density {
			name = o.density
		}
		col, _ := t.Column(name) // measure has found it
		err = t.Errorf(row, col, "%w, not %q; correct it", err, t.Text(row, col))
	} else if err != nil {
		err = t.Errorf(-1, -1, "%w", err)
	}
	return a.Finish(r, log, err)
}

func checkMeasure(flag, text string) error {
	x, err := cli.ParseNumber(text)
	return cli.UsageIf(err == nil && (x < geom.MinLength || x > sample.MaxMagnitude),
		"--%s must be a positive number or the name of a column, not %s", flag, text)
}

// barrenHoles returns the places of the rows that have no grade because the hole missed the body.
func (o *options) barrenHoles(a *cli.App, t *table.Table, set *sample.Set) (barren []geom.Vec, err error) {
	col, ok := t.Find(cmp.Or(o.thickness, "thickness"), "thickness")
	if !ok {
		return nil, nil
	}
	points, _, err := sample.Locate(t, o.samples.Columns)
	for row, p := range points {
		_, assayed := slices.BinarySearch(set.Rows, row)
		if thickness, ok := t.Number(row, col); ok && thickness == 0 && !assayed && !math.IsNaN(p.Norm()) {
			barren = append(barren, p)
		}
	}
	if barren != nil {
		a.Notef("%s: of the rows with no %s, %d have a thickness of 0, and count as negative holes",
			t.Name, set.Names[0], len(barren))
	}
	return barren, err
}

// measure returns for each row a flag's number, or that of the column it names: NaN if the cell holds none.
func measure(t *table.Table, rows []int, flag string) ([]float64, error) {
	if flag == "" {
		return nil, nil
	} else if x, err := cli.ParseNumber(flag); err == nil {
		return slices.Repeat([]float64{x}, len(rows)), nil
	}
	col, err := t.Column(flag)
	if err != nil {
		return nil, err
	}
	values := slices.Repeat([]float64{math.NaN()}, len(rows))
	for i, row := range rows {
		if x, ok := t.Number(row, col); ok {
			values[i] = x
		}
	}
	return values, nil
}
