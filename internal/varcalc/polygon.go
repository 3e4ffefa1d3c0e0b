package varcalc

import (
	"errors"
	"math"
	"slices"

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
	origin := polygon.Rings[0][0]
	o := &outline{}
	var moment geom.Vec
	for a, b := range polygon.Edges() {
		a, b = a.Sub(origin), b.Sub(origin)
		if a[2], b[2] = 0, 0; a != b {
			o.sides = append(o.sides, side{a.Add(b).Scale(0.5), b.Sub(a)})
			o.area += crossZ(a, b) / 2
			moment = moment.Add(a.Add(b).Scale(crossZ(a, b) / 6))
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

// crossZ is the upward part of the vector product: twice the signed area of the triangle on a and b.
func crossZ(a, b geom.Vec) float64 { return a[0]*b[1] - a[1]*b[0] }

// inertia returns the edges of a parallelogram with the same second moments as the figure.
func (o *outline) inertia() []geom.Vec {
	var xx, xy, yy float64 // 12 times the covariances
	for _, s := range o.sides {
		m, d, share := s.middle, s.step, 3*crossZ(s.middle, s.step)/o.area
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
	if u[2] != 0 || v[2] != 0 || crossZ(u, v) == 0 {
		return nil
	}
	return &outline{area: crossZ(u, v), radius: (u.Norm() + v.Norm()) / 2, sides: []side{
		{v.Scale(-0.5), u}, {u.Scale(0.5), v}, {v.Scale(0.5), u.Scale(-1)}, {u.Scale(-0.5), v.Scale(-1)},
	}}
}

// remote is the ratio of distance to size from which a polygon is as good as the parallelogram of the same
// inertia. The error is then about the cube of its inverse, while sums around the outline begin to cancel.
const remote = 2000

// withPolygon returns the mean of the structure's shape between two parts, of which one at least is a polygon.
func (t *term) withPolygon(p, q *part, lag geom.Vec) Value {
	if q.outline == nil || p.outline != nil && p.outline.radius > q.outline.radius {
		p, q, lag = q, p, lag.Scale(-1)
	}
	near, _ := bounds(t.metric.Apply(lag), t.reduce(t.reduce(nil, p.hull()), q.hull()))
	if near >= t.shape.flat {
		return Value{Gamma: t.shape.level}
	}
	if _, size := bounds(geom.Vec{}, t.reduce(nil, q.hull())); size == 0 || size*remote < min(near, 1/t.shape.wave) {
		if p.outline != nil {
			return t.withPolygon(&part{edges: q.edges}, p, lag.Scale(-1))
		}
		return t.betweenCells(p.edges, q.edges, lag)
	}
	if plane := t.levelPlane(); plane.flat && lag[2] == 0 { // a shift along a zonal axis only adds cancellation
		x, y, _ := plane.foot(t.metric.Apply(lag))
		lag = geom.Vec{-x, -y, 0}
	}
	if o := p.levelOutline(); o != nil && lag[2] == 0 && o.radius*remote*remote > q.outline.radius+lag.Norm() {
		return t.betweenOutlines(o, q.outline, lag)
	}
	fan := t.polygonFan(q.outline)
	if p.outline != nil {
		return overOutline(p.outline, func(x geom.Vec) Value { return fan(lag.Sub(x)) })
	}
	return t.overCell(p.edges, lag, q.outline, fan)
}

// hull returns the edges of a cell that holds the part.
func (p *part) hull() []geom.Vec {
	if p.outline == nil {
		return p.edges
	}
	return []geom.Vec{{2 * p.outline.radius, 0, 0}, {0, 2 * p.outline.radius, 0}}
}

// polygonFan returns the function that gives the mean between the origin and a figure centred on a lag.
func (t *term) polygonFan(o *outline) func(lag geom.Vec) Value {
	plane := t.levelPlane()
	g, table := t.shape, t.shape.moments[1]
	return func(lag geom.Vec) Value {
		x, y, height2 := plane.foot(t.metric.Apply(lag))
		foot, gain := geom.Vec{x, y, 0}, 0.0
		for _, s := range o.sides {
			gain += math.Abs(crossZ(s.middle.Sub(foot), s.step) / o.area)
		}
		bits := min(58, fullBits+roughLog2(gain))
		own := triangle{height2: height2, base: table.potential(height2)}
		none, sum, size := own, 0.0, 0.0
		for _, s := range o.sides {
			own.weight = crossZ(s.middle.Sub(foot), s.step) / o.area
			step := t.metric.Apply(s.step)
			length := step.Norm()
			l := lineThrough(t.metric.Apply(lag.Add(s.middle)), step.Scale(1/max(length, 1e-300)), length)
			v := table.triangleMean(l, &own, &none, bits)
			sum, size = sum+v, size+math.Abs(v)
		}
		return Value{sum, g.ruleError(bits, size, gain) + 8*roundoff*math.Abs(own.base/(plane.area*o.area))}
	}
}

// betweenOutlines returns the mean between two figures in one plane. The divergence theorem, once in each, gives
//
//	∫∫ γ(y - x) dx dy = -∮∮ (n·h) (n'·h) H(|h|) ds ds',  H(r) = ∫₀¹ γ(r t) (t - t²) dt
//
// where h = y - x, and n and n' are the outward normals. It holds under any anisotropy, a zonal one too.
func (t *term) betweenOutlines(p, q *outline, lag geom.Vec) Value {
	areas := p.area * q.area
	reach := lag.Norm() + p.radius + q.radius
	gain := max(1, reach*reach*p.perimeter()*q.perimeter()/math.Abs(100*areas))
	bits := min(58, fullBits+roughLog2(gain))
	n := nest{shape: t.shape, f: t.shape.double.at, bits: bits, tolerance: max(1e-13, 1e-9/gain)}
	symmetric := p == q && lag == geom.Vec{}
	var sum Value
	for i, a := range p.sides {
		var row Value
		for j, b := range q.sides {
			copies := 1.0
			if symmetric {
				if copies = 2; j == i {
					break // n·h is 0 along one side
				}
			}
			h := lag.Add(b.middle).Sub(a.middle)
			// Along a only n'·h varies, and along b only n·h.
			axes, factor := t.rampOf(make([]axis, 0, 2), a.step, crossZ(h, b.step), crossZ(a.step, b.step))
			axes, other := t.rampOf(axes, b.step, crossZ(h, a.step), crossZ(b.step, a.step))
			row = row.Plus(copies*factor*other, n.mean(t.metric.Apply(h), axes))
		}
		sum = sum.Plus(-1/areas, row)
	}
	return sum
}

func (o *outline) perimeter() (sum float64) {
	for _, s := range o.sides {
		sum += s.step.Norm()
	}
	return sum
}

// rampOf appends the axis of a step along which a weight rises by rise about its mean. If the step has no
// reduced length, it returns the mean as a factor instead.
func (t *term) rampOf(axes []axis, step geom.Vec, mean, rise float64) ([]axis, float64) {
	if t.metric.Annuls(step) {
		return axes, mean
	}
	return append(axes, rampAxis(t.metric.Apply(step), mean-rise/2, mean+rise/2)), 1
}

// overCell returns the mean of f(lag + x) for x in a cell, where f is the mean to a figure.
func (t *term) overCell(edges []geom.Vec, lag geom.Vec, o *outline, f func(geom.Vec) Value) Value {
	if len(edges) == 0 {
		return f(lag)
	}
	e := edges[0]
	breaks := t.cellBreaks(e, lag, o, len(edges) == 1)
	breaks = append(slices.DeleteFunc(breaks, func(s float64) bool { return !(math.Abs(s) < 0.5) }), -0.5, 0.5)
	slices.Sort(breaks)
	return integrate(func(s float64) Value {
		return t.overCell(edges[1:], lag.Add(e.Scale(s)), o, f)
	}, slices.Compact(breaks), tolerances[len(edges)+2])
}

// cellBreaks returns each s at which the mean to a figure centred on lag + s e may bend. Those that are due to its
// sides count only along the innermost edge of a cell.
func (t *term) cellBreaks(e, lag geom.Vec, o *outline, innermost bool) (breaks []float64) {
	plane := t.levelPlane()
	if at := -lag[2] / e[2]; math.Abs(at) < 0.5 { // the edge crosses the figure's plane
		breaks = append(breaks, at)
		_, _, height2 := plane.foot(t.metric.Apply(geom.Vec{0, 0, 1}))
		thickness := 1 / math.Sqrt(height2) // between level planes that are a reduced distance of 1 apart
		if width := t.shape.flat * thickness / math.Abs(e[2]); width < 0.25 {
			breaks = append(breaks, at-width, at+width)
		}
	}
	if !innermost {
		return breaks
	}
	flatten := func(h geom.Vec) geom.Vec { // the level lag that is nearest to h in reduced space
		x, y, _ := plane.foot(t.metric.Apply(geom.Vec{0, 0, h[2]}))
		return geom.Vec{h[0] - x, h[1] - y, 0}
	}
	centre, run, step := flatten(lag), flatten(e), t.metric.Apply(e)
	for _, s := range o.sides {
		h := centre.Add(s.middle)
		if math.Abs(crossZ(h, run)) <= math.Abs(crossZ(s.step, run))/2 { // the side passes over the origin
			breaks = append(breaks, -crossZ(h, s.step)/crossZ(run, s.step))
		}
		if plane.flat { // the figure is seen edge on, so each vertex is a break
			vertex := lag.Add(s.middle).Add(s.step.Scale(0.5))
			breaks = append(breaks, -t.metric.Apply(vertex).Dot(step)/step.Dot(step))
		}
	}
	return breaks
}

// levelPlane returns the level unit square, in reduced space.
func (t *term) levelPlane() face {
	return newFace(t.metric.Apply(geom.Vec{1, 0, 0}), t.metric.Apply(geom.Vec{0, 1, 0}))
}

// overOutline returns the mean of f over a figure, as a fan of triangles from its centroid.
func overOutline(o *outline, f func(geom.Vec) Value) (sum Value) {
	for _, s := range o.sides {
		sum = sum.Plus(crossZ(s.middle, s.step)/o.area, integrate(func(along float64) Value {
			end := s.middle.Add(s.step.Scale(along))
			onRay := func(u float64) Value { return Value{}.Plus(u, f(end.Scale(u))) }
			return integrate(onRay, []float64{0, 1}, tolerances[5])
		}, []float64{-0.5, 0.5}, tolerances[5]))
	}
	return sum
}
