package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// joint is the fit of a linear model of coregionalisation: structures that all the variables share, each with a
// positive semi-definite matrix of sills. Every variable is divided by the size of its own variogram, and every
// variogram has the same total weight, so units do not matter. A cross variogram counts twice, as in the matrix.
type joint struct {
	sizes   []float64 // by variable: the weighted root mean square of its gamma
	couples []couple
}

// couple is one direct or cross variogram.
type couple struct {
	first, second   int
	times           float64 // how often it appears in the matrix
	points          []Point
	weights, target []float64 // the roots of the weights, and the standardised gamma times them
}

// fitJointly finds the structures on the mean of the standardised direct variograms, which has them all. It then moves
// them to suit all the variograms at once.
func (r *Result) fitJointly() error {
	for _, h := range r.options.Holds {
		if h.isVariance() {
			return diag.Invalidf("cannot hold %s with several variables: hold ranges and angles, or fit one alone", h)
		}
	}
	j, err := newJoint(r.Variogram.Points, r.Variogram.Variables)
	if err != nil {
		return err
	}
	r.Variogram.Points = j.pooled()
	best, err := r.best()
	if err != nil {
		return err
	}
	r.adopt(j.refine(best))
	j.finish(r, !held(best.givenSills[0]))
	return nil
}

func newJoint(points []Point, names []string) (*joint, error) {
	j := &joint{sizes: make([]float64, len(names))}
	for gap := range names { // the direct variograms come first, and give the sizes
		for first := range len(names) - gap {
			c := couple{first: first, second: first + gap, times: float64(min(1+gap, 2))}
			total, squares := 0.0, 0.0
			for _, p := range points {
				if p.First == c.first && p.Second == c.second {
					c.points = append(c.points, p)
					total, squares = total+p.Weight(), squares+p.Weight()*p.Gamma*p.Gamma
				}
			}
			switch {
			case total == 0:
				return nil, fmt.Errorf("the variogram of %s with %s has no point at a distance above 0: "+
					"compute longer lags, or fit fewer variables", names[first], names[c.second])
			case gap == 0 && squares == 0:
				return nil, fmt.Errorf("gamma of %s is 0 at every lag: it is constant, so leave it out", names[first])
			case gap == 0:
				j.sizes[first] = math.Sqrt(squares / total)
			}
			for _, p := range c.points {
				weight := math.Sqrt(p.Weight() / total)
				c.weights = append(c.weights, weight)
				c.target = append(c.target, weight*p.Gamma/j.unit(c.first, c.second))
			}
			j.couples = append(j.couples, c)
		}
	}
	return j, nil
}

func (j *joint) unit(first, second int) float64 {
	return math.Sqrt(j.sizes[first]) * math.Sqrt(j.sizes[second])
}

// pooled returns the mean of the standardised direct variograms, class by class.
func (j *joint) pooled() []Point {
	type class struct {
		direction geom.Vec
		lag       float64
	}
	var points []Point
	var counts []float64
	places := map[class]int{}
	for v, size := range j.sizes {
		for n, p := range j.couples[v].points {
			p.Gamma, p.FitWeight = p.Gamma/size, j.couples[v].weights[n]*j.couples[v].weights[n]
			i, ok := places[class{p.Direction, p.Lag}]
			if !ok {
				places[class{p.Direction, p.Lag}] = len(points)
				points, counts = append(points, p), append(counts, 1)
				continue
			}
			counts[i]++
			points[i].Gamma += (p.Gamma - points[i].Gamma) / counts[i]
			points[i].FitWeight += p.FitWeight
		}
	}
	return points
}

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
		p.weights, p.target, p.rounding = c.weights, c.target, pull
		p.setLags(c.points)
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
	t := s.newTrial(now.x)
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
		t := p.newTrial(x)
		for k, sill := range p.givenSills {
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
		all.cost += j.couples[i].times * floats.Dot(t.residuals, t.residuals)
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
		floats.AddScaled(l.right, j.couples[i].times, normalEquations(slopes, t.residuals).right)
		var taken basis
		for k, column := range t.columns {
			if t.sills[k] != 0 {
				taken.extend(floats.ScaleTo(make([]float64, len(column)), 1/floats.Norm(column, 2), column))
			}
		}
		for _, slope := range slopes {
			taken.removeFrom(slope)
		}
		floats.AddScaled(l.gram, j.couples[i].times, normalEquations(slopes, t.residuals).gram)
	}
	problems[0].complete(&l, all.x)
	return l
}

// finish fits the sills to the structures as they will be written, and rounds them.
func (j *joint) finish(r *Result, nugget bool) {
	structures := r.Model.Structures
	columns := make([][][]float64, len(j.couples))
	for i, c := range j.couples {
		columns[i] = [][]float64{make([]float64, len(c.points))}
		if nugget {
			columns[i][0] = c.weights
		}
		for _, s := range structures {
			column := slices.Clone(c.weights)
			for n, p := range c.points {
				column[n] *= r.options.Support.shapeValue(p, s)
			}
			columns[i] = append(columns[i], column)
		}
	}
	sills := j.definiteSills(columns)
	j.roundSills(sills, columns)
	r.Set = &model.Set{Pairs: make([][]model.Model, len(j.sizes))}
	for v := range j.sizes {
		r.Set.Pairs[v] = make([]model.Model, len(j.sizes))
	}
	r.Variogram.Points, r.Fitted, r.Objective = nil, nil, 0
	total := 0.0
	for i, c := range j.couples {
		m := model.Model{Nugget: sills[i][0], Structures: slices.Clone(structures)}
		for k := range structures {
			m.Structures[k].Sill = sills[i][k+1]
		}
		r.Set.Pairs[c.first][c.second], r.Set.Pairs[c.second][c.first] = m, m
		for n, p := range c.points {
			value := r.options.Support.value(p, &m)
			miss := c.target[n] - c.weights[n]*value/j.unit(c.first, c.second)
			r.Variogram.Points, r.Fitted = append(r.Variogram.Points, p), append(r.Fitted, value)
			r.Objective += c.times * miss * miss
		}
		total += c.times * floats.Dot(c.target, c.target)
	}
	r.Model, r.Misfit = r.Set.Pairs[0][0], math.Sqrt(r.Objective/total)
}
