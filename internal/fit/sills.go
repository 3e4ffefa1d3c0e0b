package fit

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// trial is a vector of unknowns with the best sills for it.
type trial struct {
	x         []float64
	columns   [][]float64 // the weighted nugget, then the structures, for unit sills
	sills     []float64   // in the same order
	residuals []float64
	squares   float64 // their sum of squares
	cost      float64 // that, plus the pull toward round ellipsoids
}

func (p *problem) newTrial(x []float64) *trial {
	columns := append([][]float64{p.weights}, zeros(len(p.parts), len(p.lags))...)
	return &trial{x: slices.Clone(x), columns: columns, residuals: make([]float64, len(p.lags))}
}

// zeros returns n vectors of one length.
func zeros(n, length int) [][]float64 {
	vectors := make([][]float64, n)
	for i := range vectors {
		vectors[i] = make([]float64, length)
	}
	return vectors
}

// evaluate completes a trial from its unknowns.
func (p *problem) evaluate(t *trial) {
	for i := range p.parts {
		p.column(i, t.x, t.columns[i+1])
	}
	t.sills = slices.Clone(p.givenSills)
	copy(t.residuals, p.target)
	var open []int
	var columns [][]float64
	spent := 0.0
	for k, sill := range t.sills {
		if held(sill) {
			spent += sill
			floats.AddScaled(t.residuals, -sill, t.columns[k])
		} else {
			open, columns = append(open, k), append(columns, t.columns[k])
		}
	}
	for j, sill := range normalEquations(columns, t.residuals).nonNegative(p.totalSill - spent) {
		t.sills[open[j]] = sill
		floats.AddScaled(t.residuals, -sill, columns[j])
	}
	t.squares = floats.Dot(t.residuals, t.residuals)
	t.cost = t.squares
	p.eachRatio(func(a, b int) { t.cost += p.rounding * (t.x[a] - t.x[b]) * (t.x[a] - t.x[b]) })
}

// eachRatio visits the pairs of unknowns that are two lengths of one structure, if the pull toward spheres is on.
func (p *problem) eachRatio(visit func(a, b int)) {
	for i := 0; p.rounding > 0 && i < len(p.parts); i++ {
		slots := &p.parts[i].lengthSlots
		for k, a := range slots {
			for _, b := range slots[:k] {
				if a.index >= 0 && b.index >= 0 {
					visit(a.index, b.index)
				}
			}
		}
	}
}

// system is the normal equations of a least-squares problem.
type system struct {
	n           int
	gram, right []float64
}

func normalEquations(columns [][]float64, target []float64) system {
	n := len(columns)
	s := system{n, make([]float64, n*n), make([]float64, n)}
	for i, a := range columns {
		s.right[i] = floats.Dot(a, target)
		for j, b := range columns[:i+1] {
			s.gram[i*n+j] = floats.Dot(a, b)
			s.gram[j*n+i] = s.gram[i*n+j]
		}
	}
	return s
}

// solve returns the solution for a right-hand side with only the chosen unknowns, the others being 0, by Gaussian
// elimination. It returns nil if their columns are dependent. Every trial calls it, and at these sizes gonum's
// Cholesky takes several times as long (BenchmarkSolve).
func (s system) solve(chosen []int, right []float64) []float64 {
	n := len(chosen)
	rows := make([]float64, n*(n+1))
	row := func(i int) []float64 { return rows[i*(n+1) : (i+1)*(n+1)] }
	for i, a := range chosen {
		for j, b := range chosen {
			row(i)[j] = s.gram[a*s.n+b]
		}
		row(i)[n] = right[a]
	}
	for i, a := range chosen {
		pivot := row(i)
		if !(pivot[i] > 1e-13*s.gram[a*s.n+a]) {
			return nil
		}
		for j := range n {
			if j != i {
				floats.AddScaled(row(j)[i:], -row(j)[i]/pivot[i], pivot[i:])
			}
		}
	}
	x := make([]float64, s.n)
	for i, a := range chosen {
		x[a] = row(i)[n] / row(i)[i]
	}
	return x
}

// solveWithSum is solve, with a Lagrange multiplier that makes the first few unknowns add up to a sum, if it is held.
func (s system) solveWithSum(chosen []int, first int, sum float64) []float64 {
	x := s.solve(chosen, s.right)
	if x == nil || !held(sum) || first == 0 {
		return x
	}
	ones := make([]float64, s.n)
	floats.AddConst(1, ones[:first])
	shift := s.solve(chosen, ones)
	floats.AddScaled(x, (sum-floats.Sum(x[:first]))/floats.Sum(shift[:first]), shift)
	return x
}

// nonNegative returns the least-squares solution that has no negative member and, if it is held, the given sum.
// There are few unknowns, so it tries every subset. Of columns that do equally well the earlier, or the nugget, wins.
func (s system) nonNegative(sum float64) []float64 {
	best, most := make([]float64, s.n), math.Inf(-1)
	if sum <= 0 {
		return best
	}
	all := uint(1)<<s.n - 1
	chosen := make([]int, 0, s.n)
	for i := range all {
		subset := i
		if i == 0 {
			subset = all
		}
		chosen = chosen[:0]
		for rest := subset; rest != 0; rest &= rest - 1 {
			chosen = append(chosen, bits.TrailingZeros(rest))
		}
		x := s.solveWithSum(chosen, s.n, sum)
		if x == nil || slices.Min(x) < 0 {
			continue
		}
		if subset == all {
			return x
		}
		if gain := s.gain(x); gain > most+1e-14 {
			best, most = x, gain
		}
	}
	return best
}

// gain returns how much x takes off the sum of squares.
func (s system) gain(x []float64) float64 {
	gain := 0.0
	for i, c := range x {
		gain += c * (2*s.right[i] - floats.Dot(s.gram[i*s.n:(i+1)*s.n], x))
	}
	return gain
}
