package simulate

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/sample"
)

// Drift is the form of an unknown mean on the Gaussian scale: a constant, a polynomial of the coordinates, and
// multiples of the external variables. One set of coefficients holds throughout a realisation.
type Drift struct {
	dim, degree  int
	centre, unit []float64 // of the coordinates, then of the external variables
}

// NewDrift returns a drift of a degree up to 2, with the samples' external variables.
func NewDrift(dim, degree int, samples *krige.Samples) *Drift {
	low, high := geom.Bounds(samples.Points)
	d := &Drift{dim: dim, degree: degree}
	for k := range dim {
		d.centre, d.unit = append(d.centre, (low[k]+high[k])/2), append(d.unit, cmp.Or(high.Sub(low).Norm(), 1))
	}
	for _, values := range samples.External {
		low, high := floats.Min(values), floats.Max(values)
		d.centre, d.unit = append(d.centre, (low+high)/2), append(d.unit, cmp.Or(high-low, math.Abs(high), 1))
	}
	return d
}

func (d *Drift) count() int {
	return len(d.terms(nil, geom.Vec{}, make([]float64, len(d.centre)-d.dim)))
}

// terms appends the drift's terms at a place.
func (d *Drift) terms(dst []float64, place geom.Vec, external []float64) []float64 {
	dst = append(dst, 1)
	for n, x := range external {
		dst = append(dst, (x-d.centre[d.dim+n])/d.unit[d.dim+n])
	}
	for k := 0; k < d.dim && d.degree > 0; k++ {
		place[k] = (place[k] - d.centre[k]) / d.unit[k]
		dst = append(dst, place[k])
	}
	for k := 0; k < d.dim && d.degree > 1; k++ {
		for l := range k + 1 {
			dst = append(dst, place[k]*place[l])
		}
	}
	return dst
}

// Fit returns a draw of the scores of a plan's one variable in their intervals, and the likeliest drift there.
func (d *Drift) Fit(k *krige.Plan, intervals []sample.Interval) (scores, drift []float64, err error) {
	g, err := newSampler(k, d)
	if err != nil {
		return nil, nil, err
	}
	scores, coefficients := g.draw(intervals, 0, rand.New(rand.NewPCG(1, 1)))
	for i, p := range k.Samples[0].Points {
		drift = append(drift, floats.Dot(coefficients, d.terms(nil, p, k.Samples[0].Target(i).External)))
	}
	return scores, drift, nil
}
