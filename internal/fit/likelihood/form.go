package likelihood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// The standard deviations of the prior.
const (
	oddsSpread  = 2   // of the logarithm of a sill over the nugget
	sizeSpread  = 1.5 // of that of the mean range
	shapeSpread = 0.6 // of that of a range over the mean one
	ownSpread   = 0.4 // of the same, between one structure and the first

	leastNugget = 1e-3 // keeps the covariances definite, tabulated as they are
)

// shapeBasis is an orthonormal basis of the symmetric matrices of trace 0. The first two lie in the plan.
var shapeBasis = func() []geom.Mat {
	const a = math.Sqrt2 / 2
	b := 1 / math.Sqrt(6)
	return []geom.Mat{
		{{a}, {0, -a}}, {{0, a}, {a}},
		{{b}, {0, b}, {0, 0, -2 * b}}, {{0, 0, a}, {}, {a}}, {{}, {0, 0, a}, {0, a}},
	}
}()

// kind is a type of structure, with its correlation by the lag over the range.
type kind struct {
	shape       model.Shape
	correlation *curve
}

func newKind(shape model.Shape) kind {
	const reach = 4 // ranges
	scale := model.RangeOverScale(shape)
	end := shape.Gamma(reach * scale)
	return kind{shape, newCurve(func(r float64) float64 { return 1 - shape.Gamma(r*scale)/end }, reach, 2048)}
}

// form says what the unknowns of a model mean. First come those of the shape of the ellipsoid. Each structure then has
// the logarithms of its sill over the nugget and of its mean range. Those after the first also have the power to which
// they raise the first one's ratios, less 1, or with separate angles their own change to its shape.
type form struct {
	kinds    []kind
	axes     int // 1 for a sphere
	separate bool
	size     float64 // the logarithm of the mean range that the prior expects
}

// shapes returns the number of unknowns in the shape of an ellipsoid.
func (f *form) shapes() int { return f.axes*(f.axes+1)/2 - 1 }

// extras returns the number of unknowns by which structure k departs from the first one's shape.
func (f *form) extras(k int) int {
	if k == 0 {
		return 0
	} else if f.separate {
		return f.shapes()
	}
	return min(f.shapes(), 1)
}

// prior returns the mean and the standard deviation of each unknown.
func (f *form) prior() (means, spreads []float64) {
	means, spreads = make([]float64, f.shapes()), slices.Repeat([]float64{shapeSpread}, f.shapes())
	for k := range f.kinds {
		means = append(append(means, 1, f.size), make([]float64, f.extras(k))...)
		spreads = append(append(spreads, oddsSpread, sizeSpread), slices.Repeat([]float64{ownSpread}, f.extras(k))...)
	}
	return means, spreads
}

// part is a structure, with its axes in order of decreasing range.
type part struct {
	sill   float64
	ranges geom.Vec
	axes   geom.Mat
}

func (f *form) parts(x []float64) (parts []part) {
	common, x, total := x[:f.shapes()], x[f.shapes():], 1.0
	for k := range f.kinds {
		shape, extras := slices.Clone(common), x[2:2+f.extras(k)]
		for i := range shape {
			if k > 0 && f.separate {
				shape[i] += extras[i]
			} else if k > 0 {
				shape[i] *= 1 + extras[0]
			}
		}
		p := newPart(x[1], shape, f.axes)
		p.sill = math.Exp(x[0])
		parts, total, x = append(parts, p), total+p.sill, x[2+len(extras):]
	}
	for k := range parts {
		parts[k].sill *= (1 - leastNugget) / total
	}
	return parts
}

// newPart takes the exponential of a matrix. The ranges beyond the given axes repeat the last.
func newPart(size float64, shape []float64, axes int) part {
	logarithm := mat.NewSymDense(axes, nil)
	for i := range axes {
		for j := range i + 1 {
			for b, weight := range shape {
				logarithm.SetSym(i, j, logarithm.At(i, j)+weight*shapeBasis[b][i][j])
			}
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(logarithm, true)
	eigen.VectorsTo(&vectors)
	p, values := part{axes: geom.Mat{{1}, {0, 1}, {0, 0, 1}}}, eigen.Values(nil)
	for k := range 3 {
		p.ranges[k] = math.Exp(size + values[max(0, axes-1-k)])
		if k < axes {
			mat.Col(p.axes[k][:axes], axes-1-k, &vectors)
		}
	}
	return p
}

func (p part) metric() (m geom.Mat) {
	for k, axis := range p.axes {
		m[k] = axis.Scale(1 / p.ranges[k])
	}
	return m
}

func (f *form) terms(x []float64) (terms []term) {
	for k, p := range f.parts(x) {
		c := [perTerm]float64{p.sill}
		for _, u := range p.metric() {
			for i, product := range [...]float64{
				u[0] * u[0], u[1] * u[1], u[2] * u[2], 2 * u[0] * u[1], 2 * u[0] * u[2], 2 * u[1] * u[2],
			} {
				c[i+1] += product
			}
		}
		terms = append(terms, term{f.kinds[k].correlation, c})
	}
	return terms
}

// jacobian returns the derivatives of the terms' coefficients, a row for each unknown.
func (f *form) jacobian(x []float64) *mat.Dense {
	const step = 1e-5
	j, x := mat.NewDense(len(x), perTerm*len(f.kinds), nil), slices.Clone(x)
	for i, at := range x {
		for _, sign := range []float64{-1, 1} {
			x[i] = at + sign*step
			for k, t := range f.terms(x) {
				for c, value := range t.coefficients {
					j.RawRowView(i)[k*perTerm+c] += sign * value / (2 * step)
				}
			}
		}
		x[i] = at
	}
	return j
}

// model returns the model of the field, whose sill is 1.
func (f *form) model(x []float64) model.Model {
	m := model.Model{Nugget: 1}
	for k, p := range f.parts(x) {
		shape := f.kinds[k].shape
		s := model.Structure{Shape: shape, Sill: p.sill, Axes: f.axes}
		if s.Scale.Radii = p.ranges.Scale(1 / model.RangeOverScale(shape)); f.axes > 1 {
			s.Scale.Angles = model.AnglesOf(p.axes[0], p.axes[1])
		}
		m.Nugget, m.Structures = m.Nugget-p.sill, append(m.Structures, s)
	}
	return m
}
