// Package extension says how well a set of samples gives the grade of a panel: extension and dispersion variances,
// the same with kriging weights, the auxiliary functions and charts of Matheron and Formery's note 52 (1964), and
// linear equivalents. Every figure is a sum of the mean variograms of package varcalc. See docs/extension.md.
package extension

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/varcalc"
)

// Shape is a sample or a panel: a box in any position, or a polygon in the plane z = 0.
type Shape struct {
	Centre  geom.Vec
	Edges   [3]geom.Vec   // at right angles; zero ones make a rectangle, a segment or a point
	Outline *geom.Polygon // if not nil, the shape; Centre and Edges are then those of the box around it
}

// Frame holds the directions of a box's three sides, as rows.
type Frame geom.Mat

// NewFrame returns the frame whose second side runs along the major axis of the angles, and whose third runs along
// the minor one. Zero angles give x, y and z.
func NewFrame(angles geom.Angles) Frame {
	axes := angles.Axes()
	return Frame{axes[1].Scale(-1), axes[0], axes[2]}
}

// Box returns the box of a size around a centre, both measured along the frame.
func (f Frame) Box(centre, size geom.Vec) Shape {
	var box Shape
	for k, axis := range f {
		box.Centre, box.Edges[k] = box.Centre.Add(axis.Scale(centre[k])), axis.Scale(size[k])
	}
	return box
}

// Segment returns the straight line from a to b.
func Segment(a, b geom.Vec) Shape {
	return Shape{Centre: a.Add(b).Scale(0.5), Edges: [3]geom.Vec{b.Sub(a)}}
}

// Outline returns the inside of a polygon.
func Outline(polygon geom.Polygon) Shape {
	lo, hi := polygon.Bounds()
	return Shape{Centre: lo.Add(hi).Scale(0.5), Edges: [3]geom.Vec{{hi[0] - lo[0]}, {0, hi[1] - lo[1]}}, Outline: &polygon}
}

// Size returns the lengths of the sides.
func (s Shape) Size() geom.Vec {
	return geom.Vec{s.Edges[0].Norm(), s.Edges[1].Norm(), s.Edges[2].Norm()}
}

// IsPoint reports whether the shape has no extent.
func (s Shape) IsPoint() bool { return s.Edges == [3]geom.Vec{} }

// Distance returns how far a point lies outside the shape.
func (s Shape) Distance(p geom.Vec) float64 {
	if s.Outline == nil {
		offset := p.Sub(s.Centre)
		for _, edge := range s.Edges {
			offset = beyond(offset, edge)
		}
		return offset.Norm()
	}
	if s.Outline.Contains(p) {
		return math.Abs(p[2])
	}
	least := math.Inf(1)
	for a, b := range s.Outline.Edges() {
		least = min(least, Segment(a, b).Distance(p))
	}
	return least
}

// beyond returns what is left of an offset after up to half an edge, either way, is taken from it.
func beyond(offset, edge geom.Vec) geom.Vec {
	if edge == (geom.Vec{}) {
		return offset
	}
	return offset.Sub(edge.Scale(max(-0.5, min(0.5, offset.Dot(edge)/edge.Dot(edge)))))
}

// sides returns the edges that are not zero.
func (s Shape) sides() []geom.Vec {
	return slices.DeleteFunc(s.Edges[:], func(edge geom.Vec) bool { return edge == geom.Vec{} })
}

func (s Shape) support() varcalc.Support {
	if s.Outline != nil {
		return varcalc.Polygon(*s.Outline)
	}
	return varcalc.Cell(s.Centre, s.Edges[:]...)
}
