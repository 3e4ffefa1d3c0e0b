package varcalc

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/quadrature"
)

// nest integrates a radial function over axes, one within another. It does not suffer from cancellation,
// so it serves supports of any proportions.
type nest struct {
	shape     *radial
	f         func(r float64) float64 // the shape or one of its moments
	level     bool                    // f is the shape itself, and the axes' densities have a mass of 1
	bits      float64                 // of the rules chosen ahead
	tolerance float64                 // of the adaptive rules
	kernel    *kernel                 // if not nil, a quicker way over the first few axes
	clearance float64                 // if not 0, no lag is shorter
}

// nested returns the mean of the shape over the axes by a nest. The kernel may be nil.
func (g *radial) nested(c geom.Vec, axes []axis, tolerance float64, k *kernel) Value {
	n := nest{shape: g, f: g.gamma, level: true, bits: fullBits, tolerance: tolerance, kernel: k}
	return n.mean(c, axes)
}

// mean returns the integral of f(|c + Σ t unit|) over the axes, the last of which is the outermost.
func (n *nest) mean(c geom.Vec, axes []axis) Value {
	if n.kernel != nil && len(axes) == n.kernel.count {
		if v, ok := n.kernel.mean(c); ok {
			return v
		}
	}
	switch len(axes) {
	case 0:
		return Value{Gamma: n.f(c.Norm())}
	case 1:
		return n.alongLine(c, &axes[0])
	}
	near, far := bounds(c, axes)
	if n.level && near >= n.shape.flat {
		return Value{Gamma: n.shape.level}
	}
	inner, outer := axes[:len(axes)-1], &axes[len(axes)-1]
	order := n.shape.smoothOrder(n.bits+2, outer.length(), near, far)
	if gap := min(n.clearance, 1); outer.length() < gap/16 { // too short to feel the range, once the rest is averaged
		order = min(order, n.shape.smoothOrder(n.bits-safetyBits, outer.length(), gap/2, gap/2))
	}
	if order < 15 {
		var sum Value
		for i := range outer.knots - 1 {
			middle, half := (outer.at[i]+outer.at[i+1])/2, (outer.at[i+1]-outer.at[i])/2
			for _, p := range n.shape.rules[max(2, order)] {
				t := middle + half*p.X
				sum = sum.Plus(2*half*p.W*outer.density(t), n.mean(c.Add(outer.unit.Scale(t)), inner))
			}
		}
		return sum
	}
	if far > n.shape.limit {
		return Value{Gamma: math.NaN()}
	}
	breaks := n.shape.breaks(make([]float64, 0, 32), c, axes)
	copies := 1.0
	if n.level && c == (geom.Vec{}) { // the integrand is even
		first, _ := slices.BinarySearch(breaks, 1e-9*outer.length())
		breaks[first-1] = 0
		breaks, copies = breaks[first-1:], 2
	}
	return integrate(func(t float64) Value {
		return Value{}.Plus(copies*outer.density(t), n.mean(c.Add(outer.unit.Scale(t)), inner))
	}, breaks, n.tolerance)
}

// alongLine is mean for one axis.
func (n *nest) alongLine(c geom.Vec, a *axis) Value {
	foot := lineThrough(c, a.unit, 0)
	if n.shape.reach > n.shape.limit && a.length() > 2*n.shape.limit {
		return Value{Gamma: math.NaN()}
	}
	cut := cutter{shape: n.shape, bits: n.bits + 2, pole2: foot.height2, level: n.level}
	sum, size, mass := 0.0, 0.0, 0.0
	for i := range a.knots - 1 {
		l := line{foot.lo + a.at[i], foot.lo + a.at[i+1], foot.height2}
		v := (a.at[i+1] - a.at[i]) * cut.rampMean(n.f, l, a.weights[i], a.weights[i+1])
		sum, size = sum+v, size+math.Abs(v)
		mass += (a.at[i+1] - a.at[i]) * (math.Abs(a.weights[i]) + math.Abs(a.weights[i+1])) / 2
	}
	return Value{sum, n.shape.ruleError(n.bits, size, mass)}
}

// integrate returns the integral of f from the first of the sorted breaks to the last, to a tolerance relative to the
// integral of |f|.
func integrate(f func(float64) Value, breaks []float64, tolerance float64) Value {
	gamma, err := quadrature.IntegrateSingular(func(x float64) (float64, float64) {
		v := f(x)
		return v.Gamma, v.Error
	}, tolerance, breaks)
	return Value{gamma, err}
}

// breaks appends, in order, the places on the outermost axis where the integral over the others may bend.
// The knots of the inner axes cut their span into vertices, edges and faces. As the outer axis moves these, the
// integral bends where one of them passes near the origin, or touches the sphere on which the shape becomes flat.
func (g *radial) breaks(list []float64, c geom.Vec, axes []axis) []float64 {
	inner, outer := axes[:len(axes)-1], &axes[len(axes)-1]
	if len(inner) <= 3 {
		list = g.facets(list, c, axes, 0, [2]int{}, 0)
	} else { // the integral is smooth by now, and must only not be overlooked
		_, radius := bounds(geom.Vec{}, inner)
		foot := -c.Dot(outer.unit)
		list = append(list, foot-radius-g.flat, foot+radius+g.flat)
	}
	knots, gap := outer.at[:outer.knots], 1e-10*outer.length()
	list = slices.DeleteFunc(list, func(t float64) bool {
		atKnot := func(knot float64) bool { return math.Abs(t-knot) < gap }
		return !(math.Abs(t) < -knots[0]) || slices.ContainsFunc(knots, atKnot)
	})
	slices.Sort(list)
	list = append(slices.CompactFunc(list, func(a, b float64) bool { return math.Abs(a-b) < gap }), knots...)
	slices.Sort(list)
	return list
}

// facets appends the breaks of every facet that leaves the axes free[:count] free, has the others before next
// at the knots that c includes, and has those from next on free or at any knot.
func (g *radial) facets(list []float64, c geom.Vec, axes []axis, next int, free [2]int, count int) []float64 {
	if next == len(axes)-1 {
		return g.events(list, c, axes, free[:count])
	}
	a := &axes[next]
	for _, t := range a.at[:a.knots] {
		list = g.facets(list, c.Add(a.unit.Scale(t)), axes, next+1, free, count)
	}
	if count < len(free) {
		free[count] = next
		list = g.facets(list, c, axes, next+1, free, count+1)
	}
	return list
}

// events appends the breaks of the facet through c along the free axes.
func (g *radial) events(list []float64, c geom.Vec, axes []axis, free []int) []float64 {
	outer := &axes[len(axes)-1]
	var duals [2]geom.Vec
	switch len(free) {
	case 1:
		duals[0] = axes[free[0]].unit
	case 2:
		duals, _ = pairDuals(axes[free[0]].unit, axes[free[1]].unit)
	}
	offset, drift := c, outer.unit // their parts across the facet
	for j, i := range free {
		offset = offset.Sub(axes[i].unit.Scale(duals[j].Dot(c)))
		drift = drift.Sub(axes[i].unit.Scale(duals[j].Dot(outer.unit)))
	}
	speed := drift.Norm()
	if speed < 1e-9 {
		return list
	}
	add := func(t, margin float64) {
		for j, i := range free {
			if math.Abs(duals[j].Dot(c.Add(outer.unit.Scale(t)))) > margin+axes[i].length()/2*(1+1e-9) {
				return // the point nearest to the origin is off the facet
			}
		}
		list = append(list, t)
	}
	nearest := -offset.Dot(drift) / (speed * speed)
	miss, flat := offset.Add(drift.Scale(nearest)).Norm(), g.flat
	travel := speed * outer.length()
	if miss < min(travel/8, flat) {
		add(nearest, miss)
	}
	if miss < flat && !g.smoothed && (g.compact || flat < travel/4) {
		half := math.Sqrt(flat*flat-miss*miss) / speed
		add(nearest-half, 0)
		add(nearest+half, 0)
	}
	return list
}
