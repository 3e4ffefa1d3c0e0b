package geometric

import (
	"cmp"
	"math"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
)

// ShapeOptions list the meshes to try on a known shape.
type ShapeOptions struct {
	Meshes     []Mesh
	Confidence float64 // of the relative error; 0 for 90%
	Threads    int
}

// ShapeRow is the error with which one mesh measures a shape.
type ShapeRow struct {
	Mesh          Mesh
	Variance      Value
	Approximation Terms
}

type ShapeResult struct {
	Rows    []ShapeRow
	shape   Shape
	options ShapeOptions
}

// FromShape returns the variance of the size of a known shape, as each mesh measures it.
func FromShape(shape Shape, o ShapeOptions) (*ShapeResult, diag.Log, error) {
	const farAbove = 5 // the fluctuating term of a rounded shape does not reach this many times the approximation
	if len(o.Meshes) == 0 {
		return nil, nil, BadMesh.Invalidf("no mesh is given")
	}
	for _, mesh := range o.Meshes {
		if err := mesh.Check(shape); err != nil {
			return nil, nil, BadMesh.Invalidf("mesh %s: %w", output.Place(mesh.Spacing, shape.Dim()), err)
		}
	}
	var log diag.Log
	r := &ShapeResult{shape: shape, options: o}
	for _, mesh := range o.Meshes {
		name := output.Place(mesh.Spacing, shape.Dim())
		v, err := Variance(shape, mesh, Effort{Threads: o.Threads})
		if err != nil {
			return nil, log, BadMesh.Errorf("mesh %s: %w", name, err)
		}
		terms := Approximation(shape, mesh)
		if ratio := v.Value / terms.Sum(); ratio > farAbove {
			log.Notef("at mesh %s, the variance is %.3g times the approximation, "+
				"which fails where flat sides of the shape follow the mesh, or the mesh is wide", name, ratio)
		}
		r.Rows = append(r.Rows, ShapeRow{mesh, v, terms})
	}
	return r, log, nil
}

func (r *ShapeResult) Table() *output.Table {
	rows, dim, size := make([]output.Row, len(r.Rows)), r.shape.Dim(), r.shape.Size()
	for i, m := range r.Rows {
		row, v, terms := &rows[i], m.Variance.Value, m.Approximation
		row.ByAxis("mesh", m.Mesh.Spacing[:dim])
		row.Numbers(sizeName(dim)+" variance accuracy", size, v, m.Variance.Accuracy)
		if row.Numbers("approximation line_term", terms.Sum(), terms.Line); dim == 3 {
			row.Number("section_term", terms.Section)
		}
		row.Numbers("slice_term relative_variance", terms.Slice, v/size/size)
		row.Number("relative_error", halfInterval(r.options.Confidence, v)/size)
	}
	return output.TableOf(rows...)
}

func sizeName(dim int) string { return []string{"length", "area", "volume"}[dim-1] }

// halfInterval returns half the confidence interval of a normal error.
func halfInterval(confidence, variance float64) float64 {
	return numeric.ConfidenceFactor(cmp.Or(confidence, 0.9)) * math.Sqrt(variance)
}

// covariogramSteps is the number of lags across the shape along each axis.
const covariogramSteps = 20

// CovariogramResult is a shape's geometric covariogram at some shifts.
type CovariogramResult struct {
	Shifts []geom.Vec
	Values []Value
	dim    int
	axes   []geom.Vec // along which the shifts run, unless they were given
}

// Covariogram returns a shape's covariogram at the shifts. With none, it steps across the shape along the axes of a
// mesh of this azimuth.
func Covariogram(shape Shape, shifts []geom.Vec, azimuth float64) *CovariogramResult {
	c := &CovariogramResult{Shifts: shifts, dim: shape.Dim()}
	if axes := (Mesh{Azimuth: azimuth}).Axes(); len(shifts) == 0 {
		c.axes = axes[:c.dim]
	}
	for _, axis := range c.axes {
		width := shape.Width(axis)
		for step := range covariogramSteps + 1 {
			c.Shifts = append(c.Shifts, axis.Scale(width*float64(step)/covariogramSteps))
		}
	}
	for _, h := range c.Shifts {
		c.Values = append(c.Values, shape.Covariogram(h))
	}
	return c
}

func (c *CovariogramResult) Table() *output.Table {
	rows := make([]output.Row, len(c.Shifts))
	for i, h := range c.Shifts {
		for k, name := range geom.AxisNames[:c.dim] {
			rows[i].Number("d"+name, h[k])
		}
		rows[i].Numbers("distance covariogram accuracy", h.Norm(), c.Values[i].Value, c.Values[i].Accuracy)
	}
	return output.TableOf(rows...)
}
