package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	points          []Point
	weights, target []float64 // the roots of the weights, and the standardised gamma times them
}

// fitJointly finds the structures on the mean of the standardised direct variograms, which has them all. It then moves
// them to suit all the variograms at once.
func (r *Result) fitJointly() error {
	for _, h := range r.options.Holds {
		if slices.Contains([]string{"nugget", "total-sill", "sill", "slope", "alpha"}, h.Key) {
			return optionErrorf("cannot hold %s with several variables, whose sills are matrices: "+
				"hold ranges and angles, or fit one variable", h)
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
	j.finish(r, !held(best.spec.nugget))
	return nil
}

func newJoint(points []Point, names []string) (*joint, error) {
	j := &joint{sizes: make([]float64, len(names))}
	for gap := range names { // the direct variograms come first, and give the sizes
		for first := range len(names) - gap {
			c := couple{first: first, second: first + gap}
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

// times returns how often a variogram appears in the matrix.
func (c *couple) times() float64 {
	if c.first == c.second {
		return 1
	}
	return 2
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
			r.Objective += c.times() * miss * miss
		}
		total += c.times() * floats.Dot(c.target, c.target)
	}
	r.Model, r.Misfit = r.Set.Pairs[0][0], math.Sqrt(r.Objective/total)
}
