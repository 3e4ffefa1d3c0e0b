package pattern

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/spacing/lattice"
)

// Result is the variance of the error on the mean of a field. What does not apply to a layout is NaN.
type Result struct {
	Variance float64
	Rounding float64 // an estimate of the numerical error of Variance, where that is not negligible

	// Approximation adds the errors of extending samples to lines, lines to sections and sections to slices (XII,2,2).
	// The line term holds the nugget. A plane has no section term, and a line has only the first.
	Approximation, Line, Section, Slice float64

	// Border is what not knowing the outline adds to the variance of a floating mesh (XII,4,5).
	Border float64
	// OfMean is, for a floating mesh in a box, the variance of the plain mean of the samples that fall inside,
	// with no assumption that the variable is independent of its field.
	OfMean float64
}

// Variance returns the estimation variance of a plan.
func (e *Engine) Variance(p Plan) (Result, error) {
	c := calculation{Engine: e}
	r := c.exact(p)
	if c.err != nil || p.Layout == Stratified || p.Layout == Random {
		r.Approximation = r.Variance // Matheron's formulas are exact for these
		return r, c.err
	}
	c.approximate(p, &r)
	if p.Layout == Floating && p.Outline == nil {
		r.OfMean = c.floatingMean(p)
	}
	return r, c.err
}

func eachAxis(along func(k int) axis) [3]axis { return [3]axis{along(0), along(1), along(2)} }

// extensionAxis is axis k of a regular mesh that estimates its field.
func (p Plan) extensionAxis(k int) axis {
	return extensionAxis(p.frame()[k], p.row(k), segment(p.Cells()[k]))
}

// StratifiedTotal reads the model as the covariogram sill - gamma, and returns the variance of a total from one
// sample anywhere in each cell: |a| (g(0) - ḡ(cell, cell)) (IV,4,5).
func (e *Engine) StratifiedTotal(mesh *lattice.Mesh) (float64, error) {
	axes := [3]axis{unusedAxis(), unusedAxis(), unusedAxis()}
	for k, b := range mesh.Basis {
		axes[k] = dispersionAxis(b, 0, 1)
	}
	c := calculation{Engine: e}
	variance := c.integral(axes)
	return mesh.Cell() * variance, c.err
}

// densestFirst orders the axes by the reduced length of the gap between samples, so that anisotropy counts.
func (e *Engine) densestFirst(p Plan) []int {
	frame, support, cells := p.frame(), p.support(), p.Cells()
	var gaps [3]float64
	for k := range p.Dim {
		for _, term := range e.prepared.Terms {
			gaps[k] += math.Abs(term.Sill) * term.Metric.Apply(frame[k]).Norm() * (1 - support[k])
		}
	}
	order := []int{0, 1, 2}[:p.Dim]
	slices.SortStableFunc(order, func(i, j int) int {
		if math.Abs(gaps[i]-gaps[j]) < 1e-9*gaps[i] {
			return cmp.Compare(cells[j], cells[i]) // the longer lines first
		}
		return cmp.Compare(gaps[i], gaps[j])
	})
	return order
}
