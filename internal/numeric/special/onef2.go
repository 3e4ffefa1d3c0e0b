package special

import (
	"math"
	"math/big"
)

// OneF2 is the function z ↦ ₁F₂(α; α + a, α + b; -z²/4), for positive α, a and b. Far from 0 it is the sum of
// a smooth part, in powers z^(-2α-2j), and a damped wave.
type OneF2 struct {
	alpha, a, b float64
	smooth      float64      // the smooth part's first term is smooth × (z/2)^(-2α)
	power       float64      // the wave is the real part of exp(iz) z^power Σ wave[k] z^-k
	wave        []complex128 // cut where it is negligible from Far on

	Far float64 // the z from which Smooth and Wave hold
}

// NewOneF2 prepares the function. The wave's coefficients come from its differential equation,
// θ (θ + p) (θ + q) y + z² (θ + 2α) y = 0, where θ = z d/dz, p = 2(α + a - 1) and q = 2(α + b - 1).
func NewOneF2(alpha, a, b float64) *OneF2 {
	f := &OneF2{alpha: alpha, a: a, b: b, power: 0.5 - alpha - a - b, Far: 45 + (2*alpha+a+b)*(2*alpha+a+b)/6}
	f.smooth = GammaRatio(alpha+a, a) * GammaRatio(alpha+b, b)
	cubic := func(m float64) float64 { return m * (m + 2*(alpha+a-1)) * (m + 2*(alpha+b-1)) }
	sin, cos := math.Sincos(math.Pi * f.power / 2)
	size := GammaRatio(alpha+a, alpha) * math.Gamma(alpha+b) / math.SqrtPi * math.Exp2(-f.power)
	phase := complex(size*cos, size*sin)
	for k, before, c := 1.0, 0.0, 1.0; k < 45 && (math.Abs(c)+math.Abs(before))*math.Pow(f.Far, 1-k) > 1e-17; k++ {
		f.wave = append(f.wave, phase*complex(c, 0))
		m := f.power - k + 2
		before, c = c, (c*(cubic(m)-cubic(m-1))+before*cubic(m))/(2*k)
		phase *= -1i
	}
	return f
}

func (f *OneF2) At(z float64) float64 { return f.Remainder(z, 0) }

// Remainder returns the function less the first n terms of its smooth part.
func (f *OneF2) Remainder(z float64, n int) float64 {
	if z >= f.Far {
		return f.Wave(z) + f.Smooth(z, n, 25)
	}
	return f.series(z) - f.Smooth(z, 0, n)
}

// Smooth sums the terms of the smooth part from one index to just before another.
func (f *OneF2) Smooth(z float64, from, to int) float64 {
	sum, step := 0.0, -4/(z*z)
	for j, term := 0.0, 1.0; j < float64(to) && math.Abs(term) > 1e-17*math.Abs(sum); j++ {
		if j >= float64(from) {
			sum += term
		}
		term *= step * (f.alpha + j) * (1 + j - f.a) * (1 + j - f.b) / (j + 1)
	}
	if sum == 0 {
		return 0
	}
	return f.smooth * math.Pow(z/2, -2*f.alpha) * sum
}

// Wave returns the part that oscillates.
func (f *OneF2) Wave(z float64) float64 {
	var re, im float64
	inverse := 1 / z
	for k := len(f.wave) - 1; k >= 0; k-- {
		re, im = re*inverse+real(f.wave[k]), im*inverse+imag(f.wave[k])
	}
	sin, cos := math.Sincos(z)
	return math.Pow(z, f.power) * (re*cos - im*sin)
}

// WavePrevails reports whether the wave dies out more slowly than the smooth part, so that the sign keeps changing.
func (f *OneF2) WavePrevails() bool { return f.power > -2*f.alpha+1e-9 }

// series sums the power series. Its terms grow to about exp(z), so it works with that many more digits.
func (f *OneF2) series(z float64) float64 {
	bits := uint(96 + 1.5*z - 2*f.power*math.Log2(2+z))
	number := func(x float64) *big.Float { return new(big.Float).SetPrec(bits).SetFloat64(x) }
	one, sum, term, k, step := number(1), number(1), number(1), number(0), number(z/2)
	step.Mul(step, step).Neg(step)
	top, first, second := number(f.alpha), number(f.a), number(f.b)
	first.Add(first, top)
	second.Add(second, top)
	for term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-64 {
		term.Mul(term, step).Mul(term, top).Quo(term, first).Quo(term, second).Quo(term, k.Add(k, one))
		sum.Add(sum, term)
		top.Add(top, one)
		first.Add(first, one)
		second.Add(second, one)
	}
	value, _ := sum.Float64()
	return value
}
