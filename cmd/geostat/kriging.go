package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/report"
	"geostat/internal/sample"
	"geostat/internal/table"
)

// krigingFlags are the data, the model and the neighbourhood, for every command that kriges.
type krigingFlags struct {
	samples sampleFlags
	search  searchFlags
	model   string
	means   []float64

	// These are defined by addVariants.
	modelFor      []string
	domain        string
	drift         string
	external      []string
	errorVariance string
}

// add defines the flags of ordinary and simple kriging.
func (f *krigingFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	pathVar(flags, &f.model, "model", "the variogram model's `FILE`")
	floatsVar(flags, &f.means, "mean", "simple kriging about this known `MEAN`, one for each variable (default: ordinary kriging)")
	f.search.add(cmd)
	f.samples.add(cmd)
}

// addVariants defines the flags of the other kinds of kriging.
func (f *krigingFlags) addVariants(cmd *cobra.Command) {
	flags := cmd.Flags()
	choiceVar(flags, &f.drift, "drift", "none", "a drift in the coordinates", driftNames...)
	flags.StringSliceVar(&f.external, "external-drift", nil, "`COLUMNS`, known at samples and targets, on which the mean depends linearly")
	flags.StringVar(&f.errorVariance, "error-variance", "", "filter out measurement errors of this variance: a `COLUMN`, a number, or auto to choose it by cross-validation")
	flags.BoolVar(&f.samples.segments, "segments", false, "the samples are segments, in the columns x1,y1,z1,x2,y2,z2")
	flags.StringVar(&f.domain, "domain", "", "estimate each value of this `COLUMN` from its own samples only")
	keyedPathsVar(flags, &f.modelFor, "model-for", "`KEY=FILE`: the model of one domain or cut-off, in place of --model; may be repeated")
}

var driftNames = []string{"none", "linear", "quadratic"}

// krigingData is what the flags name, read.
type krigingData struct {
	*observations
	flags  *krigingFlags
	models map[string]*modelFile // by the key of --model-for; "" is --model
}

type modelFile struct {
	*model.Set
	path string
	used bool
}

// adopt lets a model that fit named for a transform of a variable, as in normal-score(CU), serve where that transform is kriged.
func (m *modelFile) adopt(transform, variable string) {
	for i, name := range m.Variables {
		if strings.HasPrefix(name, transform) && strings.HasSuffix(table.Key(name), table.Key("("+variable+")")) {
			m.Variables[i] = variable
		}
	}
}

// checkReach refuses a model that holds only for shorter lags than those among the given places.
func (d *krigingData) checkReach(places ...geom.Vec) error {
	lo, hi := geom.Bounds(slices.Concat(d.set.Points, places))
	side := hi.Sub(lo)
	for _, key := range slices.Sorted(maps.Keys(d.models)) {
		for _, diagonal := range []geom.Vec{side, {-side[0], side[1], side[2]}, {side[0], -side[1], side[2]}, {side[0], side[1], -side[2]}} {
			if err := d.models[key].Pairs[0][0].CheckReach(diagonal); err != nil {
				return fmt.Errorf("%s: %w", displayName(d.models[key].path), err)
			}
		}
	}
	return nil
}

func (a *app) readKrigingData(path string, f *krigingFlags) (*krigingData, error) {
	if err := f.check(a); err != nil {
		return nil, err
	}
	d := &krigingData{flags: f, models: map[string]*modelFile{}}
	for _, entry := range append([]string{"=" + f.model}, f.modelFor...) {
		key, path, _ := strings.Cut(entry, "=")
		if path == "" {
			continue
		}
		set, err := a.readModelSet(path)
		if err != nil {
			return nil, err
		}
		d.models[modelKey(key)] = &modelFile{Set: set, path: path}
	}
	var err error
	if d.observations, err = a.readObservations(path, f); err != nil {
		return nil, err
	}
	return d, d.checkReach()
}

func (f *krigingFlags) check(a *app) error {
	if len(f.modelFor) == 0 {
		if err := a.require("model"); err != nil {
			return err
		}
	}
	if len(f.means) == 0 {
		return nil
	}
	if slices.Index(driftNames, f.drift) > 0 {
		return a.refuse("with a known --mean", "drift")
	}
	return a.refuse("with one known --mean", "external-drift", "domain")
}

// modelKey is the form in which the keys of --model-for match domains and cut-offs.
func modelKey(key string) string {
	if x, err := parseNumber(key); err == nil {
		return joinNumbers([]float64{x})
	}
	return table.Key(key)
}

// modelOf returns the model under the first of the keys that has one, or else that of --model.
func (d *krigingData) modelOf(keys ...string) (*modelFile, error) {
	keys = slices.DeleteFunc(keys, func(key string) bool { return key == "" })
	for _, key := range append(keys, "") {
		if m := d.models[modelKey(key)]; m != nil {
			m.used = true
			return m, nil
		}
	}
	if len(keys) == 0 {
		return nil, usagef("--model-for needs --domain or --indicator")
	}
	return nil, usagef("there is no model for %s; give --model-for %[1]s=FILE, or --model for all the rest", keys[0])
}

// checkModelsUsed catches a misspelt key of --model-for, whose domain would get --model in silence.
func (d *krigingData) checkModelsUsed() error {
	for _, key := range slices.Sorted(maps.Keys(d.models)) {
		if key != "" && !d.models[key].used {
			return usagef("--model-for %s names no domain of the samples and no cut-off", key)
		}
	}
	return nil
}

// estimator kriges one variable, or several together, in one domain.
type estimator struct {
	*krige.Kriger
	variables []int   // of the sample set
	origins   [][]int // by variable: the sample of the set behind each of the kriger's
}

// newEstimators returns, by domain, the estimators of all the variables. plan holds what the command itself decides.
func (a *app) newEstimators(d *krigingData, plan krige.Plan) ([][]*estimator, error) {
	names := d.set.Names
	if len(d.flags.means) > 0 && len(d.flags.means) != len(names) {
		return nil, usagef("--mean has %d values and --var names %d; give one for each variable", len(d.flags.means), len(names))
	}
	all := make([][]*estimator, len(d.domains))
	for domain, label := range d.domains {
		m, err := d.modelOf(label)
		if err != nil {
			return nil, err
		}
		present, together := d.variablesIn(domain), 1
		if len(m.Pairs) > 1 {
			together = len(present)
		} else if len(names) > 1 {
			a.warnf("%s is a model of one variable, so each is kriged alone with it, and all get its variances", displayName(m.path))
		}
		for variables := range slices.Chunk(present, together) {
			if len(d.flags.means) > 0 {
				plan.Means = krige.Pick(d.flags.means, variables)
			}
			e, err := a.newEstimator(d, plan, m, domain, variables)
			if err != nil {
				return nil, err
			}
			all[domain] = append(all[domain], e)
		}
	}
	return all, d.checkModelsUsed()
}

func (a *app) newEstimator(d *krigingData, plan krige.Plan, m *modelFile, domain int, variables []int) (_ *estimator, err error) {
	if plan.Search, err = d.flags.search.options(a, d.set.Dim, d.set.Holes != nil); err != nil {
		return nil, err
	}
	plan.Dim, plan.Threads, plan.Drift = d.set.Dim, a.threads, max(0, slices.Index(driftNames, d.flags.drift))
	e, places := &estimator{variables: variables}, make([]int, len(variables))
	for n, v := range variables {
		if plan.Drift > 0 || len(d.external) > 0 {
			for _, residual := range []string{"linear", "quadratic", "external"} {
				m.adopt(residual, d.set.Names[v])
			}
		}
		if places[n], err = a.modelIndex(m.Set, m.path, d.set.Names[v]); err != nil {
			return nil, err
		}
		samples, origins := d.samplesOf(v, domain)
		merged, first := samples.Merge()
		if removed := len(origins) - len(first); removed > 0 {
			a.notef("%s: averaged %s into others within %g, which leaves %d", d.label(v, domain), plural(removed, "coincident sample", "coincident samples"), sample.Coincident, len(first))
		}
		plan.Samples, e.origins = append(plan.Samples, merged), append(e.origins, krige.Pick(origins, first))
	}
	for _, i := range places {
		plan.Models = append(plan.Models, krige.Pick(m.Pairs[i], places))
	}
	if strings.EqualFold(d.flags.errorVariance, "auto") {
		err = a.chooseSmoothing(&plan, d.label(variables[0], domain))
	}
	own := &plan.Models[0][0]
	if own.Nugget == 0 && plan.Samples[0].Errors == nil && slices.ContainsFunc(own.Structures, func(s model.Structure) bool { return s.Shape == model.Gaussian{} }) {
		a.warnf("a gaussian structure with no nugget makes ill-conditioned systems and unstable estimates; %s", conditioningRemedy)
	}
	if err == nil {
		e.Kriger, err = krige.New(plan)
	}
	if errors.Is(err, krige.ErrIllConditioned) {
		return nil, fmt.Errorf("%s: %w; %s", displayName(m.path), err, conditioningRemedy)
	} else if err != nil {
		return nil, fmt.Errorf("cannot krige %s with %s: %w", d.table.Name, displayName(m.path), err)
	}
	return e, nil
}

const conditioningRemedy = "add a nugget of about 1% of the sill (for segments, an --error-variance), or use a less smooth structure"

// chooseSmoothing gives the plan's samples the error variance that cross-validates best.
func (a *app) chooseSmoothing(plan *krige.Plan, label string) error {
	if len(plan.Samples) > 1 {
		return usagef("--error-variance auto cannot apply to cokriging")
	}
	bar := a.progress("choosing the smoothing", krige.SmoothingSteps)
	defer bar.done()
	variance, rmse, err := krige.BestSmoothing(*plan, bar.add)
	if err == nil {
		plan.Samples[0].Errors = slices.Repeat([]float64{variance}, len(plan.Samples[0].Points))
		a.notef("%s: chose --error-variance %s, with which samples left out in turn have an rmse of %s", label, report.Readable(variance), report.Readable(rmse))
	}
	return err
}
