// Package geom holds the geometry of mine space: vectors, ellipsoids, polygons, solids, surfaces and the k-d tree.
// x is east, y north and z up. Angles are in degrees, azimuths clockwise from north and dips negative downward.
// With a rake of 0 an ellipsoid's semi-major axis is level, 90° anticlockwise from the major one in plan, and a
// positive rake lifts that end of it.
//
// A point on a boundary belongs to what lies above it, or else east or north of it, so solids that touch share no
// sample. NewSolid welds cracks up to a millionth of the wireframe's diagonal, and patches a gap with a fan from its
// middle, which is a guess where the gap is not flat. A surface is never extended beyond its rim, and Triangulate
// takes no account of break lines.
package geom
