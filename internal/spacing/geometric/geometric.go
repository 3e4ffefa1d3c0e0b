// Package geometric gives the error of an area or a volume that is estimated on a regular mesh: exactly for a known
// shape, and from the outline of the positive holes otherwise (Matheron 1965, Les variables régionalisées et leur
// estimation, ch. VI).
//
// A body's geometric covariogram K(h) is what it has in common with its shift by h. A mesh of cell size c, placed at
// random, estimates the body's size V with variance c Σ K(lag) - V², summed over the mesh's lags.
package geometric

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/spacing/lattice"
)

// Shape is a known body: an Ellipse, an Outline or a Solid.
type Shape interface {
	Dim() int
	// Size returns the area or the volume.
	Size() float64
	// Width returns the distance between the two planes that touch the shape, square to a unit vector.
	Width(direction geom.Vec) float64
	// Variation returns the slope at which the covariogram falls along a unit vector. For a convex body it is the
	// size of its shadow.
	Variation(direction geom.Vec) float64
	Covariogram(h geom.Vec) Value

	// variance takes the shape into a frame, where a cell has size 1.
	variance(f frame) (Value, error)
}

// Value is a result, and how far it may be from the truth through sampling or rounding.
type Value struct{ Value, Accuracy float64 }

// Effort sets how much work goes into what has to be sampled. The zero value is for results.
type Effort struct {
	Sketch  bool // for the many points of a plot
	Threads int
}

func (e Effort) of(budget float64) float64 {
	if e.Sketch {
		return budget / 50
	}
	return budget
}

// MaxCellsAcross limits how fine a mesh may be, and its inverse how coarse.
const MaxCellsAcross = 10_000

// Mesh is a regular pattern of samples. A spacing of zero means that the shape is measured without a break along that
// axis: one gives the lengths of intercepts, two the areas of parallel sections.
type Mesh struct {
	Spacing geom.Vec // along the axes A, B and C, which are east, north and up unless turned
	Azimuth float64  // of B
	Stagger float64  // the shift of each row along A from the one before, as a share of their spacing
}

// Axes returns the directions A, B and C.
func (m Mesh) Axes() geom.Mat {
	b := geom.Direction(m.Azimuth, 0)
	return geom.Mat{{b[1], 0 - b[0]}, b, {0, 0, 1}}
}

// Cell returns the product of the spacings that are not zero: what one sample stands for.
func (m Mesh) Cell() float64 {
	return cmp.Or(m.Spacing[0], 1) * cmp.Or(m.Spacing[1], 1) * cmp.Or(m.Spacing[2], 1)
}

// steps returns the basis, with a unit vector where the spacing is zero.
func (m Mesh) steps(dim int) []geom.Vec {
	steps := m.Axes()
	for k, spacing := range m.Spacing {
		steps[k] = steps[k].Scale(cmp.Or(spacing, 1))
	}
	steps[1] = steps[1].Add(steps[0].Scale(m.Stagger))
	return steps[:dim]
}

// frame measures space in cells, along a mesh's axes from the widest spacing to the closest.
type frame struct {
	steps  []geom.Vec
	dual   geom.Mat
	spaced int // how many axes have a spacing; they come first
	effort Effort
}

func (m Mesh) frame(dim int, effort Effort) frame {
	order, steps := []int{0, 1, 2}[:dim], m.steps(dim)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(m.Spacing[j], m.Spacing[i]) })
	f := frame{effort: effort}
	for _, k := range order {
		if f.steps = append(f.steps, steps[k]); m.Spacing[k] > 0 {
			f.spaced++
		}
	}
	f.dual = lattice.Dual(f.steps)
	return f
}

// Check refuses a mesh that is no mesh, or absurdly fine or coarse for the shape.
func (m Mesh) Check(s Shape) error {
	if m.Spacing == (geom.Vec{}) || !(slices.Min(m.Spacing[:]) >= 0) {
		return fmt.Errorf("a spacing must be positive, or 0 along an axis that is measured without a break; they cannot all be 0")
	}
	if m.Stagger != 0 && m.Spacing[0]*m.Spacing[1] == 0 {
		return fmt.Errorf("only a mesh with both spacings in plan can be staggered")
	}
	for k, axis := range m.Axes() {
		if spacing := m.Spacing[k]; spacing > 0 {
			if cells := s.Width(axis) / spacing; !(cells <= MaxCellsAcross && cells >= 1.0/MaxCellsAcross) {
				return fmt.Errorf("the shape is %.3g cells across, and the limits are %g to %d; are both in the same unit?", cells, 1.0/MaxCellsAcross, MaxCellsAcross)
			}
		}
	}
	return nil
}

// Variance returns the exact variance of the estimate of a shape's size, over all placings of a mesh.
func Variance(s Shape, m Mesh, effort Effort) (Value, error) {
	if err := m.Check(s); err != nil {
		return Value{}, err
	}
	v, err := s.variance(m.frame(s.Dim(), effort))
	square := m.Cell() * m.Cell()
	return Value{max(v.Value, 0) * square, v.Accuracy * square}, err
}

func width(points []geom.Vec, direction geom.Vec) float64 {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, p := range points {
		along := p.Sub(points[0]).Dot(direction)
		lo, hi = min(lo, along), max(hi, along)
	}
	return hi - lo
}
