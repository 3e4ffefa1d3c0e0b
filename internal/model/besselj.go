package model

import "geostat/internal/numeric/special"

func init() {
	registerShaped(func(p []float64) Shape { return BesselJ{Order: p[0]} },
		Parameter{Key: "order", Above: -0.5, From: true, Below: 30, UpTo: true, FitLow: 0.5, FitHigh: 10})
}

// BesselJ is γ = 1 - Γ(ν+1) (2/r)^ν J_ν(r), the Bessel family of the first kind (Matheron 1965, ch. II §1).
// It is valid up to the dimension 2ν + 2. An order ν of -½ gives 1 - cos r, and ½ the hole effect.
type BesselJ struct{ Order float64 }

func (b BesselJ) Gamma(r float64) float64 {
	_, gamma := special.BesselLambda(b.Order, r)
	return gamma
}

func (b BesselJ) Traits() Traits {
	return Traits{Name: "bessel-j", Parameters: []float64{b.Order}, Bounded: true,
		MaxDim: int(2*b.Order + 2), Oscillates: true}
}
