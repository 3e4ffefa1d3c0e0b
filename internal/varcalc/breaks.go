package varcalc

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

// breaks appends, in order, the places on the outermost axis where the integral over the others may bend.
// The knots of the inner axes cut their span into vertices, edges and faces. As the outer axis moves these, the
// integral bends where one of them passes near the origin, or touches the sphere on which the shape becomes flat.
func (g *radial) breaks(list []float64, c geom.Vec, axes []axis) []float64 {
	inner, outer := axes[:len(axes)-1], &axes[len(axes)-1]
	s := sweep{shape: g, inner: inner, outer: outer}
	if len(inner) <= 3 {
		list = s.facets(list, c, 0, [2]int{}, 0)
	} else { // the integral is smooth by now, and must only not be overlooked
		_, radius := bounds(geom.Vec{}, inner)
		foot := -c.Dot(outer.unit)
		list = append(list, foot-radius-g.flat, foot+radius+g.flat)
	}
	knots, gap := outer.at[:outer.knots], 1e-10*outer.length()
	list = slices.DeleteFunc(list, func(t float64) bool {
		atKnot := func(knot float64) bool { return math.Abs(t-knot) < gap }
		return !(math.Abs(t) < -knots[0]) || slices.ContainsFunc(knots, atKnot)
	})
	slices.Sort(list)
	list = append(slices.CompactFunc(list, func(a, b float64) bool { return math.Abs(a-b) < gap }), knots...)
	slices.Sort(list)
	return list
}

// sweep is the span of the inner axes, moving along the outer one.
type sweep struct {
	shape *radial
	inner []axis
	outer *axis
}

// facets appends the breaks of every facet that leaves the axes free[:count] free, has the others before next
// at the knots that c includes, and has those from next on free or at any knot.
func (s *sweep) facets(list []float64, c geom.Vec, next int, free [2]int, count int) []float64 {
	if next == len(s.inner) {
		return s.events(list, c, free[:count])
	}
	a := &s.inner[next]
	for _, t := range a.at[:a.knots] {
		list = s.facets(list, c.Add(a.unit.Scale(t)), next+1, free, count)
	}
	if count < len(free) {
		free[count] = next
		list = s.facets(list, c, next+1, free, count+1)
	}
	return list
}

// events appends the breaks of the facet through c along the free axes.
func (s *sweep) events(list []float64, c geom.Vec, free []int) []float64 {
	var duals [2]geom.Vec
	switch len(free) {
	case 1:
		duals[0] = s.inner[free[0]].unit
	case 2:
		duals, _ = pairDuals(s.inner[free[0]].unit, s.inner[free[1]].unit)
	}
	offset, drift := c, s.outer.unit // their parts across the facet
	for j, i := range free {
		offset = offset.Sub(s.inner[i].unit.Scale(duals[j].Dot(c)))
		drift = drift.Sub(s.inner[i].unit.Scale(duals[j].Dot(s.outer.unit)))
	}
	speed := drift.Norm()
	if speed < 1e-9 {
		return list
	}
	add := func(t, margin float64) {
		for j, i := range free {
			if math.Abs(duals[j].Dot(c.Add(s.outer.unit.Scale(t)))) > margin+s.inner[i].length()/2*(1+1e-9) {
				return // the point nearest to the origin is off the facet
			}
		}
		list = append(list, t)
	}
	nearest := -offset.Dot(drift) / (speed * speed)
	miss, flat := offset.Add(drift.Scale(nearest)).Norm(), s.shape.flat
	travel := speed * s.outer.length()
	if miss < min(travel/8, flat) {
		add(nearest, miss)
	}
	if miss < flat && (s.shape.compact || flat < travel/4) {
		half := math.Sqrt(flat*flat-miss*miss) / speed
		add(nearest-half, 0)
		add(nearest+half, 0)
	}
	return list
}
