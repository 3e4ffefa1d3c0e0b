package model

import "math"

func init() {
	registerShaped(func(p []float64) Shape { return Laguerre{Smoothness: p[0], Taper: p[1]} },
		Parameter{Key: "smoothness", Above: 0.01, From: true, Below: 50, UpTo: true, FitLow: 0.1, FitHigh: 5},
		Parameter{Key: "taper", Above: 0.01, From: true, Below: 50, UpTo: true, FitLow: 0.2, FitHigh: 10})
}

// Laguerre is the Laguerre family of the second kind (Matheron 1965, II,3,4), with his γ = 1 - ν and γ - α = taper.
// Its correlation is the mean of exp(-r²/B), where B follows the beta distribution (ν, taper); with Tricomi's U,
// Γ(ν + taper) / Γ(ν) exp(-r²) U(taper, 1 - ν, r²). It starts like the Matérn of smoothness ν and ends like a gaussian.
type Laguerre struct{ Smoothness, Taper float64 }

func (l Laguerre) Gamma(r float64) float64 {
	switch {
	case r == 0:
		return 0
	case r > 7:
		return 1
	}
	logSquare := 2 * math.Log(r)
	gaussian := func(logRate float64) float64 { return -math.Expm1(-math.Exp(logRate + logSquare)) }
	gamma, _ := l.mixture().Mean(gaussian, -logSquare-8, -logSquare, -logSquare+4)
	return min(gamma, 1)
}

func (l Laguerre) Traits() Traits {
	return Traits{Name: "laguerre", Parameters: []float64{l.Smoothness, l.Taper}, Bounded: true,
		MaxDim: AnyDim, Costly: true}
}
