package extension

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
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
	return Shape{lo.Add(hi).Scale(0.5), [3]geom.Vec{{hi[0] - lo[0]}, {0, hi[1] - lo[1]}}, &polygon}
}

// Size returns the lengths of the sides.
func (s Shape) Size() geom.Vec {
	return geom.Vec{s.Edges[0].Norm(), s.Edges[1].Norm(), s.Edges[2].Norm()}
}

func (s Shape) IsPoint() bool { return s.Edges == [3]geom.Vec{} }

// Distance returns how far a point lies outside the shape.
func (s Shape) Distance(p geom.Vec) float64 {
	if s.Outline == nil {
		offset := p.Sub(s.Centre)
		for _, edge := range s.sides() { // up to half an edge, either way, is inside
			offset = offset.Sub(edge.Scale(max(-0.5, min(0.5, offset.Dot(edge)/edge.Dot(edge)))))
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

// flatness is the thickness, over the length, below which a set of supports counts as a plane or a line.
// It allows for coordinates that were rounded, and is too thin for a model to give a negative variance across it.
const flatness = 1e-6

// Check fails unless a model is valid in the line, plane or space that the shapes span together. The circular model
// is valid for a vertical panel and its drives, but not for a level one pierced by a core.
func Check(m *model.Model, shapes ...Shape) error {
	if m.DriftOrder() > 0 {
		return NoVariogram.Errorf("a spline's generalised covariance is not a variogram, and has no mean variograms")
	}
	var vectors []geom.Vec
	for _, s := range shapes {
		vectors = append(append(vectors, s.Centre.Sub(shapes[0].Centre)), s.sides()...)
	}
	space := basis(vectors)
	level := !slices.ContainsFunc(space, func(v geom.Vec) bool { return math.Abs(v[2]) > flatness })
	for i, s := range m.Structures {
		traits := s.Shape.Traits()
		if s.Axes == 2 && !level {
			return fmt.Errorf("structure %d (%s) %w", i+1, traits.Name, s.CheckDim(3))
		}
		if dim := varyingDim(s, space); dim > traits.MaxDim {
			return fmt.Errorf("structure %d (%s) is valid up to %d-D only, and these supports span %d-D, "+
				"where it could give negative variances: choose another type, or make it zonal with .inf",
				i+1, traits.Name, traits.MaxDim, dim)
		}
	}
	return nil
}

// varyingDim returns the number of independent directions of a space along which a structure varies.
func varyingDim(s model.Structure, space []geom.Vec) int {
	axes, images := s.Scale.Angles.Axes(), make([]geom.Vec, len(space))
	for k, radius := range s.Scale.Radii {
		if math.IsInf(radius, 1) {
			axes[k] = geom.Vec{}
		}
	}
	for i, v := range space {
		images[i] = axes.Apply(v)
	}
	return len(basis(images))
}

// basis returns orthonormal vectors that span the given ones, to within flatness of the longest, by pivoted QR.
func basis(vectors []geom.Vec) (found []geom.Vec) {
	a := mat.NewDense(3, max(3, len(vectors)), nil)
	for j, v := range vectors {
		a.SetCol(j, v[:])
	}
	n, rank := a.RawMatrix().Cols, 0
	tau, work := make([]float64, 3), make([]float64, 3*n+1)
	lapack64.Geqp3(a.RawMatrix(), slices.Repeat([]int{-1}, n), tau, work, len(work))
	for rank < 3 && math.Abs(a.At(rank, rank)) > flatness*math.Abs(a.At(0, 0)) {
		rank++
	}
	lapack64.Orgqr(blas64.General{Rows: 3, Cols: 3, Stride: n, Data: a.RawMatrix().Data}, tau, work, len(work))
	for k := range rank {
		found = append(found, geom.Vec(mat.Col(nil, k, a)))
	}
	return found
}
