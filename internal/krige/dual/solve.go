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
	roundLength   = 200  // the most iterations in a round
	roundGain     = 5e-3 // what a round tries to leave of the misfit
	leastOrder    = 5
	probes        = 400 // the samples at which a fast sum is checked
)

// solve fits f within the allowed misfit, and returns the samples' coefficients.
func (s *system) solve(f *Function, allowed float64) ([]float64, error) {
	f.Allowed, f.Iterations = allowed, 0
	x, guess, residuals := make([]float64, len(s.points)), make([]float64, len(s.points)), slices.Clone(s.values)
	s.subtractDrift(residuals, 1)
	order, fineOrder := leastOrder, leastOrder
	for last := largest(residuals); ; last = f.Misfit {
		var rough, fine sum
		goal := max(roundGain*last, f.Allowed/2)
		s.precondition(guess, residuals)
		if rough, order = s.sumWithin(goal, s.balanced(guess), order); rough == nil {
			return nil, errRounding
		}
		f.Iterations += s.iterate(x, residuals, rough, goal)
		weights, accuracy := s.balanced(x), max(roundGain*goal, f.Allowed)
		if fine, fineOrder = s.sumWithin(accuracy, weights, max(order, fineOrder)); fine == nil {
			return nil, errRounding
		}
		s.multiply(residuals, weights, fine)
		floats.SubTo(residuals, s.values, residuals)
		atAnchors := s.subtractDrift(residuals, 1)
		f.Misfit = largest(residuals)
		if f.Misfit <= f.Allowed && accuracy == f.Allowed {
			f.sum, f.drift, f.trend = fine, s.drift, make([]float64, len(s.anchors)+len(s.drift.vanishing))
			for n, a := range s.anchors {
				floats.AddScaled(f.trend, atAnchors[n], a.mix)
			}
			return weights, nil
		}
		if f.Iterations >= maxIterations || !(f.Misfit < last/2) && order == fineOrder {
			return nil, fmt.Errorf("%w: after %d iterations a sample is missed by %.3g, and %.3g is allowed",
				ErrNotConverged, f.Iterations, f.Misfit, f.Allowed)
		}
		if f.Misfit > 10*goal {
			order = min(order+2, fineOrder)
		}
	}
}

var errRounding = fmt.Errorf("%w: its coefficients are too large to be summed accurately", ErrNotConverged)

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

// sumWithin returns the first sum of the weights, from an order up, that is within a tolerance of the plain one at
// samples spread over all the levels. It returns nil if there is none.
func (s *system) sumWithin(tolerance float64, weights []float64, order int) (sum, int) {
	probe := func(order int) (sum, []float64) {
		by, values := newSum(s.clouds, order), make([]float64, min(probes, len(s.points)))
		by.setWeights(weights, s.threads)
		parallel.For(s.threads, len(values), func(_, n int) {
			share := float64(n) / float64(len(values))
			values[n] = by.at(s.points[max(n, int(share*share*float64(len(s.points))))])
		})
		return by, values
	}
	_, plain := probe(0)
	for {
		by, values := probe(order)
		floats.Sub(values, plain)
		worst := largest(values)
		if worst <= tolerance {
			return by, order
		} else if order == maxOrder || math.IsNaN(worst) {
			return nil, order
		}
		steps := math.Ceil(math.Log(worst/tolerance) / math.Log(6)) // an order seldom gains more than that factor
		order = int(min(float64(order)+max(1, steps), maxOrder))
	}
}

// largest returns the largest magnitude, or NaN if there is one.
func largest(v []float64) float64 { return max(slices.Max(v), -slices.Min(v)) }
