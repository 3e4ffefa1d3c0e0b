package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/region"
	"geostat/internal/sample"
)

// Options are those of every job. Only Models is required.
type Options struct {
	Models   []Model // of two that are for the same thing, the later is used
	Search   search.Options
	Searches []Search // in place of Search; of two with one key, the later is used
	Soft     []Soft
	Local
	Means        []float64 // by variable, for simple kriging; nil otherwise
	Drift        int       // the degree of the drift in the coordinates, up to 2
	ChooseErrors bool      // give all the samples the error variance that cross-validates best
	Threads      int       // at least one is used

	// MemoryRoom, if set, returns the bytes that the job may take. A need that is known to exceed them is refused.
	MemoryRoom func() float64

	// Progress, if set, is called as each long task starts. Any thread may call add.
	Progress func(task string, total int) (add func(n int), done func())
}

// Search is the whole search of a domain, a variable, or a variable in a domain.
type Search struct {
	sample.Key
	search.Options
}

// job is the state that the kinds of job share.
type job struct {
	Options
	turning
	data       *domains
	targets    layout
	models     map[sample.Key]Model          // by modelKey, also under that of the domain that it matches
	used       map[sample.Key]bool           // by modelKey
	searches   map[sample.Key]search.Options // spelt as the samples are
	modelled   bool                          // some variable has a model in some domain
	borrowers  []string                      // the variables in domains whose models are borrowed
	estimators [][]*estimator                // by domain
	teams      teams                         // of the estimators
	tileSize   int                           // the number of targets that a thread takes at a time
	places     []geom.Vec                    // of the samples and the targets, among which a model must hold
	held, room float64                       // bytes of memory; the room is 0 until it is asked for
	log        diag.Log
}

func newJob(o Options) job {
	j := job{Options: o, models: map[sample.Key]Model{}, used: map[sample.Key]bool{}, tileSize: maxTile}
	j.Threads = max(o.Threads, 1)
	if o.Progress == nil {
		j.Progress = func(string, int) (func(int), func()) { return func(int) {}, func() {} }
	}
	for _, m := range o.Models {
		m.Source = cmp.Or(m.Source, "the model")
		j.models[modelKey(m.For, m.Variable)] = m
	}
	return j
}

// flush returns the messages since the last call.
func (j *job) flush() (log diag.Log) {
	log, j.log = j.log, nil
	return log
}

// setData groups the samples, and matches the options to their domains. The places are those of the targets.
func (j *job) setData(data Data, within *region.Region, places ...geom.Vec) (err error) {
	if j.data, err = group(data, within, &j.log); err != nil {
		return err
	}
	j.matchModels()
	if j.Drift < 0 || j.Drift > 2 {
		return diag.Invalidf("the degree of a drift must be from 0 to 2")
	} else if len(j.Means) > 0 && (j.Drift > 0 || len(data.External) > 0) {
		return BadMeans.Invalidf("a known mean cannot apply with a drift")
	}
	if err := j.setLocal(); err != nil {
		return err
	}
	j.places, j.searches = slices.Concat(data.Extent(), places), map[sample.Key]search.Options{}
	var labels []string // also of the domains that have no sample left
	if len(j.Searches)+len(j.Soft) > 0 {
		labels = sample.Labels(data.Domains)
	}
	for _, s := range j.Searches {
		key, err := s.Resolve(labels, data.Names)
		if err != nil {
			return fmt.Errorf("the search for %w", err)
		}
		j.searches[key] = s.Options
	}
	return j.data.soften(j.Soft, labels)
}

// searchOf returns the search of a variable in a domain.
func (j *job) searchOf(v, domain int) search.Options {
	for _, key := range sample.Keys(j.data.labels[domain], j.data.Names[v]) {
		if o, ok := j.searches[key]; ok {
			return o
		}
	}
	return j.Search
}

// estimator kriges one variable, or several together, in one domain.
type estimator struct {
	*krige.Kriger
	domain    int
	variables []int        // of the sample set
	origins   [][]int      // by variable: the sample of the set behind each of the kriger's
	cutoffs   []int        // those that it serves in indicator kriging
	gaussian  *model.Model // of the normal scores, if the file has it
	laws      []*law       // by variable; nil for one that has no limits
	scoresOf  *law         // if it kriges the normal scores of a law, rather than grades
}

// newEstimators prepares the estimators of all the variables in all the domains.
func (j *job) newEstimators(plan krige.Plan) error {
	names := j.data.Names
	if j.Means != nil && len(j.Means) != len(names) {
		return BadMeans.Invalidf("simple kriging has %s for %s",
			diag.Count(len(j.Means), "mean"), diag.Count(len(names), "variable"))
	}
	j.estimators = make([][]*estimator, len(j.data.labels))
	for domain := range j.data.labels {
		groups, err := j.groupByModel(domain, plan.ValueOnly)
		if err != nil {
			return err
		}
		for _, g := range groups {
			plan.Means = sample.Pick(j.Means, g.variables)
			e, err := j.newEstimator(plan, g.Model, domain, g.variables)
			if err != nil {
				return err
			}
			j.estimators[domain] = append(j.estimators[domain], e)
		}
	}
	j.teams = newTeams(j.Threads, j.estimators)
	return j.reviewModels()
}

// newEstimator completes a plan with the options, the samples and the model, which may be named for a transform.
func (j *job) newEstimator(
	plan krige.Plan, m Model, domain int, variables []int, transforms ...string,
) (_ *estimator, err error) {
	plan.Dim, plan.Drift, plan.Threads = j.data.Dim, j.Drift, j.Threads
	if err := m.Pairs[0][0].CheckReachAmong(j.places); err != nil {
		return nil, fmt.Errorf("%s: %w", m.Source, err)
	}
	e, inModel := &estimator{domain: domain, variables: variables, gaussian: m.Gaussian}, make([]int, len(variables))
	for n, v := range variables {
		if inModel[n], err = j.modelIndex(m, j.data.Names[v], transforms...); err != nil {
			return nil, err
		}
		origins := j.data.serving(v, domain, &j.log)
		merged, first := j.data.samplesAt(v, origins).Merge()
		if removed := len(origins) - len(first); removed > 0 {
			j.log.Notef("%s: averaged %s into others within %g, which leaves %d",
				j.data.title(v, domain), diag.Count(removed, "coincident sample"), sample.Coincident, len(first))
		}
		j.checkRange(m, inModel[n], &merged, j.data.title(v, domain))
		plan.Samples, e.origins = append(plan.Samples, merged), append(e.origins, sample.Pick(origins, first))
		plan.Searches, e.laws = append(plan.Searches, j.searchOf(v, domain)), append(e.laws, nil)
	}
	for _, i := range inModel {
		plan.Models = append(plan.Models, sample.Pick(m.Pairs[i], inModel))
	}
	if plan.Local = j.hasLocalAngles(); plan.Local {
		e.gaussian = nil // its axes need not be those of the grades
		j.checkTurn(&plan, domain, m.Source, j.data.title(variables[0], domain))
	}
	if err := j.holdUnique(&plan); err != nil {
		return nil, err
	}
	if j.ChooseErrors {
		err = j.chooseErrors(&plan, j.data.title(variables[0], domain))
	}
	own, gaussian := &plan.Models[0][0], func(s model.Structure) bool { return s.Shape == model.Gaussian{} }
	if own.Nugget == 0 && plan.Samples[0].Errors == nil && slices.ContainsFunc(own.Structures, gaussian) {
		j.log.Warnf(IllConditioned, "a gaussian structure with no nugget makes systems ill-conditioned and unstable")
	}
	if err == nil {
		e.Kriger, err = krige.New(plan)
	}
	if errors.Is(err, krige.ErrIllConditioned) {
		return nil, IllConditioned.Errorf("%s: %w", m.Source, err)
	} else if err != nil {
		return nil, fmt.Errorf("cannot krige %s with %s: %w", j.data.Source, m.Source, err)
	}
	if f := e.Iterative(); f != nil {
		j.log.Notef("%s: solved for %d samples in %s, with a largest misfit of %.2g and a tolerance of %.2g",
			j.data.title(variables[0], domain), len(f.Coefficients), diag.Count(f.Iterations, "iteration"),
			f.Misfit, f.Allowed)
	}
	j.tileSize = min(j.tileSize, e.Tile())
	return e, nil
}

// chooseErrors gives the plan's samples the error variance that cross-validates best.
func (j *job) chooseErrors(plan *krige.Plan, title string) error {
	if len(plan.Samples) > 1 {
		return ErrorsNotChosen.Invalidf("an error variance cannot be chosen for cokriging")
	}
	add, done := j.Progress("choosing the smoothing", krige.SmoothingSteps)
	defer done()
	variance, rmse, err := krige.BestSmoothing(*plan, add)
	if err != nil {
		return err
	}
	plan.Samples[0].Errors = slices.Repeat([]float64{variance}, len(plan.Samples[0].Points))
	j.log.Hintf(ErrorsChosen, "%s: chose an error variance of %s, with a cross-validation rmse of %s",
		title, output.Readable(variance), output.Readable(rmse))
	j.log[len(j.log)-1].Value = output.Readable(variance)
	return nil
}
