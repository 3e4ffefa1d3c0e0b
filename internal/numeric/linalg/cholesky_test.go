package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestSolutionsSatisfyTheSystem(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	var c Cholesky
	for _, n := range []int{141, 1, 2, 7, 8, 9, 31, 64, 65} {
		a := mat.NewSymDense(n, nil)
		c.Reset(n)
		for i := range n {
			for j := i; j < n; j++ {
				if a.SetSym(i, j, rng.Float64()-0.5); i == j {
					a.SetSym(i, j, float64(n))
				}
				*c.At(i, j) = a.At(i, j)
			}
		}
		if !c.Factor(3) {
			t.Fatalf("order %d: a diagonally dominant matrix was refused", n)
		}
		c.PrepareMany(2)
		wants, solutions := make([][]float64, 11), make([][]float64, 11)
		for r := range wants {
			wants[r], solutions[r] = make([]float64, n), make([]float64, c.Strips()*width)
			for i := range n {
				wants[r][i] = rng.NormFloat64()
			}
			mat.NewVecDense(n, solutions[r][:n]).MulVec(a, mat.NewVecDense(n, wants[r]))
		}
		c.Solve(solutions[0])
		c.SolveMany(solutions[1:], nil)
		for r, want := range wants {
			if !slices.EqualFunc(solutions[r][:n], want, func(x, y float64) bool { return math.Abs(x-y) < 1e-13 }) {
				t.Fatalf("order %d, right-hand side %d: got %v, want %v", n, r, solutions[r], want)
			}
		}
	}
}

func TestAnIndefiniteMatrixIsRefused(t *testing.T) {
	var c Cholesky
	c.Reset(2)
	*c.At(0, 0), *c.At(0, 1), *c.At(1, 1) = 1, 2, 1
	if c.Factor(1) {
		t.Error("factored")
	}
}

func BenchmarkFactorAndSolve(b *testing.B) {
	for _, n := range []int{32, 1000} {
		a, side := mat.NewSymDense(n, nil), make([]float64, n)
		for i := range n {
			for j := range i + 1 {
				a.SetSym(i, j, 1/float64(1+i-j))
			}
		}
		b.Run(fmt.Sprint("linalg/", n), func(b *testing.B) {
			var c Cholesky
			for b.Loop() {
				c.Reset(n)
				for i := range n {
					for j := range i + 1 {
						*c.At(i, j) = a.At(i, j)
					}
				}
				c.Factor(1)
				c.Solve(side)
			}
		})
		b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
			var c mat.Cholesky
			for x := mat.NewVecDense(n, side); b.Loop(); {
				if !c.Factorize(a) || c.SolveVecTo(x, x) != nil {
					b.Fatal("the matrix was refused")
				}
			}
		})
	}
}

// BenchmarkSolveMany has a factor that is too large for the nearer caches, as that of a unique neighbourhood is.
func BenchmarkSolveMany(b *testing.B) {
	const n = 2000
	var c Cholesky
	c.Reset(n)
	for i := range n {
		*c.At(i, i) = 1
	}
	c.Factor(1)
	c.PrepareMany(1)
	sides := slices.Collect(slices.Chunk(slices.Repeat([]float64{1}, 48*n), n))
	for scratch := c.SolveMany(sides, nil); b.Loop(); {
		c.SolveMany(sides, scratch)
	}
}
