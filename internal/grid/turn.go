package grid

import "geostat/internal/geom"

// Turn is the rotation of a grid about the vertical. The zero Turn is none.
type Turn struct {
	Azimuth  float64 // of the grid's y axis
	sin, cos float64
}

// NewTurn returns the rotation that takes north to an azimuth.
func NewTurn(azimuth float64) Turn {
	sin, cos := geom.SinCos(azimuth)
	return Turn{azimuth, sin, cos}
}

// Out takes a vector from the grid's axes to the mine's.
func (t Turn) Out(v geom.Vec) geom.Vec {
	if t.Azimuth == 0 {
		return v
	}
	return geom.Vec{v[0]*t.cos + v[1]*t.sin, v[1]*t.cos - v[0]*t.sin, v[2]}
}

// In takes a vector from the mine's axes to the grid's.
func (t Turn) In(v geom.Vec) geom.Vec {
	t.sin = -t.sin
	return t.Out(v)
}

// Edges returns the sides of a block that have a length, as vectors in the mine's axes.
func (t Turn) Edges(size geom.Vec) (edges []geom.Vec) {
	for k, side := range size {
		var edge geom.Vec
		edge[k] = side
		if side > 0 {
			edges = append(edges, t.Out(edge))
		}
	}
	return edges
}

// Bounds returns the box around the points, in the grid's axes and from an origin.
func (t Turn) Bounds(points []geom.Vec, origin geom.Vec) (lo, hi geom.Vec) {
	turned := make([]geom.Vec, len(points))
	for i, p := range points {
		turned[i] = t.In(p.Sub(origin))
	}
	return geom.Bounds(turned)
}
