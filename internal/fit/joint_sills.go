package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// definiteSills returns, by variogram and then by column, the sills with the least sum of squares among those that make
// every column's matrix positive semi-definite. That is the convex problem of Goulard and Voltz (1992). Their iteration
// needs the same weights in every variogram, so it is solved by the alternating direction method of multipliers: least
// squares for each variogram, then the nearest valid matrix for each column, in turn.
func (j *joint) definiteSills(columns [][][]float64) [][]float64 {
	const rounds, tolerance = 4000, 1e-12
	n := len(columns[0])
	norms := make([]float64, n)
	for _, own := range columns {
		for k, column := range own {
			norms[k] = max(norms[k], floats.Norm(column, 2), 1e-150)
		}
	}
	systems, free := make([]system, len(columns)), make([][]float64, len(columns))
	valid, dual := zeros(len(columns), n), zeros(len(columns), n)
	for i := range columns {
		scaled := make([][]float64, n)
		for k, column := range columns[i] {
			scaled[k] = floats.ScaleTo(make([]float64, len(column)), 1/norms[k], column)
		}
		systems[i] = normalEquations(scaled, j.couples[i].target)
	}
	for round, penalty := 1, 0.03; round <= rounds; round++ {
		before := slices.Concat(valid...)
		for i, s := range systems {
			free[i] = s.solveNear(floats.SubTo(valid[i], valid[i], dual[i]), penalty)
			floats.AddTo(valid[i], free[i], dual[i])
		}
		for k := range n {
			j.clip(valid, k)
		}
		for i := range dual {
			floats.Add(dual[i], free[i])
			floats.Sub(dual[i], valid[i])
		}
		after := slices.Concat(valid...)
		apart, moved := floats.Distance(after, slices.Concat(free...), 2), floats.Distance(after, before, 2)
		if max(apart, moved) < tolerance {
			break
		}
		factor := 1.0 // on the penalty, to keep the two measures of convergence alike
		if apart > 5*moved {
			factor = 2
		} else if moved > 5*apart {
			factor = 0.5
		}
		if round%10 == 0 && penalty*factor > 1e-8 && penalty*factor < 100 {
			penalty *= factor
			for _, d := range dual {
				floats.Scale(1/factor, d)
			}
		}
	}
	for _, sills := range valid {
		floats.Div(sills, norms)
	}
	return valid
}

// solveNear minimises the sum of squares plus penalty × the squared distance from a point.
func (s system) solveNear(point []float64, penalty float64) []float64 {
	s.gram = slices.Clone(s.gram)
	all := make([]int, s.n)
	for k := range all {
		all[k] = k
		s.gram[k*s.n+k] += penalty
	}
	return s.solve(all, floats.AddScaledTo(make([]float64, s.n), s.right, penalty, point))
}

// matrix gathers the sills of column k.
func (j *joint) matrix(sills [][]float64, k int) *mat.SymDense {
	m := mat.NewSymDense(len(j.sizes), nil)
	for i, c := range j.couples {
		m.SetSym(c.first, c.second, sills[i][k])
	}
	return m
}

// clip replaces the matrix of column k by the nearest positive semi-definite one: negative eigenvalues become 0.
func (j *joint) clip(sills [][]float64, k int) {
	var eigen mat.EigenSym
	if !eigen.Factorize(j.matrix(sills, k), true) || eigen.RawValues()[0] >= 0 {
		return
	}
	vectors := eigen.RawQ()
	for i, c := range j.couples {
		sills[i][k] = 0
		for e, value := range eigen.RawValues() {
			sills[i][k] += max(0, value) * vectors.At(c.first, e) * vectors.At(c.second, e)
		}
	}
}

// roundSills gives the sills their units back, with six digits. Rounding can make a barely valid matrix invalid,
// so its cross terms shrink, by parts in a million, until the rounded matrix is positive definite.
func (j *joint) roundSills(sills [][]float64, columns [][][]float64) {
	for k := range sills[0] {
		exact := j.matrix(sills, k)
		absent := func(v int) bool { return exact.At(v, v)*slices.Max(columns[v][k]) < negligible }
		for shrink := 0.0; ; shrink = min(1, 2*shrink+1e-6) {
			correlations := mat.NewSymDense(len(j.sizes), nil)
			for i, c := range j.couples {
				correlations.SetSym(c.first, c.first, 1-1e-9)
				switch sill := exact.At(c.first, c.second) * j.unit(c.first, c.second); {
				case absent(c.first) || absent(c.second):
					sills[i][k] = 0
				case c.first == c.second:
					sills[i][k] = sixDigits(sill)
				default:
					sills[i][k] = sixDigits(sill * (1 - shrink))
					correlation := sills[i][k] / math.Sqrt(sills[c.first][k]) / math.Sqrt(sills[c.second][k])
					correlations.SetSym(c.first, c.second, correlation)
				}
			}
			if new(mat.Cholesky).Factorize(correlations) || shrink == 1 {
				break
			}
		}
	}
}
