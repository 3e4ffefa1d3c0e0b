package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// shapeLevels is how many values of a shape parameter the starts try. The finalists then leave them.
const shapeLevels = 5

// curve is a shape made ready to evaluate.
type curve struct {
	gamma          func(r float64) float64
	rangeOverScale float64
}

func (u unknown) level(i int) float64 {
	return u.low + (u.high-u.low)*(float64(i)+0.5)/shapeLevels
}

// tabulate prepares the shapes that the starts will meet.
func (p *problem) tabulate() {
	p.tables = map[model.Shape]curve{}
	x := p.middle()
	for i := range p.parts {
		for level := range shapeLevels {
			for j, u := range p.unknowns {
				if u.kind == shapeUnknown {
					x[j] = u.level(level)
				}
			}
			if shape := p.parts[i].shapeAt(x); p.tables[shape].gamma == nil {
				p.tables[shape] = curve{model.Fast(shape), model.RangeOverScale(shape)}
			}
		}
	}
}

func (s slot) positive(x []float64) float64 {
	if s.index < 0 {
		return s.value
	}
	return math.Exp(x[s.index])
}

func (pt *part) shapeAt(x []float64) model.Shape {
	values := make([]float64, len(pt.shapeSlots))
	for k, s := range pt.shapeSlots {
		values[k] = s.positive(x)
	}
	return pt.family.New(values)
}

// steep reports whether the frame's normal is nearer to vertical than the normal of a plane dipping at 60°.
func (p *problem) steep() bool { return math.Abs(p.frame[2][2]) > 0.5 }

// ellipsoid returns the ranges of structure i, or its scales if it goes by them, and its angles in the frame.
// A second length that is not determined follows the first. A third follows the shorter of those two, as suits
// a vertical range, unless it lies nearly level.
func (p *problem) ellipsoid(i int, x []float64) geom.Ellipsoid {
	pt := &p.parts[i]
	var e geom.Ellipsoid
	for k, s := range pt.lengthSlots {
		switch {
		case s.index != tied:
			e.Radii[k] = s.positive(x)
		case k == 1 || p.axes < 3:
			e.Radii[k] = e.Radii[k-1]
		case p.steep():
			e.Radii[k] = min(e.Radii[0], e.Radii[1])
		default:
			e.Radii[k] = max(e.Radii[0], e.Radii[1])
		}
	}
	for k, s := range pt.angleSlots {
		if e.Angles[k] = s.value; s.index >= 0 {
			e.Angles[k] = x[s.index] * 180 / math.Pi
		}
	}
	return e
}

// curve returns the shape of structure i, from its table if it has one.
func (p *problem) curve(i int, x []float64) curve {
	shape := p.parts[i].shapeAt(x)
	if c, ok := p.tables[shape]; ok {
		return c
	}
	return curve{shape.Gamma, model.RangeOverScale(shape)}
}

// scales is ellipsoid, with ranges converted to the scales of a curve.
func (p *problem) scales(i int, x []float64, c curve) geom.Ellipsoid {
	e := p.ellipsoid(i, x)
	if !p.parts[i].byScale {
		e.Radii = e.Radii.Scale(1 / c.rangeOverScale)
	}
	return e
}

// structure returns structure i in the frame, with no sill, and with its ellipsoid in the place of its scales.
func (p *problem) structure(i int, x []float64) model.Structure {
	return model.Structure{Shape: p.parts[i].shapeAt(x), Scale: p.ellipsoid(i, x), Axes: p.axes}
}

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
	if b := p.regulariser; b != nil {
		within := applyRule(b.within, c, &f)
		for n := range out {
			out[n] += p.weights[n] * (applyRule(b.between[n], c, &f) - within + b.missed[i][n])
		}
	}
}

// difference is the step of the numerical derivatives.
const difference = 1e-7

// differentiate fills slopes with the derivatives of the weighted model by each unknown, at constant sills.
// Without a support, lengths and angles act only through the squared reduced lag, so one derivative by that serves all.
func (p *problem) differentiate(t *trial, shapes bool, slopes [][]float64, scratch []float64) {
	for _, slope := range slopes {
		clear(slope)
	}
	x, punctual := slices.Clone(t.x), p.regulariser == nil
	for i := range p.parts {
		column, factor := t.columns[i+1], t.sills[i+1]/difference
		if factor == 0 {
			continue
		}
		c := p.curve(i, x)
		f := formOf(p.scales(i, x, c))
		for n := 0; punctual && n < len(p.lags); n++ {
			scratch[n] = 0
			if square := f.dot(&p.lags[n]); square > 0 {
				further := math.Sqrt(square * (1 + difference))
				scratch[n] = (p.weights[n]*c.gamma(further) - column[n]) / (square * difference)
			}
		}
		for _, j := range p.parts[i].unknowns { // shape parameters come last, and may reuse the scratch
			x[j] += difference
			if geometric := p.unknowns[j].kind != shapeUnknown; geometric && punctual {
				change := formOf(p.scales(i, x, c))
				floats.Sub(change[:], f[:])
				for n := range p.lags {
					slopes[j][n] += factor * scratch[n] * change.dot(&p.lags[n])
				}
			} else if geometric || shapes {
				p.column(i, x, scratch)
				floats.Sub(scratch, column)
				floats.AddScaled(slopes[j], factor, scratch)
			}
			x[j] = t.x[j]
		}
	}
}
