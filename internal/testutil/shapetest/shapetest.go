// Package shapetest makes shapes of known size for tests.
package shapetest

import (
	"bytes"
	"cmp"
	"math"
	"os"
	"testing"

	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
	"geostat/internal/testutil/realdata"
)

// Box returns the twelve triangles of a box, facing outward.
func Box(lo, hi geom.Vec) (triangles []geom.Triangle) {
	for axis := range 3 {
		for side, level := range []float64{lo[axis], hi[axis]} {
			u, v := (axis+2-side)%3, (axis+1+side)%3
			c := [4]geom.Vec{lo, lo, lo, lo}
			for k := range c {
				c[k][axis] = level
			}
			c[1][u], c[2][u], c[2][v], c[3][v] = hi[u], hi[u], hi[v], hi[v]
			triangles = append(triangles, geom.Triangle{c[0], c[1], c[2]}, geom.Triangle{c[0], c[2], c[3]})
		}
	}
	return triangles
}

// Ball returns an octahedron whose faces are cut in four so many times, pushed out onto a sphere.
func Ball(centre geom.Vec, radius float64, cuts int) []geom.Triangle {
	var triangles []geom.Triangle
	for octant := range 8 {
		var t geom.Triangle
		for k := range t {
			t[k][k] = float64(1 - 2*(octant>>k&1))
		}
		if t.Normal().Dot(t[0]) < 0 {
			t[1], t[2] = t[2], t[1]
		}
		triangles = append(triangles, t)
	}
	middle := func(a, b geom.Vec) geom.Vec { return a.Add(b).Scale(1 / a.Add(b).Norm()) }
	for range cuts {
		var finer []geom.Triangle
		for _, t := range triangles {
			ab, bc, ca := middle(t[0], t[1]), middle(t[1], t[2]), middle(t[2], t[0])
			finer = append(finer, []geom.Triangle{{t[0], ab, ca}, {ab, t[1], bc}, {ca, bc, t[2]}, {ab, bc, ca}}...)
		}
		triangles = finer
	}
	return geom.MapTriangles(triangles, func(v geom.Vec) geom.Vec { return centre.Add(v.Scale(radius)) })
}

// Rectangle returns an anticlockwise ring.
func Rectangle(west, south, east, north float64) []geom.Vec {
	return []geom.Vec{{west, south}, {east, south}, {east, north}, {west, north}}
}

// Star returns an anticlockwise ring whose radius swings by a share of itself, five times round.
func Star(centre geom.Vec, radius, swing float64, vertices int) []geom.Vec {
	ring := make([]geom.Vec, vertices)
	for i := range ring {
		angle := 2 * math.Pi * float64(i) / float64(vertices)
		ring[i] = centre.Add(geom.Vec{math.Cos(angle), math.Sin(angle)}.Scale(radius * (1 + swing*math.Sin(5*angle+1))))
	}
	return ring
}

// Babbitt returns the wireframe of that deposit, and skips the test if the real data is not at hand.
func Babbitt(t testing.TB) *geom.Solid {
	t.Helper()
	data, err := os.ReadFile(realdata.Path(t, "babbitt/orebody.stl"))
	solid, _, invalid := wireframe.File{Name: "orebody.stl"}.Solid(bytes.NewReader(data))
	if err := cmp.Or(err, invalid); err != nil {
		t.Fatal(err)
	}
	return solid
}
