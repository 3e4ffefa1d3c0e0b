package model

import (
	"math"

	"geostat/internal/numeric/quadrature"
	"geostat/internal/numeric/special"
)

// Mixture writes a correlation as the mean of exp(-t r²) over a distribution of rates t. The shapes that have one are
// exactly those with a sill that are valid in every dimension (Matheron, Quelques aspects de la montée, §4).
//
// The distribution is given through a variable y on the whole line. Given t, a frequency of the spectrum, in radians
// per unit of r, is a vector of independent normal components of variance 2t.
type Mixture struct {
	Density       func(y float64) float64 // nil for the gaussian, whose only rate is 1
	LogRate       func(y float64) float64 // ln t; nil if that is y itself
	Centre, Width float64                 // where the density peaks, and how sharply
}

// MixtureOf returns a shape's distribution of rates, if it has one.
func MixtureOf(s Shape) (Mixture, bool) {
	switch s := s.(type) {
	case Gaussian:
		return Mixture{}, true
	case Exponential:
		return MixtureOf(Matern{Smoothness: 0.5})
	case Matern: // 1/4t follows a gamma distribution: the formula of Sonine and Schläfli
		return gammaMixture(s.Smoothness, -1, -2*math.Ln2), true
	case Cauchy:
		return gammaMixture(s.Decay, 1, 0), true
	case Laguerre:
		return s.mixture(), true
	case Stable: // t follows the one-sided stable distribution of index exponent / 2
		if s.Exponent == 2 {
			return Mixture{}, true
		}
		index := s.Exponent / 2
		width := (1 - index) / index
		density := func(y float64) float64 { return special.LogStableDensity(index, y) }
		return Mixture{Density: density, Centre: math.Log(index) + width*math.Log1p(-index), Width: width}, true
	}
	return Mixture{}, false
}

// Mean returns the mean of f(ln t), and a bound on its error. The marks are values of ln t at which f changes fast.
func (m Mixture) Mean(f func(logRate float64) float64, marks ...float64) (value, err float64) {
	if m.Density == nil {
		return f(0), 0
	}
	return quadrature.IntegrateLine(func(y float64) float64 {
		density := m.Density(y)
		if density == 0 {
			return 0
		}
		if m.LogRate != nil {
			y = m.LogRate(y)
		}
		return density * f(y)
	}, m.Centre, m.Width, marks...)
}

// gammaMixture has ln t = shift + sign × ln G, where G follows the gamma distribution of the given shape.
func gammaMixture(shape, sign, shift float64) Mixture {
	norm := special.LogGamma(shape)
	return Mixture{
		Density: func(y float64) float64 {
			w := sign * (y - shift)
			return math.Exp(shape*w - math.Exp(w) - norm)
		},
		Centre: shift + sign*math.Log(max(shape, 1)), Width: 1 / math.Sqrt(max(shape, 1)),
	}
}

// mixture has t = 1 + exp(y), whose inverse follows a beta distribution.
func (l Laguerre) mixture() Mixture {
	nu, b := l.Smoothness, l.Taper
	norm := special.GammaRatio(nu+b, nu) / math.Gamma(b)
	return Mixture{
		Density: func(y float64) float64 {
			return norm * math.Exp(b*min(y, 0)-nu*max(y, 0)-(nu+b)*math.Log1p(math.Exp(-math.Abs(y))))
		},
		LogRate: special.Softplus, Centre: math.Log((b + 1) / (nu + 1)), Width: 2 / math.Sqrt(1+min(nu, b)),
	}
}
