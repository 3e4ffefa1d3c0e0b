package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/varcalc"
)

// The codes of warnings and errors.
const (
	NuggetOnCores diag.Code = "nugget-on-cores" // the nugget vanishes on samples that have a length
	UnequalZones  diag.Code = "unequal-zones"   // drives and raises cover different areas
	PointSamples  diag.Code = "point-samples"   // the model gives points an infinite variance
	OutlineLayout diag.Code = "outline-layout"  // an outline is given with a layout that has no use for one
	OutlineMesh   diag.Code = "outline-mesh"    // an outline is given with cores, or a mesh that is not level and 2-D
)

// Tolerances, for one box of lags, relative to the whole result.
const (
	varianceTolerance = 1e-9
	meanTolerance     = 1e-11 // for mean variograms that will be subtracted from one another
	slightTerm        = 1e-3  // a term of the approximation under this share of the variance keeps fewer digits
	solidSlack        = 20    // loosens both where the lags fill a volume
)

// An Engine computes the variances of one model. It is safe for concurrent use.
type Engine struct {
	model    *model.Model
	prepared *model.Prepared

	mutex     sync.Mutex
	outline   *geom.Polygon // the last one seen
	inOutline varcalc.Value // its mean variogram
}

func New(m *model.Model) *Engine { return &Engine{model: m, prepared: m.Prepare()} }

// A calculation is one goroutine's use of an engine. It keeps its first error and integrates nothing after that, so
// a formula needs one check, at its end.
type calculation struct {
	*Engine
	rounding float64 // an estimate of the error of the latest integral
	err      error
}

// checkModel refuses a model that gives no variance for these samples. Thick samples, or a mesh with a dip or a rake,
// need a 3-D model.
func (e *Engine) checkModel(dim int, angles geom.Angles, points, thick bool) error {
	switch {
	case e.model.DriftOrder() > 0:
		return errors.New("a spline is a generalised covariance, which has estimation variances only in kriging; " +
			"use a variogram model")
	case e.model.NeedsExtent() && points:
		return PointSamples.Errorf("under this model points have an infinite variance")
	case thick || angles[1] != 0 || angles[2] != 0:
		dim = 3
	}
	return e.model.CheckDim(dim)
}

// integral returns 2 γ̄(s,v) - γ̄(s,s) - γ̄(v,v) for lag distributions that are products over the axes.
func (c *calculation) integral(axes [3]axis) float64 {
	nugget := c.model.Nugget * coincidence(axes, func(geom.Vec) bool { return false })
	return c.structured(axes, varianceTolerance, nugget) + nugget
}

// structured is integral without the nugget. The tolerance is relative to the result, or to beside if that is greater.
func (c *calculation) structured(axes [3]axis, tolerance, beside float64) (value float64) {
	c.rounding = 0
	for i, term := range c.prepared.Terms {
		if term.Sill == 0 || c.err != nil {
			continue
		}
		shape := c.model.Structures[i].Shape
		if shape.Traits().NeedsExtent && coincidence(axes, term.Metric.Annuls) > 0 {
			c.err = fmt.Errorf("structure %d (%s) is zonal along the samples, "+
				"so they are points of infinite variance", i+1, shape.Traits().Name)
			break
		}
		q := newCubature(shape, term, axes)
		c.err = q.converge(tolerance, max(math.Abs(beside), math.Abs(value))/math.Abs(term.Sill))
		value -= term.Sill * q.sum.hi
		c.rounding += math.Abs(term.Sill) * q.rounding()
	}
	return value
}

// coincidence returns the chance of a zero lag between samples less that in the field, along the axes that are kept.
func coincidence(axes [3]axis, skip func(geom.Vec) bool) float64 {
	samePoint, inField := 1.0, 1.0
	for _, a := range axes {
		if !skip(a.vector) {
			samePoint, inField = samePoint*a.samePoint, inField*a.inField
		}
	}
	return samePoint - inField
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

// dispersion returns the variance of a sample in a box, whose sides are in cells.
func (c *calculation) dispersion(p Plan, sides geom.Vec) float64 {
	frame, support := p.frame(), p.support()
	return c.integral(eachAxis(func(k int) axis { return dispersionAxis(frame[k], support[k], sides[k]) }))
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
