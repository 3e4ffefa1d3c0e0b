package krige

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Check returns the result at sample i as a check of it.
func (s *Samples) Check(i int, r *Result) Check {
	c := Check{r.Status, r.Value, r.Variance}
	if s.Errors != nil {
		c.Variance += s.Errors[i]
	}
	return c
}

// Standardized returns the error in units of its standard deviation, or NaN if that is 0.
func (c Check) Standardized(observed float64) float64 {
	if c.Variance <= 0 {
		return math.NaN()
	}
	return (c.Estimate - observed) / math.Sqrt(c.Variance)
}

// Summary holds the statistics of a validation. One that the data cannot give is NaN.
type Summary struct {
	Count                int
	MeanError, RMSE      float64
	StandardizedVariance float64 // the mean of the squared standardized errors
	Slope, Correlation   float64 // of the observed values on the estimates
	MeanObserved         float64
}

// Summarise sums up checks that all have an estimate.
func Summarise(checks []Check, observed []float64) Summary {
	var sum, squares, standardized, weighed float64
	estimates := make([]float64, len(checks))
	for i, c := range checks {
		estimates[i] = c.Estimate
		sum, squares = sum+(c.Estimate-observed[i]), squares+(c.Estimate-observed[i])*(c.Estimate-observed[i])
		if z := c.Standardized(observed[i]); !math.IsNaN(z) {
			standardized, weighed = standardized+z*z, weighed+1
		}
	}
	n := float64(len(checks))
	s := Summary{len(checks), sum / n, math.Sqrt(squares / n), standardized / weighed, math.NaN(), math.NaN(), stat.Mean(observed, nil)}
	// Estimates that differ by rounding alone have no slope.
	if mean, variance := stat.MeanVariance(estimates, nil); variance > 1e-24*mean*mean {
		s.Slope, s.Correlation = stat.Covariance(estimates, observed, nil)/variance, stat.Correlation(estimates, observed, nil)
	}
	return s
}
