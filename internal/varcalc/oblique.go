package varcalc

import (
	"math"

	"geostat/internal/geom"
)

const (
	obliqueTolerance = 1e-7
	obliqueBits      = 32
	widestOblique    = 16 // in scales: the nodes could step over what happens in a longer side
)

// overBox returns the mean of a solid kernel over three more axes, by ever longer products of Gauss rules, if three
// in a row agree. Averaging over a solid has smoothed the shape so much that they mostly do, and a nest of adaptive
// rules would take several times as many nodes.
func (k kernel) overBox(c geom.Vec, axes []axis) (Value, bool) {
	if k.shape.needsExtent || k.shape.reach > k.shape.limit || max(axes[0].length(), axes[1].length(), axes[2].length()) > widestOblique {
		return Value{}, false
	}
	k.bits = obliqueBits
	last, change := math.Inf(1), math.Inf(1)
	for _, order := range [...]int{5, 7, 9, 11, 14, 17} {
		v, ok := k.byRule(c, axes, order)
		if !ok {
			break
		}
		before := change
		last, change = v.Gamma, math.Abs(v.Gamma-last)
		if doubt := max(change, before/10); doubt <= obliqueTolerance*math.Abs(v.Gamma) {
			v.Error += 2 * doubt
			return v, true
		}
	}
	return Value{}, false
}

// byRule returns the mean of the kernel over uniform axes, by the Gauss rule of one order along each.
func (k *kernel) byRule(c geom.Vec, axes []axis, order int) (sum Value, ok bool) {
	if len(axes) == 0 {
		return k.mean(c)
	}
	for _, n := range k.shape.rules[order] {
		v, ok := k.byRule(c.Add(axes[0].unit.Scale(n.X*axes[0].length()/2)), axes[1:], order)
		if !ok {
			return Value{}, false
		}
		sum = sum.plus(n.W, v)
	}
	return sum, true
}
