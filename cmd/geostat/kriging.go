package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/table"
)

// krigingFlags are the data, the model and the neighbourhood, for every command that kriges.
type krigingFlags struct {
	samples sampleFlags
	search  searchFlags
	model   string
	means   []float64
}

func (f *krigingFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	pathVar(flags, &f.model, "model", "the variogram model's `FILE`")
	floatsVar(flags, &f.means, "mean", "simple kriging about this known `MEAN`, one for each variable (default: ordinary kriging)")
	f.search.add(cmd)
	f.samples.add(cmd)
}

// krigingData is what the flags name, read.
type krigingData struct {
	flags  *krigingFlags
	set    *sample.Set
	table  *table.Table
	models *model.Set
}

func (a *app) readKrigingData(path string, f *krigingFlags) (*krigingData, error) {
	if err := a.require("model"); err != nil {
		return nil, err
	}
	d := &krigingData{flags: f}
	var err error
	if d.models, err = a.readModelSet(f.model); err != nil {
		return nil, err
	}
	if d.set, d.table, err = a.readSamples(path, &f.samples); err != nil {
		return nil, err
	}
	if len(f.means) > 0 && len(f.means) != len(d.set.Names) {
		return nil, usagef("--mean has %d values and --var names %d; give one for each variable", len(f.means), len(d.set.Names))
	}
	return d, nil
}

// estimator kriges one variable, or several together.
type estimator struct {
	*krige.Kriger
	sets []*sample.Set // the samples of each variable, as the kriger numbers them
}

// newEstimators returns the estimators of all the variables, in order. plan holds what the command itself decides.
func (a *app) newEstimators(d *krigingData, plan krige.Plan) ([]*estimator, error) {
	var err error
	if plan.Search, err = d.flags.search.options(a, d.set.Dim, d.set.Holes != nil); err != nil {
		return nil, err
	}
	plan.Dim, plan.Threads = d.set.Dim, a.threads
	if len(d.set.Names) > 1 && len(d.models.Pairs) == 1 {
		a.warnf("%s is a model of one variable, so each is kriged alone with it, and all get its variances", displayName(d.flags.model))
	}
	var estimators []*estimator
	for v := range d.set.Names {
		e, err := a.newEstimator(d, plan, []int{v})
		if err != nil {
			return nil, err
		}
		estimators = append(estimators, e)
	}
	return estimators, nil
}

func (a *app) newEstimator(d *krigingData, plan krige.Plan, variables []int) (*estimator, error) {
	e := &estimator{}
	var places []int
	for _, v := range variables {
		place, err := a.modelIndex(d.models, d.flags.model, d.set.Names[v])
		if err != nil {
			return nil, err
		}
		set := a.distinctSamples(d.set, v)
		places, e.sets = append(places, place), append(e.sets, set)
		plan.Samples = append(plan.Samples, krige.Samples{Points: set.Points, Values: set.Values[0], Holes: set.Holes})
		if len(d.flags.means) > 0 {
			plan.Means = append(plan.Means, d.flags.means[v])
		}
	}
	for _, i := range places {
		row := make([]model.Model, len(places))
		for n, j := range places {
			row[n] = d.models.Pairs[i][j]
		}
		plan.Models = append(plan.Models, row)
	}
	if m := &plan.Models[0][0]; m.Nugget == 0 && slices.ContainsFunc(m.Structures, func(s model.Structure) bool { return s.Shape == model.Gaussian{} }) {
		a.warnf("a gaussian structure with no nugget makes ill-conditioned systems and unstable estimates; %s", conditioningRemedy)
	}
	var err error
	if e.Kriger, err = krige.New(plan); errors.Is(err, krige.ErrIllConditioned) {
		return nil, fmt.Errorf("%s: %w; %s", displayName(d.flags.model), err, conditioningRemedy)
	} else if err != nil {
		return nil, fmt.Errorf("cannot krige %s with %s: %w", d.table.Name, displayName(d.flags.model), err)
	}
	return e, nil
}

const conditioningRemedy = "add a nugget of about 1% of the sill, or use a less smooth structure"

// distinctSamples returns one variable's samples, with those at one place averaged.
func (a *app) distinctSamples(all *sample.Set, v int) *sample.Set {
	set, removed := all.Variable(v).MergeCoincident()
	if removed > 0 {
		a.notef("%s: averaged %s into others within %g, which leaves %d", set.Names[0], plural(removed, "coincident sample", "coincident samples"), sample.Coincident, set.Len())
	}
	return set
}

// maxDiscretization bounds the points that stand for a block.
const maxDiscretization = 100_000

// parseCells reads --discretize.
func parseCells(text string, dim int) (cells [3]int, err error) {
	values, err := parseNumbers(text)
	if err != nil {
		return cells, usagef("--discretize: %w", err)
	}
	counts, err := lengths("discretize", values, dim)
	if err != nil {
		return cells, err
	}
	total := 1.0
	for k, n := range counts[:dim] {
		if total *= n; n != math.Floor(n) || total > maxDiscretization {
			return cells, usagef("--discretize takes whole numbers of cells, at most %d a block", maxDiscretization)
		}
		cells[k] = int(n)
	}
	return cells, nil
}

// crew is one thread's workers, one for each estimator.
type crew []*krige.Worker

// estimate returns the results of the targets, by target and then by variable, in the storage of results.
func (c *crew) estimate(estimators []*estimator, targets []krige.Target, results []krige.Result) []krige.Result {
	variables := 0
	for n, e := range estimators {
		if variables += len(e.sets); n == len(*c) {
			*c = append(*c, e.NewWorker())
		}
	}
	results = slices.Grow(results[:0], variables*len(targets))[:variables*len(targets)]
	first := 0
	for n, worker := range *c {
		worker.Estimate(targets, func(i, v int, r *krige.Result) { results[i*variables+first+v] = *r })
		first += len(estimators[n].sets)
	}
	return results
}
