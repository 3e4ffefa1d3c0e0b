package montee

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

// ErrVertical is the error of a descente that cannot know the scale along the axis that it adds.
var ErrVertical = VerticalScales.Invalidf("is anisotropic, and has no scale along the vertical that the descente adds")

// Result is the montée of a model's covariance, sill - gamma.
type Result struct {
	// Dim is the dimension of the lags that it takes: 3 if the model is isotropic, since any lag is then a distance.
	Dim int

	order float64
	// source has the shapes before the montée and the lengths after it. Its sills hold the lengths integrated over.
	source model.Model
}

// Of returns the montée of a model. The nugget has no extent, so it is lost unless the order is 0.
//
// An isotropic model takes any order. An anisotropic one is integrated along its last coordinates: the order 1 takes
// 3-D to the plan and the plan to the x axis, and the order 2 takes 3-D to the x axis. The order -1 takes the plan to
// 3-D, given one vertical scale a structure; an isotropic model needs none.
func Of(m *model.Model, order float64, vertical []float64) (*Result, error) {
	from := 0
	for _, s := range m.Structures {
		if !s.Isotropic() {
			from = max(from, s.Axes, 2)
		}
	}
	if err := checkOrder(m, order, from, vertical); err != nil {
		return nil, err
	}
	result := &Result{Dim: 3, order: order}
	if from > 0 {
		result.Dim = from - int(order)
	}
	if order == 0 {
		result.source.Nugget = m.Nugget
	}
	for i, s := range m.Structures {
		err := Check(s.Shape, order)
		switch {
		case err != nil || order == 0:
		case len(vertical) > 0:
			s.Scale.Radii[2], s.Axes, s.Sill = vertical[i], 3, s.Sill/vertical[i]
		case s.Isotropic():
			s.Axes, s.Sill = 1, s.Sill*math.Pow(s.Scale.Radii[0], order)
		case order < 0:
			err = ErrVertical
		default:
			s, err = flatten(s, from, result.Dim)
		}
		if err != nil {
			return nil, inStructure(i, s.Shape, err)
		}
		result.source.Structures = append(result.source.Structures, s)
	}
	return result, nil
}

// checkOrder says why an order does not suit a model that is anisotropic in from dimensions, or isotropic if from is 0.
func checkOrder(m *model.Model, order float64, from int, vertical []float64) error {
	switch {
	case !(math.Abs(order) <= MaxOrder):
		return fmt.Errorf("the order must lie between -%d and %d", MaxOrder, MaxOrder)
	case len(vertical) > 0 && (order != -1 || len(vertical) != len(m.Structures) || !(slices.Min(vertical) > 0)):
		return VerticalScales.Invalidf("the vertical scales %g must go with the order -1, and be one length above 0 "+
			"for each of %s", vertical, diag.Count(len(m.Structures), "structure"))
	case from == 0:
		return nil
	case order != math.Floor(order) || order >= float64(from) || order < float64(from-3):
		return fmt.Errorf("the model is anisotropic in %d-D, so the order counts axes: "+
			"it must be a whole number from %d to %d", from, from-3, from-1)
	}
	return m.CheckDim(from)
}

// flatten integrates a structure along its last coordinates. In reduced space the integral runs along the image of the
// coordinate's axis, so what is left of a lag is its part across that image.
func flatten(s model.Structure, from, to int) (model.Structure, error) {
	metric := s.Scale.Metric()
	images := metric.Transpose()
	negligible := 1e-12 * max(images[0].Norm(), images[1].Norm(), images[2].Norm())
	for k := from - 1; k >= to; k-- {
		length := images[k].Norm()
		if length <= negligible {
			return s, errors.New("is zonal along an axis of the integral, which is therefore infinite")
		}
		s.Sill /= length
		for i := range k {
			images[i] = images[i].Sub(images[k].Scale(images[i].Dot(images[k]) / (length * length)))
		}
	}
	clear(images[to:])
	x, y := images[0], images[1]
	xx, xy, yy := x.Dot(x), x.Dot(y), y.Dot(y)
	steepest := math.Sqrt((xx+yy)/2 + math.Hypot((xx-yy)/2, xy))
	if steepest <= negligible {
		return s, errors.New("varies only along the axes of the integral, which is therefore a constant: leave it out")
	}
	s.Scale, s.Axes = geom.Sphere(1/steepest), 1
	if flattest := x.Cross(y).Norm() / steepest; to == 2 && flattest < steepest*(1-1e-13) {
		s.Scale.Radii[0], s.Axes = math.Inf(1), 2
		if flattest > negligible {
			s.Scale.Radii[0] = 1 / flattest
		}
		s.Scale.Angles[0] = math.Mod(180-math.Atan2(2*xy, xx-yy)*90/math.Pi, 180)
	}
	return s, nil
}

// At returns the montée at a lag.
func (r *Result) At(h geom.Vec) (float64, error) {
	return sumAt(&r.source, h, func(s model.Structure, lag float64) (float64, error) {
		return Value(s.Shape, r.order, lag)
	})
}

// sumAt adds the nugget, at the lag 0 only, and each structure's sill times its value at its reduced lag.
func sumAt(m *model.Model, h geom.Vec, at func(model.Structure, float64) (float64, error)) (sum float64, err error) {
	if h == (geom.Vec{}) {
		sum = m.Nugget
	}
	for i, s := range m.Structures {
		metric := s.Scale.Metric()
		value, err := at(s, metric.Apply(h).Norm())
		if err != nil {
			return 0, inStructure(i, s.Shape, err)
		}
		sum += s.Sill * value
	}
	return sum, nil
}

// Model returns the model whose covariance is the montée, or says which structure leaves the table of types.
func (r *Result) Model() (model.Model, error) {
	m := model.Model{Nugget: r.source.Nugget}
	for i, s := range r.source.Structures {
		shape, factor, ok := Closed(s.Shape, r.order)
		if !ok {
			err := fmt.Errorf("becomes, at the order %g, a function that no type of model describes", r.order)
			return m, inStructure(i, s.Shape, err)
		}
		s.Shape, s.Sill = shape, s.Sill*factor
		m.Structures = append(m.Structures, s)
	}
	return m, nil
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

func inStructure(i int, s model.Shape, err error) error {
	return fmt.Errorf("structure %d (%s) %w", i+1, s.Traits().Name, err)
}
