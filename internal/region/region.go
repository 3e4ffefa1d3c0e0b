package region

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/grid"
)

// Shapes are the bounds of a region. Any may be nil.
type Shapes struct {
	Solid   *geom.Solid
	Outline *geom.Polygon // in plan, with no top or bottom
	Surface *geom.Surface // the region is on and below it, and ends at its rim: see Region.Covers

	SurfaceName string // for messages
}

// Region is safe for concurrent use, and no answer depends on those before it.
type Region struct {
	shapes Shapes
	bodies []*body
	ground *body // the one of the surface
}

// New returns the region within all the shapes; with none, it is all space.
func New(shapes Shapes) *Region {
	r := &Region{shapes: shapes}
	if shapes.Outline != nil {
		r.bodies = append(r.bodies, newPrism(*shapes.Outline))
	}
	if shapes.Solid != nil {
		r.bodies = append(r.bodies, newSolid(shapes.Solid))
	}
	if shapes.Surface != nil {
		r.ground = newGround(shapes.Surface)
		r.bodies = append(r.bodies, r.ground)
	}
	return r
}

// Transformed returns the region in the frame of a rotated grid, whose zero is at origin and whose y axis has the
// given azimuth, in degrees clockwise from north.
func (r *Region) Transformed(origin geom.Vec, azimuth float64) *Region {
	rotation, moved := grid.NewRotation(azimuth), r.shapes
	move := func(p geom.Vec) geom.Vec { return rotation.ToGrid(p.Sub(origin)) }
	if s := r.shapes.Solid; s != nil {
		moved.Solid = &geom.Solid{Triangles: geom.MapTriangles(s.Triangles, move), Overlap: s.Overlap}
	}
	if p := r.shapes.Outline; p != nil {
		moved.Outline = new(p.Mapped(move))
	}
	if s := r.shapes.Surface; s != nil {
		moved.Surface = &geom.Surface{Triangles: geom.MapTriangles(s.Triangles, move)}
		for _, edge := range s.Rim {
			moved.Surface.Rim = append(moved.Surface.Rim, [2]geom.Vec{move(edge[0]), move(edge[1])})
		}
	}
	return New(moved)
}

// Contains tells whether a point is in the region. A point on a boundary goes with what is above it, or else east or
// north of it, so solids that touch share none; but a point on the surface is in.
func (r *Region) Contains(p geom.Vec) bool {
	for _, b := range r.bodies {
		if !b.contains(p) {
			return false
		}
	}
	return true
}

// Covers tells whether the surface spans the whole plan of a block, or of a point if size is zero. Where it does not,
// the ground is unknown and counts as outside the region: a caller should count such blocks and say so.
func (r *Region) Covers(centre, size geom.Vec) bool {
	if r.ground == nil {
		return true
	}
	centre[2] = r.ground.cells.lo[2] // below the lowest ground
	if size[0] == 0 && size[1] == 0 {
		return r.ground.contains(centre)
	}
	size[2] = r.ground.cells.size[2] / 1e3
	return r.ground.place(newBlock(centre, size)) == inside
}

// Fraction returns the share of a block that is in the region. The block's sides follow the axes; where one is zero,
// as the height of a 2-D block is, the result is the share of the flat block at centre.
//
// It is exactly 0 or 1 unless a boundary enters the block, and exact to rounding when only one shape's does.
// Otherwise, and in a solid whose shells overlap, it is within Accuracy.
func (r *Region) Fraction(centre, size geom.Vec) float64 {
	if size != (geom.Vec{}) {
		return fraction(r.bodies, newBlock(centre, size), halvings)
	}
	if r.Contains(centre) {
		return 1
	}
	return 0
}

// Accuracy bounds the error of a Fraction that is not exact, for boundaries that do not fold within an eighth of a
// block. It is approached where two of them coincide; where they cross, errors are near 0.0001.
const Accuracy = 0.005

// halvings is how often a block is cut in eight to separate the boundaries that enter it.
const halvings = 3

func fraction(bodies []*body, k block, depth int) float64 {
	var space [3]*body
	cutting := space[:0]
	for _, b := range bodies {
		switch b.place(k) {
		case outside:
			return 0
		case cut:
			cutting = append(cutting, b)
		}
	}
	switch {
	case len(cutting) == 0:
		return 1
	case len(cutting) == 1 && !cutting[0].overlaps:
		return cutting[0].fraction(k)
	case depth == 0:
		return alongVerticals(cutting, k)
	}
	sum := 0.0
	for octant := range 8 {
		sum += fraction(cutting, k.octant(octant), depth-1)
	}
	return sum / 8
}

// alongVerticals averages the exact share of a few verticals through a block, no two at one easting or northing.
func alongVerticals(bodies []*body, k block) float64 {
	const count, stride = 21, 13 // Fibonacci numbers
	var spans, common []span
	var crossings []geom.Crossing
	sum := 0.0
	for i := range count {
		x := k.centre[0] + k.half[0]*((2*float64(i)+1)/count-1)
		y := k.centre[1] + k.half[1]*((2*float64(i*stride%count)+1)/count-1)
		spans = append(spans[:0], span{k.centre[2] - k.half[2], k.centre[2] + k.half[2]})
		height := spans[0].top - spans[0].bottom
		for _, b := range bodies {
			crossings = b.crossings(x, y, crossings)
			spans, common = within(spans, crossings, common[:0]), spans
		}
		for _, s := range spans {
			sum += (s.top - s.bottom) / height
		}
	}
	return snapped(sum / count)
}

type span struct{ bottom, top float64 }

// within appends to common the parts of spans that a vertical with these crossings has inside its body.
func within(spans []span, crossings []geom.Crossing, common []span) []span {
	winding := 0
	for i, c := range crossings {
		if winding += c.Sign; winding <= 0 {
			continue
		}
		bottom := math.Inf(-1)
		if i+1 < len(crossings) {
			bottom = crossings[i+1].Z
		}
		for _, s := range spans {
			if part := (span{max(s.bottom, bottom), min(s.top, c.Z)}); part.bottom < part.top {
				common = append(common, part)
			}
		}
	}
	return common
}

// snapped rounds off what is only rounding, as where the wall between two touching shells enters a block.
func snapped(share float64) float64 {
	const noise = 1e-11
	switch {
	case share < noise:
		return 0
	case share > 1-noise:
		return 1
	}
	return share
}
