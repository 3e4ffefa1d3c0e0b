package stereology

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// The weight of the penalty is tried at each power of ten, from one that leaves a lognormal distribution to one
	// that leaves each cell nearly free.
	maxPenalty, minPenalty = 0, -11
	freeTerms              = 3 // 1, t and t², which the penalty does not see
	maxSteps               = 200
	leastGain              = 1e-4 // of deviance; a change of 1 is what chance gives
	leastExpected          = 1e-12
)

// problem is a penalised composite link model (Eilers, "Ill-posed problems with counts, the composite link model and
// penalized likelihood", 2007). Observations are Poisson counts whose means are response × numbers + background.
// The log of the density of sizes is a quadratic spline η in t, the log of the size, and the fit minimises
//
//	deviance + stiffness × ∫ (d³η/dt³)² dt.
//
// The exponential keeps every number positive, and the penalty draws the distribution toward a lognormal one.
type problem struct {
	edges      []float64
	response   *mat.Dense // observations by cells
	background float64
	basis      *mat.Dense // cells by terms of the spline
	roughness  []float64  // the integral above is Σ roughness × term²
}

// solution is a problem's distribution for one stiffness and one set of terms.
type solution struct {
	stiffness           float64
	terms               []float64
	numbers, expected   []float64
	deviance, objective float64
}

func newProblem(edges []float64, response *mat.Dense) *problem {
	cells := len(edges) - 1
	t := make([]float64, cells)
	for j := range t {
		t[j] = math.Log((edges[j] + edges[j+1]) / 2)
	}
	floats.AddConst(-t[cells/2], t)
	floats.Scale(1/(t[cells-1]-t[0]), t)
	p := &problem{edges: edges, response: response, basis: mat.NewDense(cells, cells, nil)}
	// Truncated powers make the penalty diagonal. Each points away from the middle, so that they stay distinct.
	p.basis.Apply(func(j, term int, _ float64) float64 {
		if term < freeTerms {
			return math.Pow(t[j], float64(term))
		}
		knot := (t[term-2] + t[term-1]) / 2
		if beyond := t[j] - knot; beyond*knot > 0 {
			return beyond * beyond
		}
		return 0
	}, p.basis)
	p.roughness = make([]float64, cells)
	for term := freeTerms; term < cells; term++ {
		p.roughness[term] = 4 / (t[term-1] - t[term-2])
	}
	return p
}

// best fits at every stiffness and returns the solution of least score.
func (p *problem) best(observed []float64, score func(deviance, parameters float64) float64) (best solution) {
	terms := make([]float64, len(p.roughness))
	flat := 0.0 // the sum of the observations that a density of 1 would give
	for j := range terms {
		flat += (p.edges[j+1] - p.edges[j]) * mat.Sum(p.response.ColView(j))
	}
	terms[0] = math.Log(floats.Sum(observed) / flat)
	least := math.Inf(1)
	for power := maxPenalty; power >= minPenalty; power-- {
		s := p.solve(observed, terms, math.Pow10(power))
		terms = s.terms
		if value := score(s.deviance, p.parameters(observed, s)); value < least || best.terms == nil {
			least, best = value, s
		}
	}
	return best
}

// solve descends from the given terms by Fisher scoring, with Marquardt's damping.
func (p *problem) solve(observed, terms []float64, stiffness float64) solution {
	s, damping := p.evaluate(observed, terms, stiffness), 1e-6
	for range maxSteps {
		information, gradient := p.linearise(observed, s)
		next := s
		for ; damping < 1e6; damping *= 10 {
			var factor mat.Cholesky
			if !p.factorise(&factor, information, stiffness, damping) {
				continue
			}
			var step mat.VecDense
			_ = factor.SolveVecTo(&step, gradient) // a step spoilt by ill conditioning fails the test below
			moved := step.RawVector().Data
			floats.Add(moved, s.terms)
			if next = p.evaluate(observed, moved, stiffness); next.objective < s.objective {
				break
			}
		}
		gain := s.objective - next.objective
		if gain > 0 {
			s, damping = next, max(damping/30, 1e-13)
		}
		if !(gain > leastGain) {
			break
		}
	}
	return s
}

func (p *problem) evaluate(observed, terms []float64, stiffness float64) solution {
	s := solution{stiffness: stiffness, terms: terms}
	s.numbers, s.expected = make([]float64, len(terms)), make([]float64, len(observed))
	for j := range s.numbers {
		s.numbers[j] = (p.edges[j+1] - p.edges[j]) * math.Exp(floats.Dot(p.basis.RawRowView(j), terms))
		s.objective += stiffness * p.roughness[j] * terms[j] * terms[j]
	}
	for i, count := range observed {
		mean := floats.Dot(p.response.RawRowView(i), s.numbers) + p.background + leastExpected
		s.expected[i] = mean
		if s.deviance += 2 * (mean - count); count > 0 {
			s.deviance += 2 * count * math.Log(count/mean)
		}
	}
	s.objective += s.deviance
	return s
}

// linearise returns Fisher's information on the terms, and the gradient of the penalised log-likelihood.
func (p *problem) linearise(observed []float64, s solution) (*mat.SymDense, *mat.VecDense) {
	weighted, residuals := mat.DenseCopyOf(p.response), mat.NewVecDense(len(observed), nil)
	for i, mean := range s.expected {
		floats.Mul(weighted.RawRowView(i), s.numbers)
		floats.Scale(1/math.Sqrt(mean), weighted.RawRowView(i))
		residuals.SetVec(i, (observed[i]-mean)/math.Sqrt(mean))
	}
	var slopes mat.Dense
	slopes.Mul(weighted, p.basis)
	information, gradient := &mat.SymDense{}, &mat.VecDense{}
	information.SymOuterK(1, slopes.T())
	gradient.MulVec(slopes.T(), residuals)
	for j, term := range s.terms {
		gradient.SetVec(j, gradient.AtVec(j)-s.stiffness*p.roughness[j]*term)
	}
	return information, gradient
}

// factorise factors the sum of the information, the penalty and the damping, unless it is singular.
func (p *problem) factorise(factor *mat.Cholesky, information *mat.SymDense, stiffness, damping float64) bool {
	sum := mat.NewSymDense(len(p.roughness), slices.Clone(information.RawSymmetric().Data))
	for j, roughness := range p.roughness {
		sum.SetSym(j, j, (1+damping)*sum.At(j, j)+stiffness*roughness)
	}
	return factor.Factorize(sum)
}

// parameters returns the trace of the hat matrix: how many parameters the solution is worth.
func (p *problem) parameters(observed []float64, s solution) float64 {
	information, _ := p.linearise(observed, s)
	var factor mat.Cholesky
	if !p.factorise(&factor, information, s.stiffness, 1e-12) {
		return float64(len(s.terms))
	}
	var hat mat.Dense
	_ = factor.SolveTo(&hat, information) // the only error is a high condition number, due to the terms' scales
	return hat.Trace()
}
