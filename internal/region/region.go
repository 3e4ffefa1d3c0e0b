package region

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/sample"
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
	return !slices.ContainsFunc(r.bodies, func(b *body) bool { return !b.contains(p) })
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
// Otherwise, and in a solid whose shells overlap, it is within 0.005, for boundaries that do not fold
// within an eighth of a block. That is approached where two coincide; where they cross, errors are near 0.0001.
func (r *Region) Fraction(centre, size geom.Vec) float64 {
	if size != (geom.Vec{}) {
		return fraction(r.bodies, newBlock(centre, size), halvings)
	}
	if r.Contains(centre) {
		return 1
	}
	return 0
}

// box returns what the boxes around the solid and the outline share, along a grid's axes and from an origin.
// A side that neither bounds is infinite.
func (r *Region) box(rotation grid.Rotation, origin geom.Vec) (lo, hi geom.Vec) {
	hi = geom.Vec{math.Inf(1), math.Inf(1), math.Inf(1)}
	lo = hi.Scale(-1)
	if solid := r.shapes.Solid; solid != nil {
		toGrid := func(p geom.Vec) geom.Vec { return rotation.ToGrid(p.Sub(origin)) }
		lo, hi = geom.TriangleBounds(geom.MapTriangles(solid.Triangles, toGrid))
	}
	if outline := r.shapes.Outline; outline != nil {
		low, high := rotation.Bounds(slices.Concat(outline.Rings...), origin)
		for k := range 2 {
			lo[k], hi[k] = max(lo[k], low[k]), min(hi[k], high[k])
		}
	}
	return lo, hi
}

// Widen returns two opposite corners of the box, along a grid's axes, that holds the points and the region.
// A surface alone does not widen it.
func (r *Region) Widen(points []geom.Vec, rotation grid.Rotation) []geom.Vec {
	lo, hi := rotation.Bounds(points, geom.Vec{})
	low, high := r.box(rotation, geom.Vec{})
	for k := range lo {
		if !math.IsInf(low[k], 0) {
			lo[k], hi[k] = min(lo[k], low[k]), max(hi[k], high[k])
		}
	}
	return []geom.Vec{rotation.ToWorld(lo), rotation.ToWorld(hi)}
}

// CheckGrid warns if a grid cuts the region off, by over a hundredth of a block.
func (r *Region) CheckGrid(g *grid.Grid) (log diag.Log) {
	var overshoots []string
	lo, hi := r.box(g.Rotation, g.Origin)
	for k, side := range g.Size {
		beyond := max(-lo[k], hi[k]-side*float64(g.Count[k]))
		if k == 2 && r.ground != nil { // the ground may well be what ends it upward
			beyond = -lo[k]
		}
		if beyond > side/100 && !math.IsInf(beyond, 0) {
			overshoots = append(overshoots, fmt.Sprintf("by %s along %s", output.Readable(beyond), geom.AxisNames[k]))
		}
	}
	if overshoots != nil {
		log.Warnf(BeyondGrid, "the boundaries reach beyond the grid, %s, and what is there adds no tonnes",
			strings.Join(overshoots, " and "))
	}
	return log
}

func unplaced(p geom.Vec) bool { return math.IsNaN(p[0] + p[1] + p[2]) }

// Inside tells which samples are in the region; one with a NaN coordinate is not.
func (r *Region) Inside(points []geom.Vec) (inside []bool, log diag.Log) {
	inside = make([]bool, len(points))
	uncovered := 0
	for i, p := range points {
		if unplaced(p) {
			continue
		}
		if inside[i] = r.Contains(p); !r.Covers(p, geom.Vec{}) {
			uncovered++
		}
	}
	return inside, r.Uncovered(uncovered, "sample")
}

// Uncovered warns of the samples or blocks that the surface does not cover, if there are any.
func (r *Region) Uncovered(count int, noun string) (log diag.Log) {
	if count > 0 {
		log.Warnf(BeyondSurface, "%s does not cover %s; what lies beyond its edge counts as outside",
			cmp.Or(r.shapes.SurfaceName, "the surface"), diag.Count(count, noun))
	}
	return log
}

// Select takes the points inside the region, or those outside it, and never one with a NaN coordinate.
// The messages call the points the rows of source, which are at the given lines.
func (r *Region) Select(points []geom.Vec, outside bool, source string, line func(i int) int) ([]bool, diag.Log) {
	taken, log := r.Inside(points)
	var skipped table.Tally
	inside := 0
	for i, p := range points {
		if taken[i] {
			inside++
		}
		if unplaced(p) {
			skipped.Add(line(i))
		} else if outside {
			taken[i] = !taken[i]
		}
	}
	if skipped.Count > 0 {
		log.Warnf(sample.MissingCoordinate, "%s: did not take %s with no coordinates", source, skipped.Of("row"))
	}
	if rows := diag.Count(len(points)-skipped.Count, "row"); inside == 0 && skipped.Count < len(points) {
		log.Warnf(NoneInside, "%s: none of %s is inside; are all in the same coordinates?", source, rows)
	} else {
		log.Notef("%s: %d of %s are inside", source, inside, rows)
	}
	return taken, log
}
