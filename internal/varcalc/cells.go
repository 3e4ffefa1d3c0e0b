package varcalc

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
)

// tolerances holds what the adaptive rules aim at, by the number of axes. Their error estimate is that of
// the lesser of two rules, so the true error is mostly a hundred times smaller.
var tolerances = [7]float64{1e-9, 1e-9, 2e-9, 2e-8, 2e-8, 2e-7, 2e-7}

// maxNodes is the size of the largest product of Gauss rules that is no slower than the other ways,
// by the number of axes.
var maxNodes = [7]int{1, 0, 64, 250, 4000, 100_000, 300_000}

// reduce appends the uniform axes of those edges that have a length in the structure's reduced space.
func (t *term) reduce(axes []axis, edges []geom.Vec) []axis {
	for _, e := range edges {
		if !t.metric.Annuls(e) {
			axes = append(axes, rampAxis(t.metric.Apply(e), 1, 1))
		}
	}
	return axes
}

// betweenCells returns the mean of the structure's shape between two cells, by the quickest way that holds.
func (t *term) betweenCells(p, q []geom.Vec, lag geom.Vec) Value {
	var space [6]axis
	first := t.reduce(space[:0], p)
	axes := t.reduce(first, q)
	c, g := t.metric.Apply(lag), t.shape
	if v, ok := g.product(c, axes, fullBits, maxNodes[min(4, len(axes))]); ok {
		return v
	}
	var mergedSpace [6]axis
	merged := merge(mergedSpace[:0], axes)
	segmentToBox := len(axes) == 4 && len(first) != 2 // quicker by the kernel, even if aligned
	if len(axes) < 2 || len(merged) < len(axes) && len(merged) <= 3 && !segmentToBox {
		return g.overAligned(c, merged)
	}
	if v, ok := g.product(c, axes, fullBits, maxNodes[len(axes)]); ok { // oblique cells can afford a larger one
		return v
	}
	if len(axes) > 4 {
		return g.betweenSolids(c, axes)
	}
	// The kernel takes the larger cell, or all of up to three edges, and a nest takes the rest.
	second := axes[len(first):]
	_, radius1 := bounds(geom.Vec{}, first)
	_, radius2 := bounds(geom.Vec{}, second)
	if len(second) > len(first) || len(second) == len(first) && radius2 > radius1 {
		slices.Reverse(axes)
	}
	k := g.kernel(axes[:min(3, len(axes))], fullBits)
	if len(axes) == k.count {
		if v, ok := k.mean(c); ok {
			return v
		}
		return g.overAligned(c, merged)
	}
	return g.nested(c, axes, tolerances[len(axes)], &k)
}

// overAligned returns the mean over at most three axes, which it reorders.
func (g *radial) overAligned(c geom.Vec, axes []axis) Value {
	slices.SortFunc(axes, func(a, b axis) int { return cmp.Compare(b.length(), a.length()) })
	if len(axes) == 3 {
		if v, ok := g.byPyramids(c, axes); ok {
			return v
		}
	}
	return g.nested(c, axes, tolerances[len(axes)], nil)
}

// merge appends the uniform axes to merged, with parallel ones joined two by two.
func merge(merged, axes []axis) []axis {
	for i := range axes {
		a := &axes[i]
		j := slices.IndexFunc(merged, func(m axis) bool { return m.knots == 2 && aligned(m.unit, a.unit) })
		if j < 0 {
			merged = append(merged, *a)
		} else {
			merged[j] = merged[j].widened(a.length())
		}
	}
	return merged
}

// product returns the mean over uniform axes by a product of Gauss rules, if one of at most so many nodes will do.
func (g *radial) product(c geom.Vec, axes []axis, bits float64, most int) (Value, bool) {
	if len(axes) == 0 {
		return Value{Gamma: g.gamma(c.Norm())}, true
	}
	near, far := bounds(c, axes)
	if near >= g.flat && !g.smoothed {
		return Value{Gamma: g.level}, true
	}
	var orders [6]int
	nodes := 1
	for i := range axes {
		orders[i] = g.smoothOrder(bits, axes[i].length(), near, far)
		if nodes *= orders[i]; nodes > most || orders[i] > maxOrder {
			return Value{}, false
		}
	}
	mean := g.productMean(c[0], c[1], c[2], axes, orders[:len(axes)])
	return Value{mean, g.ruleError(bits, math.Abs(mean), 1)}, true
}

func (g *radial) productMean(x, y, z float64, axes []axis, orders []int) float64 {
	a, sum := &axes[0], 0.0
	dx, dy, dz := a.unit[0]*a.at[1], a.unit[1]*a.at[1], a.unit[2]*a.at[1]
	for _, n := range g.rules[orders[0]] {
		x, y, z := x+n.X*dx, y+n.X*dy, z+n.X*dz
		if len(axes) == 1 {
			sum += n.W * g.gamma(math.Sqrt(x*x+y*y+z*z))
		} else {
			sum += n.W * g.productMean(x, y, z, axes[1:], orders[1:])
		}
	}
	return sum
}
