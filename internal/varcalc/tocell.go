package varcalc

import (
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
		c.bits = cellBits + 5*max(0, 1-1.1*c.shape.cusp) // a rough shape converges no faster than the theory says
		if c.axes = c.reduce(nil, edges); len(c.axes) > 1 {
			c.kernel = c.shape.kernel(c.axes, c.bits)
			c.prepareClouds()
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
	clouds []cloud // from the coarsest; none if the shape has no vector kernel
}

func (r *reducedCell) mean(offset geom.Vec) float64 {
	c := r.metric.Apply(offset)
	if r.clouds != nil {
		if gamma, ok := r.byCloud(c); ok {
			return gamma
		}
	}
	if v, ok := r.shape.product(c, r.axes, r.bits, mostNodes[len(r.axes)]/2); ok {
		return v.Gamma
	}
	if len(r.axes) > 1 {
		if v, ok := r.kernel.mean(c); ok {
			return v.Gamma
		}
	}
	n := r.shape.nest(1e-7)
	return n.mean(c, r.axes, inside{}).Gamma
}
