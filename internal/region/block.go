package region

import (
	"math"

	"geostat/internal/geom"
)

type block struct{ centre, half geom.Vec }

// newBlock makes a sliver of a flat block, on the side that Contains gives a boundary to.
func newBlock(centre, size geom.Vec) block {
	k := block{centre, size.Scale(0.5)}
	for axis, half := range k.half {
		if half == 0 {
			k.half[axis] = 1e-9*max(size[0], size[1], size[2]) + 1e-13*math.Abs(centre[axis])
			k.centre[axis] += k.half[axis]
		}
	}
	return k
}

func (k block) bounds() (lo, hi geom.Vec) { return k.centre.Sub(k.half), k.centre.Add(k.half) }

// core leaves out a skin as thick as rounding, so that a face on a side of the block does not enter it.
func (k block) core() block {
	for axis, half := range k.half {
		k.half[axis] = max(half/2, half*(1-2e-8)-1e-15*math.Abs(k.centre[axis]))
	}
	return k
}

func (k block) octant(number int) block {
	k.half = k.half.Scale(0.5)
	for axis, half := range k.half {
		k.centre[axis] += half * float64(2*(number>>axis&1)-1)
	}
	return k
}

// facet is what is left of a triangle within some of a block's faces, measured from the block's centre.
// A face adds one corner at most; the rest is room for rounding.
type facet struct {
	corners [16]geom.Vec
	count   int
}

// reset takes the part of a triangle in the block's column, and tells whether there is any.
func (f *facet) reset(t *geom.Triangle, k *block) bool {
	f.count = 3
	for i, v := range t {
		f.corners[i] = v.Sub(k.centre)
	}
	return f.keep(0, 1, k.half[0]) && f.keep(0, -1, k.half[0]) && f.keep(1, 1, k.half[1]) && f.keep(1, -1, k.half[1])
}

// keep cuts the facet to where sign times a coordinate is at most limit, and tells whether any is left.
func (f *facet) keep(axis int, sign, limit float64) bool {
	beyond := 0
	for i := range f.count {
		if sign*f.corners[i][axis] > limit {
			beyond++
		}
	}
	if beyond == 0 || beyond == f.count {
		f.count -= beyond
		return f.count > 0
	}
	old, count := f.corners, f.count
	f.count = 0
	for i, a := range old[:count] {
		b := old[(i+1)%count]
		overA, overB := sign*a[axis]-limit, sign*b[axis]-limit
		if overA <= 0 {
			f.add(a)
		}
		if overA*overB < 0 {
			p := a.Add(b.Sub(a).Scale(overA / (overA - overB)))
			p[axis] = sign * limit
			f.add(p)
		}
	}
	return true
}

func (f *facet) add(p geom.Vec) {
	if f.count < len(f.corners) {
		f.corners[f.count] = p
		f.count++
	}
}

// volumeAbove returns the volume between a level and the facet's part above it, negative if the facet faces down.
func (f *facet) volumeAbove(level float64) (volume float64) {
	f.keep(2, -1, -level)
	for i := 2; i < f.count; i++ {
		a, b, c := f.corners[0], f.corners[i-1], f.corners[i]
		volume += b.Sub(a).Cross(c.Sub(a))[2] * ((a[2] - level) + (b[2] - level) + (c[2] - level))
	}
	return volume / 6
}

// volumeWithin returns the volume under the facet between the levels -half and half. The part above both counts by
// its area, since a difference of two tall prisms would lose a thin block's digits.
func (f *facet) volumeWithin(half float64) (volume float64) {
	top := math.Inf(-1)
	for i := range f.count {
		top = max(top, f.corners[i][2])
	}
	if top > half {
		upper := *f
		upper.keep(2, -1, -half)
		volume = 2 * half * geom.RingArea(upper.corners[:upper.count])
		f.keep(2, 1, half)
	}
	return volume + f.volumeAbove(-half)
}
