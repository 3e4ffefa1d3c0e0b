package simulate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	Field     *Field
	Variables []Variable    // those of the field
	Kriger    *krige.Kriger // of the Gaussian data, with one cell a block; nil for no conditioning
	Drift     *Drift        // makes the means unknown; may be nil

	Cells    [3]int // the points of a block to average; zero for the value at its centre
	Blocks   bool   // a block has one search, and if Cells is zero, the points that the kriger's models call for
	Rotation grid.Rotation
}

// Variable is what a plan knows of one variable, beside the kriger's samples.
type Variable struct {
	Mean      float64
	Scores    *sample.NormalScores // to transform back by; may be nil
	Intervals []sample.Interval    // of the samples' scores; nil if none is tied and there are no Weights
	Weights   []float64            // of the samples in the histogram, if that is to be drawn for each realisation
}

// Simulator conditions a field: to a realisation it adds the kriging of the samples' differences from it.
// One set of weights serves all the realisations. It is safe for concurrent use, each thread with its own Worker.
type Simulator struct {
	Plan
	residuals    [][]float64               // by variable; then by sample, then by realisation
	drawn        bool                      // the scores or the mean differ among the realisations
	warps        []*warp                   // by variable, then by realisation; nil where the histogram is known
	coefficients [][]float64               // of the drift: by term; then by variable, then by realisation
	grades       []func(y float64) float64 // from the Gaussian scale: by variable, then by realisation
}

// New simulates the field at the samples, and draws what is not known of them.
func New(plan Plan, threads int) (*Simulator, error) {
	s := &Simulator{Plan: plan, warps: make([]*warp, plan.Field.Width())}
	if plan.Kriger != nil {
		if err := s.setResiduals(threads); err != nil {
			return nil, err
		}
	}
	count := plan.Field.Len()
	s.grades = make([]func(float64) float64, plan.Field.Width())
	parallel.For(threads, len(s.grades), func(_, n int) {
		if n%count == 0 || s.warps[n] != nil {
			s.grades[n] = s.newGrade(n/count, n%count)
		}
	})
	for n, grade := range s.grades {
		if grade == nil {
			s.grades[n] = s.grades[n-1]
		}
	}
	return s, nil
}

func (s *Simulator) setResiduals(threads int) error {
	count, width, total := s.Field.Len(), s.Field.Width(), 0
	for _, samples := range s.Kriger.Samples {
		total += len(samples.Points)
	}
	if total*count > maxResiduals {
		return fmt.Errorf("%d realisations at %d samples are over the limit of %d values; %s",
			count, total, maxResiduals, fewerAtATime)
	}
	s.drawn = s.Drift != nil || slices.ContainsFunc(s.Variables, func(v Variable) bool { return v.Intervals != nil })
	for v, samples := range s.Kriger.Samples {
		residuals := make([]float64, len(samples.Points)*count)
		parallel.Runs(threads, len(samples.Points), max(8, 256/s.Field.variables), func(_, first, end int) {
			values := make([]float64, (end-first)*width)
			s.Field.At(values, samples.Points[first:end], true)
			for i := first; i < end; i++ {
				known := samples.Values[i] - s.Variables[v].Mean
				if s.drawn {
					known = 0 // drawScores adds it
				}
				for r, y := range values[(i-first)*width+v*count:][:count] {
					residuals[i*count+r] = known - y
				}
			}
		})
		s.residuals = append(s.residuals, residuals)
	}
	if s.drawn {
		return s.drawScores(threads)
	}
	return nil
}

// Grade returns the grade of a Gaussian value at a point, for variable v in realisation r. The plan must not average.
func (s *Simulator) Grade(v, r int, y float64) float64 { return s.grades[v*s.Field.Len()+r](y) }

func (s *Simulator) averages() bool { return s.Blocks || s.Cells != [3]int{} }

// newGrade returns the transform back of variable v in realisation r.
func (s *Simulator) newGrade(v, r int) func(float64) float64 {
	scores, w := s.Variables[v].Scores, s.warps[v*s.Field.Len()+r]
	if scores == nil {
		return func(y float64) float64 { return y }
	}
	grade, perUnit := scores.Value, 200
	if w != nil { // each realisation has a table of its own
		grade, perUnit = func(y float64) float64 { return scores.Value(w.back(y)) }, 64
	}
	if nugget := s.Field.nugget(v, r); s.averages() && nugget > 0 {
		return blurred(grade, nugget, perUnit)
	}
	return grade
}

// blurred returns the mean of grade(y + noise) over a normal noise. The nugget averages out within any block, so a
// block's points are simulated without it, and each takes the mean of the grades that it would give.
func blurred(grade func(float64) float64, deviation float64, perUnit int) func(float64) float64 {
	step, reach := 1/float64(perUnit), 9*perUnit // 9 standard deviations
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
		place := max(0, min(y/step+float64(reach), float64(2*reach-1)))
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
	terms     []float64
	patterns  map[geom.Vec][]geom.Vec // by the size of the block
}

func (s *Simulator) NewWorker() *Worker {
	w := &Worker{simulator: s}
	if s.Kriger != nil {
		w.kriger = s.Kriger.NewWorker()
	}
	return w
}

// Gaussian sets the values at the centres of the targets, laid out as by Field.At and before any transform back, and
// outcomes[i] to the outcome of the kriging of target i. With too few samples a target is not conditioned; after a
// failure it is NaN.
func (w *Worker) Gaussian(values []float64, outcomes []Outcome, targets []krige.Target) {
	w.nodes = w.nodes[:0]
	for i := range targets {
		w.nodes = append(w.nodes, krige.Target{Centre: targets[i].Centre, External: targets[i].External})
	}
	w.simulateNodes(values, outcomes, w.nodes, nil)
}

// Grades is Gaussian with the transform back, and with means over blocks if the plan has cells.
func (w *Worker) Grades(values []float64, outcomes []Outcome, targets []krige.Target) {
	s, width := w.simulator, w.simulator.Field.Width()
	if !s.averages() {
		w.Gaussian(values, outcomes, targets)
		for n, y := range values[:width*len(targets)] {
			values[n] = s.grades[n%width](y)
		}
		return
	}
	for i, t := range targets {
		var around *geom.Vec
		if s.Blocks {
			around = &t.Centre
		}
		w.nodes = w.nodes[:0]
		for _, p := range w.pointsOf(t.Size) { // each is a block of one cell, which has no nugget
			centre := t.Centre.Add(s.Rotation.ToWorld(p))
			w.nodes = append(w.nodes, krige.Target{Centre: centre, Size: t.Size, External: t.External})
		}
		means := values[i*width : (i+1)*width]
		clear(means)
		outcomes[i] = Outcome{}
		for nodes := range slices.Chunk(w.nodes, 64) {
			w.values = slices.Grow(w.values[:0], len(nodes)*width)[:len(nodes)*width]
			w.outcomes = slices.Grow(w.outcomes[:0], len(nodes))[:len(nodes)]
			w.simulateNodes(w.values, w.outcomes, nodes, around)
			for node := range slices.Chunk(w.values, width) {
				for n, y := range node {
					means[n] += s.grades[n](y) / float64(len(w.nodes))
				}
			}
			for _, o := range w.outcomes {
				outcomes[i].worsen(o)
			}
		}
	}
}

func (o *Outcome) worsen(by Outcome) { *o = Outcome{max(o.Status, by.Status), o.Crowded || by.Crowded} }

// simulateNodes gives each node a search of its own, or all that around a place.
func (w *Worker) simulateNodes(values []float64, outcomes []Outcome, nodes []krige.Target, around *geom.Vec) {
	s, count, width := w.simulator, w.simulator.Field.Len(), w.simulator.Field.Width()
	w.points = w.points[:0]
	for i := range nodes {
		w.points, outcomes[i] = append(w.points, nodes[i].Centre), Outcome{}
	}
	s.Field.At(values, w.points, len(nodes) > 0 && nodes[0].Size == geom.Vec{})
	for i, node := range nodes {
		own := values[i*width:][:width]
		for v := range s.Variables {
			floats.AddConst(s.Variables[v].Mean, own[v*count:][:count])
		}
		if s.Drift != nil {
			w.terms = s.Drift.terms(w.terms[:0], node.Centre, node.External)
			for k, term := range w.terms {
				floats.AddScaled(own, term, s.coefficients[k])
			}
		}
	}
	deliver := func(i, v int, r *krige.Result) {
		outcomes[i].worsen(Outcome{r.Status, r.Crowded})
		s.condition(values[i*width+v*count:][:count], r)
	}
	if around != nil {
		w.kriger.EstimateAround(*around, nodes, deliver)
	} else if w.kriger != nil {
		w.kriger.Estimate(nodes, deliver)
	}
}

func (s *Simulator) condition(values []float64, r *krige.Result) {
	switch {
	case r.Status == krige.TooFew && s.Kriger.Means != nil:
	case r.Status != krige.Estimated || r.Variance == 0 && !s.drawn: // NaN, or the sample at this place
		for n := range values {
			values[n] = r.Value
		}
	default:
		for u, terms := range r.Terms {
			addWeighted(values, terms, s.residuals[u])
		}
	}
}

// addWeighted adds to values the samples' residuals, times their weights. Four sums at a time stay in registers.
func addWeighted(values []float64, terms krige.Terms, residuals []float64) {
	count, weights, r := len(values), terms.Weights[:len(terms.Samples)], 0
	for ; r+4 <= count; r += 4 {
		a, b, c, d := values[r], values[r+1], values[r+2], values[r+3]
		for n, i := range terms.Samples {
			w, row := weights[n], (*[4]float64)(residuals[int(i)*count+r:])
			a, b, c, d = a+w*row[0], b+w*row[1], c+w*row[2], d+w*row[3]
		}
		values[r], values[r+1], values[r+2], values[r+3] = a, b, c, d
	}
	for ; r < count; r++ {
		sum := values[r]
		for n, i := range terms.Samples {
			sum += weights[n] * residuals[int(i)*count+r]
		}
		values[r] = sum
	}
}
