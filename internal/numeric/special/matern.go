package special

import "math"

// Matern returns the correlation C_ν(x) = x^ν K_ν(x) / (2^(ν-1) Γ(ν)) and its complement 1 - C_ν(x), each to full
// relative precision, for x ≥ 0 and a smoothness ν from above 0 to 1000.
//
// The recurrence of K gives C_ν+1 = C_ν + D_ν and D_ν+1 = x² C_ν / (4 ν (ν+1)), which neither overflow nor cancel.
// Near the origin, the Wronskian x (I_ν-1 K_ν + I_ν K_ν-1) = 1 gives the complement as a sum of positive terms:
//
//	1 - C_ν = C_ν (₀F₁(; ν; x²/4) - 1) + D_ν ₀F₁(; ν+1; x²/4)
func Matern(nu, x float64) (correlation, complement float64) {
	switch {
	case x == 0:
		return 1, 0
	case x > 750:
		return 0, 1
	case math.IsNaN(x):
		return x, x
	}
	x = max(x, 1e-300)
	steps := math.Ceil(nu) - 1
	base := nu - steps // in (0, 1]
	var k, below float64
	if base < 0.5 {
		k, below = besselKPair(-base, x)
	} else {
		below, k = besselKPair(base-1, x)
	}
	factor := 2 * math.Pow(x/2, base) / math.Gamma(base)
	c, d := factor*k, factor*(x/2*below)/base
	z := x * x / 4
	for i := 0.0; i < steps; i++ {
		c, d = c+d, z*c/((base+i)*(base+i+1))
	}
	if c < 0.5 {
		return c, 1 - c
	}
	complement = c*hypergeometricTail(nu, z) + d*(1+hypergeometricTail(nu+1, z))
	return 1 - complement, complement
}

// hypergeometricTail returns ₀F₁(; b; z) - 1 for positive b and z.
func hypergeometricTail(b, z float64) float64 {
	sum := 0.0
	for k, term := 1.0, z/b; term > 1e-17*sum; k++ {
		sum += term
		term *= z / ((k + 1) * (b + k))
	}
	return sum
}
