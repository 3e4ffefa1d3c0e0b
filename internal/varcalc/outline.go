package varcalc

import (
	"errors"
	"math"

	"geostat/internal/geom"
)

// outline is the boundary of a level figure, about its centroid, with the inside on its left.
type outline struct {
	sides  []side
	area   float64
	radius float64
}

type side struct{ middle, step geom.Vec }

// Polygon returns the inside of a polygon, less its holes. It lies in the level plane of its first vertex.
func Polygon(polygon geom.Polygon) Support {
	if len(polygon.Rings) == 0 || len(polygon.Rings[0]) == 0 {
		return Support{err: errors.New("a polygon has no vertices")}
	}
	origin := polygon.Rings[0][0]
	o := &outline{}
	var moment geom.Vec
	for _, ring := range polygon.Rings {
		for i, v := range ring {
			a, b := v.Sub(origin), ring[(i+1)%len(ring)].Sub(origin)
			if a[2], b[2] = 0, 0; a != b {
				o.sides = append(o.sides, side{a.Add(b).Scale(0.5), b.Sub(a)})
				o.area += turn(a, b) / 2
				moment = moment.Add(a.Add(b).Scale(turn(a, b) / 6))
			}
		}
	}
	if o.area == 0 || !finite(o.area) {
		return Support{err: errors.New("a polygon has no area")}
	}
	centroid := moment.Scale(1 / o.area)
	for i := range o.sides {
		s := &o.sides[i]
		s.middle = s.middle.Sub(centroid)
		o.radius = max(o.radius, s.middle.Norm()+s.step.Norm()/2)
	}
	return Support{parts: []part{{weight: 1, centre: origin.Add(centroid), edges: o.inertia(), outline: o}}}
}

// turn is the upward part of the vector product: twice the signed area of the triangle on a and b.
func turn(a, b geom.Vec) float64 { return a[0]*b[1] - a[1]*b[0] }

// inertia returns the edges of a parallelogram with the same second moments as the figure.
func (o *outline) inertia() []geom.Vec {
	var xx, xy, yy float64 // 12 times the covariances
	for _, s := range o.sides {
		m, d, share := s.middle, s.step, 3*turn(s.middle, s.step)/o.area
		xx += share * (m[0]*m[0] + d[0]*d[0]/12)
		xy += share * (m[0]*m[1] + d[0]*d[1]/12)
		yy += share * (m[1]*m[1] + d[1]*d[1]/12)
	}
	return []geom.Vec{{math.Sqrt(xx), xy / math.Sqrt(xx), 0}, {0, math.Sqrt(max(0, yy-xy*xy/xx)), 0}}
}

// levelOutline returns the outline of a part, or nil if it is not a level figure.
func (p *part) levelOutline() *outline {
	if p.outline != nil || len(p.edges) != 2 {
		return p.outline
	}
	u, v := p.edges[0], p.edges[1]
	if u[2] != 0 || v[2] != 0 || turn(u, v) == 0 {
		return nil
	}
	return &outline{area: turn(u, v), radius: (u.Norm() + v.Norm()) / 2, sides: []side{
		{v.Scale(-0.5), u}, {u.Scale(0.5), v}, {v.Scale(0.5), u.Scale(-1)}, {u.Scale(-0.5), v.Scale(-1)},
	}}
}
