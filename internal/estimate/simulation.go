package estimate

import (
	"cmp"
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

// SimulationOptions are the options of a simulation. Means may hold those of Gaussian values. A drift is one of the
// Gaussian values, and the models are those of what it leaves.
type SimulationOptions struct {
	Options
	Variables    []string // name the results where there are no samples
	Realisations int      // zero for one
	Bands        int      // of each structure; zero for simulate.DefaultBands, or BlockBands for the blocks of Auto
	Seed         uint64
	Gaussian     bool      // the samples need no normal-score transform
	Decluster    geom.Vec  // the cell that declusters the samples' histogram, with the set's Weights; zero for none
	Tails        []float64 // the lowest and the highest grade that can be drawn, by variable; nil for the samples'
	Cells        [3]int    // the discretisation of block means; zero for values at the centres
	Summary      bool      // the rows hold statistics of the realisations, rather than their values

	// Auto takes no Models. It fits them, chooses the searches and what is zero of Decluster and Cells, and draws the
	// histogram, the mean and the model anew for each realisation.
	Auto  bool
	Fixed map[sample.Key]krige.Fixed // the parts of the searches that Auto keeps, by domain and variable
	Point bool                       // with Auto, values are those at the centres of blocks, as Check needs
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
	metals    []*metal
	model     Model        // of them all, which conditions every realisation
	drawn     []*model.Set // by realisation
	simulator *simulate.Simulator
	worker    func(thread int) *simulate.Worker
}

// NewSimulation prepares a conditional simulation of the variables together, or an unconditional one if the data has
// no Set. Each domain has its own normal scores, models and field. Each variable V has the results V_1 to V_N or, for a
// summary, V_mean, V_variance, V_p10, V_p50 and V_p90.
func NewSimulation(data Data, targets Targets, o SimulationOptions) (*Simulation, diag.Log, error) {
	s := &Simulation{Rows: Rows{job: newJob(o.Options), task: "simulating"}, count: cmp.Or(o.Realisations, 1)}
	if err := s.setUp(data, targets, &o); err != nil {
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
	points := max(1, o.Cells[0]) * max(1, o.Cells[1]) * max(1, o.Cells[2])
	if o.Auto {
		points = max(points, 16)
	}
	s.tileSize = 8 * max(1, min(64, 8192/count/points/len(s.data.Names)))
	s.results, s.report = suffixed(s.data.Names, suffixes...), s.reportSimulation
	s.compute = func(thread int, t *tile) {
		s.draw(thread, t, (*simulate.Worker).Grades, func(i, v int, values []float64) {
			if o.Summary {
				v := simulate.SpreadOf(values)
				values = []float64{v.Mean, v.Variance, v.P10, v.P50, v.P90}
			}
			copy(t.values[i*len(s.results)+v*len(suffixes):], values)
		})
	}
	return s, s.flush(), nil
}

func (s *Simulation) setUp(data Data, targets Targets, o *SimulationOptions) (err error) {
	if data.Set == nil {
		s.data = &domains{Data: Data{Set: &sample.Set{Names: o.Variables}}, labels: []string{""}}
		err = s.setTargets(targets)
	} else {
		err = s.prepare(data, targets)
	}
	if err == nil {
		err = s.checkOptions(o)
	}
	if err != nil {
		return err
	}
	if data.Set != nil && !o.Gaussian {
		set := *data.Set // whose values each domain turns into scores
		set.Values = nil
		for _, values := range data.Values {
			set.Values = append(set.Values, slices.Clone(values))
		}
		if o.Auto && set.Weights == nil && set.Lengths != nil {
			set.Weights = set.Lengths
		}
		s.data.Set = &set
	}
	s.parts = make([]*part, len(s.data.labels))
	for domain := range s.parts {
		p := &part{domain: domain}
		if err := s.findMetals(p, o); err != nil {
			return err
		} else if p.metals == nil {
			continue
		}
		s.parts[domain], s.modelled = p, true
		if err := s.setUpPart(p, o); err != nil {
			return err
		}
	}
	return s.reviewModels()
}

func (s *Simulation) checkOptions(o *SimulationOptions) error {
	d, n := s.data, len(s.data.Names)
	switch {
	case o.ChooseErrors || d.Reach != nil || d.Errors != nil:
		return diag.Invalidf("simulation takes point samples, with no errors")
	case o.Search.Restricts() || slices.ContainsFunc(o.Searches, func(s Search) bool { return s.Restricts() }):
		return diag.Invalidf("a simulation cannot restrict high grades, since it keeps their histogram; cap them")
	case len(o.Soft) > 0:
		return diag.Invalidf("a simulation cannot have soft boundaries, since each domain has its own normal scores")
	case d.Len() == 0 && (o.Auto || o.Drift > 0):
		return diag.Invalidf("a simulation needs samples to fit a model or a drift")
	case o.Auto && (o.Gaussian || len(o.Models) > 0):
		return diag.Invalidf("an automatic simulation takes grades, and no model")
	case len(o.Means) > 0 && len(o.Means) != n:
		return BadMeans.Invalidf("the simulation has %s for %s",
			diag.Count(len(o.Means), "mean"), diag.Count(n, "variable"))
	case len(o.Tails) > 0 && len(o.Tails) != 2*n && n > 1:
		return BadTails.Invalidf("the tails take two grades for each variable, the lowest and the highest")
	case len(o.Tails) > 0 && len(o.Tails) != 2*n:
		return BadTails.Invalidf("the tails take two grades, the lowest and the highest")
	}
	return nil
}

// drifts reports whether the job has a drift.
func (j *job) drifts() bool { return j.Drift > 0 || len(j.data.External) > 0 }

func (s *Simulation) setUpPart(p *part, o *SimulationOptions) error {
	if err := s.joinModels(p, o); err != nil {
		return err
	}
	plan, samples := simulate.Plan{Cells: o.Cells, Rotation: s.targets.rotation}, 0
	plan.Blocks = o.Auto && !o.Point && s.targets.EstimatesBlocks()
	for _, m := range p.metals {
		plan.Variables, samples = append(plan.Variables, m.Variable), samples+len(m.samples.Points)
	}
	if samples > 0 {
		if err := s.condition(&plan, p, o); err != nil {
			return err
		}
	}
	bands, what := cmp.Or(o.Bands, simulate.DefaultBands), "a simulation of "+diag.Count(s.count, "realisation")
	if plan.Blocks {
		bands = cmp.Or(o.Bands, simulate.BlockBands)
	}
	err := s.hold(simulate.Bytes(p.drawn, bands, samples), SimulationTooLarge, what)
	if err != nil {
		return err
	}
	if plan.Field, err = simulate.NewField(p.drawn, s.targets.dim, bands, s.seedOf(p, o), s.Threads); err == nil {
		p.simulator, err = simulate.New(plan, s.Threads)
	}
	if err != nil {
		return fmt.Errorf("cannot simulate %s: %w", p.model.Source, err)
	}
	p.worker = perThread(s.Threads, p.simulator.NewWorker)
	return nil
}

// seedOf makes the domains independent.
func (s *Simulation) seedOf(p *part, o *SimulationOptions) uint64 {
	return o.Seed ^ uint64(crc32.ChecksumIEEE([]byte(table.Key(s.data.labels[p.domain]))))<<32
}

// condition gives a plan the kriging of the samples, and their drift.
func (s *Simulation) condition(plan *simulate.Plan, p *part, o *SimulationOptions) error {
	kriging, bounded := krige.Plan{Cells: [3]int{1, 1, 1}}, p.model.Pairs[0][0].Bounded()
	if len(o.Means) > 0 && (!o.Gaussian || !bounded) {
		return BadMeans.Invalidf("a mean cannot apply to normal scores, nor to a model with no sill, which has none")
	}
	var variables []int
	for n, m := range p.metals {
		if variables = append(variables, m.v); !bounded {
			continue
		}
		kriging.Means = append(kriging.Means, m.Mean)
		// This catches raw grades that were taken as Gaussian with a mean of 0.
		values := sample.Pick(s.data.Values[m.v], s.data.members(m.v, p.domain))
		mean, far := stat.Mean(values, nil), 1.5*math.Sqrt(p.model.Pairs[n][n].Sill())
		if len(values) >= 20 && math.Abs(mean-m.Mean) > far && !s.drifts() && !o.Auto {
			s.log.Warnf(BadMeans, "the samples' mean is %s, and away from them the realisations tend to %s",
				output.Readable(mean), output.Readable(m.Mean))
		}
	}
	e, err := s.newEstimator(kriging, p.model, p.domain, variables)
	if err != nil {
		return err
	}
	if plan.Kriger = e.Kriger; bounded && (o.Auto || s.drifts()) { // the drift is the plan's, and the kriging simple
		plan.Drift, e.Drift = simulate.NewDrift(s.data.Dim, s.Drift, &p.metals[0].samples), 0
	}
	return nil
}

// draw simulates the tile's targets by a method of a worker, domain by domain, and notes the outcomes.
func (s *Simulation) draw(thread int, t *tile,
	method func(*simulate.Worker, []float64, []simulate.Outcome, []krige.Target),
	deliver func(i, v int, values []float64),
) {
	for domain, p := range s.parts {
		if p == nil || !t.gather(domain) {
			continue
		}
		t.draws, t.drawn = resize(t.draws, len(t.batch)*len(p.metals)*s.count), resize(t.drawn, len(t.batch))
		method(p.worker(thread), t.draws, t.drawn, t.batch)
		for n, i := range t.places {
			o := outcome{target: i, status: t.drawn[n].Status, crowded: t.drawn[n].Crowded}
			if o.unconditioned = o.status == krige.TooFew && p.model.Pairs[0][0].Bounded(); o.unconditioned {
				o.crowded = false // it is not left empty
			}
			for k, m := range p.metals {
				o.variable = m.v
				t.outcomes = append(t.outcomes, o)
				deliver(i, m.v, t.draws[(n*len(p.metals)+k)*s.count:][:s.count])
			}
		}
	}
}

// reportSimulation logs the targets that were not conditioned.
func (s *Simulation) reportSimulation(l *layout, tallies []tally) error {
	for v := range tallies {
		t, name, prefix := &tallies[v], s.data.Names[v], ""
		if len(tallies) > 1 {
			prefix = name + ": "
		}
		if t.unconditioned > 0 {
			s.log.Notef("%s%s had too few samples in reach, and are not conditioned",
				prefix, l.counted(t.unconditioned))
		}
		if n := t.count[krige.TooFew] - t.unconditioned; n > 0 {
			s.log.Warnf(LeftEmpty, "%s%s left empty: too few samples are in reach, and the model has no mean to fall "+
				"back on", prefix, l.counted(n))
		}
		s.reportCrowding(l, name, t)
		if err := s.reportFailures(l, name, t); err != nil {
			return err
		}
	}
	return nil
}
