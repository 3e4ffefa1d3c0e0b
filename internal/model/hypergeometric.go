package model

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"geostat/internal/numeric/quadrature"
	"geostat/internal/numeric/special"
)

func init() {
	registerShaped(func(p []float64) Shape { return Hypergeometric{Smoothness: p[0], A: p[1], B: p[2]} },
		Parameter{Key: "smoothness", Above: 0.01, From: true, Below: 10, UpTo: true, FitLow: 0.1, FitHigh: 2.5},
		Parameter{Key: "a", Above: 0.5, From: true, Below: 20, UpTo: true, FitLow: 0.5, FitHigh: 5},
		Parameter{Key: "b", Above: 1, From: true, Below: 20, UpTo: true, FitLow: 4, FitHigh: 10})
}

// Hypergeometric is the hypergeometric family of the second kind (Matheron 1965, II,4,7). Up to r = 1 its correlation
// is proportional to (1 - r²)^(c-1) ₂F₁(a, b; c; 1 - r²), with c = a + b + ν. It starts like the Matérn of the same ν.
//
// Its spectrum in n dimensions is ₁F₂(α; α + a, α + b; -(πρ)²) with α = ν + n/2. For a and b from ½ up, this is nowhere
// negative exactly when a + b ≥ α + ½ (Cho and Yun 2018, Newton diagram of positivity for ₁F₂ generalized
// hypergeometric functions).
type Hypergeometric struct{ Smoothness, A, B float64 }

func (h Hypergeometric) Gamma(r float64) float64 {
	switch {
	case r < 1e-150:
		return 0
	case r >= 1:
		return 1
	}
	// The correlation is the mean of (1 - r²/Y)₊^p, where Y follows the beta distribution (ν, a).
	nu, p := h.Smoothness, h.B+h.Smoothness-1
	above := h.BetaIntegral(r, func(logGap float64) float64 { return -math.Expm1(p * logGap) })
	return min(1, mathext.RegIncBeta(nu, h.A, r*r)+above*special.GammaRatio(nu+h.A, nu)/math.Gamma(h.A))
}

func (h Hypergeometric) Traits() Traits {
	return Traits{Name: "hypergeometric", Parameters: []float64{h.Smoothness, h.A, h.B}, Bounded: true, Compact: true,
		MaxDim: max(0, int(2*(h.A+h.B-h.Smoothness)-1+1e-9)), RangeOverScale: 1, Costly: true}
}

// BetaIntegral returns ∫ f(ln(1 - r²/y)) y^(ν-1) (1-y)^(a-1) dy from r² to 1, for 0 < r < 1 and any real ν.
func (h Hypergeometric) BetaIntegral(r float64, f func(logGap float64) float64) float64 {
	logSquare, logRest := 2*math.Log(r), math.Log1p(-r)+math.Log1p(r)
	value, _ := quadrature.IntegrateLine(func(u float64) float64 { // y = r² + (1 - r²) / (1 + exp(-u))
		logPart := -special.Softplus(-u)
		logOdds := logRest + logPart - logSquare // of y - r² to r²
		logY := logSquare + special.Softplus(logOdds)
		weight := math.Exp((h.Smoothness-1)*logY + h.A*(logRest-special.Softplus(u)) + logPart)
		if weight == 0 {
			return 0
		}
		return weight * f(-special.Softplus(-logOdds))
	}, 0, 2, logSquare-8, logSquare, logSquare+8)
	return value
}

// AsHypergeometric returns a shape of finite range as the member of the hypergeometric family that it is.
func AsHypergeometric(s Shape) (Hypergeometric, bool) {
	switch s := s.(type) {
	case Hypergeometric:
		return s, true
	case Triangular:
		return Hypergeometric{0.5, 0.5, 1}, true
	case Circular:
		return Hypergeometric{0.5, 0.5, 1.5}, true
	case Spherical:
		return Hypergeometric{0.5, 0.5, 2}, true
	case Pentaspherical:
		return Hypergeometric{0.5, 0.5, 3}, true
	case Cubic:
		return Hypergeometric{1.5, 0.5, 3}, true
	}
	return Hypergeometric{}, false
}
