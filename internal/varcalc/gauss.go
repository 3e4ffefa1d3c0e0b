package varcalc

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	maxOrder = 20    // the longest Gauss rule; a panel that needs more is split
	roundoff = 2e-15 // the relative error of a sum of tabulated values

	// Rules chosen ahead aim at an error of 2^-fullBits of the integrand. Their theory gives the rate of
	// convergence and not its constant, so they own up to 2^-(fullBits-doubtBits).
	fullBits  = 38
	doubtBits = 8
)

// node is a point of a rule on [-1, 1]. A rule's weights sum to 1.
type node struct{ x, w float64 }

// gaussRules holds the Gauss-Legendre rules, by their number of nodes.
var gaussRules = sync.OnceValue(func() *[maxOrder + 1][]node {
	var rules [maxOrder + 1][]node
	for n := 1; n <= maxOrder; n++ {
		x, w := make([]float64, n), make([]float64, n)
		quad.Legendre{}.FixedLocations(x, w, -1, 1)
		for i := range x {
			rules[n] = append(rules[n], node{x[i], w[i] / 2})
		}
	}
	return &rules
})

// meanOver returns the mean of f from a to b by a rule.
func meanOver(f func(float64) float64, a, b float64, rule []node) float64 {
	sum := 0.0
	for _, n := range rule {
		sum += n.w * f((a+b)/2+(b-a)/2*n.x)
	}
	return sum
}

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
