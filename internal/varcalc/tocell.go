package varcalc

import (
	"math"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// cellBits is the precision asked of the rules of ToCell.
const cellBits = 20

// ToCell returns a function that gives the mean variogram, without the nugget, between a point and the cell of up to
// three edges that is centred on the origin, to a relative 1e-6. The function is safe for concurrent use and does
// not allocate. It gives an infinity or NaN where Mean gives an error. Prepare it once for many points.
func (e *Engine) ToCell(edges ...geom.Vec) func(offset geom.Vec) float64 {
	cells := make([]reducedCell, len(e.terms))
	for i := range cells {
		c := &cells[i]
		c.term = e.terms[i]
		c.bits = cellBits + 5*max(0, 1-1.1*c.shape.startPower) // a rough shape converges no faster than in theory
		if c.axes = c.reduce(nil, edges); len(c.axes) > 1 {
			c.kernel = c.shape.kernel(c.axes, c.bits)
			c.prepareVectorRules()
		}
	}
	return func(offset geom.Vec) float64 {
		sum := 0.0
		for i := range cells {
			sum += cells[i].sill * cells[i].mean(offset)
		}
		return sum
	}
}

// reducedCell is a cell in the reduced space of one structure.
type reducedCell struct {
	term
	bits   float64
	axes   []axis
	kernel kernel
	curve  simd.Curve
	rules  []vectorRule // from the coarsest; none if the shape has no vector kernel
}

func (r *reducedCell) mean(offset geom.Vec) float64 {
	c := r.metric.Apply(offset)
	if r.rules != nil {
		if gamma, ok := r.byVectorRule(c); ok {
			return gamma
		}
	}
	if v, ok := r.shape.product(c, r.axes, r.bits, maxNodes[len(r.axes)]/2); ok {
		return v.Gamma
	}
	if len(r.axes) > 1 {
		if v, ok := r.kernel.mean(c); ok {
			return v.Gamma
		}
	}
	return r.shape.nested(c, r.axes, 1e-7, nil).Gamma
}

// vectorRule is a product of Gauss rules over a cell, laid out for the vector kernels.
type vectorRule struct {
	from    float64 // the least distance from the cell at which it serves
	nodes   []simd.Points
	weights []simd.Lanes
}

const (
	maxVectorGroups = 64   // the largest rule that is no slower than the fans, in groups of nodes
	vectorFloor     = 1e-3 // vector kernels give a covariance; nearer than this, its rounding hides the variogram
)

func (r *reducedCell) prepareVectorRules() {
	curve, ok := map[string]simd.Curve{
		"spherical": simd.Spherical, "cubic": simd.Cubic, "exponential": simd.Exponential, "gaussian": simd.Gaussian,
	}[r.shape.name]
	if !ok {
		return
	}
	r.curve = curve
	var last [3]int
	for near := min(r.shape.flat/1.01, 64*r.kernel.radius); near > vectorFloor; near /= 1.1 {
		orders, count := [3]int{1, 1, 1}, 1
		for i := range r.axes {
			orders[i] = max(last[i], r.shape.smoothOrder(cellBits, r.axes[i].length(), near, near))
			if count *= orders[i]; orders[i] > maxOrder || count > maxVectorGroups*simd.Width {
				return
			}
		}
		if orders != last {
			r.rules, last = append(r.rules, r.newVectorRule(orders, count)), orders
		}
		r.rules[len(r.rules)-1].from = near
	}
}

func (r *reducedCell) newVectorRule(orders [3]int, count int) vectorRule {
	groups := (count + simd.Width - 1) / simd.Width
	c := vectorRule{nodes: make([]simd.Points, groups), weights: make([]simd.Lanes, groups)}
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

// byVectorRule returns the mean by the coarsest rule that serves, if one does.
func (r *reducedCell) byVectorRule(c geom.Vec) (float64, bool) {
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
	for i := range r.rules {
		if near >= r.rules[i].from {
			return 1 - r.rules[i].covariance(r.curve, c), true
		}
	}
	return 0, false
}

// scratch is working space, which the vector kernels cannot take from the stack.
type scratch struct {
	squares, values [maxVectorGroups]simd.Lanes
	to              [1][3]float64
}

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

func (c *vectorRule) covariance(curve simd.Curve, at geom.Vec) float64 {
	space, _ := scratchPool.Get().(*scratch)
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
	scratchPool.Put(space)
	return even + odd
}
