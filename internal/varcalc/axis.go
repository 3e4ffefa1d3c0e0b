package varcalc

import (
	"math"

	"geostat/internal/geom"
)

// axis is a direction of integration in reduced space. The lag moves by t unit, where t has a density that
// is straight between knots.
type axis struct {
	unit        geom.Vec
	knots       int
	at, weights [4]float64 // the knots, in order, and the density at each
}

// rampAxis returns the axis of an edge centred on 0, with a weight that runs from first to last.
func rampAxis(edge geom.Vec, first, last float64) axis {
	l := edge.Norm()
	return axis{edge.Scale(1 / l), 2, [4]float64{-l / 2, l / 2}, [4]float64{first / l, last / l}}
}

// widened returns the axis of the sum of a uniform axis and a parallel edge. Its density is a trapezoid:
// this is Cauchy's algorithm, which makes one integral of two.
func (a *axis) widened(length float64) axis {
	own := a.length()
	outer, inner, top := (own+length)/2, math.Abs(own-length)/2, 1/max(own, length)
	if inner <= parallelSine*outer {
		return axis{a.unit, 3, [4]float64{-outer, 0, outer}, [4]float64{0, 1 / outer, 0}}
	}
	if outer-inner <= roundoff*outer {
		return rampAxis(a.unit.Scale(2*outer), 1, 1)
	}
	return axis{a.unit, 4, [4]float64{-outer, -inner, inner, outer}, [4]float64{0, top, top, 0}}
}

// length is the distance between the ends, which are opposite.
func (a *axis) length() float64 { return -2 * a.at[0] }

// knotAfter returns the knot that ends the piece in which t lies.
func (a *axis) knotAfter(t float64) int {
	i := 1
	for i < a.knots-1 && t > a.at[i] {
		i++
	}
	return i
}

func (a *axis) density(t float64) float64 {
	i := a.knotAfter(t)
	return a.weights[i-1] + (a.weights[i]-a.weights[i-1])*(t-a.at[i-1])/(a.at[i]-a.at[i-1])
}

// parallelSine is the sine of the angle under which two directions are one.
const parallelSine = 1e-13

func aligned(u, v geom.Vec) bool {
	n := u.Cross(v)
	return n.Dot(n) <= parallelSine*parallelSine
}

// bounds returns distances between which every lag of c plus steps along the axes lies. The first is negative
// or zero if they may reach the origin.
func bounds(c geom.Vec, axes []axis) (near, far float64) {
	distance := c.Norm()
	along, across := 0.0, 0.0
	for i := range axes {
		half := -axes[i].at[0]
		cosine := 0.0
		if distance > 0 {
			cosine = math.Abs(c.Dot(axes[i].unit)) / distance
		}
		along += half * cosine
		across += half * math.Sqrt(max(0, 1-cosine*cosine))
	}
	return distance - along, math.Sqrt((distance+along)*(distance+along) + across*across)
}

// pairDuals returns the vectors whose products with x are the coordinates, on u and v, of the nearest point to x
// in their span. For parallel u and v they give the least such coordinates, and area2 is 0.
func pairDuals(u, v geom.Vec) (duals [2]geom.Vec, area2 float64) {
	n := u.Cross(v)
	uu, vv, nn := u.Dot(u), v.Dot(v), n.Dot(n)
	if nn <= parallelSine*parallelSine*uu*vv {
		return [2]geom.Vec{u.Scale(1 / (uu + vv)), v.Scale(1 / (uu + vv))}, 0
	}
	return [2]geom.Vec{v.Cross(n).Scale(1 / nn), n.Cross(u).Scale(1 / nn)}, nn
}

// tripleDuals is pairDuals for three edges. It is in an inner loop, so it inverts by cross products and not by
// gonum, which allocates: see BenchmarkInverse.
func tripleDuals(e *[3]geom.Vec) (duals [3]geom.Vec) {
	inverse := func(m *[3]geom.Vec) geom.Mat {
		k := 1 / m[0].Dot(m[1].Cross(m[2]))
		return geom.Mat{m[1].Cross(m[2]).Scale(k), m[2].Cross(m[0]).Scale(k), m[0].Cross(m[1]).Scale(k)}
	}
	if math.Abs(e[0].Dot(e[1].Cross(e[2]))) > parallelSine*e[0].Norm()*e[1].Norm()*e[2].Norm() {
		return inverse(e)
	}
	var normal geom.Vec
	trace := 0.0
	for i := range e {
		trace += e[i].Dot(e[i])
		if n := e[i].Cross(e[(i+1)%3]); n.Norm() > normal.Norm() {
			normal = n
		}
	}
	if normal.Norm() <= parallelSine*trace {
		return [3]geom.Vec{e[0].Scale(1 / trace), e[1].Scale(1 / trace), e[2].Scale(1 / trace)}
	}
	var spread [3]geom.Vec // Σ e eᵀ, made invertible by the normal
	for _, v := range [4]geom.Vec{e[0], e[1], e[2], normal.Scale(1 / math.Sqrt(normal.Norm()))} {
		for i := range spread {
			spread[i] = spread[i].Add(v.Scale(v[i]))
		}
	}
	m := inverse(&spread)
	return [3]geom.Vec{m.Apply(e[0]), m.Apply(e[1]), m.Apply(e[2])}
}
