// Package varcalc computes true mean variograms between supports, and the extension and dispersion variances that are
// sums of them (Matheron, Les variables régionalisées et leur estimation, 1965, chapters VIII and XI).
//
// The mean variogram γ̄(v, V) is the average of γ(x - y) for x in v and y in V. Each structure is averaged in its
// reduced space, where its ellipsoid is the unit ball and a box is a parallelepiped, so rotation is no special case.
// The lag between two cells is their centres' lag plus one uniform step along each edge. The methods are:
//
//   - Supports far apart for their size: a product of Gauss rules, with orders that follow from the distance.
//   - Up to three edges in all: the divergence theorem, twice, leaves integrals of a tabulated potential along edges.
//   - Aligned boxes or rectangles: Cauchy's algorithm halves the integrals; radial moments take one more from boxes.
//   - A segment and a box, or rectangles at an angle: an adaptive rule over one edge, of the mean over three.
//   - A box, and a box or a rectangle at an angle: fans of pyramids, one within another, leave sums over three edges.
//   - A polygon and a point, or two polygons in a plane: one integral around each outline.
//
// Integrals are cut where they are known to bend: at the corners of Cauchy's trapezoids, near the origin, and where a
// vertex, an edge or a face meets the range. Sums over a boundary cancel for a thin or distant support; where they
// would cancel too much, the integrals are nested instead.
//
// Value.Error is usually 1e-9 to 1e-8 of the mean, and 1e-7 for boxes at an angle; on closed forms the true error is
// under 1e-9. It is absolute for dewijs, about 1e-9 of the multiplier, and for bessel-k0, down to 1e-15. A variance
// has the summed errors of its means, so it keeps fewer digits between nearly equal supports. The tests hold every
// family to 1e-6, on supports from a millionth of the scale to a thousand times it (20 times, if it oscillates).
//
// Time grows with the square of the parts of a union and of the vertices of a polygon, and with the number of waves
// that an oscillating structure makes across the supports. Polygons at two heights, or one and a box, are far slower.
package varcalc
