package krige

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"geostat/internal/geom"
)

// BestSmoothing returns the error variance, one for all the samples of a plan of one variable, that gives the least
// mean squared error when each is left out, and the root of that error.
func BestSmoothing(plan Plan, progress func(steps int)) (variance, rmse float64, err error) {
	samples := plan.Samples[0]
	plan.Samples, plan.OfDrift, plan.ValueOnly = []Samples{samples}, false, false
	rmse = math.Inf(1)
	try := func(candidate float64) {
		defer progress(1)
		plan.Samples[0].Errors = slices.Repeat([]float64{candidate}, len(samples.Points))
		if k, failure := New(plan); failure != nil {
			err = failure
		} else if score := rootMeanSquare(k.CrossValidate(false, func(int) {})[0], samples.Values); score < rmse {
			variance, rmse = candidate, score
		}
	}
	// The model's own unit is arbitrary for a spline, so the search is laid around its value across the field.
	lo, hi := geom.Bounds(samples.Points)
	m := &plan.Models[0][0]
	unit := max(math.Abs(m.Gamma(hi.Sub(lo))), math.Abs(m.Gamma(hi.Sub(lo).Scale(0.5))), 1e-300)
	try(0)
	for exponent := -10.0; exponent <= 1; exponent++ {
		try(unit * math.Pow(10, exponent))
	}
	for step := math.Sqrt(10); step > 1.05 && variance > 0; step = math.Sqrt(step) {
		centre := variance
		try(centre * step)
		if variance == centre {
			try(centre / step)
		}
	}
	if math.IsInf(rmse, 1) {
		return 0, 0, cmp.Or(err, errors.New("no sample can be estimated from the others"))
	}
	return variance, rmse, nil
}

// SmoothingSteps is the most steps that BestSmoothing reports.
const SmoothingSteps = 23

// rootMeanSquare returns that of the errors, or NaN if a system failed or there is no estimate.
func rootMeanSquare(checks []Check, values []float64) float64 {
	sum, count := 0.0, 0.0
	for i, c := range checks {
		switch c.Status {
		case IllConditioned:
			return math.NaN()
		case Estimated:
			sum, count = sum+(c.Estimate-values[i])*(c.Estimate-values[i]), count+1
		}
	}
	return math.Sqrt(sum / count)
}
