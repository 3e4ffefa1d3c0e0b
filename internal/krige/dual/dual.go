package dual

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// A Problem that gives no Tolerance gets the first of these that can be met. A spline through close samples has large
// coefficients, and the rounding of their sum alone may be over the first.
const (
	DefaultTolerance = 1e-6
	LooseTolerance   = 1e-4
)

// BytesPerSample is about the memory that Fit needs.
const BytesPerSample = 3000

// Problem is what to fit. Samples at one place must be merged first, unless they have error variances.
type Problem struct {
	Dim      int // 0 stands for 3
	Points   []geom.Vec
	Values   []float64
	Errors   []float64   // the error variance of each sample, or nil
	External [][]float64 // the external drift: by variable of the drift, then by sample
	Model    *model.Model
	Drift    int      // the degree of the drift: 0, 1 or 2
	Mean     *float64 // a known mean, in place of a drift
	// Tolerance is the largest misfit allowed in any sample's equation, as a share of the range of the values.
	Tolerance float64
	Threads   int
}

// ErrNotConverged is wrapped by the error for a system that could not be solved within the tolerance.
var ErrNotConverged = errors.New("the kriging system could not be solved within its tolerance")

// Function is the estimate at any place. It is safe for concurrent use, and a value depends on its place alone.
// It leaves out the nugget, so it is continuous, and passes through the samples only where there is none.
type Function struct {
	Iterations   int
	Misfit       float64   // the largest that is left, in the unit of the values
	Allowed      float64   // the tolerance, in the same unit
	Coefficients []float64 // of the covariance with each sample

	origin geom.Vec // coordinates are taken from here, so that their leading digits cost no precision
	mean   float64
	sum    sum
	drift  *drift
	trend  []float64 // the coefficients of the drift's monomials
}

// Fit solves for the coefficients.
func Fit(p Problem) (*Function, error) {
	p.Dim = cmp.Or(p.Dim, 3)
	if err := p.check(); err != nil {
		return nil, err
	}
	lo, hi := geom.Bounds(p.Points)
	low, high := slices.Min(p.Values), slices.Max(p.Values)
	f := &Function{origin: lo.Add(hi).Scale(0.5), mean: (low + high) / 2}
	if p.Mean != nil {
		f.mean, low, high = *p.Mean, min(low, *p.Mean), max(high, *p.Mean)
	}
	s, order := newSystem(&p, f.origin, f.mean)
	if !s.factorSubdomains() {
		return nil, fmt.Errorf("%w: it is singular", ErrNotConverged)
	}
	weights, err := s.solve(f, cmp.Or(p.Tolerance, DefaultTolerance)*(high-low))
	if err != nil && p.Tolerance == 0 {
		weights, err = s.solve(f, LooseTolerance*(high-low))
	}
	if err != nil {
		return nil, err
	}
	f.Coefficients = make([]float64, len(order))
	for i, given := range order {
		f.Coefficients[given] = weights[i]
	}
	return f, nil
}

func (p *Problem) check() error {
	infinite := func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
	switch {
	case len(p.Points) == 0:
		return errors.New("there are no samples")
	case slices.ContainsFunc(p.Values, infinite):
		return errors.New("a sample's value is not a finite number")
	case len(p.Model.Structures) == 0 && p.Model.Nugget == 0:
		return errors.New("the model is empty")
	case p.Model.NeedsExtent():
		return errors.New("under a logarithmic model a point has no finite variance")
	case p.Mean != nil && !p.Model.Bounded():
		return errors.New("simple kriging needs a model with a sill")
	case p.Drift < p.Model.DriftOrder():
		return errors.New("a spline's generalised covariance needs a drift")
	}
	return p.Model.CheckDim(p.Dim)
}

// At returns the estimate at a place, for a problem with no external drift.
func (f *Function) At(p geom.Vec) float64 {
	value, _ := f.Average(p, []geom.Vec{{}}, nil)
	return value
}

// Evaluate sets dst[i] to the estimate at points[i]. A call has no set-up, so batches may be of any size.
func (f *Function) Evaluate(dst []float64, points []geom.Vec) {
	for i, p := range points {
		dst[i] = f.At(p)
	}
}

// Average returns the mean estimate at some offsets from a centre, where the external drift has the given values.
// It is not determined if it rests on a part of the drift that the samples cannot fix, as off the plane of a flat set.
func (f *Function) Average(centre geom.Vec, offsets []geom.Vec, external []float64) (value float64, determined bool) {
	var storage [2][16]float64
	centre, means := centre.Sub(f.origin), append(storage[0][:0], make([]float64, len(f.trend))...)
	share := 1 / float64(len(offsets))
	for _, offset := range offsets {
		p := centre.Add(offset)
		value += share * f.sum.at(p)
		for k, m := range f.drift.monomials(storage[1][:0], p, external) {
			means[k] += share * m
		}
	}
	return f.mean + value + dot(f.trend, means), f.drift.determines(means)
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}
