package pattern

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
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
