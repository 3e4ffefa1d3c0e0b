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
