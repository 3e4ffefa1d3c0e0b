package pattern

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/spacing/extension"
)

// maxCells limits the number of cells along a side of the field.
const maxCells = 100_000

// A Layout says where the samples lie in the field.
type Layout string

const (
	Centred    Layout = "centred"    // at the centre of each cell
	Closed     Layout = "closed"     // on the corners of the cells, with trapezoid weights
	Stratified Layout = "stratified" // one anywhere in each cell
	Random     Layout = "random"     // anywhere in the field, as many as there are cells
	Floating   Layout = "floating"   // on a regular mesh whose origin falls anywhere
)

// A Plan is a pattern of samples and the field that they estimate.
type Plan struct {
	Layout  Layout
	Dim     int
	Spacing geom.Vec    // along the rows, between the rows, between the planes
	Angles  geom.Angles // the second direction follows their major axis, and the third their minor
	Shift   float64     // of each row along the last, as a share of the first spacing: 0.5 staggers the mesh
	// Core is the length of the samples along the third direction, or 0 for points. In one and two dimensions it is
	// also the thickness of the field.
	Core float64

	Field          geom.Vec      // its sides along the three directions; it leans with a shifted mesh
	Outline        *geom.Polygon // in place of Field, in plan, for points in a floating, stratified or random layout
	UnknownOutline bool          // the variance of a floating mesh includes the border term
}

// directions returns the unit vectors of a box that is rotated as an ellipsoid. Zero angles give x, y and z.
func directions(angles geom.Angles) geom.Mat { return geom.Mat(extension.NewFrame(angles)) }

// Basis returns the vectors of the mesh.
func (p Plan) Basis() []geom.Vec {
	frame := p.frame()
	return frame[:p.Dim]
}

// frame is the basis, completed so that the third vector carries the cores.
func (p Plan) frame() geom.Mat {
	frame := directions(p.Angles)
	for k := range p.Dim {
		frame[k] = frame[k].Scale(p.Spacing[k])
	}
	if p.Dim > 1 {
		frame[1] = frame[1].Add(frame[0].Scale(p.Shift))
	}
	if p.Dim < 3 {
		frame[2] = frame[2].Scale(p.Core)
	}
	return frame
}

// Cells returns the sides of the field, in cells. An outline counts as its bounding box, shrunk to its area.
func (p Plan) Cells() (cells geom.Vec) {
	field := p.Field
	if p.Outline != nil {
		axes := directions(p.Angles)
		lo, hi := p.Outline.Mapped(axes.Apply).Bounds()
		field = hi.Sub(lo)
		field = field.Scale(math.Sqrt(p.Outline.Area() / (field[0] * field[1])))
	}
	for k := range p.Dim {
		cells[k] = snap(field[k] / p.Spacing[k])
	}
	if p.Dim < 3 && p.Core > 0 {
		cells[2] = 1
	}
	return cells
}

// Whole reports whether the field is a box of whole cells.
func (p Plan) Whole() bool {
	cells := p.Cells()
	return p.Outline == nil && cells == geom.Vec{math.Round(cells[0]), math.Round(cells[1]), math.Round(cells[2])}
}

// support returns the sides of a sample, in cells.
func (p Plan) support() geom.Vec {
	switch {
	case p.Core == 0:
		return geom.Vec{}
	case p.Dim < 3:
		return geom.Vec{2: 1}
	}
	return geom.Vec{2: snap(p.Core / p.Spacing[2])}
}

// row returns the samples along an axis of a centred or closed mesh, which lies in the middle of the field.
// Each weighs as its length of influence, so that the outer ones take up what is not a whole cell.
func (p Plan) row(k int) row {
	cells, length := p.Cells()[k], p.support()[k]
	if k >= p.Dim {
		return segment(length)
	}
	n := max(math.Round(cells), 1)
	if p.Layout == Closed {
		n++
	}
	return row{count: int(n), step: 1, length: length, endExcess: (cells - n) / 2}
}

// Holes returns the number of holes. Unless the layout is centred or closed it is a mean, and may be fractional.
func (p Plan) Holes() float64 { return p.count(min(p.Dim, 2)) }

// Samples is like Holes, and greater in 3-D.
func (p Plan) Samples() float64 { return p.count(p.Dim) }

func (p Plan) count(axes int) float64 {
	if p.Outline != nil {
		return p.Outline.Area() / (p.Spacing[0] * p.Spacing[1])
	}
	count, cells := 1.0, p.Cells()
	for k, n := range cells[:axes] {
		if p.Fixed() {
			n = float64(p.row(k).count)
		} else if n != math.Round(n) { // without the rounding of Cells
			n = p.Field[k] / p.Spacing[k]
		}
		count *= n
	}
	return count
}

// Fixed reports whether the layout fixes the place of every sample in the field.
func (p Plan) Fixed() bool { return p.Layout == Centred || p.Layout == Closed }

// Check refuses a plan that is inconsistent, or of absurd size.
func (p Plan) Check() error {
	switch {
	case !slices.Contains([]Layout{Centred, Closed, Stratified, Random, Floating}, p.Layout):
		return fmt.Errorf("unknown layout %q", p.Layout)
	case p.Dim < 1 || p.Dim > 3 || !(slices.Min(p.Spacing[:p.Dim]) > 0 && p.Core >= 0):
		return errors.New("a mesh has one to three positive spacings, and a core length of 0 or more")
	case p.Outline != nil && p.Fixed():
		return OutlineLayout.Errorf("the field of a %s mesh is its cells", p.Layout)
	case p.Outline != nil && (p.Dim != 2 || p.Core > 0 || p.Angles[1] != 0 || p.Angles[2] != 0):
		return OutlineMesh.Errorf("an outline needs points on a level 2-D mesh")
	}
	cells := p.Cells()
	switch most := slices.Max(cells[:p.Dim]); {
	case most > maxCells:
		return fmt.Errorf("the field has %.0f cells along a side, over the limit of %d", most, maxCells)
	case slices.Min(cells[:p.Dim]) < 1.0/maxCells:
		return fmt.Errorf("the mesh is over %d times as wide as the field; give both in one unit", maxCells)
	case p.support()[2] > 1:
		return fmt.Errorf("cores of length %g overlap at a spacing of %g along the holes", p.Core, p.Spacing[2])
	}
	return nil
}
