package transitive

import (
	"fmt"
	"math"

	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
	"geostat/internal/numeric/special"
)

// maxTerms is the most terms that the expansion of one structure has.
const maxTerms = 4

// irregular is a term of a correlation at the origin, written as sign × exp(logWeight) ∫ exp(-t r²) t^(-μ-1) dt.
// Up to even powers, which add no variance, the integral is Γ(-μ) r^2μ, or 2 (-1)^(μ+1) r^2μ ln r / μ! for a whole μ
// (note 45, 15): one formula serves the powers and the logarithmic terms.
type irregular struct{ mu, sign, logWeight float64 }

// irregularPart returns the first irregular terms of a shape. Shapes that are analytic in r² have none.
func irregularPart(s model.Shape) []irregular {
	logGamma := special.LogGamma
	if h, ok := model.AsHypergeometric(s); ok {
		nu := h.Smoothness
		return series(nu, logGamma(nu+h.A)+logGamma(nu+h.B)-logGamma(nu)-logGamma(h.A)-logGamma(h.B),
			func(j float64) float64 { return -(j - h.A) * (j - h.B) })
	}
	switch s := s.(type) {
	case model.Exponential:
		return irregularPart(model.Matern{Smoothness: 0.5})
	case model.Matern:
		nu := s.Smoothness
		return series(nu, -2*nu*math.Ln2-logGamma(nu), func(float64) float64 { return -0.25 })
	case model.Laguerre:
		return series(s.Smoothness, logGamma(s.Smoothness+s.Taper)-logGamma(s.Smoothness)-logGamma(s.Taper),
			func(j float64) float64 { return j - s.Taper })
	case model.Stable:
		var terms []irregular
		for k := 1.0; s.Exponent < 2 && len(terms) < maxTerms; k++ {
			if mu := k * s.Exponent / 2; mu != math.Floor(mu) {
				weight := math.Pow(-1, k) / (math.Gamma(k+1) * math.Gamma(-mu))
				terms = append(terms, irregular{mu, math.Copysign(1, weight), math.Log(math.Abs(weight))})
			}
		}
		return terms
	}
	return nil
}

// series returns terms whose μ rises by 1. The weight of term j, from 0, is the previous one × ratio(j) / j.
func series(mu, logWeight float64, ratio func(j float64) float64) []irregular {
	terms := []irregular{{mu, 1, logWeight}}
	for j := 1.0; j < maxTerms && ratio(j) != 0; j++ {
		last := terms[len(terms)-1]
		sign := last.sign * math.Copysign(1, ratio(j))
		terms = append(terms, irregular{mu + j, sign, last.logWeight + math.Log(math.Abs(ratio(j))/j)})
	}
	return terms
}

// expansion applies the rule of correspondence to each irregular term. The series is asymptotic, so it stops
// where its terms cease to fall.
func (g *grid) expansion(s model.Shape) []Term {
	var terms []Term
	previous := math.Log(1e250)
	for _, t := range irregularPart(s) {
		logSize := t.logWeight + g.logMoment(t.mu)
		if logSize >= previous {
			break
		}
		previous = logSize
		terms = append(terms, Term{Name: t.name(), Value: t.sign * math.Exp(logSize), Power: 2 * t.mu})
	}
	return terms
}

func (t irregular) name() string {
	switch {
	case t.mu == 0.5:
		return "r"
	case t.mu == math.Floor(t.mu):
		return fmt.Sprintf("r^%g ln r", 2*t.mu)
	}
	return fmt.Sprintf("r^%.10g", 2*t.mu)
}

// logKnee returns the logarithm of the rate t below which the variance of exp(-t r²) vanishes exponentially.
func (g *grid) logKnee() float64 { return 2 * math.Log(math.Pi*g.dual.shortest()) }

// gaussian returns the transitive variance of exp(-t r²), given ln t. Of the two sides of the theta function's
// exchange formula (note 45, 27) it sums the shorter. Where the sum over the nodes would cancel, that is the other.
func (g *grid) gaussian(logRate float64) float64 {
	const thetaDepth = 40 // how far below the largest term, in logarithm, the terms left out lie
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
// π^(n/2 - 2s) Γ(s) Σ ρ^(-2s), Epstein's zeta function of the reciprocal mesh, whose series needs a large s.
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
