package model

import "math"

func init() {
	registerShaped(func(p []float64) Shape { return Stable{Exponent: p[0]} },
		Parameter{Key: "exponent", Above: 0.05, From: true, Below: 2, UpTo: true, FitLow: 0.1, FitHigh: 2})
}

// Stable is γ = 1 - exp(-r^exponent) (Matheron, Quelques aspects de la montée, §4). An exponent of 1 gives the
// exponential, and 2 the gaussian.
type Stable struct{ Exponent float64 }

func (s Stable) Gamma(r float64) float64 { return -math.Expm1(-math.Pow(r, s.Exponent)) }

func (s Stable) Traits() Traits {
	return Traits{Name: "stable", Parameters: []float64{s.Exponent}, Bounded: true, MaxDim: AnyDim,
		RangeOverScale: math.Pow(3, 1/s.Exponent)}
}
