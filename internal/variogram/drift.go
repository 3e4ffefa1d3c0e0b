package variogram

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/sample"
)

// removeDrift replaces values by their residuals from the least-squares drift, and returns the share of the variance
// that the drift took.
func (o Options) removeDrift(values []float64, points []geom.Vec) (explained float64, err error) {
	var rows []int
	for i, x := range values {
		if !math.IsNaN(x) {
			rows = append(rows, i)
		}
	}
	var terms [][]float64
	if o.Drift > 0 {
		terms = linearBasis(sample.Pick(points, rows))
	}
	for a, linear := 0, len(terms); o.Drift > 1 && a < linear; a++ {
		for b := a; b < linear; b++ {
			terms = append(terms, floats.MulTo(make([]float64, len(rows)), terms[a], terms[b]))
		}
	}
	for _, c := range o.External {
		terms = append(terms, lessFirst(sample.Pick(c.Values, rows)))
	}
	basis := centredBasis(terms)
	if len(rows) <= 1+len(basis) {
		return 0, errors.New("there are too few samples to leave residuals from that drift")
	}
	residuals := lessFirst(sample.Pick(values, rows))
	floats.AddConst(-stat.Mean(residuals, nil), residuals)
	before := floats.Dot(residuals, residuals)
	for _, unit := range basis {
		floats.AddScaled(residuals, -floats.Dot(unit, residuals), unit)
	}
	for n, i := range rows {
		values[i] = residuals[n]
	}
	return (before - floats.Dot(residuals, residuals)) / cmp.Or(before, 1), nil
}

// lessFirst subtracts a column's first value from it. That keeps the digits of mine coordinates, and makes a constant
// column exactly 0.
func lessFirst(column []float64) []float64 {
	if len(column) > 0 {
		floats.AddConst(-column[0], column)
	}
	return column
}

// linearBasis is the centredBasis of x, y and z.
func linearBasis(points []geom.Vec) [][]float64 {
	var x, y, z []float64
	for _, p := range points {
		x, y, z = append(x, p[0]), append(y, p[1]), append(z, p[2])
	}
	return centredBasis([][]float64{lessFirst(x), lessFirst(y), lessFirst(z)})
}

// centredBasis returns an orthonormal basis of what some columns add to a constant one. It overwrites them.
func centredBasis(columns [][]float64) (basis [][]float64) {
	const dependent = 1e-7 // the share of a column under which what is new in it counts as rounding
	columns = slices.DeleteFunc(columns, func(column []float64) bool { return floats.Norm(column, 2) == 0 })
	if len(columns) == 0 {
		return nil
	}
	design := mat.NewDense(len(columns[0]), len(columns), nil)
	for k, column := range columns {
		floats.Scale(1/floats.Norm(column, 2), column)
		floats.AddConst(-stat.Mean(column, nil), column)
		design.SetCol(k, column)
	}
	var svd mat.SVD
	var u mat.Dense
	if !svd.Factorize(design, mat.SVDThinU) {
		return nil
	}
	svd.UTo(&u)
	for k, value := range svd.Values(nil) {
		if value > dependent {
			basis = append(basis, mat.Col(nil, k, &u))
		}
	}
	return basis
}

// driftTest compares the samples' least-squares gradient with those that a model with no drift gives by chance.
type driftTest struct {
	chiSquare float64
	degrees   int     // the dimensions that the samples span
	p         float64 // the chance of a gradient at least as marked; NaN if there is no test
}

// testDrift tests the gradient, given the samples' linearBasis and its lowerProducts.
func (f *field) testDrift(slopes, halves [][]float64) driftTest {
	test := driftTest{degrees: len(slopes), p: math.NaN()}
	if len(slopes) == 0 {
		return test
	}
	covariance, seen := mat.NewSymDense(len(slopes), nil), mat.NewVecDense(len(slopes), nil)
	for a, slope := range slopes {
		seen.SetVec(a, floats.Dot(slope, f.values))
		for b := range a + 1 {
			covariance.SetSym(a, b, -floats.Dot(slope, halves[b])-floats.Dot(slopes[b], halves[a]))
		}
	}
	var factor mat.Cholesky
	var solved mat.VecDense
	if factor.Factorize(covariance) && factor.SolveVecTo(&solved, seen) == nil {
		test.chiSquare = max(0, mat.Dot(seen, &solved))
		test.p = mathext.GammaIncRegComp(float64(test.degrees)/2, test.chiSquare/2)
	}
	return test
}

// lowerProducts multiplies each column by the lower triangle of the matrix of gamma between the samples.
func (f *field) lowerProducts(columns [][]float64, threads int) [][]float64 {
	const block = 16 // rows that share a pass over a column
	n := len(f.points)
	products := make([][]float64, len(columns))
	for k := range products {
		products[k] = make([]float64, n)
	}
	spaces := make([][]float64, threads)
	parallel.For(len(spaces), (n+block-1)/block, func(worker, job int) {
		if spaces[worker] == nil {
			spaces[worker] = make([]float64, block*n)
		}
		first, end := job*block, min(n, (job+1)*block)
		row := func(i int) []float64 { return spaces[worker][(i-first)*n:][:i] }
		for i := first; i < end; i++ {
			for j, gammas := 0, row(i); j < i; j++ {
				gammas[j] = f.gamma(i, j)
			}
		}
		for k, column := range columns {
			for i := first; i < end; i++ {
				products[k][i] = floats.Dot(row(i), column[:i])
			}
		}
	})
	return products
}
