package drillhole

import (
	"math"
	"sort"

	"geostat/internal/geom"
)

// Station is the direction of a hole at a depth measured along it.
type Station struct {
	Depth     float64
	Direction geom.Vec
}

// Path is the course of a hole by minimum curvature: between two stations, the circular arc that is tangent to both;
// above the first station and below the last, a straight line.
type Path struct {
	collar geom.Vec
	legs   []leg
}

// leg is the arc that leaves a station.
type leg struct {
	depth     float64
	offset    geom.Vec // of the station, from the collar
	tangent   geom.Vec
	normal    geom.Vec // the unit vector toward the centre of the arc
	curvature float64  // radians for each unit of length
}

// NewPath returns the path through stations of increasing depth. With none, the hole goes straight down.
func NewPath(collar geom.Vec, stations []Station) Path {
	if len(stations) == 0 {
		stations = []Station{{0, geom.Vec{0, 0, -1}}}
	}
	legs := make([]leg, len(stations))
	for i, s := range stations {
		l := &legs[i]
		l.depth, l.tangent = s.Depth, s.Direction.Scale(1/s.Direction.Norm())
		if i == 0 {
			l.offset = l.tangent.Scale(s.Depth)
			continue
		}
		above := &legs[i-1]
		normal := above.tangent.Cross(l.tangent).Cross(above.tangent)
		if size := normal.Norm(); size > 0 {
			above.normal = normal.Scale(1 / size)
			above.curvature = angleBetween(above.tangent, l.tangent) / (l.depth - above.depth)
		}
		l.offset = above.offsetAt(l.depth)
	}
	return Path{collar, legs}
}

// At returns the point at a depth along the hole.
func (p Path) At(depth float64) geom.Vec {
	below := sort.Search(len(p.legs), func(i int) bool { return p.legs[i].depth > depth })
	if below == 0 {
		return p.collar.Add(p.legs[0].tangent.Scale(depth))
	}
	return p.collar.Add(p.legs[below-1].offsetAt(depth))
}

// offsetAt follows the arc for a length s: t sin(ks)/k + n (1 - cos ks)/k, with 1 - cos written by the half angle,
// which keeps its digits in a hole that is nearly straight.
func (l *leg) offsetAt(depth float64) geom.Vec {
	s, k := depth-l.depth, l.curvature
	if k == 0 {
		return l.offset.Add(l.tangent.Scale(s))
	}
	sin, cos := math.Sincos(k * s / 2)
	return l.offset.Add(l.tangent.Scale(2 * sin * cos / k)).Add(l.normal.Scale(2 * sin * sin / k))
}

// angleBetween returns the angle between two vectors, in radians.
func angleBetween(u, v geom.Vec) float64 { return math.Atan2(u.Cross(v).Norm(), u.Dot(v)) }
