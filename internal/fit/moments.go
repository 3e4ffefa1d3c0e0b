package fit

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// The pairs of a class do not lie on its axis: between drillholes they lie where the holes allow, and across a thin
// ellipsoid a few degrees change the reduced lag severalfold. Given the moments M = mean(h hᵀ), the mean squared reduced
// lag is exactly trace(A M) for any ellipsoid A, and a structure is evaluated at its root.

// monomials returns the mean monomials of the point's separations, in a frame.
func (p Point) monomials(frame geom.Mat) form {
	if p.Moments == (geom.Mat{}) {
		return monomials(frame.Apply(p.lag()))
	}
	term := func(i, j int) float64 { return frame[i].Dot(p.Moments.Apply(frame[j])) }
	return form{term(0, 0), term(1, 1), term(2, 2), 2 * term(0, 1), 2 * term(0, 2), 2 * term(1, 2)}
}

// MomentsAgree reports whether the moments can be those of a class of distance with the point's mean.
func (p Point) MomentsAgree() bool {
	const slack, widest = 1e-3, 10
	m := p.Moments
	trace, square := m[0][0]+m[1][1]+m[2][2], p.Distance*p.Distance
	for i := range m {
		j := (i + 1) % 3
		if m[i][i] < 0 || m[i][j]*m[i][j] > m[i][i]*m[j][j]+slack*trace*trace {
			return false
		}
	}
	return trace >= (1-slack)*square && trace <= widest*square
}

// reduced returns the root mean square of the point's lags, in units of a structure's scales.
func (p Point) reduced(s model.Structure) float64 {
	metric := s.Scale.Metric()
	if p.Moments == (geom.Mat{}) {
		return metric.Apply(p.lag()).Norm()
	}
	m := p.monomials(metric)
	return math.Sqrt(max(0, m[0]+m[1]+m[2]))
}

// shapeValue returns what a structure of unit sill expects of the point.
func (p Point) shapeValue(s model.Structure) float64 {
	return s.Shape.Gamma(p.reduced(s)) + p.regularisation(s, mineFrame)
}

// value returns what a model expects of the point.
func (p Point) value(m *model.Model) float64 {
	gamma := m.Nugget
	for _, s := range m.Structures {
		gamma += s.Sill * p.shapeValue(s)
	}
	return gamma
}
