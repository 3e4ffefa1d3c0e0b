package montee

import (
	"errors"
	"math"

	"geostat/internal/model"
	"geostat/internal/numeric/special"
)

// With x = 1 - r² and c = a + b + ν, let G_c(x) = x^(c-1) ₂F₁(a, b; c; x) / Γ(c). The montée of order k turns it into
// π^(k/2) G_c+k/2 (Matheron 1965, II,4,7). Every shape of finite range is a multiple of one.

// hypergeometricNorm returns 1 / G_c at r = 0.
func hypergeometricNorm(h model.Hypergeometric) float64 {
	return special.GammaRatio(h.A+h.Smoothness, h.Smoothness) * math.Gamma(h.B+h.Smoothness)
}

func hypergeometricValue(h model.Hypergeometric, k, r float64) (float64, error) {
	factor := math.Pow(math.Pi, k/2) * hypergeometricNorm(h)
	h.Smoothness += k / 2
	switch {
	case r == 1 && h.A+h.B+h.Smoothness < 1:
		return 0, errors.New("meets its sill too sharply for this descente, which is infinite at the range")
	case r >= 1:
		return 0, nil
	}
	steps := max(0, math.Ceil(0.5-h.B-h.Smoothness))
	if steps == 0 {
		return factor * eulerIntegral(h, r), nil
	}
	// Euler's integral diverges here. G_c-1 is the derivative of G_c, so the hypergeometric equation steps down from where it holds.
	h.Smoothness += steps
	g := eulerIntegral(h, r)
	h.Smoothness++
	above, c, x := eulerIntegral(h, r), h.A+h.B+h.Smoothness, (1-r)*(1+r)
	for range int(steps) {
		above, g = g, ((h.A-c+1)*(h.B-c+1)*above-(2-c-(h.A+h.B-2*c+3)*x)*g)/(x*r*r)
		c--
	}
	return factor * g, nil
}

// eulerIntegral returns G_c, for b + ν > 0.
func eulerIntegral(h model.Hypergeometric, r float64) float64 {
	p := h.B + h.Smoothness - 1
	return h.BetaIntegral(r, func(logGap float64) float64 { return math.Exp(p * logGap) }) / (math.Gamma(p+1) * math.Gamma(h.A))
}
