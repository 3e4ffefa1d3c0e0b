package varcalc

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/quadrature"
)

// A plane figure is a fan of triangles, from the foot of the perpendicular that the origin drops on its plane to
// each of its sides. With h the height of that perpendicular and Ψ(r) = ∫₀ʳ f(u) u du, the integral of f over
// one triangle is twice its signed area times the mean along the side of (Ψ(r) - Ψ(h)) / (r² - h²).

// triangle is a triangle of a fan.
type triangle struct {
	weight  float64 // twice its area, as a share of the figure's
	height2 float64 // h²
	base    float64 // Ψ(h)
}

// potential returns Ψ(√r2) from the table of Ψ(r) / r².
func (t *table) potential(r2 float64) float64 { return r2 * t.at(math.Sqrt(r2)) }

// closest is how near r² may come to h² before their difference is mostly rounding.
const closest = 1 + 1e-8

// triangleMean returns the share of two triangles that have the same side.
func (t *table) triangleMean(side line, a, b *triangle, bits float64) float64 {
	highest := max(a.height2, b.height2)
	least := highest*closest + 1e-100
	at := func(r2 float64) float64 { // for any r2
		ra, rb := max(r2, a.height2*closest+1e-100), max(r2, b.height2*closest+1e-100)
		return a.weight*(t.potential(ra)-a.base)/(ra-a.height2) + b.weight*(t.potential(rb)-b.base)/(rb-b.height2)
	}
	if side.hi <= side.lo {
		return at(side.height2 + side.lo*side.lo)
	}
	cut := cutter{shape: t.shape, bits: bits, pole2: side.height2}
	for _, h2 := range [2]float64{a.height2, b.height2} {
		if h2 < 1 { // Ψ(h) is not on the same branch as Ψ(r) beyond the range, so r = h is a pole
			cut.pole2 = min(cut.pole2, max(0, side.height2-h2))
		}
	}
	total := 0.0
	cut.cut(side, func(middle, half float64, rule []quadrature.Node) {
		sum := 0.0
		for _, n := range rule {
			s := middle + half*n.X
			r2 := side.height2 + s*s
			if r2 < least {
				sum += n.W * at(r2)
				continue
			}
			psi, da, db := r2*t.at(math.Sqrt(r2)), r2-a.height2, r2-b.height2
			sum += n.W * (a.weight*(psi-a.base)*db + b.weight*(psi-b.base)*da) / (da * db)
		}
		total += 2 * half * sum
	})
	return total / (side.hi - side.lo)
}

// face is a parallelogram in reduced space, made ready for fans.
type face struct {
	edges [2]geom.Vec
	duals [2]geom.Vec
	area  float64 // or, if it has none, the square of its length
	flat  bool    // the edges are parallel
	skew  float64 // how many times rounding is magnified in the foot: the inverse sine of its angle
}

func newFace(u, v geom.Vec) face {
	duals, area2 := pairDuals(u, v)
	if area2 == 0 {
		return face{[2]geom.Vec{u, v}, duals, u.Dot(u) + v.Dot(v), true, 1}
	}
	return face{[2]geom.Vec{u, v}, duals, math.Sqrt(area2), false, math.Sqrt(u.Dot(u) * v.Dot(v) / area2)}
}

// foot returns the coordinates on the edges of the point nearest to the origin, and the square of its distance,
// when the face is centred on c.
func (f *face) foot(c geom.Vec) (u, v, height2 float64) {
	u, v = -f.duals[0].Dot(c), -f.duals[1].Dot(c)
	for k := range c {
		x := c[k] + u*f.edges[0][k] + v*f.edges[1][k]
		height2 += x * x
	}
	return u, v, height2
}

// spread is the sum of the absolute weights of two opposite sides, when the foot is at the coordinate u across them.
func spread(u float64) float64 { return max(1, 2*math.Abs(u)) }
