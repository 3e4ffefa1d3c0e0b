package geom

import (
	"iter"
	"slices"
)

// Polygon is a region of the plane, with holes and in several pieces if need be. A ring does not repeat its first
// vertex. Outer rings run anticlockwise and holes clockwise, so the region lies to the left of every edge.
type Polygon struct {
	Rings [][]Vec
}

// Edges yields the two ends of every edge.
func (p Polygon) Edges() iter.Seq2[Vec, Vec] {
	return func(yield func(a, b Vec) bool) {
		for _, ring := range p.Rings {
			for i, a := range ring {
				if !yield(a, ring[(i+1)%len(ring)]) {
					return
				}
			}
		}
	}
}

// RingArea returns the area within a ring in plan, which is negative if the ring runs clockwise.
func RingArea(ring []Vec) float64 {
	twice := 0.0
	for i := 2; i < len(ring); i++ {
		twice += ring[i-1].Sub(ring[0]).Cross(ring[i].Sub(ring[0]))[2]
	}
	return twice / 2
}

// Area returns the area, less that of the holes.
func (p Polygon) Area() (area float64) {
	for _, ring := range p.Rings {
		area += RingArea(ring)
	}
	return area
}

func (p Polygon) Centroid() Vec {
	origin, _ := p.Bounds()
	var moment Vec
	for a, b := range p.Edges() {
		a, b = a.Sub(origin), b.Sub(origin)
		moment = moment.Add(a.Add(b).Scale(a.Cross(b)[2]))
	}
	return origin.Add(moment.Scale(1 / (6 * p.Area())))
}

func (p Polygon) Bounds() (lo, hi Vec) { return Bounds(slices.Concat(p.Rings...)) }

// Contains reports whether a point is inside, in plan. The boundary belongs to the region on its east, or on its north
// where it runs east-west, so that polygons which tile the plane share no point.
func (p Polygon) Contains(point Vec) bool {
	inside := false
	for a, b := range p.Edges() {
		if (a[1] <= point[1]) != (b[1] <= point[1]) && point[0] < EdgeX(a, b, point[1]) {
			inside = !inside
		}
	}
	return inside
}

// EdgeX returns where the line through a and b reaches northing y. The order of a and b does not change a bit of it.
func EdgeX(a, b Vec, y float64) float64 {
	if a[1] > b[1] {
		a, b = b, a
	}
	if y == b[1] {
		return b[0]
	}
	return a[0] + (y-a[1])*(b[0]-a[0])/(b[1]-a[1])
}

// Mapped returns the image of the polygon under an affine map of the plane that is not a reflection.
func (p Polygon) Mapped(move func(Vec) Vec) Polygon {
	rings := make([][]Vec, len(p.Rings))
	for r, ring := range p.Rings {
		rings[r] = make([]Vec, len(ring))
		for i, v := range ring {
			rings[r][i] = move(v)
		}
	}
	return Polygon{rings}
}
