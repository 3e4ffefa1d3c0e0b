package region

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

// A block that several boundaries enter is cut in eight, up to halvings times, while it holds over fewShards triangles.
const halvings, fewShards = 6, 48

func fraction(bodies []*body, k block, depth int) float64 {
	var space [3]*body
	cutting := space[:0]
	for _, b := range bodies {
		switch b.place(k) {
		case outside:
			return 0
		case cut:
			cutting = append(cutting, b)
		}
	}
	switch {
	case len(cutting) == 0:
		return 1
	case len(cutting) == 1 && !cutting[0].overlaps:
		return cutting[0].fraction(k)
	}
	if shards, all := gather(cutting, k, depth); all {
		return snapped(wholeBlock.volumeIn(k, shards, func(probe geom.Vec, _ float64) bool {
			return !slices.ContainsFunc(cutting, func(b *body) bool { return !b.contains(probe) })
		}) / 8)
	}
	sum := 0.0
	for octant := range 8 {
		sum += fraction(cutting, k.octant(octant), depth-1)
	}
	return sum / 8
}

// snapped rounds off what is only rounding, as where the wall between two touching shells enters a block.
func snapped(share float64) float64 {
	const noise = 1e-11
	if share < noise {
		return 0
	} else if share > 1-noise {
		return 1
	}
	return share
}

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

// enters takes the part of a triangle in the block, and tells whether there is any.
func (f *facet) enters(t *geom.Triangle, k *block) bool {
	return f.reset(t, k) && f.keep(2, 1, k.half[2]) && f.keep(2, -1, k.half[2])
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

// volumeWithin returns the volume under the facet between the levels -half and half, negative if it faces down.
// The part above both counts by its area, since a difference of two tall prisms would lose a thin block's digits.
func (f *facet) volumeWithin(half float64) float64 {
	var above, between float64
	if slices.ContainsFunc(f.corners[:f.count], func(p geom.Vec) bool { return p[2] > half }) {
		upper := *f
		upper.keep(2, -1, -half)
		above = 2 * half * geom.RingArea(upper.corners[:upper.count])
		f.keep(2, 1, half)
	}
	f.keep(2, -1, half)
	for i := 2; i < f.count; i++ {
		a, b, c := f.corners[0], f.corners[i-1], f.corners[i]
		between += b.Sub(a).Cross(c.Sub(a))[2] * ((a[2] + half) + (b[2] + half) + (c[2] + half))
	}
	return above + between/6
}
