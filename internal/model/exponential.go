package model

import "math"

func init() { registerPlain(Exponential{}) }

// Exponential is γ = 1 - exp(-r). Its range is 3 scales, as in GSLIB.
type Exponential struct{}

func (Exponential) Gamma(r float64) float64 { return -math.Expm1(-r) }

func (Exponential) Traits() Traits {
	return Traits{Name: "exponential", Bounded: true, MaxDim: AnyDim, RangeOverScale: 3}
}
