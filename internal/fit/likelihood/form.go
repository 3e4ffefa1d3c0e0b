package likelihood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// The standard deviations of the prior.
const (
	oddsSpread  = 2   // of the logarithm of a sill over the nugget
	sizeSpread  = 1.5 // of that of the mean range
	shapeSpread = 0.6 // of that of a range over the mean one

	kinship = 0.5 // the correlation, in the prior, between the first structure's shape and another's

	leastNugget = 1e-3 // keeps the covariances definite, tabulated as they are
)

// ShapeBasis returns an orthonormal basis of the symmetric matrices of trace 0, in the plan or in space: of the strains
// that keep an area or a volume.
func ShapeBasis(axes int) []geom.Mat {
	a, b := math.Sqrt2/2, 1/math.Sqrt(6)
	return []geom.Mat{
		{{a}, {0, -a}}, {{0, a}, {a}},
		{{b}, {0, b}, {0, 0, -2 * b}}, {{0, 0, a}, {}, {a}}, {{}, {0, 0, a}, {0, a}},
	}[:axes*(axes+1)/2-1]
}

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

// form says what the unknowns of a model mean. Each structure has the logarithms of its sill over the nugget and of its
// mean range, and then the shape of its ellipsoid, which after the first adds to kinship times the first's.
type form struct {
	kinds []kind
	axes  int          // 1 for a sphere
	held  *geom.Angles // if the axes are held; a shape then has no terms off the diagonal
	size  float64      // the logarithm of the mean range that the prior expects
}

// The places of a structure's unknowns.
const (
	oddsAt = iota
	sizeAt
	shapeAt
)

// each returns the number of unknowns in a structure.
func (f *form) each() int { return shapeAt + len(f.basis()) }

// basis returns the matrices of which a shape is the weighted sum.
func (f *form) basis() []geom.Mat {
	basis := ShapeBasis(f.axes)
	if f.held != nil {
		basis = slices.DeleteFunc(basis, func(m geom.Mat) bool { return m[0][0] == 0 })
	}
	return basis
}

// prior returns the mean and the standard deviation of each unknown.
func (f *form) prior() (means, spreads []float64) {
	shapes, spread := f.each()-shapeAt, shapeSpread
	for range f.kinds {
		means = append(append(means, 1, f.size), make([]float64, shapes)...)
		spreads = append(append(spreads, oddsSpread, sizeSpread), slices.Repeat([]float64{spread}, shapes)...)
		spread = shapeSpread * math.Sqrt(1-kinship*kinship)
	}
	return means, spreads
}

// part is a structure, with its axes in order of decreasing range unless they are held.
type part struct {
	sill   float64
	ranges geom.Vec
	axes   geom.Mat
}

func (f *form) parts(x []float64) (parts []part) {
	total := 1.0
	for own := range slices.Chunk(x, f.each()) {
		shape := slices.Clone(own[shapeAt:])
		if len(parts) > 0 {
			floats.AddScaled(shape, kinship, x[shapeAt:f.each()])
		}
		p := f.part(own[sizeAt], shape)
		p.sill = math.Exp(own[oddsAt])
		parts, total = append(parts, p), total+p.sill
	}
	for k := range parts {
		parts[k].sill *= (1 - leastNugget) / total
	}
	return parts
}

// part takes the exponential of a matrix. The ranges beyond the form's axes repeat the last.
func (f *form) part(size float64, shape []float64) part {
	axes, basis := f.axes, f.basis()
	logarithm := mat.NewSymDense(axes, nil)
	for i := range axes {
		for j := range i + 1 {
			for b, weight := range shape {
				logarithm.SetSym(i, j, logarithm.At(i, j)+weight*basis[b][i][j])
			}
		}
	}
	if f.held != nil {
		p := part{axes: f.held.Axes()}
		for k := range p.ranges {
			p.ranges[k] = math.Exp(size + logarithm.At(min(k, axes-1), min(k, axes-1)))
		}
		return p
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
		if s.Scale.Radii = p.ranges.Scale(1 / model.RangeOverScale(shape)); f.held != nil {
			s.Scale.Angles = *f.held
		} else if f.axes > 1 {
			s.Scale.Angles = model.AnglesOf(p.axes[0], p.axes[1])
		}
		m.Nugget, m.Structures = m.Nugget-p.sill, append(m.Structures, s)
	}
	return m
}
