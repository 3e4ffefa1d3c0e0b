package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/region"
	"geostat/internal/sample"
)

// Model is a variogram model, and what it serves.
type Model struct {
	*model.Set
	For    string // a domain or a cut-off; "" for all the rest
	Source string // names the model in messages
}

// Options are those of every job. Only Models is required.
type Options struct {
	Models       []Model // of two that are for the same thing, the later is used
	Search       search.Options
	Means        []float64 // by variable, for simple kriging; nil otherwise
	Drift        int       // the degree of the drift in the coordinates, up to 2
	ChooseErrors bool      // give all the samples the error variance that cross-validates best
	Threads      int       // at least one is used

	// MemoryRoom, if set, returns the bytes that the job may take. A need that is known to exceed them is refused.
	MemoryRoom func() float64

	// Progress, if set, is called as each long task starts. Any thread may call add.
	Progress func(task string, total int) (add func(n int), done func())
}

// job is the state that the kinds of job share.
type job struct {
	Options
	data       *domains
	targets    layout
	models     map[string]Model // by the table.Key of For, and of the domain that it matches
	used       map[string]bool  // by the table.Key of For
	estimators [][]*estimator   // by domain
	tileSize   int              // the number of targets that a thread takes at a time
	held, room float64          // bytes of memory; the room is 0 until it is asked for
	log        diag.Log
}

func newJob(o Options) job {
	j := job{Options: o, models: map[string]Model{}, used: map[string]bool{"": true}, tileSize: math.MaxInt}
	j.Threads = max(o.Threads, 1)
	if o.Progress == nil {
		j.Progress = func(string, int) (func(int), func()) { return func(int) {}, func() {} }
	}
	for _, m := range o.Models {
		m.For, m.Source = table.Key(m.For), cmp.Or(m.Source, "the model")
		j.models[m.For] = m
	}
	return j
}

// flush returns the messages since the last call.
func (j *job) flush() (log diag.Log) {
	log, j.log = j.log, nil
	return log
}

// setData groups the samples. It refuses a model that holds only for shorter lags than those among them and the
// given places.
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
	places = slices.Concat(data.Extent(), places)
	for _, key := range slices.Sorted(maps.Keys(j.models)) {
		if err := j.models[key].Pairs[0][0].CheckReachAmong(places); err != nil {
			return fmt.Errorf("%s: %w", j.models[key].Source, err)
		}
	}
	return nil
}

// modelOf returns the model for the first of the labels that has one, or else the model for the rest.
func (j *job) modelOf(labels ...string) (Model, error) {
	labels = slices.DeleteFunc(labels, func(label string) bool { return label == "" })
	for _, label := range append(labels, "") {
		if m, ok := j.models[table.Key(label)]; ok {
			j.used[m.For] = true
			return m, nil
		}
	}
	if len(labels) == 0 {
		return Model{}, UnusedModel.Invalidf("there is no model for the samples as a whole")
	}
	err := fmt.Errorf("there is no model for %s", labels[0])
	return Model{}, &diag.Error{Code: NoModel, Err: err, Value: labels[0], Invalid: true}
}

// checkModelsUsed catches a misspelt label, whose domain would silently get the model for the rest.
func (j *job) checkModelsUsed() error {
	for _, key := range slices.Sorted(maps.Keys(j.models)) {
		if !j.used[j.models[key].For] {
			return UnusedModel.Invalidf("the model for %s names no domain of the samples and no cut-off", key)
		}
	}
	return nil
}

// modelIndex finds a variable in a model, also under the name of one of its transforms, as in normal-score(CU).
func (j *job) modelIndex(m Model, variable string, transforms ...string) (int, error) {
	set := model.Set{Variables: slices.Clone(m.Variables), Pairs: m.Pairs, Fitted: m.Fitted}
	for i, name := range set.Variables {
		transformed := slices.ContainsFunc(transforms, func(t string) bool { return strings.HasPrefix(name, t) })
		if transformed && strings.HasSuffix(table.Key(name), table.Key("("+variable+")")) {
			set.Variables[i] = variable
		}
	}
	i, err := set.Index(variable)
	if err != nil {
		return 0, NoModelVariable.Errorf("%s: %w", m.Source, err)
	}
	if other, ok := set.OtherVariable(variable); ok {
		j.warnOnce(ModelMismatch, "%s is the model of %s, and is used for %s", m.Source, other, variable)
	}
	return i, nil
}

// estimator kriges one variable, or several together, in one domain.
type estimator struct {
	*krige.Kriger
	variables []int   // of the sample set
	origins   [][]int // by variable: the sample of the set behind each of the kriger's
	cutoffs   []int   // those that it serves in indicator kriging
	worker    func(thread int) *krige.Worker
}

// newEstimators prepares the estimators of all the variables in all the domains.
func (j *job) newEstimators(plan krige.Plan) error {
	names := j.data.Names
	if j.Means != nil && len(j.Means) != len(names) {
		return BadMeans.Invalidf("simple kriging has %s for %s",
			diag.Count(len(j.Means), "mean"), diag.Count(len(names), "variable"))
	}
	j.estimators = make([][]*estimator, len(j.data.labels))
	for domain, label := range j.data.labels {
		m, err := j.modelOf(label)
		if err != nil {
			return err
		}
		present, together := j.data.variablesIn(domain), 1
		if len(present) == 0 {
			return fmt.Errorf("%s has no values", j.data.title(0, domain))
		} else if len(m.Pairs) > 1 {
			together = len(present)
		} else if len(names) > 1 {
			j.warnOnce(ModelMismatch,
				"%s is a model of one variable, so each is kriged alone with it, and all get its variances", m.Source)
		}
		if m.RobustSill() && !plan.ValueOnly {
			j.warnOnce(RobustSill, model.RobustSillWarning, m.Source)
		}
		for variables := range slices.Chunk(present, together) {
			plan.Means = sample.Pick(j.Means, variables)
			e, err := j.newEstimator(plan, m, domain, variables)
			if err != nil {
				return err
			}
			j.estimators[domain] = append(j.estimators[domain], e)
		}
	}
	return j.checkModelsUsed()
}

// newEstimator completes a plan with the options, the samples and the model, which may be named for a transform.
func (j *job) newEstimator(
	plan krige.Plan, m Model, domain int, variables []int, transforms ...string,
) (_ *estimator, err error) {
	plan.Dim, plan.Search, plan.Drift, plan.Threads = j.data.Dim, j.Search, j.Drift, j.Threads
	if j.Drift > 0 || len(j.data.External) > 0 {
		transforms = append(transforms, "linear", "quadratic", "external")
	}
	e, inModel := &estimator{variables: variables}, make([]int, len(variables))
	for n, v := range variables {
		if inModel[n], err = j.modelIndex(m, j.data.Names[v], transforms...); err != nil {
			return nil, err
		}
		samples, origins := j.data.samplesOf(v, domain)
		merged, first := samples.Merge()
		if removed := len(origins) - len(first); removed > 0 {
			j.log.Notef("%s: averaged %s into others within %g, which leaves %d",
				j.data.title(v, domain), diag.Count(removed, "coincident sample"), sample.Coincident, len(first))
		}
		j.checkRange(m, inModel[n], &merged, j.data.title(v, domain))
		plan.Samples, e.origins = append(plan.Samples, merged), append(e.origins, sample.Pick(origins, first))
	}
	for _, i := range inModel {
		plan.Models = append(plan.Models, sample.Pick(m.Pairs[i], inModel))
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
	e.worker, j.tileSize = perThread(j.Threads, e.NewWorker), min(j.tileSize, e.Tile())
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

// result is the estimate of one variable at one target of a tile.
type result struct {
	*krige.Result
	by       *estimator
	target   int
	own      int // the variable, as the estimator numbers it
	variable int // the same, in the sample set
}

// holes returns the number of holes behind an estimate, if the samples have holes.
func (r *result) holes() float64 {
	if r.by.Samples[r.own].Holes == nil {
		return math.NaN()
	}
	return float64(r.Holes)
}

func (r *result) outcome() outcome {
	return outcome{
		target: r.target, variable: r.variable, status: r.Status, pass: r.Pass, value: r.Value,
		extrapolated: r.by.Excess(r.own, r.Value) > 1, crowded: r.Crowded,
	}
}

// krige delivers every result of a tile, domain by domain and estimator by estimator.
func (j *job) krige(thread int, t *tile, deliver func(result)) {
	for domain, estimators := range j.estimators {
		t.batch, t.places = t.batch[:0], t.places[:0]
		for i := range t.targets {
			if t.domains[i] == domain {
				t.batch, t.places = append(t.batch, t.targets[i]), append(t.places, i)
			}
		}
		if len(t.batch) == 0 {
			continue
		}
		for _, e := range estimators {
			e.worker(thread).Estimate(t.batch, func(i, own int, r *krige.Result) {
				deliver(result{r, e, t.places[i], own, e.variables[own]})
			})
		}
	}
}
