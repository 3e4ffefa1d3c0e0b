package legacy

import (
	"fmt"
	"math"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/spacing/geometric"
)

// geometricCovariogramSteps is the number of lags along each axis of --covariogram.
const geometricCovariogramSteps = 20

// geometricFarAbove is a ratio of variance to approximation that the fluctuating term of a rounded shape does not reach.
const geometricFarAbove = 5

func (o *geometricOptions) runShape(a *cli.App) error {
	tabulate := o.covariogram || o.shifts != nil
	if err := o.checkShapeFlags(a, tabulate); err != nil {
		return err
	}
	shape, err := o.shape(a)
	if err != nil {
		return err
	}
	if tabulate {
		return o.writeCovariogram(a, shape)
	}
	meshes, err := o.shapeMeshes(shape)
	if err != nil {
		return err
	}
	rows, variances := make([]output.Row, len(meshes)), make([]float64, len(meshes))
	for i, mesh := range meshes {
		v, err := geometric.Variance(shape, mesh, geometric.Effort{Threads: a.Threads})
		if err != nil {
			return fmt.Errorf("--mesh %s: %w", output.JoinNumbers(o.meshes[i]...), err)
		}
		rows[i], variances[i] = o.shapeRow(shape, mesh, v), v.Value
		if ratio := v.Value / geometric.Approximation(shape, mesh).Sum(); ratio > geometricFarAbove {
			a.Notef("--mesh %s: the variance is %.3g times the approximation, which fails where flat sides of the shape follow the mesh, or the mesh is wide", output.JoinNumbers(o.meshes[i]...), ratio)
		}
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return geometricVarianceFigure(shape, meshes, variances, a.Threads) }); err != nil {
			return err
		}
	}
	return a.WriteTable(output.TableOf(rows...))
}

func (o *geometricOptions) checkShapeFlags(a *cli.App, tabulate bool) error {
	switch {
	case o.shifts != nil:
		return a.Refuse("with --at", "mesh", "stagger", "confidence", "mesh-azimuth", "plot")
	case tabulate:
		return a.Refuse("with --covariogram", "mesh", "stagger", "confidence")
	case math.Abs(o.stagger) >= 1:
		return cli.Usagef("--stagger is a share of the spacing A, between -1 and 1")
	}
	return a.Require("mesh")
}

func (o *geometricOptions) shape(a *cli.App) (geometric.Shape, error) {
	switch {
	case o.outline != "":
		polygon, err := input.ReadOutline(a, o.outline)
		return geometric.Outline{Polygon: polygon}, err
	case o.solid != "":
		solid, err := input.ReadSolid(a, o.solid)
		if err != nil {
			return nil, err
		}
		if solid.Overlap > geom.SlightOverlap {
			return nil, fmt.Errorf("%s: shells that overlap would count twice; unite them where they were drawn", cli.DisplayName(o.solid))
		}
		return geometric.NewSolid(solid, a.Threads), nil
	case len(o.ellipse) > 2:
		return nil, cli.Usagef("--ellipse takes two diameters, or one for a disc")
	}
	diameters, err := cli.Lengths("ellipse", o.ellipse, 2)
	return geometric.Ellipse(diameters[:2]), err
}

func (o *geometricOptions) shapeMeshes(shape geometric.Shape) (meshes []geometric.Mesh, err error) {
	for _, spacing := range o.meshes {
		if len(spacing) > shape.Dim() {
			return nil, cli.Usagef("--mesh %s has %d spacings, and the shape is %d-D", output.JoinNumbers(spacing...), len(spacing), shape.Dim())
		}
		mesh := geometric.Mesh{Spacing: geom.Vec{spacing[0], spacing[0]}, Azimuth: o.azimuth, Stagger: o.stagger}
		copy(mesh.Spacing[:], spacing)
		if err := mesh.Check(shape); err != nil {
			return nil, cli.Usagef("--mesh %s: %w", output.JoinNumbers(spacing...), err)
		}
		meshes = append(meshes, mesh)
	}
	return meshes, nil
}

func (o *geometricOptions) shapeRow(shape geometric.Shape, mesh geometric.Mesh, v geometric.Value) (row output.Row) {
	terms, size := geometric.Approximation(shape, mesh), shape.Size()
	row.ByAxis("mesh", mesh.Spacing[:shape.Dim()])
	row.Numbers(geometricSizeName(shape.Dim()), size)
	row.Numbers("variance accuracy approximation line_term", v.Value, v.Accuracy, terms.Sum(), terms.Line)
	if shape.Dim() == 3 {
		row.Numbers("section_term", terms.Section)
	}
	row.Numbers("slice_term relative_variance relative_error", terms.Slice, v.Value/size/size, numeric.ConfidenceFactor(o.confidence)*math.Sqrt(v.Value)/size)
	return row
}

func (o *geometricOptions) writeCovariogram(a *cli.App, shape geometric.Shape) error {
	shifts, err := o.covariogramShifts(shape)
	if err != nil {
		return err
	}
	rows, values := make([]output.Row, len(shifts)), make([]float64, len(shifts))
	for i, h := range shifts {
		for k, name := range geom.AxisNames[:shape.Dim()] {
			rows[i].Numbers("d"+name, h[k])
		}
		v := shape.Covariogram(h)
		rows[i].Numbers("distance covariogram accuracy", h.Norm(), v.Value, v.Accuracy)
		values[i] = v.Value
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return geometricCovariogramFigure(shifts, values) }); err != nil {
			return err
		}
	}
	return a.WriteTable(output.TableOf(rows...))
}

// covariogramShifts returns those of --at, or else steps across the shape along each axis.
func (o *geometricOptions) covariogramShifts(shape geometric.Shape) (shifts []geom.Vec, err error) {
	for _, at := range o.shifts {
		if len(at) != shape.Dim() {
			return nil, cli.Usagef("--at %s needs %d numbers, one for each axis of the shape", output.JoinNumbers(at...), shape.Dim())
		}
		h, err := cli.Vector("at", at, shape.Dim())
		if err != nil {
			return nil, err
		}
		shifts = append(shifts, h)
	}
	if shifts != nil {
		return shifts, nil
	}
	axes := geometric.Mesh{Azimuth: o.azimuth}.Axes()
	for _, axis := range axes[:shape.Dim()] {
		width := shape.Width(axis)
		for step := range geometricCovariogramSteps + 1 {
			shifts = append(shifts, axis.Scale(width*float64(step)/geometricCovariogramSteps))
		}
	}
	return shifts, nil
}
