package dual

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/numeric/parallel"
)

const (
	maxIterations = 600
	roundLength   = 150  // the most iterations in a round
	roundGain     = 1e-3 // what a round tries to leave of the misfit
	roughOrder    = 6
	probes        = 400 // the samples at which the fine sum is checked
)

// solve fits f, and returns the samples' coefficients.
func (s *system) solve(f *Function) ([]float64, error) {
	var ok bool
	if s.subdomains, ok = s.newSubdomains(); !ok {
		return nil, fmt.Errorf("%w: it is singular", ErrNotConverged)
	}
	x, residuals := make([]float64, len(s.points)), make([]float64, len(s.points))
	order, fineOrder := roughOrder, roughOrder
	if len(s.subdomains) == 1 {
		order, fineOrder = 0, 0
	}
	rough, fine := newSum(s.clouds, order), newSum(s.clouds, fineOrder)
	for last := math.Inf(1); ; last = f.Misfit {
		weights := s.balanced(x)
		for fine.setWeights(weights, s.threads); !s.agrees(fine, weights, f.Allowed); {
			if fineOrder++; fineOrder > maxOrder {
				return nil, fmt.Errorf("%w: its coefficients are so large that their sum is lost in rounding",
					ErrNotConverged)
			}
			fine = newSum(s.clouds, fineOrder)
			fine.setWeights(weights, s.threads)
		}
		s.multiply(residuals, weights, fine)
		floats.SubTo(residuals, s.values, residuals)
		at := s.subtractDrift(residuals, 1)
		f.Misfit = largest(residuals)
		if f.Misfit <= f.Allowed {
			f.sum, f.drift, f.trend = fine, s.drift, make([]float64, len(s.anchors)+len(s.drift.vanishing))
			for n, a := range s.anchors {
				floats.AddScaled(f.trend, at[n], a.mix)
			}
			return weights, nil
		}
		if f.Iterations >= maxIterations || !(f.Misfit < last/2) && order >= fineOrder {
			return nil, fmt.Errorf("%w: after %d iterations a sample is missed by %.3g, and %.3g is allowed",
				ErrNotConverged, f.Iterations, f.Misfit, f.Allowed)
		}
		if f.Misfit > last/20 && order < fineOrder {
			order = min(order+2, fineOrder)
			rough = newSum(s.clouds, order)
		}
		f.Iterations += s.iterate(x, residuals, rough, max(roundGain*f.Misfit, f.Allowed/2))
	}
}

// iterate improves x by conjugate gradients until no residual is over the goal, and returns the number of steps.
// Polak and Ribière's form bears a sum that is not quite symmetric.
func (s *system) iterate(x, residuals []float64, by sum, goal float64) (steps int) {
	z, direction, image := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	for curvature := 1.0; steps < roundLength && largest(residuals) > goal; {
		s.precondition(z, residuals)
		floats.AddScaledTo(direction, z, -floats.Dot(z, image)/curvature, direction)
		weights := s.balanced(direction)
		by.setWeights(weights, s.threads)
		s.multiply(image, weights, by)
		s.subtractDrift(image, 1)
		steps++
		if curvature = floats.Dot(direction, image); !(curvature > 0) {
			break
		}
		step := floats.Dot(direction, residuals) / curvature
		floats.AddScaled(x, step, direction)
		floats.AddScaled(residuals, -step, image)
	}
	return steps
}

// agrees reports whether a sum is within a tolerance of the plain one, at samples spread over all the levels.
func (s *system) agrees(fast sum, weights []float64, tolerance float64) bool {
	plain := newSum(s.clouds, 0)
	plain.setWeights(weights, 1)
	errors := make([]float64, probes)
	parallel.For(s.threads, probes, func(_, n int) {
		share := float64(n) / float64(probes)
		p := s.points[int(share*share*float64(len(s.points)))]
		errors[n] = fast.at(p) - plain.at(p)
	})
	return largest(errors) <= tolerance
}

// largest returns the largest magnitude, or NaN if there is one.
func largest(v []float64) float64 { return max(slices.Max(v), -slices.Min(v)) }
