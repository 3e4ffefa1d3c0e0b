package extension

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/numeric/linalg"
)

// ErrTooMany is the error for kriging more than MaxKriged distinct samples.
var ErrTooMany = errors.New("too many samples to krige")

// errorCovariance returns the covariance of the errors made in giving the panel the grade of sample i, and of sample j.
// Unlike the variogram's own matrix, this one is positive semi-definite, with or without a sill.
func (x *Extension) errorCovariance(i, j int) float64 {
	return x.toPanel[i] + x.toPanel[j] - x.sampling.between[max(i, j)][min(i, j)] - x.GammaPanel
}

// Krige returns the weights, summing to 1, that give the panel the least variance. Repeats of a sample share its weight.
//
// Samples that say nothing new, such as a core beside its two halves, make the system singular. Its diagonal is therefore
// raised by the error of its terms, which leaves the variance as it is to the first order and picks the most even weights.
func (x *Extension) Krige() ([]float64, error) {
	s := x.sampling
	if s.between == nil {
		return nil, ErrTooMany
	}
	best := s.layout.Weights
	if x.Variance > 0 && len(best) > 1 {
		weights, err := x.solve()
		if err != nil {
			return nil, err
		}
		if x.covariance(weights, weights) < x.Variance {
			best = weights
		}
	}
	repeats := make([]float64, len(best))
	for _, place := range s.places {
		repeats[place]++
	}
	weights := make([]float64, len(s.places))
	for i, place := range s.places {
		weights[i] = best[place] / repeats[place]
	}
	return weights, nil
}

func (x *Extension) solve() ([]float64, error) {
	n := len(x.toPanel)
	var system linalg.Cholesky
	for ridge := max(x.worst, 100*roundoff*x.size()); ridge < 1e-3*x.size(); ridge *= 10 {
		system.Reset(n)
		for j := range n {
			for i := range j + 1 {
				*system.At(i, j) = x.errorCovariance(i, j) / x.size()
			}
			*system.At(j, j) += ridge / x.size()
		}
		if !system.Factor(x.sampling.threads) {
			continue
		}
		weights := make([]float64, (n+7)/8*8)
		floats.AddConst(1, weights[:n])
		system.Solve(weights)
		floats.Scale(1/floats.Sum(weights[:n]), weights)
		return weights[:n], nil
	}
	return nil, errors.New("the model gives negative variances among these samples, so they have no kriging weights: check it with model show")
}

// Covariance returns the covariance of the errors of two weighted means, whose weights each sum to 1.
// With the weights of Krige twice, it is the kriging variance. The samples must be few enough to krige.
func (x *Extension) Covariance(first, second []float64) float64 {
	a, b := make([]float64, len(x.toPanel)), make([]float64, len(x.toPanel))
	for i, place := range x.sampling.places {
		a[place] += first[i]
		b[place] += second[i]
	}
	return x.denoised(x.covariance(a, b))
}

func (x *Extension) covariance(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		row := a[i] * b[i] * x.errorCovariance(i, i)
		for j := range i {
			row += (a[i]*b[j] + a[j]*b[i]) * x.errorCovariance(i, j)
		}
		sum += row
	}
	return sum
}
