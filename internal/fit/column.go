package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// form holds the six terms of a symmetric 3 by 3 matrix, as coefficients of xx, yy, zz, xy, xz and yz.
// The squared reduced lag is the sum of their products with a lag's monomials.
type form [6]float64

func monomials(h geom.Vec) form {
	return form{h[0] * h[0], h[1] * h[1], h[2] * h[2], 2 * h[0] * h[1], 2 * h[0] * h[2], 2 * h[1] * h[2]}
}

func formOf(e geom.Ellipsoid) form {
	metric := e.Metric()
	m := metric.Transpose()
	return form{m[0].Dot(m[0]), m[1].Dot(m[1]), m[2].Dot(m[2]), m[0].Dot(m[1]), m[0].Dot(m[2]), m[1].Dot(m[2])}
}

func (f *form) dot(g *form) float64 {
	return f[0]*g[0] + f[1]*g[1] + f[2]*g[2] + f[3]*g[3] + f[4]*g[4] + f[5]*g[5]
}

// meanMonomials returns the mean monomials of a point's separations, in a frame.
func meanMonomials(p Point, frame geom.Mat) form {
	if !p.HasMoments() {
		return monomials(frame.Apply(p.Separation()))
	}
	term := func(i, j int) float64 { return frame[i].Dot(p.Moments.Apply(frame[j])) }
	return form{term(0, 0), term(1, 1), term(2, 2), 2 * term(0, 1), 2 * term(0, 2), 2 * term(1, 2)}
}

// reducedLag returns the root mean square of a point's lags, in units of a structure's scales.
func reducedLag(p Point, s model.Structure) float64 {
	metric := s.Scale.Metric()
	if !p.HasMoments() {
		return metric.Apply(p.Separation()).Norm()
	}
	m := meanMonomials(p, metric)
	return math.Sqrt(max(0, m[0]+m[1]+m[2]))
}

// column fills out with the weighted values of structure i at the lags, for a unit sill.
func (p *problem) column(i int, x, out []float64) {
	c := p.curve(i, x)
	f := formOf(p.scales(i, x, c))
	for n := range p.lags {
		out[n] = p.weights[n] * c.gamma(math.Sqrt(max(0, f.dot(&p.lags[n]))))
	}
	if p.regulariser != nil {
		p.regularise(i, c, &f, out)
	}
}

// difference is the step of the numerical derivatives.
const difference = 1e-7

// differentiate fills slopes with the derivatives of the weighted model by each unknown, at constant sills.
// Lengths and angles act only through the squared reduced lag, so one derivative by that serves them all.
func (p *problem) differentiate(t *trial, shapes bool, slopes [][]float64, scratch []float64) {
	for _, slope := range slopes {
		clear(slope)
	}
	if p.regulariser != nil {
		p.differentiateColumns(t, shapes, slopes, scratch)
		return
	}
	x := slices.Clone(t.x)
	for i := range p.parts {
		column, factor := t.columns[i+1], t.sills[i+1]/difference
		if factor == 0 {
			continue
		}
		c := p.curve(i, x)
		f := formOf(p.scales(i, x, c))
		for n := range p.lags {
			scratch[n] = 0
			if square := f.dot(&p.lags[n]); square > 0 {
				further := math.Sqrt(square * (1 + difference))
				scratch[n] = (p.weights[n]*c.gamma(further) - column[n]) / (square * difference)
			}
		}
		for _, j := range p.parts[i].unknowns { // shape parameters come last, and may reuse the scratch
			x[j] += difference
			if p.unknowns[j].kind != shapeUnknown {
				change := formOf(p.scales(i, x, c))
				floats.Sub(change[:], f[:])
				for n := range p.lags {
					slopes[j][n] += factor * scratch[n] * change.dot(&p.lags[n])
				}
			} else if shapes {
				p.column(i, x, scratch)
				floats.Sub(scratch, column)
				floats.AddScaled(slopes[j], factor, scratch)
			}
			x[j] = t.x[j]
		}
	}
}
