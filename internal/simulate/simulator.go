package simulate

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
	"geostat/internal/sample"
)

// maxResiduals bounds the samples times the realisations. Each takes 8 bytes.
const maxResiduals = 250_000_000

// Plan says how a field becomes grades.
type Plan struct {
	Field    *Field
	Mean     float64
	Kriger   *krige.Kriger        // of the Gaussian data, with one cell a block; nil for no conditioning
	Scores   *sample.NormalScores // to transform back by; may be nil
	Cells    [3]int               // the points of a block to average; zero for the value at its centre
	Rotation grid.Rotation
}

// Simulator conditions a field: to a realisation it adds the kriging of the samples' differences from it.
// One set of weights serves all the realisations. It is safe for concurrent use, each thread with its own Worker.
type Simulator struct {
	Plan
	residuals []float64               // by sample, then by realisation
	grade     func(y float64) float64 // from the Gaussian scale
}

// New simulates the field at the samples.
func New(plan Plan, threads int) (*Simulator, error) {
	s := &Simulator{Plan: plan, grade: func(y float64) float64 { return y }}
	if plan.Scores != nil {
		s.grade = plan.Scores.Value
		if s.averages() && plan.Field.nugget > 0 {
			s.grade = blurred(plan.Scores.Value, plan.Field.nugget)
		}
	}
	if plan.Kriger == nil {
		return s, nil
	}
	samples, count := &plan.Kriger.Samples[0], plan.Field.Len()
	if len(samples.Points)*count > maxResiduals {
		return nil, fmt.Errorf("%d realisations at %d samples are over the limit of %d values; %s",
			count, len(samples.Points), maxResiduals, fewerAtATime)
	}
	s.residuals = make([]float64, len(samples.Points)*count)
	parallel.Runs(threads, len(samples.Points), 256, func(_, first, end int) {
		residuals := s.residuals[first*count : end*count]
		plan.Field.At(residuals, samples.Points[first:end], true)
		for n := range residuals {
			residuals[n] = samples.Values[first+n/count] - plan.Mean - residuals[n]
		}
	})
	return s, nil
}

func (s *Simulator) averages() bool { return s.Cells != [3]int{} }

// blurred returns the mean of grade(y + noise) over a normal noise. The nugget averages out within any block, so a
// block's points are simulated without it, and each takes the mean of the grades that it would give.
func blurred(grade func(float64) float64, deviation float64) func(float64) float64 {
	const step, reach = 0.005, 1800 // 9 standard deviations
	plain, table := make([]float64, 2*reach+1), make([]float64, 2*reach+1)
	for i := range plain {
		plain[i] = grade(float64(i-reach) * step)
	}
	span, total := int(6*deviation/step), 0.0
	for j := -span; j <= span; j++ {
		weight := math.Exp(-math.Pow(float64(j)*step/deviation, 2) / 2)
		total += weight
		for i := range table {
			table[i] += weight * plain[max(0, min(i+j, 2*reach))]
		}
	}
	return func(y float64) float64 {
		if math.IsNaN(y) {
			return y
		}
		place := max(0, min(y/step+reach, 2*reach-1))
		i := int(place)
		return (table[i] + (place-float64(i))*(table[i+1]-table[i])) / total
	}
}

// Outcome is how the kriging of a target went.
type Outcome struct {
	Status  krige.Status
	Crowded bool // as in krige.Result
}

// Worker simulates targets on one thread.
type Worker struct {
	simulator *Simulator
	kriger    *krige.Worker
	nodes     []krige.Target
	points    []geom.Vec
	values    []float64
	outcomes  []Outcome
}

func (s *Simulator) NewWorker() *Worker {
	w := &Worker{simulator: s}
	if s.Kriger != nil {
		w.kriger = s.Kriger.NewWorker()
	}
	return w
}

// Gaussian sets values[i*R+r] to realisation r at the centre of target i, before any transform back, and outcomes[i]
// to the outcome of its kriging. With too few samples a target is not conditioned; after a failure it is NaN.
func (w *Worker) Gaussian(values []float64, outcomes []Outcome, targets []krige.Target) {
	w.nodes = w.nodes[:0]
	for i := range targets {
		w.nodes = append(w.nodes, krige.Target{Centre: targets[i].Centre})
	}
	w.simulateNodes(values, outcomes, w.nodes)
}

// Grades is Gaussian with the transform back, and with means over blocks if the plan has cells.
func (w *Worker) Grades(values []float64, outcomes []Outcome, targets []krige.Target) {
	s, count := w.simulator, w.simulator.Field.Len()
	if !s.averages() {
		w.Gaussian(values, outcomes, targets)
		for n, y := range values[:count*len(targets)] {
			values[n] = s.grade(y)
		}
		return
	}
	for i, t := range targets {
		w.nodes = w.nodes[:0]
		for _, p := range grid.Discretize(t.Size, s.Cells) { // each is a block of one cell, which has no nugget
			w.nodes = append(w.nodes, krige.Target{Centre: t.Centre.Add(s.Rotation.ToWorld(p)), Size: t.Size})
		}
		means := values[i*count : (i+1)*count]
		clear(means)
		outcomes[i] = Outcome{}
		for nodes := range slices.Chunk(w.nodes, 64) {
			w.values = slices.Grow(w.values[:0], len(nodes)*count)[:len(nodes)*count]
			w.outcomes = slices.Grow(w.outcomes[:0], len(nodes))[:len(nodes)]
			w.simulateNodes(w.values, w.outcomes, nodes)
			for n, y := range w.values {
				means[n%count] += s.grade(y) / float64(len(w.nodes))
			}
			for _, o := range w.outcomes {
				outcomes[i] = Outcome{max(outcomes[i].Status, o.Status), outcomes[i].Crowded || o.Crowded}
			}
		}
	}
}

func (w *Worker) simulateNodes(values []float64, outcomes []Outcome, nodes []krige.Target) {
	s, count := w.simulator, w.simulator.Field.Len()
	w.points = w.points[:0]
	for i := range nodes {
		w.points, outcomes[i] = append(w.points, nodes[i].Centre), Outcome{}
	}
	s.Field.At(values, w.points, len(nodes) > 0 && nodes[0].Size == geom.Vec{})
	for n := range values[:count*len(nodes)] {
		values[n] += s.Mean
	}
	if w.kriger != nil {
		w.kriger.Estimate(nodes, func(i, _ int, r *krige.Result) {
			outcomes[i] = Outcome{r.Status, r.Crowded}
			s.condition(values[i*count:(i+1)*count], r)
		})
	}
}

func (s *Simulator) condition(values []float64, r *krige.Result) {
	switch {
	case r.Status == krige.TooFew && s.Kriger.Means != nil:
	case r.Status != krige.Estimated || r.Variance == 0: // NaN, or the sample at this place
		for n := range values {
			values[n] = r.Value
		}
	default:
		for n, i := range r.Terms[0].Samples {
			weight := r.Terms[0].Weights[n]
			for m, residual := range s.residuals[int(i)*len(values):][:len(values)] {
				values[m] += weight * residual
			}
		}
	}
}
