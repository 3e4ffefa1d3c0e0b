// Package dual kriges from all the samples at once, in the dual form: the estimate is a function of place, a sum of
// covariances with the samples and of a drift, whose coefficients are solved for once.
package dual

import (
	"errors"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// DefaultTolerance is the Tolerance of a Problem that gives none.
const DefaultTolerance = 1e-6

// Problem is what to fit. Samples at one place must be merged first, unless they have error variances.
type Problem struct {
	Points []geom.Vec
	Values []float64
	Errors []float64 // the error variance of each sample, or nil
	Model  *model.Model
	Drift  int      // the degree of the drift: 0, 1 or 2
	Mean   *float64 // a known mean, in place of a drift
	// Tolerance is the largest misfit allowed in any sample's equation, as a share of the range of the values.
	Tolerance float64
	Threads   int
}

// ErrNotConverged is wrapped by the error for a system that could not be solved within the tolerance.
var ErrNotConverged = errors.New("the kriging system could not be solved within its tolerance")

// Function is the estimate at any place. It is safe for concurrent use, and a value depends on its place alone.
// It leaves out the nugget, so it is continuous, and passes through the samples only where there is none.
type Function struct {
	Iterations int
	Misfit     float64 // the largest that is left, in the unit of the values

	p     Problem
	w     []float64
	d     []float64
	gamma func(geom.Vec) float64
}

// Evaluate sets dst[i] to the estimate at points[i]. A call has no set-up, so batches may be of any size.
func (f *Function) Evaluate(dst []float64, points []geom.Vec) {
	for i, p := range points {
		dst[i] = f.At(p)
	}
}
