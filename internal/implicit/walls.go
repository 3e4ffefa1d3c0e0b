package implicit

import (
	"math"

	"geostat/internal/geom"
)

// post is the vein at one place of its plane.
type post struct {
	probe
	middle geom.Vec
}

// mesh covers the plane with triangles, and raises the two walls over what is inside of each.
func (v *vein) mesh(resolution float64) (triangles []geom.Triangle, err error) {
	points, err := v.nodes(resolution)
	if err != nil {
		return nil, err
	}
	plane, _, err := geom.Triangulate(points)
	if err != nil {
		return nil, err
	}
	points, faces := geom.ShareVertices(plane.Triangles)
	back := v.axes.Transpose()
	posts := each(v.Threads, points, func(p geom.Vec) post {
		at, room := v.metric.Apply(p), v.Extrapolation-v.pierced.distance(p, geom.MaxLength)
		p[2] = v.middle.At(at) + v.correction.At(at)
		p = back.Apply(p).Add(v.origin)
		return post{probe{v.thickness.At(at), room, v.allows(p)}, p}
	})
	for _, f := range faces {
		triangles = v.raise(triangles, [3]post{posts[f[0]], posts[f[1]], posts[f[2]]})
	}
	return triangles, nil
}

// nodes returns the contacts and the barren holes, and the nodes of a lattice that reaches beyond the extrapolation.
func (v *vein) nodes(side float64) ([]geom.Vec, error) {
	far := v.Extrapolation + 2*side
	if far*far*math.Pi/(side*side) > MaxTriangles/4 {
		return nil, tooMany(side)
	}
	points, _ := merge(v.fixed, make([]float64, len(v.fixed)), twinShare*min(side, v.Resolution))
	var front []node
	taken, seen := map[node]bool{}, map[node]bool{}
	for _, p := range points {
		n := cellOf(p.Add(geom.Vec{side / 2, side / 2}), side)
		taken[n] = taken[n] || n.place(side).Sub(p).Norm() < side/4
		front = append(front, n)
	}
	for ; len(front) > 0; front = front[1:] {
		n := front[0]
		if seen[n] || v.pierced.distance(n.place(side), far) >= far {
			continue
		}
		if seen[n] = true; !taken[n] {
			points = append(points, n.place(side))
		}
		if len(points) > MaxTriangles/4 {
			return nil, tooMany(side)
		}
		front = append(front, node{n[0] + 1, n[1]}, node{n[0] - 1, n[1]}, node{n[0], n[1] + 1}, node{n[0], n[1] - 1})
	}
	return points, nil
}

// raise adds the walls over the part of a triangle that is inside, and the rim that joins them where the vein ends.
func (v *vein) raise(triangles []geom.Triangle, corners [3]post) []geom.Triangle {
	var ring []segment // each from the upper wall to the lower
	across := func(middle geom.Vec, thickness float64) {
		half := v.axes[2].Scale(max(thickness, v.thinnest) / 2)
		ring = append(ring, segment{middle.Add(half), middle.Sub(half)})
	}
	rim := -1
	for k, a := range corners {
		b := corners[(k+1)%3]
		if a.inside() {
			across(a.middle, a.value)
		}
		if a.inside() == b.inside() {
			continue
		}
		if a.inside() {
			rim = len(ring)
		} else {
			a, b = b, a
		}
		way := segment{a.middle, b.middle}
		t := v.exit(a.probe, b.probe, way, zero(a.value, b.value))
		across(way.at(t), a.value+t*(b.value-a.value))
	}
	for i := 2; i < len(ring); i++ {
		a, b, c := ring[0], ring[i-1], ring[i]
		triangles = append(triangles, geom.Triangle{a[0], b[0], c[0]}, geom.Triangle{a[1], c[1], b[1]})
	}
	if rim >= 0 {
		a, b := ring[rim], ring[(rim+1)%len(ring)]
		triangles = append(triangles, geom.Triangle{b[0], a[0], a[1]}, geom.Triangle{b[0], a[1], b[1]})
	}
	return triangles
}
