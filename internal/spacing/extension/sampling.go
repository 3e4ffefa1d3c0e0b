package extension

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/model"
	"geostat/internal/numeric/linalg"
	"geostat/internal/numeric/parallel"
	"geostat/internal/varcalc"
)

// The limits on a layout. Time grows with the square of the samples; so does memory, for those that are kriged.
const (
	MaxSamples = 50_000
	MaxKriged  = 4_000
)

// roundoff is the relative error of a sum of mean variograms that are each exact.
const roundoff = 1e-14

// Sampling holds the mean variograms among the samples of a layout, which serve any panel.
// The model may be a cross variogram, and the variances are then covariances (Matheron, 1965, chapter IX).
type Sampling struct {
	model    *model.Model
	engine   *varcalc.Engine
	threads  int
	supports []varcalc.Support // without repeats
	weights  []float64
	places   []int       // in supports, of the samples as they were given
	between  [][]float64 // lower triangle; nil if there are too many samples to krige
	worst    float64     // the greatest error in between
	mean     varcalc.Value
}

// NewSampling averages a model over every pair of samples. Of the options it uses Threads and Progress.
func NewSampling(m *model.Model, layout Layout, o Options) (*Sampling, error) {
	if n := len(layout.Samples); n == 0 || n > MaxSamples {
		return nil, fmt.Errorf("a layout takes from 1 to %d samples, not %d", MaxSamples, n)
	}
	s := &Sampling{model: m, engine: varcalc.New(m), threads: max(o.Threads, 1)}
	seen := make(map[Shape]int, len(layout.Samples))
	for i, sample := range layout.Samples {
		if _, ok := seen[sample]; !ok {
			seen[sample] = len(s.supports)
			s.supports, s.weights = append(s.supports, sample.support()), append(s.weights, 0)
		}
		s.weights[seen[sample]] += layout.Weights[i]
		s.places = append(s.places, seen[sample])
	}
	advance := func(int) {}
	if n := len(s.supports); o.Progress != nil {
		advance = o.Progress(n * (n + 1) / 2)
	}
	err := parallel.Ordered(s.threads, len(s.supports), s.fillRow, func(i int, r *matrixRow) error {
		s.mean, s.worst = s.mean.Plus(s.weights[i], r.sum), max(s.worst, r.worst)
		if len(s.supports) <= MaxKriged {
			s.between, r.gammas = append(s.between, r.gammas), nil
		}
		advance(i + 1)
		return nil
	})
	return s, err
}

// matrixRow holds the mean variograms of a sample with itself and with those before it.
type matrixRow struct {
	gammas []float64
	sum    varcalc.Value // weighted, with the earlier samples counted twice
	worst  float64
}

func (s *Sampling) fillRow(_, i int, r *matrixRow) error {
	*r = matrixRow{gammas: slices.Grow(r.gammas[:0], i+1)}
	for j, other := range s.supports[:i+1] {
		v, err := s.engine.Mean(s.supports[i], other)
		if err != nil {
			return err
		}
		weight := s.weights[j]
		if j < i {
			weight *= 2
		}
		r.gammas, r.sum, r.worst = append(r.gammas, v.Gamma), r.sum.Plus(weight, v), max(r.worst, v.Error)
	}
	return nil
}

// Variances describe the error made in giving a panel V the plain mean of its samples v.
type Variances struct {
	GammaSamples, GammaPanel, GammaCross float64 // γ̄(v, v), γ̄(V, V) and γ̄(v, V)
	Variance                             float64 // 2 γ̄(v, V) - γ̄(v, v) - γ̄(V, V)
	Error                                float64 // a cautious estimate of the error of integration in Variance
}

// Extension holds the variances, and what kriging needs.
type Extension struct {
	Variances
	sampling *Sampling
	toPanel  []float64 // by sample
	worst    float64   // the greatest error of a mean variogram
	size     float64   // the order of the mean variograms that a variance is the difference of
}

// Extend returns the extension of the samples to a panel.
func (s *Sampling) Extend(panel Shape) (*Extension, error) {
	support := panel.support()
	within, err := s.engine.Mean(support, support)
	if err != nil {
		return nil, err
	}
	return s.extend(within, func(i int) (varcalc.Value, error) { return s.engine.Mean(s.supports[i], support) })
}

// extend sums up an extension from the panel's mean variogram with itself, and with each sample.
func (s *Sampling) extend(within varcalc.Value, toPanel func(sample int) (varcalc.Value, error)) (*Extension, error) {
	x := &Extension{sampling: s, worst: max(s.worst, within.Error)}
	var cross varcalc.Value
	err := parallel.Ordered(s.threads, len(s.supports), func(_, i int, v *varcalc.Value) (err error) {
		*v, err = toPanel(i)
		return err
	}, func(i int, v *varcalc.Value) error {
		cross = cross.Plus(s.weights[i], *v)
		x.toPanel, x.worst = append(x.toPanel, v.Gamma), max(x.worst, v.Error)
		return nil
	})
	x.GammaSamples, x.GammaPanel, x.GammaCross = s.mean.Gamma, within.Gamma, cross.Gamma
	x.size = max(math.Abs(x.GammaSamples), math.Abs(x.GammaPanel), math.Abs(x.GammaCross))
	x.Variance = x.denoised(2*cross.Gamma - s.mean.Gamma - within.Gamma)
	x.Error = 2*cross.Error + s.mean.Error + within.Error
	return x, err
}

// denoised returns 0 for a variance that is nothing but rounding, or that only the error of integration makes negative.
func (x *Extension) denoised(variance float64) float64 {
	if math.Abs(variance) <= roundoff*x.size || variance < 0 && -variance <= 4*x.worst {
		return 0
	}
	return variance
}

// errorCovariance returns the covariance of the errors made in giving the panel the grade of sample i, and of j.
// Unlike the variogram's own matrix, this one is positive semi-definite, with or without a sill.
func (x *Extension) errorCovariance(i, j int) float64 {
	return x.toPanel[i] + x.toPanel[j] - x.sampling.between[max(i, j)][min(i, j)] - x.GammaPanel
}

// Krige returns the ordinary kriging weights, or nil for over MaxKriged samples. Repeats of a sample share its weight.
//
// Redundant samples, such as a core beside its two halves, make the system singular. Its diagonal is therefore raised
// by the error of its terms, which leaves the variance as it is to the first order and picks the most even weights.
func (x *Extension) Krige() ([]float64, error) {
	s := x.sampling
	if s.between == nil {
		return nil, nil
	}
	best := s.weights
	if x.Variance > 0 && len(best) > 1 {
		weights, err := x.solve()
		if err != nil {
			return nil, err
		}
		if x.covariance(weights, weights) < x.Variance {
			best = weights
		}
	}
	repeats, weights := make([]float64, len(best)), make([]float64, len(s.places))
	for _, place := range s.places {
		repeats[place]++
	}
	for i, place := range s.places {
		weights[i] = best[place] / repeats[place]
	}
	return weights, nil
}

func (x *Extension) solve() ([]float64, error) {
	n := len(x.toPanel)
	var system linalg.Cholesky
	for ridge := max(x.worst, 100*roundoff*x.size); ridge < 1e-3*x.size; ridge *= 10 {
		system.Reset(n)
		for j := range n {
			for i := range j + 1 {
				*system.At(i, j) = x.errorCovariance(i, j) / x.size
			}
			*system.At(j, j) += ridge / x.size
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
	return nil, errors.New("the model gives negative variances among these samples, " +
		"so they have no kriging weights: check it with model show")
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

func (x *Extension) covariance(a, b []float64) (sum float64) {
	for i := range a {
		row := a[i] * b[i] * x.errorCovariance(i, i)
		for j := range i {
			row += (a[i]*b[j] + a[j]*b[i]) * x.errorCovariance(i, j)
		}
		sum += row
	}
	return sum
}
