package varcalc

import "geostat/internal/geom"

const (
	cellBits  = 20  // the precision asked of the rules of ToCell
	cellNodes = 100 // the largest product of Gauss rules that is no slower than its kernel
)

// ToCell returns a function that gives the mean variogram, without the nugget, between a point and the cell of up to
// three edges that is centred on the origin, to a relative 1e-6. The function is safe for concurrent use and does
// not allocate. It gives an infinity or NaN where Mean gives an error.
func (e *Engine) ToCell(edges ...geom.Vec) func(offset geom.Vec) float64 {
	cells := make([]reducedCell, len(e.terms))
	for i := range cells {
		c := &cells[i]
		c.term = e.terms[i]
		if c.axes = c.reduce(nil, edges); len(c.axes) > 1 {
			c.kernel = c.shape.kernel(c.axes, cellBits)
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
	axes   []axis
	kernel kernel
}

func (r *reducedCell) mean(offset geom.Vec) float64 {
	c := r.metric.Apply(offset)
	if v, ok := r.shape.product(c, r.axes, cellBits, cellNodes); ok {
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
