package legacy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// estimator kriges one variable, or several together, in one domain.
type estimator struct {
	*krige.Kriger
	variables []int   // of the sample set
	origins   [][]int // by variable: the sample of the set behind each of the kriger's
}

// newEstimators returns, by domain, the estimators of all the variables. plan holds what the command itself decides.
func newEstimators(a *cli.App, d *krigingData, plan krige.Plan) ([][]*estimator, error) {
	names := d.set.Names
	if len(d.flags.means) > 0 && len(d.flags.means) != len(names) {
		return nil, cli.Usagef("--mean has %d values and --var names %d; give one for each variable", len(d.flags.means), len(names))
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
			a.Warnf("%s is a model of one variable, so each is kriged alone with it, and all get its variances", cli.DisplayName(m.path))
		}
		for variables := range slices.Chunk(present, together) {
			if len(d.flags.means) > 0 {
				plan.Means = sample.Pick(d.flags.means, variables)
			}
			e, err := newEstimator(a, d, plan, m, domain, variables)
			if err != nil {
				return nil, err
			}
			all[domain] = append(all[domain], e)
		}
	}
	return all, d.checkModelsUsed()
}

func newEstimator(a *cli.App, d *krigingData, plan krige.Plan, m *modelFile, domain int, variables []int) (_ *estimator, err error) {
	if plan.Search, err = d.flags.search.options(a, d.set.Dim, d.set.Holes != nil); err != nil {
		return nil, err
	}
	plan.Dim, plan.Threads, plan.Drift = d.set.Dim, a.Threads, max(0, slices.Index(driftNames, d.flags.drift))
	e, places := &estimator{variables: variables}, make([]int, len(variables))
	for n, v := range variables {
		if plan.Drift > 0 || len(d.external) > 0 {
			for _, residual := range []string{"linear", "quadratic", "external"} {
				m.adopt(residual, d.set.Names[v])
			}
		}
		if places[n], err = input.ModelIndex(a, m.Set, m.path, d.set.Names[v]); err != nil {
			return nil, err
		}
		samples, origins := d.samplesOf(v, domain)
		merged, first := samples.Merge()
		if removed := len(origins) - len(first); removed > 0 {
			a.Notef("%s: averaged %s into others within %g, which leaves %d", d.label(v, domain), diag.Plural(removed, "coincident sample", "coincident samples"), sample.Coincident, len(first))
		}
		plan.Samples, e.origins = append(plan.Samples, merged), append(e.origins, sample.Pick(origins, first))
	}
	for _, i := range places {
		plan.Models = append(plan.Models, sample.Pick(m.Pairs[i], places))
	}
	if strings.EqualFold(d.flags.errorVariance, "auto") {
		err = chooseSmoothing(a, &plan, d.label(variables[0], domain))
	}
	own := &plan.Models[0][0]
	if own.Nugget == 0 && plan.Samples[0].Errors == nil && slices.ContainsFunc(own.Structures, func(s model.Structure) bool { return s.Shape == model.Gaussian{} }) {
		a.Warnf("a gaussian structure with no nugget makes ill-conditioned systems and unstable estimates; %s", conditioningRemedy)
	}
	if err == nil {
		e.Kriger, err = krige.New(plan)
	}
	if errors.Is(err, krige.ErrIllConditioned) {
		return nil, fmt.Errorf("%s: %w; %s", cli.DisplayName(m.path), err, conditioningRemedy)
	} else if err != nil {
		return nil, fmt.Errorf("cannot krige %s with %s: %w", d.table.Name, cli.DisplayName(m.path), err)
	}
	return e, nil
}

const conditioningRemedy = "add a nugget of about 1% of the sill (for segments, an --error-variance), or use a less smooth structure"

// chooseSmoothing gives the plan's samples the error variance that cross-validates best.
func chooseSmoothing(a *cli.App, plan *krige.Plan, label string) error {
	if len(plan.Samples) > 1 {
		return cli.Usagef("--error-variance auto cannot apply to cokriging")
	}
	bar := a.Progress("choosing the smoothing", krige.SmoothingSteps)
	defer bar.Done()
	variance, rmse, err := krige.BestSmoothing(*plan, bar.Add)
	if err == nil {
		plan.Samples[0].Errors = slices.Repeat([]float64{variance}, len(plan.Samples[0].Points))
		a.Notef("%s: chose --error-variance %s, with which samples left out in turn have an rmse of %s", label, output.Readable(variance), output.Readable(rmse))
	}
	return err
}
