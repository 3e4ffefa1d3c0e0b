package geom

import "math"

// Triangle faces the side from which its vertices are seen to run anticlockwise.
type Triangle [3]Vec

// Normal returns the vector that the triangle faces along, as long as its area.
func (t *Triangle) Normal() Vec { return t[1].Sub(t[0]).Cross(t[2].Sub(t[0])).Scale(0.5) }

// Centre returns the centre of gravity.
func (t *Triangle) Centre() Vec { return t[0].Add(t[1]).Add(t[2]).Scale(1.0 / 3) }

// MapTriangles returns the images of triangles.
func MapTriangles(triangles []Triangle, move func(Vec) Vec) []Triangle {
	moved := make([]Triangle, len(triangles))
	for i, t := range triangles {
		moved[i] = Triangle{move(t[0]), move(t[1]), move(t[2])}
	}
	return moved
}

// TriangleBounds returns the lowest and highest corners of the box around triangles, or zeros if there are none.
func TriangleBounds(triangles []Triangle) (lo, hi Vec) {
	if len(triangles) == 0 {
		return lo, hi
	}
	lo, hi = triangles[0][0], triangles[0][0]
	for i := range triangles {
		t := &triangles[i]
		for k := range lo {
			lo[k], hi[k] = min(lo[k], t[0][k], t[1][k], t[2][k]), max(hi[k], t[0][k], t[1][k], t[2][k])
		}
	}
	return lo, hi
}

// Solid is a body bounded by closed shells of triangles, all of which face away from it. NewSolid makes one from
// a wireframe as it comes.
type Solid struct {
	Triangles []Triangle
	// Overlap is roughly the share of Volume that is counted twice, or negatively, where shells pass through
	// each other or themselves.
	Overlap float64
}

// SlightOverlap is the Overlap up to which a solid is treated as sound.
const SlightOverlap = 1e-4

func (s *Solid) Bounds() (lo, hi Vec) { return TriangleBounds(s.Triangles) }

// Volume returns the volume, less that of the voids, by the divergence theorem.
func (s *Solid) Volume() (volume float64) {
	for i := range s.Triangles {
		volume += s.Triangles[i].cone(s.Triangles[0][0])
	}
	return volume
}

// cone returns the signed volume between a triangle and an apex.
func (t *Triangle) cone(apex Vec) float64 { return t[0].Sub(apex).Dot(t.Normal()) / 3 }

// Surface is an open sheet of triangles that face up, as the ground does. Only an overhang faces down.
type Surface struct {
	Triangles []Triangle
	Rim       [][2]Vec // the edges where it ends, those of its holes included
}

// pierce finds where the vertical through x, y meets the triangle. The sign is 1 if the triangle faces up, -1 if down,
// and 0 for a miss. Edges are shared out as by Polygon.Contains, so no line slips between two triangles or meets both.
func (t *Triangle) pierce(x, y float64) (z float64, sign int) {
	for i, a := range t {
		if b := t[(i+1)%3]; (a[1] <= y) != (b[1] <= y) && x < EdgeX(a, b, y) {
			if sign++; b[1] < a[1] {
				sign -= 2
			}
		}
	}
	if sign == 0 {
		return 0, 0
	}
	n := t.Normal()
	if z = t[0][2] - (n[0]*(x-t[0][0])+n[1]*(y-t[0][1]))/n[2]; math.IsNaN(z) {
		return t[0][2], sign
	}
	return min(max(z, min(t[0][2], t[1][2], t[2][2])), max(t[0][2], t[1][2], t[2][2])), sign
}
