package simulate

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
	"geostat/internal/sample"
)

const (
	earlierSamples = 24   // of each variable, on which a sample is conditioned
	addedNugget    = 1e-4 // of the sill, which keeps the systems of a smooth model sound
	sweeps         = 100
	narrow         = 0.25 // an interval of scores under this width settles at once, and is drawn at one sweep in ten
)

// sampler draws the scores of tied samples, and the coefficients of a drift, given all the other samples.
//
// It takes the samples in a random order, each given its nearest earlier ones (Vecchia's approximation). Their kriging
// errors, over their standard deviations, are then independent, and each unknown enters few of them.
type sampler struct {
	firsts  []int     // the samples are numbered through the variables: each one's first, and the end
	order   []int     // of the samples
	own     []float64 // the coefficient of each sample in its own error
	columns []column  // of the samples
	drifts  []driftColumn
}

// column holds an unknown's coefficients in the errors.
type column struct {
	errors       []int32
	coefficients []float64
	precision    float64 // the sum of their squares
}

// driftColumn is a sum of the drift's terms whose coefficients in the errors are a unit vector, square to the others'.
type driftColumn struct {
	coefficients []float64
	terms        []float64 // by variable, then by term
}

func newSampler(k *krige.Plan, drift *Drift) (*sampler, error) {
	g, plan := &sampler{firsts: []int{0}}, krige.Plan{Dim: k.Dim, Means: make([]float64, len(k.Samples))}
	for v, s := range k.Samples {
		g.firsts = append(g.firsts, g.firsts[v]+len(s.Points))
		plan.Samples = append(plan.Samples, krige.Samples{Points: s.Points, Values: make([]float64, len(s.Points))})
		plan.Models = append(plan.Models, slices.Clone(k.Models[v]))
		plan.Models[v][v].Nugget += addedNugget * k.Models[v][v].Sill()
		plan.Searches = append(plan.Searches,
			search.Options{Ellipsoid: searchShape(&k.Models[v][v], s.Points), Max: earlierSamples})
	}
	kriger, err := krige.New(plan)
	if err != nil {
		return nil, err
	}
	n := g.firsts[len(k.Samples)]
	g.order, g.own, g.columns = rand.New(rand.NewPCG(1, 1)).Perm(n), make([]float64, n), make([]column, n)
	ranks, results := make([]int, n), make([][]krige.Terms, n)
	for rank, i := range g.order {
		ranks[i] = rank
	}
	for v, s := range plan.Samples {
		parallel.Runs(max(1, k.Threads), len(s.Points), 256, func(_, first, end int) {
			w := kriger.NewWorker()
			for i := g.firsts[v] + first; i < g.firsts[v]+end; i++ {
				later := func(u, j int) bool { return ranks[g.firsts[u]+j] >= ranks[i] }
				target := krige.Target{Centre: s.Points[i-g.firsts[v]], Skip: later}
				w.Estimate([]krige.Target{target}, func(_, u int, r *krige.Result) {
					if u == v && r.Status == krige.TooFew {
						g.own[i] = 1 / math.Sqrt(plan.Models[v][v].Sill())
					} else if u == v {
						g.own[i], results[i] = 1/math.Sqrt(r.Variance), r.Clone().Terms
					}
				})
			}
		})
	}
	if !(floats.Sum(g.own) < math.Inf(1)) {
		return nil, errors.New("the model makes some samples a function of the others; add a small nugget")
	}
	for i, own := range g.own {
		g.columns[i].add(i, own)
		for u, terms := range results[i] {
			for n, j := range terms.Samples {
				g.columns[g.firsts[u]+int(j)].add(i, -own*terms.Weights[n])
			}
		}
		results[i] = nil
	}
	if drift != nil {
		g.addDrift(drift, k.Samples)
	}
	return g, nil
}

// searchShape returns an ellipsoid with the proportions of a model's largest structure, which holds all the points.
func searchShape(m *model.Model, points []geom.Vec) geom.Ellipsoid {
	const maxRatio = 10
	shape, sill := geom.Sphere(1), 0.0
	for _, s := range m.Structures {
		if s.Sill > sill && slices.Min(s.Scale.Radii[:]) < math.Inf(1) {
			shape, sill = s.Scale, s.Sill
		}
	}
	low, high := geom.Bounds(points)
	least := slices.Min(shape.Radii[:])
	for k, radius := range shape.Radii {
		shape.Radii[k] = min(radius/least, maxRatio) * (1 + 2*high.Sub(low).Norm())
	}
	return shape
}

func (c *column) add(i int, coefficient float64) {
	c.errors, c.coefficients = append(c.errors, int32(i)), append(c.coefficients, coefficient)
	c.precision += coefficient * coefficient
}

// move changes the errors as a step of the unknown does.
func (c *column) move(errors []float64, step float64) {
	for n, i := range c.errors {
		errors[i] += step * c.coefficients[n]
	}
}

// best returns the step of the unknown to its mean, given all the others.
func (c *column) best(errors []float64) float64 {
	sum := 0.0
	for n, i := range c.errors {
		sum += c.coefficients[n] * errors[i]
	}
	return -sum / c.precision
}

// addDrift leaves out a term that the samples cannot tell from those before it, as z on a level bench.
func (g *sampler) addDrift(drift *Drift, samples []krige.Samples) {
	const least = 1e-3 // of a term, which spans about 1, that must be new
	count := drift.count()
	for v := range samples {
		var values []float64
		for i, p := range samples[v].Points {
			values = drift.terms(values, p, samples[v].Target(i).External)
		}
		constant := 0.0
		for k := range count {
			d := driftColumn{make([]float64, len(g.own)), make([]float64, len(samples)*count)}
			d.terms[v*count+k] = 1
			for i := range samples[v].Points {
				g.columns[g.firsts[v]+i].move(d.coefficients, -values[i*count+k])
			}
			for _, other := range g.drifts {
				share := floats.Dot(d.coefficients, other.coefficients)
				floats.AddScaled(d.coefficients, -share, other.coefficients)
				floats.AddScaled(d.terms, -share, other.terms)
			}
			if norm := floats.Norm(d.coefficients, 2); norm > least*constant {
				floats.Scale(1/norm, d.coefficients)
				floats.Scale(1/norm, d.terms)
				g.drifts, constant = append(g.drifts, d), cmp.Or(constant, norm)
			}
		}
	}
}

// draw returns a score in each interval, and the drift's coefficients by variable, then by term. Those are drawn too if
// spread is 1, and are the likeliest if it is 0.
func (g *sampler) draw(
	intervals []sample.Interval, spread float64, random *rand.Rand,
) (scores, coefficients []float64) {
	scores = make([]float64, len(intervals))
	errors, tied := make([]float64, len(intervals)), []int{}
	for _, i := range g.order { // the start is sequential, which gives the long ranges early
		if scores[i] = intervals[i].Low; intervals[i].Low < intervals[i].High {
			scores[i], tied = truncated(-errors[i]/g.own[i], 1/g.own[i], intervals[i], random), append(tied, i)
		}
		g.columns[i].move(errors, scores[i])
	}
	slices.Sort(tied)
	if g.drifts != nil {
		coefficients = make([]float64, len(g.drifts[0].terms))
	}
	for sweep := 0; sweep == 0 || sweep < sweeps && len(tied) > 0; sweep++ {
		for _, i := range tied {
			if c := &g.columns[i]; sweep%10 == 9 || intervals[i].High-intervals[i].Low > narrow {
				score := truncated(scores[i]+c.best(errors), 1/math.Sqrt(c.precision), intervals[i], random)
				c.move(errors, score-scores[i])
				scores[i] = score
			}
		}
		for _, d := range g.drifts {
			step := spread*random.NormFloat64() - floats.Dot(d.coefficients, errors)
			floats.AddScaled(errors, step, d.coefficients)
			floats.AddScaled(coefficients, step, d.terms)
		}
	}
	return scores, coefficients
}

// truncated draws a normal variable that lies in an interval.
func truncated(mean, deviation float64, within sample.Interval, random *rand.Rand) float64 {
	const inset = 1e-9 // so that rounding leaves it on its step
	if y := mean + deviation*random.NormFloat64(); y > within.Low+inset && y < within.High-inset {
		return y
	}
	low, high := (within.Low-mean)/deviation, (within.High-mean)/deviation
	if low+high > 0 { // the lower tail keeps its digits
		low, high, deviation = -high, -low, -deviation
	}
	below, upTo := math.Erfc(-low/math.Sqrt2)/2, math.Erfc(-high/math.Sqrt2)/2
	y := numeric.NormalQuantile(below + (upTo-below)*(1-random.Float64()))
	if math.IsInf(y, 0) { // the interval is too far for a probability
		y = high
	}
	return max(within.Low+inset, min(mean+deviation*y, within.High-inset))
}

// drawScores gives each realisation its own histogram, scores and drift, and adds what they leave of the samples to
// the residuals, which hold the field's negative so far.
func (s *Simulator) drawScores(threads int) error {
	g, err := newSampler(&s.Kriger.Plan, s.Drift)
	if err != nil {
		return err
	}
	count, centrings := s.Field.Len(), make([]*warp, len(s.Variables))
	for v, variable := range s.Variables {
		if k := s.Kriger; variable.Intervals != nil && variable.Weights != nil {
			centrings[v], err = newCentring(k.Models[v][v], k.Dim, k.Samples[v].Points, variable.Weights, threads)
			if err != nil {
				return err
			}
		}
	}
	for s.Drift != nil && len(s.coefficients) < s.Drift.count() {
		s.coefficients = append(s.coefficients, make([]float64, s.Field.Width()))
	}
	parallel.For(threads, count, func(_, r int) {
		var intervals []sample.Interval
		for v := range s.Variables {
			intervals = s.appendIntervals(intervals, v, r, centrings[v])
		}
		scores, coefficients := g.draw(intervals, 1, rand.New(rand.NewPCG(mix(s.Field.realisations[r].key), 0)))
		var terms []float64
		for v, samples := range s.Kriger.Samples {
			own := coefficients[v*len(s.coefficients):][:len(s.coefficients)]
			for k, c := range own {
				s.coefficients[k][v*count+r] = c
			}
			for i, p := range samples.Points {
				if s.Drift != nil {
					terms = s.Drift.terms(terms[:0], p, samples.Target(i).External)
				}
				s.residuals[v][i*count+r] += scores[g.firsts[v]+i] - floats.Dot(own, terms)
			}
		}
	})
	return nil
}

// appendIntervals appends those of variable v in realisation r, whose histogram it draws if the plan asks for that.
func (s *Simulator) appendIntervals(intervals []sample.Interval, v, r int, centring *warp) []sample.Interval {
	variable, count := &s.Variables[v], s.Field.Len()
	if variable.Intervals == nil {
		for _, y := range s.Kriger.Samples[v].Values {
			intervals = append(intervals, sample.Interval{Low: y - variable.Mean, High: y - variable.Mean})
		}
		return intervals
	} else if variable.Weights == nil {
		return append(intervals, variable.Intervals...)
	}
	field := make([]float64, len(variable.Weights))
	for i := range field {
		field[i] = -s.residuals[v][i*count+r]
	}
	w := newWarp(field, variable.Weights, s.Kriger.Models[v][v].Sill())
	w.centre(centring)
	s.warps[v*count+r] = w
	for _, i := range variable.Intervals {
		intervals = append(intervals, sample.Interval{Low: w.forth(i.Low), High: w.forth(i.High)})
	}
	return intervals
}
