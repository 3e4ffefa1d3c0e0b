package variogram

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"geostat/internal/numeric/parallel"
)

// DriftTest weighs the least-squares gradient of all the samples against the gradients that a model with no drift gives by chance.
type DriftTest struct {
	ChiSquare float64
	Degrees   int     // the dimensions that the samples span
	P         float64 // the chance of a gradient at least as marked; NaN if there is no test
}

// driftVariances returns the variance, -Σ Σ λ λ' gamma, of each list of weights λ that add up to 0, and tests the gradient.
func (f *field) driftVariances(weights [][]float64, threads int) ([]float64, DriftTest) {
	n := len(f.points)
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	span := orthonormal{}
	span.extend(constant(n), 0)
	span.extendByCoordinates(f.points, rows)
	slopes := span[min(1, len(span)):]
	all := slices.Concat(slopes, weights)
	halves := f.lowerProducts(all, threads)
	variances := make([]float64, len(weights))
	for k, w := range weights {
		variances[k] = -2 * floats.Dot(w, halves[len(slopes)+k])
	}
	test := DriftTest{Degrees: len(slopes), P: math.NaN()}
	if len(slopes) == 0 {
		return variances, test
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
		test.ChiSquare = max(0, mat.Dot(seen, &solved))
		test.P = mathext.GammaIncRegComp(float64(test.Degrees)/2, test.ChiSquare/2)
	}
	return variances, test
}

// lowerProducts multiplies each column by the lower triangle of the matrix of gamma between the samples.
func (f *field) lowerProducts(columns [][]float64, threads int) [][]float64 {
	const block = 16 // rows that share a pass over a column
	n := len(f.points)
	products := make([][]float64, len(columns))
	for k := range products {
		products[k] = make([]float64, n)
	}
	spaces := make([][]float64, max(1, threads))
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
