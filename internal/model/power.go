package model

import "math"

func init() {
	register(Family{
		Name: "power", SillKey: "slope", UnitScale: true,
		Parameters: []Parameter{{Key: "exponent", Below: 2, FitLow: 0.05, FitHigh: 1.95}},
		New:        func(p []float64) Shape { return Power{Exponent: p[0]} },
	})
}

// Power is γ = r^exponent, for an exponent between 0 and 2. It has no sill.
type Power struct{ Exponent float64 }

func (p Power) Gamma(r float64) float64 { return math.Pow(r, p.Exponent) }

func (p Power) Traits() Traits {
	return Traits{Name: "power", Parameters: []float64{p.Exponent}, MaxDim: AnyDim, Costly: p.Exponent != 1}
}
