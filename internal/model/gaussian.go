package model

import "math"

func init() { registerPlain(Gaussian{}) }

// Gaussian is γ = 1 - exp(-r²). Its range is √3 scales, as in GSLIB.
type Gaussian struct{}

func (Gaussian) Gamma(r float64) float64 { return -math.Expm1(-r * r) }

func (Gaussian) Traits() Traits {
	return Traits{Name: "gaussian", Bounded: true, MaxDim: AnyDim, RangeOverScale: math.Sqrt(3)}
}
