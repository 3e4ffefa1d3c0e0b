package varcalc

import (
	"math"

	"geostat/internal/geom"
)

// kernel averages a shape between a point and a cell of two or three edges, in reduced space, by integrals
// along the edges alone. A solid is a fan of pyramids from the point to its faces, and each face a fan of triangles.
// The fans cancel when the point is many widths from the cell, and the kernel then declines.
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
	own := blade{height2: height2, base: t.potential(height2)}
	none, sum := own, 0.0
	for across, at := range [2]float64{u, v} {
		for _, sign := range [2]float64{-1, 1} {
			own.weight = 0.5 - sign*at
			side := lineThrough(c.Add(k.edges[across].Scale(sign/2)), k.units[1-across], k.lengths[1-across])
			sum += t.bladeMean(side, &own, &none, bits)
		}
	}
	return k.value(sum, noise, c)
}

// pyramid is the part of a solid's fan that stands on one face.
type pyramid struct {
	blade            // the weight is three times its share of the volume
	foot  [2]float64 // on the face's edges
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
			a, b := p.blade, q.blade
			a.weight *= 0.5 - 2*sj*p.foot[0]
			b.weight *= 0.5 - 2*si*q.foot[1]
			var middle geom.Vec
			for x := range middle {
				middle[x] = c[x] + si*k.edges[i][x] + sj*k.edges[j][x]
			}
			sum += t.bladeMean(lineThrough(middle, k.units[along], k.lengths[along]), &a, &b, bits)
		}
	}
	return k.value(sum, noise, c)
}
