package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// effort says how far a descent goes.
type effort struct {
	steps     int
	tolerance float64 // it stops at a step that gains less than this part of the cost
	shapes    bool    // shape parameters move too
}

// exact is a cost at which nothing is left to gain: the points are matched to about eleven digits.
const exact = 1e-22

// descend goes downhill from start by the Levenberg-Marquardt method, within the bounds.
func (p *problem) descend(start []float64, e effort) *trial {
	if e.shapes && p.costly() {
		e.steps, e.tolerance = 20, 1e-4
	}
	now, next := p.newTrial(start), p.newTrial(start)
	for j, u := range p.unknowns {
		now.x[j] = min(max(start[j], u.low), u.high)
	}
	p.evaluate(now)
	slopes, damping := zeros(len(p.unknowns), len(p.lags)), 1e-2
	for step := 0; step < e.steps && now.cost > exact; step++ {
		p.differentiate(now, e.shapes, slopes, next.residuals)
		l := p.linearise(now, slopes)
		for ; ; damping *= 8 {
			if damping > 1e4 || l.scale == 0 {
				return now
			}
			if !p.step(l, damping, now.x, next.x) {
				continue
			}
			if p.evaluate(next); next.cost < now.cost {
				break
			}
		}
		now, next, damping = next, now, max(damping/5, 1e-13)
		if next.cost-now.cost < e.tolerance*now.cost && damping < 1e-3 {
			break
		}
	}
	return now
}

// linearised is the Gauss-Newton system at a trial. The sills that are free to move come first, then the unknowns.
// Solving for both, and keeping the unknowns' step alone, is Kaufman's (1975) form of variable projection.
type linearised struct {
	system
	sills  int
	moving []int   // the sills, and the unknowns that matter and are not pressed against a bound
	scale  float64 // the largest curvature among those unknowns
}

func (p *problem) linearise(t *trial, slopes [][]float64) linearised {
	var l linearised
	var columns [][]float64
	for k, sill := range p.givenSills {
		if !held(sill) && t.sills[k] > 0 {
			l.moving, columns = append(l.moving, len(columns)), append(columns, t.columns[k])
		}
	}
	l.sills = len(columns)
	l.system = normalEquations(append(columns, slopes...), t.residuals)
	p.complete(&l, t.x)
	return l
}

// complete adds the pull toward round ellipsoids to a system, and lists the unknowns that may move from x.
func (p *problem) complete(l *linearised, x []float64) {
	p.eachRatio(func(a, b int) {
		pull := p.rounding * (x[a] - x[b])
		a, b = l.sills+a, l.sills+b
		l.right[a] -= pull
		l.right[b] += pull
		l.gram[a*l.n+a] += p.rounding
		l.gram[b*l.n+b] += p.rounding
		l.gram[a*l.n+b] -= p.rounding
		l.gram[b*l.n+a] -= p.rounding
	})
	for j, u := range p.unknowns {
		k := l.sills + j
		pressed := x[j] <= u.low && l.right[k] < 0 || x[j] >= u.high && l.right[k] > 0
		if curvature := l.gram[k*l.n+k]; curvature > 0 && !pressed {
			l.moving, l.scale = append(l.moving, k), max(l.scale, curvature)
		}
	}
}

// step sets next to the end of the damped step from x, and reports whether there is one.
func (p *problem) step(l linearised, damping float64, x, next []float64) bool {
	l.gram = slices.Clone(l.gram)
	for k := l.sills; k < l.n; k++ {
		l.gram[k*l.n+k] += damping * l.scale
	}
	change := l.solveWithSum(l.moving, l.sills, 0*p.totalSill) // a total that is held does not change
	if change == nil {
		return false
	}
	change = change[l.sills:]
	shrink := 1 / max(1, floats.Norm(change, math.Inf(1)))
	for j, u := range p.unknowns {
		next[j] = min(max(x[j]+shrink*change[j], u.low), u.high)
	}
	return true
}
