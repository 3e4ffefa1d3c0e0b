package special

import "math"

// BesselLambda returns Λ_ν(x) = Γ(ν+1) (2/x)^ν J_ν(x), which is 1 at 0, and its complement 1 - Λ_ν(x), which keeps its
// relative precision as x nears 0. The order lies above -1 and up to about 50.
func BesselLambda(nu, x float64) (value, complement float64) {
	switch z := x * x / 4; {
	case z < nu+2:
		for k, term := 1.0, z/(nu+1); math.Abs(term) > 1e-17*math.Abs(complement); k++ {
			complement += term
			term *= -z / ((k + 1) * (nu + k + 1))
		}
		return 1 - complement, complement
	case math.IsInf(x, 1):
		value = 0
	case x < 25+nu*nu/2:
		value = lambdaByRecurrence(nu, x)
	default:
		value = lambdaFarOut(nu, x)
	}
	return value, 1 - value
}

// lambdaByRecurrence is Miller's method: J_ν+n is recurred downward from an order where it is negligible, and scaled by
// Neumann's sum (x/2)^ν / Γ(ν+1) = J_ν + Σ (ν+2k) (ν+1)…(ν+k-1) / k! J_ν+2k, taken by Horner's rule.
func lambdaByRecurrence(nu, x float64) float64 {
	above, j, sum := 0.0, 1e-200, 0.0
	for k := math.Ceil(x/2 + 6*math.Cbrt(x) + 8); k > 0; k-- {
		sum = (nu+2*k)*j + sum*(nu+k)/(k+1)
		above = 2*(nu+2*k)/x*j - above
		j = 2*(nu+2*k-1)/x*above - j
	}
	return j / (j + sum)
}

// lambdaFarOut sums Hankel's asymptotic series.
func lambdaFarOut(nu, x float64) float64 {
	sum, term := complex(1, 0), complex(1, 0)
	for k := 1.0; k < 45 && math.Abs(real(term))+math.Abs(imag(term)) > 1e-17; k++ {
		term *= complex(0, (4*nu*nu-(2*k-1)*(2*k-1))/(8*k*x))
		sum += term
	}
	sin, cos := math.Sincos(x)
	sinShift, cosShift := math.Sincos(math.Pi * (nu/2 + 0.25))
	wave := real(sum * complex(cos, sin) * complex(cosShift, -sinShift))
	return math.Gamma(nu+1) * math.Pow(2/x, nu+0.5) / math.SqrtPi * wave
}

// BesselK returns K_ν(x), the modified Bessel function of the second kind, for x ≥ 0 and any real order.
// It takes time in proportion to the order.
func BesselK(nu, x float64) float64 {
	switch {
	case x < 0 || math.IsNaN(x) || math.IsNaN(nu) || math.IsInf(nu, 0):
		return math.NaN()
	case x == 0:
		return math.Inf(1)
	case math.IsInf(x, 1):
		return 0
	}
	nu = math.Abs(nu)
	steps := math.Round(nu)
	mu := nu - steps
	k, next := besselKPair(mu, x)
	for i := 1.0; i <= steps && k > 0 && !math.IsInf(k, 1); i++ {
		k, next = next, k+2*(mu+i)/x*next
	}
	return k
}

// besselKPair returns K_μ(x) and K_μ+1(x) for |μ| ≤ ½ and x > 0.
func besselKPair(mu, x float64) (k, next float64) {
	if x <= 1 {
		return besselKSeries(mu, x)
	}
	return besselKIntegral(mu, x)
}

// besselKSeries sums the series of Temme (1975), which stays accurate as the order nears an integer.
func besselKSeries(mu, x float64) (k, next float64) {
	var even, odd float64 // 1/Γ(1+μ) = even + μ odd
	for i := len(reciprocalGamma) - 1; i >= 0; i-- {
		even = even*mu*mu + reciprocalGamma[i][0]
		odd = odd*mu*mu + reciprocalGamma[i][1]
	}
	logarithm := math.Ln2 - math.Log(x)
	power := math.Pow(x/2, -mu)
	f := even*logarithm - odd
	if mu != 0 {
		sinh := (power - 1/power) / 2
		if sigma := mu * logarithm; math.Abs(sigma) < 1 {
			sinh = math.Sinh(sigma)
		}
		f = math.Pi * mu / math.Sin(math.Pi*mu) * (even*sinh/mu - odd*(power+1/power)/2)
	}
	p, q := power/(2*(even+mu*odd)), 1/(2*power*(even-mu*odd))
	k, next = f, p
	for i, c := 1.0, 1.0; c > 1e-18; i++ {
		f = (i*f + p + q) / (i*i - mu*mu)
		p, q = p/(i-mu), q/(i+mu)
		c *= x * x / (4 * i)
		k += c * f
		next += c * (p - i*f)
	}
	return k, 2 * next / x
}

// besselKIntegral applies the trapezoid rule to K_ν(x) = ∫₀^∞ exp(-x cosh t) cosh νt dt. The integrand is positive and
// entire, so the error falls exponentially with the step, which is chosen to leave it under one rounding.
func besselKIntegral(mu, x float64) (k, next float64) {
	step := 0.6 / math.Sqrt(x+7)
	k, next = 0.5, 0.5
	for i := 1.0; ; i++ {
		grown := math.Expm1(i * step) // e^t - 1
		weight := math.Exp(-x * grown * grown / (2 * (1 + grown)))
		low := math.Exp(mu * i * step)
		high := low * (1 + grown)
		k += weight * (low + 1/low) / 2
		next += weight * (high + 1/high) / 2
		if weight*high < 1e-17 {
			break
		}
	}
	scale := step * math.Exp(-x)
	return k * scale, next * scale
}

// reciprocalGamma holds the Taylor coefficients of 1/Γ(1+μ), two by two.
var reciprocalGamma = [...][2]float64{
	{1.0, 0.5772156649015329},
	{-0.6558780715202539, -0.04200263503409524},
	{0.16653861138229148, -0.04219773455554433},
	{-0.009621971527876973, 0.0072189432466631},
	{-0.0011651675918590652, -0.00021524167411495098},
	{0.0001280502823881162, -2.013485478078824e-05},
	{-1.2504934821426706e-06, 1.133027231981696e-06},
	{-2.056338416977607e-07, 6.116095104481416e-09},
	{5.002007644469223e-09, -1.18127457048702e-09},
	{1.0434267116911005e-10, 7.782263439905071e-12},
	{-3.696805618642206e-12, 5.100370287454476e-13},
}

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
func hypergeometricTail(b, z float64) (sum float64) {
	for k, term := 1.0, z/b; term > 1e-17*sum; k++ {
		sum += term
		term *= z / ((k + 1) * (b + k))
	}
	return sum
}
