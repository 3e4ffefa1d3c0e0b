package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/simulate"
)

// SimulationOptions are the options of a simulation. Means may hold the one mean of Gaussian values.
type SimulationOptions struct {
	Options
	Variable     string // names the results where there are no samples
	Realisations int    // zero for one
	Bands        int    // of each structure; zero for simulate.DefaultBands
	Seed         uint64
	Gaussian     bool      // the samples need no normal-score transform
	Decluster    geom.Vec  // the cell that declusters the samples' histogram, with the set's Weights; zero for none
	Tails        []float64 // the lowest and the highest grade that can be drawn; nil for those of the samples
	Cells        [3]int    // the discretisation of block means; zero for values at the centres
	Summary      bool      // the rows hold statistics of the realisations, rather than their values
}

// Simulation is a prepared simulation. It gives rows, or a check against the model.
type Simulation struct {
	Rows
	model     *model.Model
	simulator *simulate.Simulator
	worker    func(thread int) *simulate.Worker
}

// NewSimulation prepares a conditional simulation of one variable V, or an unconditional one if the data has no Set.
// The results are V_1 to V_N or, for a summary, V_mean, V_variance, V_p10, V_p50 and V_p90.
func NewSimulation(data Data, targets Targets, o SimulationOptions) (*Simulation, diag.Log, error) {
	s := &Simulation{Rows: Rows{job: newJob(o.Options), task: "simulating"}}
	if err := s.setUp(data, targets, o); err != nil {
		return nil, s.flush(), err
	}
	s.worker = perThread(s.Threads, s.simulator.NewWorker)
	count, suffixes := s.simulator.Field.Len(), []string{"_mean", "_variance", "_p10", "_p50", "_p90"}
	if !o.Summary {
		suffixes = make([]string, count)
		for r := range suffixes {
			suffixes[r] = fmt.Sprint("_", r+1)
		}
	}
	// This keeps a tile's values to some megabytes, and its work to some tenths of a second.
	s.tileSize = 8 * max(1, min(64, 8192/count/(max(1, o.Cells[0])*max(1, o.Cells[1])*max(1, o.Cells[2]))))
	s.results, s.report = suffixed(s.data.Names, suffixes...), s.reportSimulation
	s.compute = func(thread int, t *tile) {
		if !o.Summary {
			t.draw(s.worker(thread).Grades, t.values)
			return
		}
		t.draws = resize(t.draws, len(t.targets)*count)
		t.draw(s.worker(thread).Grades, t.draws)
		for i := range t.targets {
			v := simulate.SpreadOf(t.draws[i*count:][:count])
			copy(t.values[i*len(suffixes):], []float64{v.Mean, v.Variance, v.P10, v.P50, v.P90})
		}
	}
	return s, s.flush(), nil
}

func (s *Simulation) setUp(data Data, targets Targets, o SimulationOptions) (err error) {
	var transforms []string
	if data.Set == nil {
		s.data = &domains{Data: Data{Set: &sample.Set{Names: []string{o.Variable}}}}
		err = s.setTargets(targets)
	} else if err = s.prepare(data, targets); !o.Gaussian {
		transforms = []string{"normal-score"}
	}
	if err != nil {
		return err
	}
	if len(s.data.Names) > 1 || len(o.Means) > 1 || o.Drift > 0 || o.ChooseErrors ||
		data.DomainName != "" || data.External != nil || data.Reach != nil || data.Errors != nil {
		return diag.Invalidf("simulation takes point samples of one variable in one domain, with no drift or errors")
	}
	m, err := s.modelOf()
	if err != nil {
		return err
	}
	i, err := s.modelIndex(m, s.data.Names[0], transforms...)
	if err != nil {
		return err
	}
	m.Set = model.Single(m.Pairs[i][i])
	s.model = &m.Pairs[0][0]
	plan := simulate.Plan{Mean: cmp.Or(o.Means...), Cells: o.Cells, Rotation: s.targets.rotation}
	if data.Set != nil {
		if err := s.condition(&plan, m, &o); err != nil {
			return err
		}
	}
	bands, count := cmp.Or(o.Bands, simulate.DefaultBands), cmp.Or(o.Realisations, 1)
	samples := 0
	if plan.Kriger != nil {
		samples = len(plan.Kriger.Samples[0].Points)
	}
	what := "a simulation of " + diag.Count(count, "realisation")
	if err := s.hold(simulate.Bytes(s.model, bands, count, samples), SimulationTooLarge, what); err != nil {
		return err
	}
	if plan.Field, err = simulate.NewField(s.model, s.targets.dim, bands, count, o.Seed, s.Threads); err != nil {
		return fmt.Errorf("cannot simulate %s: %w", m.Source, err)
	}
	s.simulator, err = simulate.New(plan, s.Threads)
	return err
}

// condition gives a plan the transform and the kriging of the samples.
func (s *Simulation) condition(plan *simulate.Plan, m Model, o *SimulationOptions) (err error) {
	if len(o.Means) > 0 && (!o.Gaussian || !s.model.Bounded()) {
		return BadMeans.Invalidf("a mean cannot apply to normal scores, nor to a model with no sill, which has none")
	}
	if !o.Gaussian {
		if !s.model.Bounded() {
			return NoSill.Errorf("%s has no sill, and normal scores have one of 1", m.Source)
		}
		s.scaleToScores(m.Source)
		if plan.Scores, err = s.toScores(o); err != nil {
			return err
		}
	}
	kriging := krige.Plan{Cells: [3]int{1, 1, 1}}
	if s.model.Bounded() {
		kriging.Means = []float64{plan.Mean}
		// This catches raw grades that were taken as Gaussian with a mean of 0.
		values := sample.Pick(s.data.Values[0], s.data.members(0, 0))
		mean := stat.Mean(values, nil)
		if len(values) >= 20 && math.Abs(mean-plan.Mean) > 1.5*math.Sqrt(s.model.Sill()) {
			s.log.Warnf(BadMeans, "the samples' mean is %s, and away from them the realisations tend to %s",
				output.Readable(mean), output.Readable(plan.Mean))
		}
	}
	e, err := s.newEstimator(kriging, m, 0, []int{0})
	if err == nil {
		plan.Kriger = e.Kriger
	}
	return err
}

// scaleToScores gives the model a sill of 1, unless its own is near that.
func (s *Simulation) scaleToScores(source string) {
	if sill := s.model.Sill(); sill < 0.8 || sill > 1.25 {
		s.log.Warnf(ModelMismatch, "%s has a sill of %s, and normal scores a variance of 1, so it is scaled to that; "+
			"better, fit a model to the normal scores", source, output.Readable(sill))
		s.model.Nugget, s.model.Structures = s.model.Nugget/sill, slices.Clone(s.model.Structures)
		for n := range s.model.Structures {
			s.model.Structures[n].Sill /= sill
		}
	}
}

// toScores replaces the job's grades by their normal scores. Coincident grades are averaged first.
func (s *Simulation) toScores(o *SimulationOptions) (*sample.NormalScores, error) {
	samples, origins := s.data.samplesOf(0, 0)
	merged, first := samples.Merge()
	place, _ := sample.Coincidences(samples.Points)

	// Weighted samples are declustered one by one, as in their statistics, and coincident ones pool their shares.
	// Otherwise coincident samples count once, with the weight of the first.
	set, pooled := s.data.Subset(origins), s.data.Weights != nil && o.Decluster != geom.Vec{}
	if !pooled {
		set = set.Subset(first)
		set.Values[0] = merged.Values
	}
	weights, log, err := set.HistogramWeights(0, o.Decluster)
	if s.log.Add(log...); err != nil {
		return nil, err
	}
	if shares := weights; pooled {
		weights = make([]float64, len(first))
		for n, share := range shares {
			weights[place[n]] += share
		}
	}
	scores, err := sample.NewNormalScores(merged.Values, weights)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.data.Source, err)
	}
	if len(o.Tails) == 2 {
		err = scores.SetTails(o.Tails[0], o.Tails[1])
	} else if len(o.Tails) > 0 {
		err = errors.New("the tails take two grades, the lowest and the highest")
	}
	if err != nil {
		return nil, BadTails.Invalidf("%w", err)
	}
	transformed := *s.data.Set
	transformed.Values = [][]float64{slices.Clone(s.data.Values[0])}
	for n, i := range origins {
		transformed.Values[0][i] = scores.Score(merged.Values[place[n]])
	}
	s.data.Set = &transformed
	s.log.Notef("%s: simulated as normal scores; the tails are linear in probability, and end at %s and %s",
		s.data.Names[0], output.Readable(scores.Min()), output.Readable(scores.Max()))
	return scores, nil
}

// draw simulates the tile's targets into values, by a method of a worker, and notes the outcomes.
func (t *tile) draw(method func([]float64, []krige.Status, []krige.Target), values []float64) {
	t.statuses = resize(t.statuses, len(t.targets))
	method(values, t.statuses, t.targets)
	for i, status := range t.statuses {
		t.outcomes = append(t.outcomes, outcome{target: i, status: status})
	}
}

// reportSimulation logs the targets that were not conditioned.
func (s *Simulation) reportSimulation(tallies []tally) error {
	if n := tallies[0].count[krige.TooFew]; n > 0 && s.model.Bounded() {
		s.log.Notef("%s had too few samples in reach, and are not conditioned", s.targets.counted(n))
	} else if n > 0 {
		s.log.Warnf(LeftEmpty, "%s left empty: too few samples are in reach, and the model has no mean to fall back on",
			s.targets.counted(n))
	}
	return s.reportFailures(s.data.Names[0], &tallies[0])
}

// maxCheckedValues bounds the targets times the realisations of a check, which holds them all.
const maxCheckedValues = 100_000_000

// Check simulates the centres of the targets, and compares the realisations with the model.
func (s *Simulation) Check() (*simulate.Check, diag.Log, error) {
	l, count := &s.targets, s.simulator.Field.Len()
	if l.count*count > maxCheckedValues {
		return nil, nil, TooManyValues.Invalidf("a check holds at most %d values, and this is %d realisations of %s",
			maxCheckedValues, count, l.counted(l.count))
	}
	fits := func(targets int) error { // each has a place and an index; a list that grows takes twice its size
		return s.fits(2*float64(targets)*float64(32+8*count), TooManyValues, "a check of "+l.counted(targets))
	}
	if l.Region == nil {
		if err := fits(l.count); err != nil {
			return nil, nil, err
		}
	}
	nodes := simulate.Nodes{Count: count, Grid: l.Grid}
	gaussian := func(thread int, t *tile) { t.draw(s.worker(thread).Gaussian, t.values) }
	tallies, err := s.stream(count, gaussian, func(t *tile) error {
		for i, target := range t.targets {
			if values := t.values[i*count:][:count]; !math.IsNaN(values[0]) {
				nodes.Points, nodes.Blocks = append(nodes.Points, target.Centre), append(nodes.Blocks, t.index[i])
				nodes.Values = append(nodes.Values, values...)
			}
		}
		return fits(len(nodes.Points))
	})
	if err := cmp.Or(err, s.report(tallies)); err != nil || len(nodes.Points) == 0 {
		return nil, s.flush(), cmp.Or(err, errors.New("no target was simulated, so there is nothing to check"))
	}
	var rows []simulate.Comparison
	if scores := s.simulator.Scores; scores != nil {
		rows = nodes.Histogram(0, 1, scores.Value)
	} else if s.model.Bounded() {
		rows = nodes.Histogram(s.simulator.Mean, math.Sqrt(s.model.Sill()), func(y float64) float64 { return y })
	}
	rows = append(rows, nodes.Variogram(s.model)...)
	return &simulate.Check{Variable: s.data.Names[0], Comparisons: rows}, s.flush(), nil
}
