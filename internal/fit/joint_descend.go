package fit

import "gonum.org/v1/gonum/floats"

// jointTrial is a vector of unknowns with the best valid sills for it.
type jointTrial struct {
	x       []float64
	couples []*trial
	cost    float64
}

// refine moves the ranges, angles and shapes of the pooled solution downhill on all the variograms' sum of squares.
func (j *joint) refine(s *solution) *solution {
	pull := s.rounding * float64(len(j.sizes)*len(j.sizes)) // each target has a norm near the pooled one's, 1
	problems := make([]*problem, len(j.couples))
	for i, c := range j.couples {
		p := *s.problem
		p.lags, p.weights, p.target, p.rounding = nil, c.weights, c.target, pull
		for _, point := range c.points {
			p.lags = append(p.lags, meanMonomials(point, p.frame))
		}
		p.regulariser = newRegulariser(c.points, p.options.Support, p.frame)
		p.calibrate(s.x, s.sills)
		problems[i] = &p
	}
	now, damping := j.evaluate(problems, s.x), 1e-2
	for step := 0; step < 60 && damping < 1e4 && now.cost > exact; step++ {
		l, x := j.linearise(problems, now), make([]float64, len(s.x))
		if l.scale == 0 {
			break
		}
		next := now
		if s.step(l, damping, now.x, x) {
			next = j.evaluate(problems, x)
		}
		if next.cost >= now.cost {
			damping *= 8
			continue
		}
		gain := 1 - next.cost/now.cost
		if now, damping = next, damping/5; gain < 1e-7 {
			break
		}
	}
	t := s.newTrial()
	copy(t.x, now.x)
	s.evaluate(t)
	clear(t.sills)
	for v := range j.sizes {
		floats.AddScaled(t.sills, 1/float64(len(j.sizes)), now.couples[v].sills)
	}
	return &solution{s.problem, t}
}

func (j *joint) evaluate(problems []*problem, x []float64) *jointTrial {
	all := &jointTrial{x: x}
	var columns [][][]float64
	for _, p := range problems {
		t := p.newTrial()
		copy(t.x, x)
		for k, sill := range p.spec.sills() {
			if held(sill) { // at 0: the structure was not asked for, or gained nothing
				t.columns[k] = make([]float64, len(p.lags))
			} else if k > 0 {
				p.column(k-1, x, t.columns[k])
			}
		}
		all.couples, columns = append(all.couples, t), append(columns, t.columns)
	}
	for i, sills := range j.definiteSills(columns) {
		t := all.couples[i]
		t.sills = sills
		copy(t.residuals, problems[i].target)
		for k, sill := range sills {
			floats.AddScaled(t.residuals, -sill, t.columns[k])
		}
		all.cost += j.couples[i].times() * floats.Dot(t.residuals, t.residuals)
	}
	p := problems[0]
	p.eachRatio(func(a, b int) { all.cost += p.rounding * (x[a] - x[b]) * (x[a] - x[b]) })
	return all
}

// linearise returns the Gauss-Newton system of the unknowns alone. The sills are at their optimum, so the gradient is
// that at constant sills; the curvature is what remains of the slopes once the sills have taken up what they can.
func (j *joint) linearise(problems []*problem, all *jointTrial) linearised {
	n := len(all.x)
	l := linearised{system: system{n, make([]float64, n*n), make([]float64, n)}}
	for i, p := range problems {
		t, slopes := all.couples[i], zeros(n, len(p.lags))
		p.differentiate(t, true, slopes, make([]float64, len(p.lags)))
		floats.AddScaled(l.right, j.couples[i].times(), normalEquations(slopes, t.residuals).right)
		var taken basis
		for k, column := range t.columns {
			if t.sills[k] != 0 {
				taken.extend(floats.ScaleTo(make([]float64, len(column)), 1/floats.Norm(column, 2), column))
			}
		}
		for _, slope := range slopes {
			taken.removeFrom(slope)
		}
		floats.AddScaled(l.gram, j.couples[i].times(), normalEquations(slopes, t.residuals).gram)
	}
	problems[0].complete(&l, all.x)
	return l
}
