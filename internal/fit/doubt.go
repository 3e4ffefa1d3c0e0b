package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/fit/likelihood"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// maxShapeError is the standard error of an ellipsoid's shape, in logarithms, beyond which it is undetermined. On
// synthetic deposits it parts the fans that put the ratios of the ranges out by over 3 from most of the others.
const maxShapeError = 0.7

// reviewAnisotropy warns if the scatter of the points leaves the ellipsoid in doubt. It says nothing if some of the
// ellipsoid was held, or assumed with a warning of its own.
func (r *Result) reviewAnisotropy(axes int) {
	holdsShape := func(h Hold) bool { return !h.isVariance() }
	if axes == 1 || len(r.Model.Structures) == 0 || len(r.Assumed) > 0 ||
		slices.ContainsFunc(r.options.Holds, holdsShape) {
		return
	}
	if r.shapeError(axes) > maxShapeError {
		r.warnings.Warnf(likelihood.Undetermined, "the variograms do not determine the anisotropy: quite other ranges "+
			"and angles fit them as well, so kriging variances and slopes of regression are in doubt")
	}
}

// shapeError returns the standard error of a strain of space that keeps the volume of the largest structure, as the
// root of the sum over its components. It is that of linear least squares in the strain, the size and the sills.
func (r *Result) shapeError(axes int) float64 {
	const step = 0.05
	points, structures, strains := r.Variogram.Points, r.Model.Structures, likelihood.ShapeBasis(axes)
	largest := slices.MaxFunc(structures, func(a, b model.Structure) int { return cmp.Compare(a.Sill, b.Sill) })
	shapes, metric := len(strains), largest.Scale.Metric()
	strains = append(strains, geom.Sphere(1).Metric())
	columns := len(strains) + len(structures) + 1
	if len(points) <= columns {
		return 0 // no scatter is left to judge by
	}
	design := mat.NewDense(len(points), columns, nil)
	for n, p := range points {
		row := design.RawRowView(n)
		moments := p.Moments
		if h := p.Separation(); !p.HasMoments() {
			moments = geom.Mat{h.Scale(h[0]), h.Scale(h[1]), h.Scale(h[2])}
		}
		for k, s := range structures {
			lag := reducedLag(p, s)
			row[len(strains)+k] = s.Shape.Gamma(lag)
			slope := s.Sill * (s.Shape.Gamma(lag*(1+step)) - s.Shape.Gamma(lag*(1-step))) / (2 * step)
			for b, strain := range strains {
				row[b] += slope * stretch(moments, metric, strain)
			}
		}
		row[columns-1] = 1
		floats.Scale(math.Sqrt(p.Weight()), row)
	}
	var normal, inverse mat.Dense
	normal.Mul(design.T(), design)
	for c := range columns { // two unknowns may do the same thing, as a slope and a size do
		normal.Set(c, c, normal.At(c, c)*(1+1e-9)+1e-300)
	}
	_ = inverse.Inverse(&normal) // which complains of the columns' units only
	return math.Sqrt(mat.Trace(inverse.Slice(0, shapes, 0, shapes)) * r.Objective / float64(len(points)-columns))
}

// stretch returns the relative change that a strain makes in the mean reduced lag of some separations.
func stretch(moments, metric, strain geom.Mat) float64 {
	var change, square float64
	for i := range metric {
		for j := range metric {
			change += strain[i][j] * metric[i].Dot(moments.Apply(metric[j]))
		}
		square += metric[i].Dot(moments.Apply(metric[i]))
	}
	return change / square
}
