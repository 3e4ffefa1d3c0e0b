package varcalc

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/quadrature"
)

// kernel averages a shape between a point and a cell of two or three edges, in reduced space, by integrals
// along the edges alone. A solid is a fan of pyramids from the point to its faces, and each face a fan of triangles.
// The fans cancel when the point is many widths from the cell, and the kernel then reports failure.
type kernel struct {
	shape   *radial
	bits    float64
	count   int
	edges   [3]geom.Vec
	units   [3]geom.Vec
	lengths [3]float64
	duals   [3]geom.Vec
	faces   [3]face // faces[i] lacks edge i
	radius  float64
}

func (g *radial) kernel(axes []axis, bits float64) kernel {
	k := kernel{shape: g, bits: bits, count: len(axes)}
	for i := range axes {
		k.units[i], k.lengths[i] = axes[i].unit, axes[i].length()
		k.edges[i] = k.units[i].Scale(k.lengths[i])
		k.radius += k.lengths[i] / 2
	}
	k.faces[2] = newFace(k.edges[0], k.edges[1])
	if k.count == 3 {
		k.faces[0], k.faces[1] = newFace(k.edges[1], k.edges[2]), newFace(k.edges[2], k.edges[0])
		k.duals = tripleDuals(&k.edges)
	}
	return k
}

// mean returns the mean over the cell centred on c, or false if it cannot be had to the kernel's precision.
func (k *kernel) mean(c geom.Vec) (Value, bool) {
	if k.count == 2 {
		return k.flatMean(c)
	}
	return k.solidMean(c)
}

// bitsFor returns the precision that the rules need when the fans' terms sum to gain times their result,
// and whether there is that much, given that rounding errors grow by noise.
func (k *kernel) bitsFor(gain, noise float64) (float64, bool) {
	return k.bits + roughLog2(gain), k.bits+roughLog2(noise) < 55
}

func (k *kernel) value(mean, noise float64, c geom.Vec) (Value, bool) {
	size := math.Abs(mean)
	if k.shape.needsExtent { // the potential does not fade with the shape
		size += math.Abs(k.shape.moments[k.count-1].at(c.Norm() + k.radius))
	}
	return Value{mean, k.shape.ruleError(k.bits, size, 1) + noise*roundoff*size}, finite(mean)
}

func (k *kernel) flatMean(c geom.Vec) (Value, bool) {
	f, t := &k.faces[2], k.shape.moments[1]
	u, v, height2 := f.foot(c)
	gain := (spread(u) + spread(v)) / 2
	noise := gain*f.skew + 4*height2/f.area
	bits, ok := k.bitsFor(gain, noise)
	if !ok {
		return Value{}, false
	}
	own := triangle{height2: height2, base: t.potential(height2)}
	none, sum := own, 0.0
	for across, at := range [2]float64{u, v} {
		for _, sign := range [2]float64{-1, 1} {
			own.weight = 0.5 - sign*at
			side := lineThrough(c.Add(k.edges[across].Scale(sign/2)), k.units[1-across], k.lengths[1-across])
			sum += t.triangleMean(side, &own, &none, bits)
		}
	}
	return k.value(sum, noise, c)
}

// pyramid is the part of a solid's fan that stands on one face.
type pyramid struct {
	triangle            // the weight is three times its share of the volume
	foot     [2]float64 // on the face's edges
}

func (k *kernel) solidMean(c geom.Vec) (Value, bool) {
	t := k.shape.double
	var pyramids [3][2]pyramid
	gain, noise, rest := 0.0, 0.0, c
	for i := range pyramids {
		apex := -k.duals[i].Dot(c)
		rest = rest.Add(k.edges[i].Scale(apex))
		for j, sign := range [2]float64{-0.5, 0.5} {
			p, f := &pyramids[i][j], &k.faces[i]
			p.foot[0], p.foot[1], p.height2 = f.foot(c.Add(k.edges[i].Scale(sign)))
			p.weight, p.base = 0.5-2*sign*apex, t.potential(p.height2)
			terms := math.Abs(p.weight) * (spread(p.foot[0]) + spread(p.foot[1])) / 6
			gain, noise = gain+terms, noise+terms*f.skew+math.Abs(p.weight)*p.height2/f.area
		}
	}
	bits, ok := k.bitsFor(gain, noise)
	if !ok || rest.Dot(rest) > 1e-22*k.radius*k.radius { // the cell is flat, and the point is off its plane
		return Value{}, false
	}
	sum := 0.0
	for along := range 3 {
		i, j := (along+1)%3, (along+2)%3
		for corner := range 4 {
			si, sj := float64(corner&1)-0.5, float64(corner>>1)-0.5
			p, q := &pyramids[i][corner&1], &pyramids[j][corner>>1]
			a, b := p.triangle, q.triangle
			a.weight *= 0.5 - 2*sj*p.foot[0]
			b.weight *= 0.5 - 2*si*q.foot[1]
			var middle geom.Vec
			for x := range middle {
				middle[x] = c[x] + si*k.edges[i][x] + sj*k.edges[j][x]
			}
			sum += t.triangleMean(lineThrough(middle, k.units[along], k.lengths[along]), &a, &b, bits)
		}
	}
	return k.value(sum, noise, c)
}

// A plane figure is a fan of triangles, from the foot of the perpendicular that the origin drops on its plane to
// each of its sides. With h the height of that perpendicular and Ψ(r) = ∫₀ʳ f(u) u du, the integral of f over
// one triangle is twice its signed area times the mean along the side of (Ψ(r) - Ψ(h)) / (r² - h²).

type triangle struct {
	weight  float64 // twice its area, as a share of the figure's
	height2 float64 // h²
	base    float64 // Ψ(h)
}

// potential returns Ψ(√r2) from the table of Ψ(r) / r².
func (t *table) potential(r2 float64) float64 { return r2 * t.at(math.Sqrt(r2)) }

// triangleMean returns the share of two triangles that have the same side.
func (t *table) triangleMean(side line, a, b *triangle, bits float64) float64 {
	const closest = 1 + 1e-8 // how near r² may come to h² before their difference is mostly rounding
	least := max(a.height2, b.height2)*closest + 1e-100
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
	var room [2][maxOrder]float64
	total := 0.0
	cut.cut(side, func(middle, half float64, rule []quadrature.Node) {
		// In one loop, the processor could not look far enough ahead to overlap the roots, tables and quotients.
		squares, values := room[0][:len(rule)], room[1][:len(rule)]
		for i, n := range rule {
			s := middle + half*n.X
			squares[i] = side.height2 + s*s
			values[i] = math.Sqrt(squares[i])
		}
		for i, r := range values {
			values[i] = t.at(r)
		}
		sum := 0.0
		for i, r2 := range squares {
			if r2 < least {
				sum += rule[i].W * at(r2)
				continue
			}
			psi, da, db := r2*values[i], r2-a.height2, r2-b.height2
			sum += rule[i].W * (a.weight*(psi-a.base)*db + b.weight*(psi-b.base)*da) / (da * db)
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
