package transitive

import (
	"math"

	"geostat/internal/numeric/quadrature"
	"geostat/internal/numeric/special"
)

// thetaDepth is how far below the largest term of a theta series, in logarithm, the terms left out lie.
const thetaDepth = 40

// logKnee returns the logarithm of the rate t below which the variance of exp(-t r²) vanishes exponentially.
func (g *grid) logKnee() float64 { return 2 * math.Log(math.Pi*g.dual.shortest()) }

// gaussian returns the transitive variance of exp(-t r²), given ln t. Of the two sides of the theta function's
// exchange formula (note 45, 27) it sums the shorter. Where the sum over the nodes would cancel, that is the other.
func (g *grid) gaussian(logRate float64) float64 {
	if logRate < g.logKnee()-7 {
		return 0
	}
	if logRate > 300 {
		return g.nodes.volume()
	}
	t := math.Exp(logRate)
	integral, rate := math.Pow(math.Pi/t, float64(g.nodes.dim)/2), math.Pi*math.Pi/t
	reach, dualReach := math.Sqrt(thetaDepth/t), math.Hypot(g.dual.shortest(), math.Sqrt(thetaDepth/rate))
	sum := 0.0
	if g.dual.work(dualReach) <= g.nodes.work(reach) {
		g.dual.visit(0, dualReach, func(square, count float64) { sum += count * math.Exp(-rate*square) })
		return integral * sum
	}
	g.nodes.visit(0, reach, func(square, count float64) { sum += count * math.Exp(-t*square) })
	return g.nodes.volume()*(1+sum) - integral
}

// logMoment returns the logarithm of ∫ gaussian(ln t) t^(-μ-1) dt, for μ > 0. With s = μ + n/2 that is
// π^(n/2 - 2s) Γ(s) Σ ρ^(-2s), Epstein's zeta function of the reciprocal mesh, whose own series is quick only for a large s.
func (g *grid) logMoment(mu float64) float64 {
	knee, half := g.logKnee(), float64(g.nodes.dim)/2
	if s := mu + half; s > 12 {
		first, zeta := g.dual.shortest(), 0.0
		g.dual.visit(0, 6*first, func(square, count float64) { zeta += count * math.Pow(square/(first*first), -s) })
		return half*math.Log(math.Pi) + special.LogGamma(s) - s*knee + math.Log(zeta)
	}
	value, _ := quadrature.IntegrateLine(func(y float64) float64 {
		if y < -7 {
			return 0
		}
		return g.gaussian(knee+y) * math.Exp(-mu*y)
	}, -math.Log(mu+half), 1)
	return math.Log(value) - mu*knee
}
