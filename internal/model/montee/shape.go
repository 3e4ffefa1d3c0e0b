package montee

import (
	"errors"
	"fmt"
	"math"

	"geostat/internal/model"
	"geostat/internal/numeric/special"
)

// MaxOrder bounds the size of an order.
const MaxOrder = 20

var (
	errAtOrigin = errors.New("is too rough at the origin for this descente, which is infinite at the lag 0")
	errNoSill   = errors.New("has no sill, and so no covariance")
)

// canonical returns a shape as the member of the family whose formulas serve it.
func canonical(s model.Shape) model.Shape {
	switch s {
	case model.Exponential{}, model.Stable{Exponent: 1}:
		return model.Matern{Smoothness: 0.5}
	case model.Stable{Exponent: 2}:
		return model.Gaussian{}
	case model.HoleEffect{}:
		return model.BesselJ{Order: 0.5}
	case model.BesselK0{}:
		return model.Matern{}
	}
	if h, ok := model.AsHypergeometric(s); ok {
		return h
	}
	return s
}

// Check says why a shape has no montée of order k, if it has none.
func Check(s model.Shape, k float64) error {
	const slow = "nears its sill too slowly: the integral of order %g converges only if its %s is above %g"
	switch s := canonical(s).(type) {
	case model.Cauchy:
		if s.Decay <= k/2 {
			return fmt.Errorf(slow, k, "decay", k/2)
		}
	case model.BesselJ:
		if s.Order <= k-1.5 {
			return fmt.Errorf(slow, k, "Bessel order", k-1.5)
		}
	default:
		if !s.Traits().Bounded {
			return errNoSill
		}
	}
	return nil
}

// raised returns the montée of a canonical shape as a factor times another shape, whose parameters may be out of
// its family's bounds. The shape is nil if the family has no such member.
func raised(s model.Shape, k float64) (shape model.Shape, factor float64) {
	half, ratio := k/2, special.GammaRatio
	pi := math.Pow(math.Pi, half)
	switch s := s.(type) {
	case model.Gaussian:
		return s, pi
	case model.Cauchy:
		return model.Cauchy{Decay: s.Decay - half}, pi * ratio(s.Decay-half, s.Decay)
	case model.BesselJ:
		return model.BesselJ{Order: s.Order - half}, pi * math.Exp2(k) * ratio(s.Order+1, s.Order+1-half)
	case model.Matern: // M_k P_ν = (2π)^(k/2) P_ν+k/2, where P_ν = r^ν K_ν
		if nu := s.Smoothness + half; nu >= 0 {
			logFactor := half*math.Ln2 + logBesselNorm(nu) - logBesselNorm(s.Smoothness)
			return model.Matern{Smoothness: nu}, pi * math.Exp(logFactor)
		}
	case model.Laguerre:
		if nu := s.Smoothness + half; nu > 0 {
			factor = pi * ratio(nu, s.Smoothness) * ratio(s.Smoothness+s.Taper, nu+s.Taper)
			return model.Laguerre{Smoothness: nu, Taper: s.Taper}, factor
		}
	case model.Hypergeometric:
		if up := (model.Hypergeometric{Smoothness: s.Smoothness + half, A: s.A, B: s.B}); up.Smoothness > 0 {
			return up, pi * hypergeometricNorm(s) / hypergeometricNorm(up)
		}
	}
	return nil, 0
}

// logBesselNorm returns the logarithm of what P_ν is divided by: its value at 0, or 1 for K₀, which has none.
func logBesselNorm(nu float64) float64 {
	if nu == 0 {
		return 0
	}
	return (nu-1)*math.Ln2 + special.LogGamma(nu)
}

// Closed returns the montée of a shape as a factor times a shape that a model file can hold, if there is one.
func Closed(s model.Shape, k float64) (shape model.Shape, factor float64, ok bool) {
	if k == 0 {
		return s, 1, true
	}
	if shape, factor = raised(canonical(s), k); shape == nil || Check(s, k) != nil {
		return nil, 0, false
	}
	for _, plain := range []model.Shape{model.Exponential{}, model.HoleEffect{}, model.BesselK0{}, model.Triangular{},
		model.Circular{}, model.Spherical{}, model.Pentaspherical{}, model.Cubic{}} {
		if canonical(plain) == shape {
			return plain, factor, true
		}
	}
	traits := shape.Traits()
	for i, p := range model.FamilyOf(shape).Parameters {
		if p.Check(traits.Parameters[i]) != nil {
			return nil, 0, false
		}
	}
	return shape, factor, traits.MaxDim > 0
}

// Value returns the montée of order k of a shape's correlation, or of K₀, at the reduced lag r.
func Value(s model.Shape, k, r float64) (float64, error) {
	if err := Check(s, k); err != nil {
		return 0, err
	}
	s = canonical(s)
	up, factor := raised(s, k)
	switch s := s.(type) {
	case model.Gaussian:
		return factor * math.Exp(-r*r), nil
	case model.Cauchy:
		return factor * math.Exp((k/2-s.Decay)*math.Log1p(r*r)), nil
	case model.BesselJ:
		value, _ := special.BesselLambda(s.Order-k/2, r)
		return factor * value, nil
	case model.Matern:
		return maternValue(s.Smoothness, k, r, factor)
	case model.Stable:
		switch power := math.Pow(r, s.Exponent); {
		case r == 0 && s.Exponent+k > 0: // the moment of order -k/2 of the stable distribution
			return math.Pow(math.Pi, k/2) * special.GammaRatio(1+k/s.Exponent, 1+k/2), nil
		case k == 0:
			return math.Exp(-power), nil
		case k == -2 && r > 0:
			return s.Exponent * power * math.Exp(-power) / (2 * math.Pi * r * r), nil
		}
	}
	switch h, compact := s.(model.Hypergeometric); {
	case r == 0 && up == nil:
		return 0, errAtOrigin
	case r == 0:
		return factor, nil
	case compact:
		return hypergeometricValue(h, k, r)
	}
	// Each gaussian of the mixture keeps its shape: M_k exp(-t r²) = (π/t)^(k/2) exp(-t r²).
	mixture, _ := model.MixtureOf(s)
	logSquare := 2 * math.Log(r)
	value, _ := mixture.Mean(func(logRate float64) float64 {
		return math.Exp(k/2*(math.Log(math.Pi)-logRate) - math.Exp(logRate+logSquare))
	}, -logSquare)
	return value, nil
}

func maternValue(smoothness, k, r, factor float64) (float64, error) {
	nu := smoothness + k/2
	switch {
	case nu > 0:
		correlation, _ := special.Matern(nu, r)
		return factor * correlation, nil
	case r == 0:
		return 0, errAtOrigin
	}
	factor = math.Pow(2*math.Pi, k/2) * math.Exp(-logBesselNorm(smoothness))
	return factor * math.Pow(r, nu) * special.BesselK(nu, r), nil
}

// With x = 1 - r² and c = a + b + ν, let G_c(x) = x^(c-1) ₂F₁(a, b; c; x) / Γ(c). The montée of order k makes it
// π^(k/2) G_c+k/2 (Matheron 1965, II,4,7). Every shape of finite range is a multiple of one.

// hypergeometricNorm returns 1 / G_c at r = 0.
func hypergeometricNorm(h model.Hypergeometric) float64 {
	return special.GammaRatio(h.A+h.Smoothness, h.Smoothness) * math.Gamma(h.B+h.Smoothness)
}

func hypergeometricValue(h model.Hypergeometric, k, r float64) (float64, error) {
	factor := math.Pow(math.Pi, k/2) * hypergeometricNorm(h)
	h.Smoothness += k / 2
	switch {
	case r == 1 && h.A+h.B+h.Smoothness < 1:
		return 0, errors.New("meets its sill too sharply for this descente, which is infinite at the range")
	case r >= 1:
		return 0, nil
	}
	steps := max(0, math.Ceil(0.5-h.B-h.Smoothness))
	if steps == 0 {
		return factor * eulerIntegral(h, r), nil
	}
	// Euler's integral diverges here. G_c-1 is the derivative of G_c, so the hypergeometric equation steps down to it.
	h.Smoothness += steps
	g := eulerIntegral(h, r)
	h.Smoothness++
	above, c, x := eulerIntegral(h, r), h.A+h.B+h.Smoothness, (1-r)*(1+r)
	for range int(steps) {
		above, g = g, ((h.A-c+1)*(h.B-c+1)*above-(2-c-(h.A+h.B-2*c+3)*x)*g)/(x*r*r)
		c--
	}
	return factor * g, nil
}

// eulerIntegral returns G_c, for b + ν > 0.
func eulerIntegral(h model.Hypergeometric, r float64) float64 {
	p := h.B + h.Smoothness - 1
	power := func(logGap float64) float64 { return math.Exp(p * logGap) }
	return h.BetaIntegral(r, power) / (math.Gamma(p+1) * math.Gamma(h.A))
}
