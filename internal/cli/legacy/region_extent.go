package legacy

import (
	"fmt"
	"math"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

// box returns what the boxes around the solid and the outline share, along a grid's axes and from an origin.
// A side that neither bounds is infinite.
func (r *region) box(turn grid.Rotation, origin geom.Vec) (lo, hi geom.Vec) {
	hi = geom.Vec{math.Inf(1), math.Inf(1), math.Inf(1)}
	lo = hi.Scale(-1)
	for axes, vertices := range r.vertices {
		low, high := turn.Bounds(vertices, origin)
		for k := range axes {
			lo[k], hi[k] = max(lo[k], low[k]), min(hi[k], high[k])
		}
	}
	return lo, hi
}

// widen returns two opposite corners of the box, along a grid's axes, that holds the points and the region.
func (r *region) widen(points []geom.Vec, turn grid.Rotation) []geom.Vec {
	lo, hi := turn.Bounds(points, geom.Vec{})
	low, high := r.box(turn, geom.Vec{})
	for k := range lo {
		if !math.IsInf(low[k], 0) {
			lo[k], hi[k] = min(lo[k], low[k]), max(hi[k], high[k])
		}
	}
	return []geom.Vec{turn.ToWorld(lo), turn.ToWorld(hi)}
}

// warnIfBeyondGrid tells of a region that a grid cuts off, by over a hundredth of a block. The grid may be nil.
func warnIfBeyondGrid(a *cli.App, g *grid.Grid, r *region) {
	if g == nil {
		return
	}
	var overshoots []string
	lo, hi := r.box(g.Rotation, g.Origin)
	for k, side := range g.Size {
		beyond := max(-lo[k], hi[k]-side*float64(g.Count[k]))
		if k == 2 && r.topography != "" { // the ground may well be what ends it upward
			beyond = -lo[k]
		}
		if beyond > side/100 && !math.IsInf(beyond, 0) {
			overshoots = append(overshoots, fmt.Sprintf("by %s along %s", output.Readable(beyond), geom.AxisNames[k]))
		}
	}
	if overshoots != nil {
		a.Warnf("the boundaries reach beyond the grid, %s, and what is there adds no tonnes; widen --origin and --count, or leave both out", strings.Join(overshoots, " and "))
	}
}
