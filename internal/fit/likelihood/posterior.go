package likelihood

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/model"
)

// maximum is one normal part of the posterior.
type maximum struct {
	*trial
	share float64
	root  mat.TriDense // of the covariance of the unknowns
}

func newMaxima(trials []*trial) []maximum {
	maxima, evidence, dispersion := make([]maximum, len(trials)), make([]float64, len(trials)), trials[0].dispersion
	for i, t := range trials {
		maxima[i].trial, evidence[i] = t, t.evidence(dispersion)
		_ = maxima[i].root.InverseTri(t.precision(dispersion).RawU()) // the prior keeps it regular
	}
	for i := range maxima {
		maxima[i].share = math.Exp(evidence[i] - floats.LogSumExp(evidence))
	}
	return maxima
}

// draw returns a value of the unknowns from their posterior.
func (r *Result) draw(random *rand.Rand) []float64 {
	m, u := &r.maxima[0], random.Float64()
	for i := range r.maxima {
		if u -= r.maxima[i].share; u < 0 {
			m = &r.maxima[i]
			break
		}
	}
	x := slices.Clone(m.x)
	for j := range x {
		noise := random.NormFloat64()
		for i := range j + 1 {
			x[i] += m.root.At(i, j) * noise
		}
	}
	return x
}

// Draw returns a Gaussian model that the samples could have come from. It is safe for concurrent use.
func (r *Result) Draw(random *rand.Rand) model.Model { return r.maxima[0].form.model(r.draw(random)) }
