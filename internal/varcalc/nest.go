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
	if order := n.shape.smoothOrder(n.bits+2, outer.length(), near, far); order < 15 {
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
