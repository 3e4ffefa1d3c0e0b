package pattern

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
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

// Precision says how a variance is expressed as a relative error.
type Precision struct {
	Mean       float64 // the mean grade; 0 or NaN for no relative error
	Confidence float64 // of two-sided limits; 0 for 90%
}

// Level returns the confidence, or its default.
func (p Precision) Level() float64 { return cmp.Or(p.Confidence, 0.9) }

// RelativeError is half the confidence interval of a variance, over the mean.
func (p Precision) RelativeError(variance float64) float64 {
	return numeric.ConfidenceFactor(p.Level()) * math.Sqrt(variance) / math.Abs(p.Mean)
}

// AddErrors adds the standard error to a row and, with a mean, the relative error.
func (p Precision) AddErrors(row *output.Row, variance float64) {
	if row.Number("standard_error", math.Sqrt(variance)); p.Mean > 0 {
		row.Number("relative_error", p.RelativeError(variance))
	}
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

// exact returns the variance, its rounding error and the border term.
func (c *calculation) exact(p Plan) Result {
	nan := math.NaN()
	r := Result{Line: nan, Section: nan, Slice: nan, Border: nan, OfMean: nan}
	c.err = cmp.Or(c.err, c.checkModel(p.Dim, p.Angles, p.Core == 0, p.Core > 0), p.Check())
	switch {
	case c.err != nil:
	case p.Fixed(): // XII,2,1
		r.Variance = c.integral(eachAxis(p.extensionAxis))
		r.Rounding = c.rounding
	case p.Layout == Stratified: // XII,5,2
		cell := p.support()
		copy(cell[:p.Dim], []float64{1, 1, 1})
		r.Variance = c.dispersion(p, cell) / p.Samples()
	case p.Layout == Random && p.Outline != nil: // XII,5,1
		r.Variance = c.meanWithin(p.Outline).Gamma / p.Samples()
	case p.Layout == Random:
		r.Variance = c.dispersion(p, p.Cells()) / p.Samples()
	case p.Outline != nil:
		c.floatingInOutline(p, &r)
	default:
		c.floatingInBox(p, &r)
	}
	if p.Layout == Floating && p.UnknownOutline {
		r.Variance += r.Border
	}
	return r
}

func eachAxis(along func(k int) axis) [3]axis { return [3]axis{along(0), along(1), along(2)} }

// extensionAxis is axis k of a regular mesh that estimates its field.
func (p Plan) extensionAxis(k int) axis {
	return extensionAxis(p.frame()[k], p.row(k), segment(p.Cells()[k]))
}

// dispersion returns the variance of a sample in a box, whose sides are in cells.
func (c *calculation) dispersion(p Plan, sides geom.Vec) float64 {
	frame, support := p.frame(), p.support()
	return c.integral(eachAxis(func(k int) axis { return dispersionAxis(frame[k], support[k], sides[k]) }))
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

// approximate takes the axes from the most closely sampled to the least. Along each, the error of extending one
// element to its zone of influence counts as independent of the others (XII,2,5). A closed mesh counts as the
// centred one of the same cells (XII,3,27), except along an axis of one cell (XII,3,28).
func (c *calculation) approximate(p Plan, r *Result) {
	frame, cells, support := p.frame(), p.Cells(), p.support()
	order := c.densestFirst(p)
	if p.Shift != 0 && p.Dim > 1 { // what counts is the distance between lines, not their stagger
		a, b := slices.Index(order, 0), slices.Index(order, 1)
		along, across := frame[order[min(a, b)]], &frame[order[max(a, b)]]
		*across = across.Sub(along.Scale(across.Dot(along) / along.Dot(along)))
	}
	terms := [][]*float64{{&r.Line}, {&r.Line, &r.Slice}, {&r.Line, &r.Section, &r.Slice}}[p.Dim-1]
	samePoint := 1.0
	for i, k := range order {
		element, zone, elements := segment(support[k]), segment(min(cells[k], 1)), 1.0
		if p.Layout == Closed && cells[k] == 1 {
			element = p.row(k)
		}
		axes := eachAxis(func(j int) axis {
			switch {
			case j == k:
				return extensionAxis(frame[j], element, zone)
			case slices.Contains(order[:i], j):
				return dispersionAxis(frame[j], cells[j], cells[j])
			}
			return dispersionAxis(frame[j], support[j], support[j])
		})
		for _, j := range order[i:] {
			elements *= max(cells[j], 1)
		}
		*terms[i] = c.structured(axes, varianceTolerance, slightTerm*r.Variance*elements) / elements
		r.Approximation += *terms[i]
		if p.Layout == Floating {
			samePoint /= max(cells[k], 1)
		} else {
			samePoint *= p.row(k).coincidence()
		}
	}
	if p.Core == 0 {
		r.Line += c.model.Nugget * samePoint
		r.Approximation += c.model.Nugget * samePoint
	}
	if p.UnknownOutline {
		r.Approximation += r.Border
	}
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
