package varcalc

import (
	"math"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// cloud is a product of Gauss rules over a cell, laid out for the vector kernels.
type cloud struct {
	from    float64 // the least distance from the cell at which it serves
	nodes   []simd.Points
	weights []simd.Lanes
}

const (
	cloudGroups = 64   // the largest cloud that is no slower than the fans, in groups of nodes
	cloudFloor  = 1e-3 // vector kernels give a covariance, and nearer than this the variogram drowns in its rounding
)

func (r *reducedCell) prepareClouds() {
	curve, ok := map[string]simd.Curve{
		"spherical": simd.Spherical, "cubic": simd.Cubic, "exponential": simd.Exponential, "gaussian": simd.Gaussian,
	}[r.shape.name]
	if !ok {
		return
	}
	r.curve = curve
	var last [3]int
	for near := min(r.shape.flat/1.01, 64*r.kernel.radius); near > cloudFloor; near /= 1.1 {
		orders, count := [3]int{1, 1, 1}, 1
		for i := range r.axes {
			orders[i] = max(last[i], r.shape.smoothOrder(cellBits, r.axes[i].length(), near, near))
			if count *= orders[i]; orders[i] > maxOrder || count > cloudGroups*simd.Width {
				return
			}
		}
		if orders != last {
			r.clouds, last = append(r.clouds, r.newCloud(orders, count)), orders
		}
		r.clouds[len(r.clouds)-1].from = near
	}
}

func (r *reducedCell) newCloud(orders [3]int, count int) cloud {
	groups := (count + simd.Width - 1) / simd.Width
	c := cloud{nodes: make([]simd.Points, groups), weights: make([]simd.Lanes, groups)}
	for i := range count {
		var at geom.Vec
		weight, rest := 1.0, i
		for k, order := range orders {
			n := r.shape.rules[order][rest%order]
			at, weight, rest = at.Add(r.kernel.edges[k].Scale(n.X/2)), weight*n.W, rest/order
		}
		c.weights[i/simd.Width][i%simd.Width] = weight
		for k, x := range at {
			c.nodes[i/simd.Width][k][i%simd.Width] = x
		}
	}
	return c
}

// byCloud returns the mean by the coarsest cloud that serves, if one does.
func (r *reducedCell) byCloud(c geom.Vec) (float64, bool) {
	distance2, along := c.Dot(c), 0.0
	for i := range r.kernel.edges {
		e := &r.kernel.edges[i]
		along += math.Abs(c[0]*e[0] + c[1]*e[1] + c[2]*e[2])
	}
	distance := math.Sqrt(distance2)
	near := distance - along/(2*distance)
	if near >= r.shape.flat {
		return 1, true
	}
	if r.shape.compact && distance2+along+r.kernel.radius*r.kernel.radius > 1 {
		return 0, false
	}
	for i := range r.clouds {
		if near >= r.clouds[i].from {
			return 1 - r.clouds[i].covariance(r.curve, c), true
		}
	}
	return 0, false
}

// cloudSpace is scratch space, which the vector kernels cannot take from the stack.
type cloudSpace struct {
	squares, values [cloudGroups]simd.Lanes
	to              [1][3]float64
}

var cloudSpaces = sync.Pool{New: func() any { return new(cloudSpace) }}

func (c *cloud) covariance(curve simd.Curve, at geom.Vec) float64 {
	space, _ := cloudSpaces.Get().(*cloudSpace)
	squares, values := space.squares[:len(c.nodes)], space.values[:len(c.nodes)]
	space.to[0] = at
	clear(values)
	simd.SquaredDistances(squares, c.nodes, space.to[:])
	simd.AddCurve(values, squares, curve, 0, 1)
	var even, odd float64
	for g := range values {
		w, v := &c.weights[g], &values[g]
		even += w[0]*v[0] + w[2]*v[2] + (w[4]*v[4] + w[6]*v[6])
		odd += w[1]*v[1] + w[3]*v[3] + (w[5]*v[5] + w[7]*v[7])
	}
	cloudSpaces.Put(space)
	return even + odd
}
