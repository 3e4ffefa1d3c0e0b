package varcalc

import (
	"math"

	"geostat/internal/numeric/quadrature"
)

const (
	maxOrder = quadrature.MaxGaussNodes // the longest Gauss rule; a panel that needs more is split
	roundoff = 2e-15                    // the relative error of a sum of tabulated values

	// Rules chosen ahead aim at an error of 2^-fullBits of the integrand. Their theory gives the rate of
	// convergence and not its constant, so they own up to 2^-(fullBits-doubtBits).
	fullBits  = 38
	doubtBits = 8
)

// roughLog2 is log₂ x, too low by at most 0.09.
func roughLog2(x float64) float64 {
	return float64(int64(math.Float64bits(x)))*0x1p-52 - 1023
}

// orderFor returns how many Gauss nodes give so many bits of a function that is analytic within the ellipse whose
// foci are the ends of the interval and whose major axis is major times its length. The error falls as ρ^-2n,
// where ρ = major + √(major² - 1). A singularity on the interval itself still allows slow convergence.
func orderFor(bits, major float64) int {
	gain := 0.25
	if major > 1.03 {
		gain = roughLog2(major + math.Sqrt(major*major-1))
	}
	return max(1, int(bits/(2*gain)+1.25))
}

// orderForWave returns how many Gauss nodes give so many bits of a wave that turns by phase over half the
// interval, or maxOrder + 1. The error is near (e phase / 4n)^2n.
func orderForWave(bits, phase float64, least int) int {
	n := least
	for n <= maxOrder && 2*float64(n)*roughLog2(4*float64(n)/(math.E*phase)) < bits {
		n++
	}
	return n
}

// integrate returns the integral of f from the first of the sorted breaks to the last, to a tolerance relative to the
// integral of |f|.
func integrate(f func(float64) Value, breaks []float64, tolerance float64) Value {
	gamma, err := quadrature.IntegrateSingular(func(x float64) (float64, float64) {
		v := f(x)
		return v.Gamma, v.Error
	}, tolerance, breaks)
	return Value{gamma, err}
}
