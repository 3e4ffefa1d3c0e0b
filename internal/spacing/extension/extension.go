package extension

import (
	"fmt"
	"math"

	"geostat/internal/model"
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

// Options say how the work is done, and change no result.
type Options struct {
	Threads  int
	Progress func(pairs int) // may be nil; told of the pairs of samples done, out of n(n+1)/2
}

// Sampling holds the mean variograms among the samples of a layout, which serve any panel.
// The model may be a cross variogram, and the variances are then covariances (Matheron, 1965, chapter IX).
type Sampling struct {
	model    *model.Model
	engine   *varcalc.Engine
	threads  int
	layout   Layout // without repeats
	places   []int  // in layout, of the samples as they were given
	supports []varcalc.Support
	between  [][]float64 // lower triangle; nil if there are too many samples to krige
	worst    float64     // the greatest error in between
	mean     varcalc.Value
}

// NewSampling averages a model over every pair of samples.
func NewSampling(m *model.Model, layout Layout, opts Options) (*Sampling, error) {
	if n := len(layout.Samples); n == 0 || n > MaxSamples {
		return nil, fmt.Errorf("a layout takes from 1 to %d samples, and this has %d", MaxSamples, n)
	}
	s := &Sampling{model: m, engine: varcalc.New(m), threads: max(opts.Threads, 1)}
	s.layout, s.places = layout.distinct()
	for _, sample := range s.layout.Samples {
		s.supports = append(s.supports, sample.support())
	}
	err := parallel.Ordered(s.threads, len(s.supports), s.fillRow, func(i int, r *row) error {
		s.mean, s.worst = plus(s.mean, s.layout.Weights[i], r.sum), max(s.worst, r.worst)
		if len(s.supports) <= MaxKriged {
			s.between, r.gammas = append(s.between, r.gammas), nil
		}
		if opts.Progress != nil {
			opts.Progress(i + 1)
		}
		return nil
	})
	return s, err
}

// row holds the mean variograms of a sample with itself and with those before it.
type row struct {
	gammas []float64
	sum    varcalc.Value // weighted, with the earlier samples counted twice
	worst  float64
}

func (s *Sampling) fillRow(_, i int, r *row) error {
	if cap(r.gammas) <= i {
		r.gammas = make([]float64, 0, i+1)
	}
	*r = row{gammas: r.gammas[:0]}
	for j, other := range s.supports[:i+1] {
		v, err := s.engine.Mean(s.supports[i], other)
		if err != nil {
			return err
		}
		weight := s.layout.Weights[j]
		if j < i {
			weight *= 2
		}
		r.gammas, r.sum, r.worst = append(r.gammas, v.Gamma), plus(r.sum, weight, v), max(r.worst, v.Error)
	}
	return nil
}

func plus(v varcalc.Value, k float64, w varcalc.Value) varcalc.Value {
	return varcalc.Value{Gamma: v.Gamma + k*w.Gamma, Error: v.Error + math.Abs(k)*w.Error}
}

// Extension is the error made in giving a panel V the plain mean of its samples v.
type Extension struct {
	GammaSamples, GammaPanel, GammaCross float64 // γ̄(v, v), γ̄(V, V) and γ̄(v, V)
	Variance                             float64 // 2 γ̄(v, V) - γ̄(v, v) - γ̄(V, V)
	Error                                float64 // a cautious estimate of the error of integration in Variance

	sampling *Sampling
	toPanel  []float64 // by sample
	worst    float64   // the greatest error of a mean variogram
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
		cross, x.toPanel, x.worst = plus(cross, s.layout.Weights[i], *v), append(x.toPanel, v.Gamma), max(x.worst, v.Error)
		return nil
	})
	x.GammaSamples, x.GammaPanel, x.GammaCross = s.mean.Gamma, within.Gamma, cross.Gamma
	x.Variance = x.denoised(2*cross.Gamma - s.mean.Gamma - within.Gamma)
	x.Error = 2*cross.Error + s.mean.Error + within.Error
	return x, err
}

// size is the order of the mean variograms that a variance is the difference of.
func (x *Extension) size() float64 {
	return max(math.Abs(x.GammaSamples), math.Abs(x.GammaPanel), math.Abs(x.GammaCross))
}

// denoised returns 0 for a variance that is nothing but rounding, or that only the error of integration makes negative.
func (x *Extension) denoised(variance float64) float64 {
	if math.Abs(variance) <= roundoff*x.size() || variance < 0 && -variance <= 4*x.worst {
		return 0
	}
	return variance
}

// Dispersion returns γ̄(V, V) - γ̄(v, v), the variance of the grades of supports like v within V.
func Dispersion(m *model.Model, v, V Shape) (float64, error) {
	value, err := varcalc.New(m).Dispersion(v.support(), V.support())
	return value.Gamma, err
}
