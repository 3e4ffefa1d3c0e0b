package montee

import (
	"fmt"
	"math"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

// Bands returns the covariance on a line whose turning bands in dim dimensions give the model. Each structure is turned in
// the space where it is isotropic, and a zonal one only along the axes where it varies. The nugget stays a nugget.
func Bands(m *model.Model, dim int, h geom.Vec) (float64, error) {
	if err := m.CheckDim(dim); err != nil {
		return 0, err
	}
	sum := 0.0
	if h == (geom.Vec{}) {
		sum = m.Nugget
	}
	for i, s := range m.Structures {
		metric := s.Scale.Metric()
		value, err := Line(s.Shape, s.Span(dim), metric.Apply(h).Norm())
		if err != nil {
			return 0, blame(i, s.Shape, err)
		}
		sum += s.Sill * value
	}
	return sum, nil
}

// Line returns, at the reduced lag r, the correlation on a line whose turning bands in up to 3 dimensions give a shape.
// In 3-D it is d/dr [r C(r)], and the derivative is a descente: C'(r) = -2π r M₋₂ C(r).
func Line(s model.Shape, dim int, r float64) (float64, error) {
	switch {
	case !s.Traits().Bounded:
		return 0, errNoSill
	case r == 0:
		return 1, nil
	case dim == 2:
		return planeLine(s, r)
	}
	correlation, err := Value(s, 0, r)
	if dim < 2 || err != nil {
		return correlation, err
	}
	descente, err := Value(s, -2, r)
	return correlation - 2*math.Pi*r*r*descente, err
}

// planeLine solves Abel's equation C(r) = 2/π ∫ C₁(r cos φ) dφ. An integration by parts leaves no derivative:
//
//	C₁(r) = C(r) - ∫ [C(r cos φ) - C(r)] cos φ / sin²φ dφ, from 0 to π/2
//
// The variable is π/2 - φ, which keeps its digits at long lags, where all happens near 0.
func planeLine(s model.Shape, r float64) (float64, error) {
	breaks := []float64{0, math.Pi / 2}
	for u := 1.0 / 16; u < r/2; u *= 4 {
		breaks = append(breaks, math.Asin(u/r))
	}
	if s.Traits().Compact && r > 1 {
		breaks = append(breaks, math.Asin(1/r))
	}
	gamma := s.Gamma(r)
	integral, bound := quadrature.Integrate(func(angle float64) float64 {
		sin, cos := math.Sincos(angle)
		return (gamma - s.Gamma(r*sin)) * sin / (cos * cos)
	}, 1e-9, 1e-10/(1+r*r), breaks...)
	if bound > 1e-7 {
		return 0, fmt.Errorf("cannot be inverted to 1e-6 at a lag of %.6g scales: ask for another lag", r)
	}
	return 1 - gamma - integral, nil
}

func blame(i int, s model.Shape, err error) error {
	return fmt.Errorf("structure %d (%s) %w", i+1, s.Traits().Name, err)
}
