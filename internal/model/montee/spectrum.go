package montee

import (
	"math"

	"geostat/internal/model"
	"geostat/internal/numeric/special"
)

// Spectrum returns the spectral density of a shape in dim dimensions, ∫ C(|h|) exp(-2πi u·h) dh, as a function of
// ρ = |u|, in cycles per unit of r. Its integral over all u is 1, so ρ has a density proportional to
// ρ^(dim-1) times it. The result is nil if there is no density: for a shape with no sill, and for a Bessel J shape from
// the dimension 2ν + 2 on, where the whole spectrum lies on the sphere 2πρ = 1.
func Spectrum(s model.Shape, dim int) func(rho float64) float64 {
	if !s.Traits().Bounded {
		return nil
	}
	n := float64(dim)
	s = canonical(s)
	_, total := raised(s, n)
	switch s := s.(type) {
	case model.Matern:
		return func(rho float64) float64 { return total * math.Pow(1+4*math.Pi*math.Pi*rho*rho, -s.Smoothness-n/2) }
	case model.Hypergeometric:
		f := CompactSpectrum(s, dim)
		return func(rho float64) float64 { return total * f.At(2*math.Pi*rho) }
	case model.BesselJ:
		if n >= 2*s.Order+2 {
			return nil
		}
		return func(rho float64) float64 {
			if z := 2 * math.Pi * rho; z < 1 {
				return total * math.Pow((1-z)*(1+z), s.Order-n/2)
			}
			return 0
		}
	}
	mixture, _ := model.MixtureOf(s)
	return func(rho float64) float64 {
		logSquare := 2 * math.Log(math.Pi*rho)
		value, _ := mixture.Mean(func(logRate float64) float64 {
			return math.Exp(n/2*(math.Log(math.Pi)-logRate) - math.Exp(logSquare-logRate))
		}, logSquare)
		return value
	}
}

// CompactSpectrum returns the spectral density of a shape of finite range, over its value at 0, as a function of 2πρ.
func CompactSpectrum(h model.Hypergeometric, dim int) *special.OneF2 {
	return special.NewOneF2(h.Smoothness+float64(dim)/2, h.A, h.B)
}

// NegativeFrequency is Bochner's test: a correlation is valid in a dimension exactly when its spectrum there is nowhere
// negative. It returns a frequency, in cycles per unit of r, at which it is negative, and whether there is one. The
// frequency is +Inf if the sign changes only far out. Mixtures of gaussians and shapes with no sill always pass.
func NegativeFrequency(s model.Shape, dim int) (rho float64, found bool) {
	switch s := canonical(s).(type) {
	case model.BesselJ:
		return 1 / (2 * math.Pi), float64(dim) > 2*s.Order+2
	case model.Hypergeometric:
		f := CompactSpectrum(s, dim)
		for z := 1.0; z < 100; z += 0.5 {
			if f.At(z) < -1e-9*f.Smooth(z, 0, 1) {
				return z / (2 * math.Pi), true
			}
		}
		return math.Inf(1), f.WavePrevails()
	}
	return 0, false
}
