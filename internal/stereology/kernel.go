package stereology

import (
	"gonum.org/v1/gonum/mat"

	"geostat/internal/numeric/quadrature"
)

// A kernel gives what one object of a true size adds to an observation at x. It is smooth in the size, but for a step
// or a square root where the size is x.
type kernel func(x, size float64) float64

const kernelNodes = 16

// matrix returns the mean of the kernel at each x (a row) over each cell of sizes (a column).
func (k kernel) matrix(xs, edges []float64) *mat.Dense {
	// The substitution s² (3 - 2s) is flat at both ends, which takes away a square root there.
	integral := func(x, a, b float64) float64 {
		mapped := func(s float64) float64 { return 6 * s * (1 - s) * k(x, a+(b-a)*s*s*(3-2*s)) }
		return (b - a) * quadrature.MeanOver(mapped, 0, 1, quadrature.GaussRules()[kernelNodes])
	}
	m := mat.NewDense(len(xs), len(edges)-1, nil)
	m.Apply(func(i, j int, _ float64) float64 {
		x, a, b := xs[i], edges[j], edges[j+1]
		if a < x && x < b {
			return (integral(x, a, x) + integral(x, x, b)) / (b - a)
		}
		return integral(x, a, b) / (b - a)
	}, m)
	return m
}

// binned reads the kernel as a number of observations of x or more, and returns the number in each bin.
func (k kernel) binned(bins, edges []float64) *mat.Dense {
	above := k.matrix(bins, edges)
	m := mat.NewDense(len(bins)-1, len(edges)-1, nil)
	m.Apply(func(i, j int, _ float64) float64 { return max(0, above.At(i, j)-above.At(i+1, j)) }, m)
	return m
}

// apply returns the observation at each x that a population gives.
func (k kernel) apply(xs []float64, p Population) []float64 {
	var sums mat.VecDense
	sums.MulVec(k.matrix(xs, p.Edges), mat.NewVecDense(len(p.Numbers), p.Numbers))
	return sums.RawVector().Data
}
