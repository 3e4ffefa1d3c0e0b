package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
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
	parts []*part // by domain; nil for one with no model
	count int     // of realisations
}

// part is the simulation of one domain.
type part struct {
	domain    int
	model     *model.Model
	simulator *simulate.Simulator
	worker    func(thread int) *simulate.Worker
}

// NewSimulation prepares a conditional simulation of one variable V, or an unconditional one if the data has no Set.
// Each domain has its own normal scores, model and field. The results are V_1 to V_N or, for a summary,
// V_mean, V_variance, V_p10, V_p50 and V_p90.
func NewSimulation(data Data, targets Targets, o SimulationOptions) (*Simulation, diag.Log, error) {
	s := &Simulation{Rows: Rows{job: newJob(o.Options), task: "simulating"}, count: cmp.Or(o.Realisations, 1)}
	if err := s.setUp(data, targets, o); err != nil {
		return nil, s.flush(), err
	}
	count, suffixes := s.count, []string{"_mean", "_variance", "_p10", "_p50", "_p90"}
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
		s.draw(thread, t, (*simulate.Worker).Grades, func(i int, values []float64) {
			if o.Summary {
				v := simulate.SpreadOf(values)
				values = []float64{v.Mean, v.Variance, v.P10, v.P50, v.P90}
			}
			copy(t.values[i*len(suffixes):], values)
		})
	}
	return s, s.flush(), nil
}

func (s *Simulation) setUp(data Data, targets Targets, o SimulationOptions) (err error) {
	if data.Set == nil {
		s.data = &domains{Data: Data{Set: &sample.Set{Names: []string{o.Variable}}}, labels: []string{""}}
		err = s.setTargets(targets)
	} else {
		err = s.prepare(data, targets)
	}
	switch {
	case err != nil:
		return err
	case len(s.data.Names) > 1 || len(o.Means) > 1 || o.Drift > 0 || o.ChooseErrors ||
		data.External != nil || data.Reach != nil || data.Errors != nil:
		return diag.Invalidf("simulation takes point samples of one variable, with no drift or errors")
	case o.Search.Restricts() || slices.ContainsFunc(o.Searches, func(s Search) bool { return s.Restricts() }):
		return diag.Invalidf("a simulation cannot restrict high grades, since it keeps their histogram; cap them")
	case len(o.Soft) > 0:
		return diag.Invalidf("a simulation cannot have soft boundaries, since each domain has its own normal scores")
	}
	var transforms []string
	if data.Set != nil && !o.Gaussian {
		set := *data.Set // whose values each domain turns into scores
		set.Values = [][]float64{slices.Clone(set.Values[0])}
		s.data.Set, transforms = &set, []string{"normal-score"}
	}
	s.parts = make([]*part, len(s.data.labels))
	for domain := range s.parts {
		m, err := s.modelOf(0, domain, "", transforms...)
		if err == nil && m.Set != nil {
			s.parts[domain] = &part{domain: domain}
			err = s.setUpPart(s.parts[domain], m, &o, transforms)
		}
		if err != nil {
			return err
		}
	}
	return s.reviewModels()
}

func (s *Simulation) setUpPart(p *part, m Model, o *SimulationOptions, transforms []string) error {
	i, err := s.modelIndex(m, s.data.Names[0], transforms...)
	if err != nil {
		return err
	}
	if m.RobustSill() {
		s.warnOnce(RobustSill, model.RobustSillWarning, m.Source)
	}
	m.Set = model.Single(m.Pairs[i][i])
	p.model = &m.Pairs[0][0]
	plan, samples := simulate.Plan{Mean: cmp.Or(o.Means...), Cells: o.Cells, Rotation: s.targets.rotation}, 0
	if s.data.Len() > 0 {
		if err := s.condition(&plan, p, m, o); err != nil {
			return err
		}
		samples = len(plan.Kriger.Samples[0].Points)
	}
	bands, what := cmp.Or(o.Bands, simulate.DefaultBands), "a simulation of "+diag.Count(s.count, "realisation")
	if err := s.hold(simulate.Bytes(p.model, bands, s.count, samples), SimulationTooLarge, what); err != nil {
		return err
	}
	seed := o.Seed
	if label := s.data.labels[p.domain]; label != "" { // the domains' fields are independent
		seed ^= uint64(crc32.ChecksumIEEE([]byte(table.Key(label)))) << 32
	}
	if plan.Field, err = simulate.NewField(p.model, s.targets.dim, bands, s.count, seed, s.Threads); err != nil {
		return fmt.Errorf("cannot simulate %s: %w", m.Source, err)
	}
	p.simulator, err = simulate.New(plan, s.Threads)
	p.worker = perThread(s.Threads, p.simulator.NewWorker)
	return err
}

// condition gives a plan the transform and the kriging of the samples.
func (s *Simulation) condition(plan *simulate.Plan, p *part, m Model, o *SimulationOptions) (err error) {
	if len(o.Means) > 0 && (!o.Gaussian || !p.model.Bounded()) {
		return BadMeans.Invalidf("a mean cannot apply to normal scores, nor to a model with no sill, which has none")
	}
	if !o.Gaussian {
		if !p.model.Bounded() {
			return NoSill.Errorf("%s has no sill, and normal scores have one of 1", m.Source)
		}
		s.scaleToScores(p, m.Source)
		if plan.Scores, err = s.toScores(p.domain, o); err != nil {
			return err
		}
	}
	kriging := krige.Plan{Cells: [3]int{1, 1, 1}}
	if p.model.Bounded() {
		kriging.Means = []float64{plan.Mean}
		// This catches raw grades that were taken as Gaussian with a mean of 0.
		values := sample.Pick(s.data.Values[0], s.data.members(0, p.domain))
		mean := stat.Mean(values, nil)
		if len(values) >= 20 && math.Abs(mean-plan.Mean) > 1.5*math.Sqrt(p.model.Sill()) {
			s.log.Warnf(BadMeans, "the samples' mean is %s, and away from them the realisations tend to %s",
				output.Readable(mean), output.Readable(plan.Mean))
		}
	}
	e, err := s.newEstimator(kriging, m, p.domain, []int{0})
	if err == nil {
		plan.Kriger = e.Kriger
	}
	return err
}

// scaleToScores gives the model a sill of 1, unless its own is near that.
func (s *Simulation) scaleToScores(p *part, source string) {
	if sill := p.model.Sill(); sill < 0.8 || sill > 1.25 {
		s.warnOnce(ModelMismatch, "%s has a sill of %s, and normal scores a variance of 1, so it is scaled to that; "+
			"better, fit a model to the normal scores", source, output.Readable(sill))
		p.model.Nugget, p.model.Structures = p.model.Nugget/sill, slices.Clone(p.model.Structures)
		for n := range p.model.Structures {
			p.model.Structures[n].Sill /= sill
		}
	}
}

// toScores replaces a domain's grades by their normal scores. Coincident grades are averaged first.
func (s *Simulation) toScores(domain int, o *SimulationOptions) (*sample.NormalScores, error) {
	origins := s.data.members(0, domain)
	samples := s.data.samplesAt(0, origins)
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
	for n, i := range origins {
		s.data.Values[0][i] = scores.Score(merged.Values[place[n]])
	}
	s.log.Notef("%s: simulated as normal scores; the tails are linear in probability, and end at %s and %s",
		s.data.title(0, domain), output.Readable(scores.Min()), output.Readable(scores.Max()))
	return scores, nil
}

// draw simulates the tile's targets by a method of a worker, domain by domain, and notes the outcomes.
func (s *Simulation) draw(thread int, t *tile,
	method func(*simulate.Worker, []float64, []simulate.Outcome, []krige.Target), deliver func(int, []float64),
) {
	for domain, p := range s.parts {
		if p == nil || !t.gather(domain) {
			continue
		}
		t.draws, t.drawn = resize(t.draws, len(t.batch)*s.count), resize(t.drawn, len(t.batch))
		method(p.worker(thread), t.draws, t.drawn, t.batch)
		for n, i := range t.places {
			o := outcome{target: i, status: t.drawn[n].Status, crowded: t.drawn[n].Crowded}
			if o.unconditioned = o.status == krige.TooFew && p.model.Bounded(); o.unconditioned {
				o.crowded = false // it is not left empty
			}
			t.outcomes = append(t.outcomes, o)
			deliver(i, t.draws[n*s.count:][:s.count])
		}
	}
}

// reportSimulation logs the targets that were not conditioned.
func (s *Simulation) reportSimulation(l *layout, tallies []tally) error {
	t := &tallies[0]
	if t.unconditioned > 0 {
		s.log.Notef("%s had too few samples in reach, and are not conditioned", l.counted(t.unconditioned))
	}
	if n := t.count[krige.TooFew] - t.unconditioned; n > 0 {
		s.log.Warnf(LeftEmpty, "%s left empty: too few samples are in reach, and the model has no mean to fall back on",
			l.counted(n))
	}
	s.reportCrowding(l, s.data.Names[0], t)
	return s.reportFailures(l, s.data.Names[0], t)
}
