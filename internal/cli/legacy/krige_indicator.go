package legacy

import (
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/krige"
)

const maxIndicators = 200

// momentColumns come before the probabilities in a row: the mean grade and its local variance.
const momentColumns = 2

// indicatorPlan is the indicator kriging of one domain. Cut-offs that share a model share its weights.
type indicatorPlan struct {
	classes *krige.Classes
	served  [][]int // by estimator: its cut-offs
}

type indicatorTile struct {
	outcomes  []outcome
	corrected int
	largest   float64
}

func (o *krigeOptions) checkIndicators(data *krigingData) error {
	cutoffs, means := o.indicator, data.flags.means
	switch {
	case len(data.set.Names) > 1:
		return cli.Usagef("--indicator takes one variable")
	case len(cutoffs) > maxIndicators || !slices.IsSorted(cutoffs) || len(slices.Compact(slices.Clone(cutoffs))) < len(cutoffs):
		return cli.Usagef("--indicator takes up to %d cut-offs, in rising order", maxIndicators)
	case len(means) > 0 && (len(means) != len(cutoffs) || slices.Min(means) < 0 || slices.Max(means) > 1):
		return cli.Usagef("with --indicator, --mean takes the share of grades that reach each cut-off, from 0 to 1")
	}
	return checkGrades("indicator", cutoffs)
}

func (o *krigeOptions) indicatorPlans(a *cli.App, data *krigingData, plan krige.Plan) ([]indicatorPlan, [][]*estimator, error) {
	if len(data.flags.means) > 0 {
		plan.Means = data.set.Values[0][:1] // only the weights are used, which are the same about any mean
	}
	plans, estimators := make([]indicatorPlan, len(data.domains)), make([][]*estimator, len(data.domains))
	for domain, label := range data.domains {
		var models []*modelFile
		for c, cutoff := range o.indicator {
			m, err := data.modelOf(output.JoinNumbers(cutoff), label)
			if err != nil {
				return nil, nil, err
			}
			if !slices.Contains(models, m) {
				m.adopt("indicator", data.set.Names[0])
				e, err := newEstimator(a, data, plan, m, domain, []int{0})
				if err != nil {
					return nil, nil, err
				}
				models, estimators[domain], plans[domain].served = append(models, m), append(estimators[domain], e), append(plans[domain].served, nil)
			}
			served := &plans[domain].served[slices.Index(models, m)]
			*served = append(*served, c)
		}
		plans[domain].classes = krige.NewClasses(o.indicator, estimators[domain][0].Samples[0].Values)
		a.Notef("%s: the classes' mean grades are %s", data.label(0, domain), output.ReadableList(plans[domain].classes.Means))
	}
	return plans, estimators, data.checkModelsUsed()
}

// krigeIndicators writes the probabilities of reaching the cut-offs, and the mean grade that they imply.
func (o *krigeOptions) krigeIndicators(a *cli.App, data *krigingData, plan krige.Plan, ts *targets) error {
	if err := o.checkIndicators(data); err != nil {
		return err
	}
	plans, estimators, err := o.indicatorPlans(a, data, plan)
	if err != nil {
		return err
	}
	suffixes, count := []string{"", "_local_variance"}, len(o.indicator)
	for _, cutoff := range o.indicator {
		suffixes = append(suffixes, "_above_"+output.JoinNumbers(cutoff))
	}
	columns, means := suffixed(data.set.Names, append(suffixes, "_samples", "_holes", "_pass")), slices.Concat(data.flags.means, make([]float64, count))
	crew, tallies, all := newCrew(a, estimators), make(krigingTallies, 1), indicatorTile{}
	err = streamTargets(a, ts, targetJob[indicatorTile]{
		label: "kriging", columns: columns, tileSize: crew.tileSize(), dropEmpty: o.dropEmpty,
		compute: func(worker int, t *tile[indicatorTile]) {
			byTarget := make([]outcome, len(t.targets))
			crew.krige(worker, t.targets, t.domains, func(e estimate) {
				if e.place == 0 || e.Status != krige.Estimated {
					byTarget[e.target] = outcome{target: e.target, status: e.Status, pass: e.Pass}
				}
				if e.Status != krige.Estimated {
					return
				}
				values := t.values[e.target*len(columns)+momentColumns:]
				for _, c := range plans[t.domains[e.target]].served[e.place] {
					values[c] = krige.Indicate(e.Terms[0], e.by.Samples[0].Values, o.indicator[c], means[c])
				}
				copy(values[count:], []float64{float64(e.Samples), e.holes(), float64(e.Pass)})
			})
			t.extra = indicatorTile{outcomes: t.extra.outcomes[:0]}
			for i, domain := range t.domains {
				if domain >= 0 {
					t.extra.conclude(t.values[i*len(columns):(i+1)*len(columns)], plans[domain].classes, byTarget[i])
				}
			}
		},
		collect: func(t *tile[indicatorTile]) {
			tallies.add(t.extra.outcomes, t.targets)
			all.corrected, all.largest = all.corrected+t.extra.corrected, max(all.largest, t.extra.largest)
		},
	})
	if err != nil {
		return err
	}
	if all.corrected > 0 {
		a.Notef("corrected the order relations of %s, by %s at most", ts.counted(all.corrected), output.Readable(all.largest))
	}
	return tallies.report(a, data.set, ts)
}

// conclude orders a row's probabilities and adds their moments, or empties the row if some cut-off failed.
func (t *indicatorTile) conclude(row []float64, classes *krige.Classes, result outcome) {
	t.outcomes = append(t.outcomes, result)
	if result.status != krige.Estimated {
		for n := range row {
			row[n] = math.NaN()
		}
		return
	}
	probabilities := row[momentColumns:][:len(classes.Cutoffs)]
	if change := krige.Order(probabilities); change > 1e-9 {
		t.corrected, t.largest = t.corrected+1, max(t.largest, change)
	}
	row[0], row[1] = classes.Moments(probabilities)
}
