package grid

import "geostat/internal/geom"

// Rotation is the rotation of a grid about the vertical. The zero Rotation is none.
type Rotation struct {
	Azimuth  float64 // of the grid's y axis
	sin, cos float64
}

// NewRotation returns the rotation that takes north to an azimuth.
func NewRotation(azimuth float64) Rotation {
	sin, cos := geom.SinCos(azimuth)
	return Rotation{azimuth, sin, cos}
}

// ToWorld takes a vector from the grid's axes to the mine's.
func (r Rotation) ToWorld(v geom.Vec) geom.Vec {
	if r.Azimuth == 0 {
		return v
	}
	return geom.Vec{v[0]*r.cos + v[1]*r.sin, v[1]*r.cos - v[0]*r.sin, v[2]}
}

// ToGrid takes a vector from the mine's axes to the grid's.
func (r Rotation) ToGrid(v geom.Vec) geom.Vec {
	r.sin = -r.sin
	return r.ToWorld(v)
}

// Edges returns the sides of a block that have a length, as vectors in the mine's axes.
func (r Rotation) Edges(size geom.Vec) (edges []geom.Vec) {
	for k, side := range size {
		var edge geom.Vec
		edge[k] = side
		if side > 0 {
			edges = append(edges, r.ToWorld(edge))
		}
	}
	return edges
}

// Bounds returns the box around the points, in the grid's axes and from an origin.
func (r Rotation) Bounds(points []geom.Vec, origin geom.Vec) (lo, hi geom.Vec) {
	rotated := make([]geom.Vec, len(points))
	for i, p := range points {
		rotated[i] = r.ToGrid(p.Sub(origin))
	}
	return geom.Bounds(rotated)
}
