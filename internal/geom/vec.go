package geom

import (
	"math"
	"slices"
)

// Vec is a point or a displacement. In one and two dimensions the unused components are zero.
type Vec [3]float64

func (v Vec) Add(w Vec) Vec { return Vec{v[0] + w[0], v[1] + w[1], v[2] + w[2]} }

func (v Vec) Sub(w Vec) Vec { return Vec{v[0] - w[0], v[1] - w[1], v[2] - w[2]} }

func (v Vec) Scale(k float64) Vec { return Vec{k * v[0], k * v[1], k * v[2]} }

func (v Vec) Dot(w Vec) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

func (v Vec) Cross(w Vec) Vec {
	return Vec{v[1]*w[2] - v[2]*w[1], v[2]*w[0] - v[0]*w[2], v[0]*w[1] - v[1]*w[0]}
}

func (v Vec) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// SquaredDistance is for inner loops, where the copies that Sub and Dot make cost more than the sum.
func SquaredDistance(a, b *Vec) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// LongestAxis returns the axis of the largest component; the first, if several tie.
func (v Vec) LongestAxis() int { return slices.Index(v[:], max(v[0], v[1], v[2])) }

// Bounds returns the lowest and highest corners of the box around the points, or zeros if there are none.
func Bounds(points []Vec) (lo, hi Vec) {
	if len(points) == 0 {
		return lo, hi
	}
	lo, hi = points[0], points[0]
	for _, p := range points[1:] {
		for k, c := range p {
			lo[k], hi[k] = min(lo[k], c), max(hi[k], c)
		}
	}
	return lo, hi
}

// Mat is a 3 by 3 matrix, by rows.
type Mat [3]Vec

// Apply returns m v.
func (m *Mat) Apply(v Vec) Vec { return Vec{m[0].Dot(v), m[1].Dot(v), m[2].Dot(v)} }

// Transpose returns the transpose of m, which undoes a rotation.
func (m *Mat) Transpose() Mat {
	return Mat{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}

// Annuls reports whether the matrix takes v to zero but for rounding, as a metric does along an infinite radius.
func (m *Mat) Annuls(v Vec) bool {
	image := m.Apply(v)
	return image.Dot(image) <= 1e-30*v.Dot(v)*(m[0].Dot(m[0])+m[1].Dot(m[1])+m[2].Dot(m[2]))
}

var AxisNames = []string{"x", "y", "z"}

// The lengths that a user may give, in any unit. Their squares and cubes are far from overflow.
const (
	MinLength = 1e-12
	MaxLength = 1e15
)
