package variogram

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
)

// RemoveDrift replaces values by their residuals from the least-squares drift: a polynomial of the coordinates, of degree
// 0 to 2, plus a multiple of each external variable. A value that lacks one of those becomes NaN. It returns the share of
// the variance that the drift took.
func RemoveDrift(values []float64, points []geom.Vec, degree int, external [][]float64) (explained float64, err error) {
	var rows []int
	for i := range values {
		for _, column := range external {
			if math.IsNaN(column[i]) {
				values[i] = math.NaN()
			}
		}
		if !math.IsNaN(values[i]) {
			rows = append(rows, i)
		}
	}
	gather := func(at func(i int) float64) []float64 {
		column := make([]float64, len(rows))
		for n, i := range rows {
			column[n] = at(i) - at(rows[0]) // keeps the digits of mine coordinates
		}
		return column
	}
	var span orthonormal
	span.extend(constant(len(rows)), 0)
	residuals := gather(func(i int) float64 { return values[i] })
	span.remove(residuals)
	before := floats.Dot(residuals, residuals)
	if degree > 0 {
		span.extendByCoordinates(points, rows)
	}
	for a, linear := 1, len(span); degree > 1 && a < linear; a++ {
		for b := a; b < linear; b++ {
			span.extendRelative(floats.MulTo(make([]float64, len(rows)), span[a], span[b]))
		}
	}
	for _, column := range external {
		span.extendRelative(gather(func(i int) float64 { return column[i] }))
	}
	if len(rows) <= len(span) {
		return 0, errors.New("there are too few samples to leave residuals from that drift")
	}
	span.remove(residuals)
	for n, i := range rows {
		values[i] = residuals[n]
	}
	if before == 0 {
		return 0, nil
	}
	return 1 - floats.Dot(residuals, residuals)/before, nil
}

// dependent is the share of a term under which what is new in it counts as rounding.
const dependent = 1e-7

// orthonormal is a basis of functions of the samples.
type orthonormal [][]float64

func constant(n int) []float64 {
	ones := make([]float64, n)
	floats.AddConst(1, ones)
	return ones
}

// remove takes out of a column its projection on the basis. The second pass takes out the rounding of the first.
func (o *orthonormal) remove(column []float64) {
	for range 2 {
		for _, unit := range *o {
			floats.AddScaled(column, -floats.Dot(unit, column), unit)
		}
	}
}

// extend adds what is new in a column, if its norm is over least.
func (o *orthonormal) extend(column []float64, least float64) {
	o.remove(column)
	if norm := floats.Norm(column, 2); norm > least {
		floats.Scale(1/norm, column)
		*o = append(*o, column)
	}
}

func (o *orthonormal) extendRelative(column []float64) {
	o.extend(column, dependent*floats.Norm(column, 2))
}

// extendByCoordinates adds x, y and z at some of the points, or as many of them as those points span.
func (o *orthonormal) extendByCoordinates(points []geom.Vec, rows []int) {
	for axis := range 3 {
		column := make([]float64, len(rows))
		for n, i := range rows {
			column[n] = points[i][axis] - points[rows[0]][axis]
		}
		o.extendRelative(column)
	}
}
