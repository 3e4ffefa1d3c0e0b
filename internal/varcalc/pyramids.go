package varcalc

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/quadrature"
)

// The density of the lag between two aligned boxes is a product of three trapezoids. Their knots cut it into blocks,
// and each block is a fan of pyramids from the origin to its faces. Along a ray of a pyramid the density is a
// cubic, so the integral along it is a sum of four tabulated moments, and only the faces are left to integrate.
// Faces that two blocks share are taken together.

// ramp is a + b x, where x is a coordinate counted from the origin.
type ramp struct{ a, b float64 }

// rampBefore returns the density of an axis just before a knot, when the origin is at the coordinate apex.
func (a *axis) rampBefore(knot int, apex float64) ramp {
	if knot == 0 || knot == a.knots {
		return ramp{}
	}
	b := (a.weights[knot] - a.weights[knot-1]) / (a.at[knot] - a.at[knot-1])
	return ramp{a.weights[knot] + b*(apex-a.at[knot]), b}
}

// pyramids is the fan of three axes centred on c.
type pyramids struct {
	shape *radial
	c     geom.Vec
	axes  [3]axis
	apex  [3]float64
}

// byPyramids returns the mean over three axes as a fan of pyramids, unless the fan cancels too much.
// It may cancel more where the shape oscillates often, because a nest would then be very slow.
func (g *radial) byPyramids(c geom.Vec, axes []axis) (Value, bool) {
	p := pyramids{shape: g, c: c, axes: [3]axis(axes)}
	var edges [3]geom.Vec
	for i := range axes {
		edges[i] = axes[i].unit.Scale(axes[i].length())
	}
	rest, span := c, 0.0
	var mass, walls [3]float64
	for i, dual := range tripleDuals(&edges) {
		a := &p.axes[i]
		p.apex[i] = -dual.Dot(c) * a.length()
		rest, span = rest.Add(a.unit.Scale(p.apex[i])), span+a.length()
		for k := range a.knots {
			x, w := a.at[k]-p.apex[i], p.wall(i, k)
			walls[i] += math.Abs(w.a) + math.Abs(w.b)
			if r := a.rampBefore(k, p.apex[i]); k > 0 {
				mass[i] += (math.Abs(r.a) + math.Abs(r.b*x)) * (a.at[k] - a.at[k-1])
			}
		}
	}
	maxGain := 500.0 // how many times the terms may exceed their sum
	if g.reach > g.limit && g.wave*axes[2].length() > 20 {
		maxGain = 1e6
	}
	gain := (walls[0]*mass[1]*mass[2] + walls[1]*mass[2]*mass[0] + walls[2]*mass[0]*mass[1]) / 5
	if !(gain < maxGain) || rest.Norm() > 1e-11*span { // or the axes lie in a plane that misses the origin
		return Value{}, false
	}
	v := p.mean(gain, 4*tolerances[3])
	return v, !(v.Error > 3e-7*math.Abs(v.Gamma))
}

// wall returns the weight of the pyramids on the faces at a knot of axis i: their height times the fall in
// density across them, as a function of the fraction of the way from the origin.
func (p *pyramids) wall(i, knot int) ramp {
	a := &p.axes[i]
	before, after, x := a.rampBefore(knot, p.apex[i]), a.rampBefore(knot+1, p.apex[i]), a.at[knot]-p.apex[i]
	return ramp{x * (before.a - after.a), x * x * (before.b - after.b)}
}

func (p *pyramids) mean(gain, tolerance float64) Value {
	sum, bits := Value{}, fullBits+roughLog2(max(1, gain))
	for i := range p.axes {
		for knot, at := range p.axes[i].at[:p.axes[i].knots] {
			copies := 1.0
			if p.c == (geom.Vec{}) { // opposite walls are alike
				if copies = 2; at < 0 {
					continue
				}
			}
			if w := p.wall(i, knot); w != (ramp{}) {
				c := p.c.Add(p.axes[i].unit.Scale(at))
				sum = sum.Plus(copies, p.overWall(c, w, (i+1)%3, (i+2)%3, bits, tolerance/max(1, gain)))
			}
		}
	}
	return sum
}

// overWall integrates over the faces through c along the axes j and k.
func (p *pyramids) overWall(c geom.Vec, wall ramp, j, k int, bits, tolerance float64) Value {
	if p.axes[j].length() < p.axes[k].length() {
		j, k = k, j
	}
	inner, outer := &p.axes[j], &p.axes[k]
	return integrate(func(t float64) Value {
		r := outer.rampBefore(outer.knotAfter(t), p.apex[k])
		r.b *= t - p.apex[k]
		product := [3]float64{wall.a * r.a, wall.a*r.b + wall.b*r.a, wall.b * r.b}
		return p.alongWall(c.Add(outer.unit.Scale(t)), product, j, bits)
	}, p.shape.breaks(nil, c, []axis{*inner, *outer}), tolerance)
}

// alongWall integrates along the axis j through c. The other two axes weigh the ray by the quadratic q.
func (p *pyramids) alongWall(c geom.Vec, q [3]float64, j int, bits float64) Value {
	a, moments := &p.axes[j], &p.shape.moments
	foot := lineThrough(c, a.unit, 0)
	cut := cutter{shape: p.shape, bits: bits + 2, pole2: foot.height2}
	sum, size := 0.0, 0.0
	for knot := 1; knot < a.knots; knot++ {
		w := a.rampBefore(knot, p.apex[j])
		piece := line{foot.lo + a.at[knot-1], foot.lo + a.at[knot], foot.height2}
		cut.cut(piece, func(middle, half float64, rule []quadrature.Node) {
			for _, n := range rule {
				s := middle + half*n.X
				r := math.Sqrt(foot.height2 + s*s)
				m3, m4 := moments[3].at(r), moments[4].at(r)
				v := w.a * (q[0]*moments[2].at(r) + q[1]*m3 + q[2]*m4)
				u := w.b * (s - foot.lo - p.apex[j]) * (q[0]*m3 + q[1]*m4 + q[2]*moments[5].at(r))
				sum, size = sum+2*half*n.W*(u+v), size+2*half*n.W*(math.Abs(u)+math.Abs(v))
			}
		})
	}
	return Value{sum, p.shape.ruleError(bits, size, math.Abs(q[0])+math.Abs(q[1])+math.Abs(q[2]))}
}
