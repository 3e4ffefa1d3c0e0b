package pattern

import (
	"fmt"
	"math"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/varcalc"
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

// New returns the engine of a model.
func New(m *model.Model) *Engine { return &Engine{model: m, prepared: m.Prepare()} }

// variance returns 2 γ̄(s,v) - γ̄(s,s) - γ̄(v,v) for laws of lags that are products over up to three axes.
func (e *Engine) variance(axes []axis) (value, rounding float64, err error) {
	samePoint, inField := 1.0, 1.0
	for _, a := range axes {
		samePoint, inField = samePoint*a.samePoint, inField*a.inField
	}
	nugget := e.model.Nugget * (samePoint - inField)
	value, rounding, err = e.structured(axes, varianceTolerance, nugget)
	return value + nugget, rounding, err
}

// structured is variance without the nugget. The tolerance is relative to the result, or to beside if that is greater.
func (e *Engine) structured(axes []axis, tolerance, beside float64) (value, rounding float64, err error) {
	for i, term := range e.prepared.Terms {
		if term.Sill == 0 {
			continue
		}
		if shape := e.model.Structures[i].Shape; shape.Traits().NeedsExtent && pointlike(term, axes) {
			return 0, 0, fmt.Errorf("structure %d (%s) is zonal along the samples, which it takes for points of infinite variance", i+1, shape.Traits().Name)
		}
		q := newQuadrature(e.model.Structures[i].Shape, term, axes)
		if err := q.converge(tolerance, max(math.Abs(beside), math.Abs(value))/math.Abs(term.Sill)); err != nil {
			return 0, 0, err
		}
		value, rounding = value-term.Sill*q.sum.hi, rounding+math.Abs(term.Sill)*q.rounding()
	}
	return value, rounding, nil
}

// pointlike reports whether the samples have no extent along the axes that a structure sees, though the field has.
func pointlike(term model.Term, axes []axis) bool {
	samePoint, inField := 1.0, 1.0
	for _, a := range axes {
		if !term.Metric.Annuls(a.vector) {
			samePoint, inField = samePoint*a.samePoint, inField*a.inField
		}
	}
	return samePoint > inField
}
