package model

import "math"

func init() {
	registerShaped(func(p []float64) Shape { return Cauchy{Decay: p[0]} },
		Parameter{Key: "decay", Above: 0.01, From: true, Below: 100, UpTo: true, FitLow: 0.1, FitHigh: 10})
}

// Cauchy is γ = 1 - (1 + r²)^-decay (Matheron 1965, II,2,8). It is parabolic at the origin and nears its sill slowly.
type Cauchy struct{ Decay float64 }

func (c Cauchy) Gamma(r float64) float64 { return -math.Expm1(-c.Decay * math.Log1p(r*r)) }

func (c Cauchy) Traits() Traits {
	return Traits{Name: "cauchy", Parameters: []float64{c.Decay}, Bounded: true, MaxDim: AnyDim}
}
