package likelihood

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
)

// maximum is one normal part of the posterior.
type maximum struct {
	*trial
	share float64
	root  mat.TriDense // of the covariance of the unknowns
}

func newMaxima(trials []*trial) []maximum {
	maxima, evidence := make([]maximum, len(trials)), make([]float64, len(trials))
	for i, t := range trials {
		maxima[i].trial, evidence[i] = t, t.evidence()
		_ = maxima[i].root.InverseTri(t.precision().RawU()) // the prior keeps it regular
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

// Axis is an axis of one of the Gaussian model's structures, with its 90% limits.
type Axis struct {
	Structure           int // from 1
	Name                string
	Direction           geom.Vec // zero for a sphere
	Range, Lower, Upper float64  // along that direction
	Within              float64  // the angle from it, in degrees, within which the axis lies; NaN if it is not fitted
}

const (
	draws      = 400
	confidence = 0.9
)

// measureDoubt sets the limits of the axes, and the doubt of the anisotropy.
func (r *Result) measureDoubt() {
	f, random := r.maxima[0].form, rand.New(rand.NewPCG(1774, 1))
	drawn := make([][]part, draws)
	for i := range drawn {
		drawn[i] = f.parts(r.draw(random))
	}
	quantile := func(k int, share float64, of func(part) float64) float64 {
		values := make([]float64, draws)
		for i, parts := range drawn {
			values[i] = of(parts[k])
		}
		slices.Sort(values)
		return numeric.Quantile(values, share)
	}
	parts := f.parts(r.maxima[0].x)
	order := []int{0, 1, 2}[:len(parts)]
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(volume(parts[a].ranges), volume(parts[b].ranges))
	})
	r.Doubt = math.Inf(1) // that of the best known structure
	for place, k := range order {
		best := parts[k]
		for i, name := range model.AxisNames(f.axes) {
			u := model.Downward(best.axes[i])
			along := func(p part) float64 { return 1 / new(p.metric()).Apply(u).Norm() }
			a := Axis{Structure: place + 1, Name: name, Range: best.ranges[i], Within: math.NaN()}
			a.Lower, a.Upper = quantile(k, (1-confidence)/2, along), quantile(k, (1+confidence)/2, along)
			if f.axes > 1 {
				a.Direction = u
			}
			if f.axes > 1 && f.held == nil {
				a.Within = quantile(k, confidence, func(p part) float64 {
					return math.Acos(min(1, math.Abs(p.axes[i].Dot(u)))) * 180 / math.Pi
				})
			}
			r.Axes = append(r.Axes, a)
		}
		r.Doubt = min(r.Doubt, quantile(k, confidence, func(p part) float64 { return best.distortion(p, f.axes) }))
	}
}

// distortion returns the greatest factor by which two parts differ in the ratio of their ranges along two directions.
func (p part) distortion(other part, axes int) float64 {
	metric, image := other.metric(), mat.NewDense(axes, 3, nil)
	for k := range axes {
		row := metric.Apply(p.axes[k].Scale(p.ranges[k]))
		image.SetRow(k, row[:])
	}
	var svd mat.SVD
	svd.Factorize(image, mat.SVDNone)
	return svd.Cond()
}
