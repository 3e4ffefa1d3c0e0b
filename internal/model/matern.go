package model

import "geostat/internal/numeric/special"

func init() {
	registerShaped(func(p []float64) Shape { return Matern{Smoothness: p[0]} },
		Parameter{Key: "smoothness", Below: 1000, UpTo: true, FitLow: 0.1, FitHigh: 10})
}

// Matern is γ = 1 - r^ν K_ν(r) / (2^(ν-1) Γ(ν)), the Bessel variogram of Matheron's note 52 (1964).
// A smoothness ν of ½ gives the exponential, and the shape tends to the gaussian as ν grows.
type Matern struct{ Smoothness float64 }

func (m Matern) Gamma(r float64) float64 {
	_, gamma := special.Matern(m.Smoothness, r)
	return gamma
}

func (m Matern) Traits() Traits {
	return Traits{Name: "matern", Parameters: []float64{m.Smoothness}, Bounded: true, MaxDim: AnyDim, Costly: true}
}
