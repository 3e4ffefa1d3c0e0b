package transitive

import (
	"fmt"
	"math"

	"geostat/internal/model"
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
		return series(s.Smoothness, -2*s.Smoothness*math.Ln2-logGamma(s.Smoothness), func(float64) float64 { return -0.25 })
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

// series returns terms whose μ rises by 1. The weight of the term j, counted from 0, is the previous one × ratio(j) / j.
func series(mu, logWeight float64, ratio func(j float64) float64) []irregular {
	terms := []irregular{{mu, 1, logWeight}}
	for j := 1.0; j < maxTerms && ratio(j) != 0; j++ {
		last := terms[len(terms)-1]
		terms = append(terms, irregular{mu + j, last.sign * math.Copysign(1, ratio(j)), last.logWeight + math.Log(math.Abs(ratio(j))/j)})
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
