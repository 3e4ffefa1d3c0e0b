// Package special holds the special functions that gonum lacks.
package special

import "math"

// LogGamma returns ln |Γ(x)|.
func LogGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

// GammaRatio returns Γ(a) / Γ(b), where either may overflow. It is 0 at the poles of Γ(b).
func GammaRatio(a, b float64) float64 {
	if b <= 0 && b == math.Floor(b) {
		return 0
	}
	if max(math.Abs(a), math.Abs(b)) < 150 {
		return math.Gamma(a) / math.Gamma(b)
	}
	top, topSign := math.Lgamma(a)
	bottom, bottomSign := math.Lgamma(b)
	return float64(topSign*bottomSign) * math.Exp(top-bottom)
}

// Softplus returns ln(1 + eˣ) without overflow.
func Softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }
