package dual

import (
	"math"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/simd"
)

// kernel is a structure of the model as a covariance: its sill less gamma, or -gamma where there is no sill.
type kernel struct {
	metric geom.Mat
	sill   float64
	linear bool                                            // -r, which has a quicker sum
	cubed  bool                                            // r³, which has too
	add    func(dst, squared []simd.Lanes, weight float64) // as simd.AddCurve, for a unit sill

	// In reduced lags:
	reach  float64 // beyond it the covariance is nothing, or rounding
	smooth float64 // up to it the covariance has no kink, but at the origin
	widest float64 // the largest half side of a box across which a polynomial can follow the covariance
}

func newKernel(s model.Structure) *kernel {
	traits, inf := s.Shape.Traits(), math.Inf(1)
	k := &kernel{metric: s.Scale.Metric(), sill: s.Sill, reach: inf, smooth: inf, widest: inf}
	switch {
	case traits.Compact:
		k.reach, k.smooth = 1, 1
	case traits.Reach > 0:
		k.smooth = traits.Reach
	case traits.Oscillates:
		k.widest = 2
	}
	curve := func(c simd.Curve, parameter float64) {
		k.add = func(dst, squared []simd.Lanes, weight float64) { simd.AddCurve(dst, squared, c, parameter, weight) }
	}
	switch shape := s.Shape.(type) {
	case model.Spherical:
		curve(simd.Spherical, 0)
	case model.Cubic:
		curve(simd.Cubic, 0)
	case model.Exponential:
		curve(simd.Exponential, 0)
		k.reach = 37
	case model.Gaussian:
		curve(simd.Gaussian, 0)
		k.reach = 6.1
	case model.Power:
		curve(simd.NegativePower, shape.Exponent)
		k.linear = shape.Exponent == 1
	case model.Spline:
		curve(simd.SquareLog, 0)
	default:
		k.cubed = shape == model.SplineCubic{}
		top, gamma := 0.0, model.Fast(shape)
		if traits.Bounded {
			top = 1
		}
		value := func(r2 float64) float64 { return top - gamma(math.Sqrt(r2)) }
		k.add = func(dst, squared []simd.Lanes, weight float64) { simd.AddFunc(dst, squared, weight, value) }
	}
	return k
}

// scratch is room for so many groups as stay in the nearest cache.
type scratch struct{ squared, values [64]simd.Lanes }

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// accumulate adds to total the covariances of the groups with a reduced place, times their weights, for a unit sill.
// Under the linear model it adds their opposites.
func (k *kernel) accumulate(total *simd.Lanes, groups []simd.Points, weights []simd.Lanes, p *geom.Vec) {
	if k.linear {
		simd.AddDistances(total, groups, weights, (*[3]float64)(p))
		return
	}
	s := scratches.Get().(*scratch)
	for first := 0; first < len(groups); first += len(s.values) {
		n := min(len(s.values), len(groups)-first)
		simd.SquaredDistances(s.squared[:], groups[first:first+n], [][3]float64{*p})
		if k.cubed {
			for g := range n {
				r, w := &s.squared[g], &weights[first+g]
				r[0], r[1], r[2], r[3] = r[0]*w[0], r[1]*w[1], r[2]*w[2], r[3]*w[3]
				r[4], r[5], r[6], r[7] = r[4]*w[4], r[5]*w[5], r[6]*w[6], r[7]*w[7]
			}
			simd.AddDistances(total, groups[first:first+n], s.squared[:], (*[3]float64)(p))
			continue
		}
		clear(s.values[:n])
		k.add(s.values[:n], s.squared[:n], 1)
		simd.AddProducts(total, s.values[:n], weights[first:])
	}
	scratches.Put(s)
}

// finish turns what accumulate has added into a sum of covariances.
func (k *kernel) finish(total *simd.Lanes) float64 {
	if k.linear {
		return -k.sill * total.Total()
	}
	return k.sill * total.Total()
}

// appendGroups appends count points in groups of eight. The last point fills the last group.
func appendGroups(groups []simd.Points, count int, point func(i int) geom.Vec) []simd.Points {
	for g := range simd.Groups(count) {
		var group simd.Points
		for lane := range simd.Width {
			p := point(min(g*simd.Width+lane, count-1))
			group[0][lane], group[1][lane], group[2][lane] = p[0], p[1], p[2]
		}
		groups = append(groups, group)
	}
	return groups
}
