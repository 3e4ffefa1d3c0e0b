package estimate

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/krige"
	"geostat/internal/model"
)

type KrigingOptions struct {
	Options
	Cells     [3]int  // block discretisation; zero for 4 a side
	Exact     bool    // true averages over blocks instead, which a logarithmic model always gets
	OfDrift   bool    // estimate the drift, or the local mean, rather than the variable
	ValueOnly bool    // the rows hold no variances or diagnostics, and there can be no total or explanation
	Checks    bool    // the rows also hold nearest-neighbour and inverse-distance estimates
	IDWPower  float64 // zero for 2

	// Limits, if not 0, is a confidence such as 0.9. The rows then hold V_lower and V_upper, which allow for skew and
	// the proportional effect, and so do the limits of a total.
	Limits      float64
	Productions []Production // which need Limits

	// Cutoffs ask for the indicator kriging of one variable. Any Means are then the shares of grades that reach them.
	Cutoffs []float64
}

// Logarithmic reports whether points have no variance under one of the models.
func (o *Options) Logarithmic() bool {
	return slices.ContainsFunc(o.Models, func(m Model) bool {
		return slices.ContainsFunc(m.file().Models, func(s *model.Set) bool { return s.Pairs[0][0].NeedsExtent() })
	})
}

func (o *KrigingOptions) plan(l *layout) krige.Plan {
	plan := krige.Plan{Rotation: l.rotation, OfDrift: o.OfDrift, ValueOnly: o.ValueOnly && !o.Checks}
	plan.Exact = l.EstimatesBlocks() && (o.Exact || o.Logarithmic())
	for k := 0; k < l.dim && l.EstimatesBlocks() && !plan.Exact; k++ {
		plan.Cells[k] = cmp.Or(o.Cells[k], 4)
	}
	return plan
}

// Kriging is a prepared kriging. It gives rows, a total, or the explanation of one target.
type Kriging struct {
	Rows
	limits   float64 // as in the options
	rowsOnly bool    // a total and an explanation would lack the weights of the grades
}

// NewKriging prepares to krige every variable at the targets. Each variable V has the results V, V_variance,
// V_efficiency, V_slope, V_samples, V_holes, V_pass, V_mean_distance and V_negative_weights. In indicator kriging they
// are V, V_local_variance, V_above_C for each cut-off C, V_samples, V_holes and V_pass.
func NewKriging(data Data, targets Targets, o KrigingOptions) (*Kriging, diag.Log, error) {
	k := &Kriging{Rows{job: newJob(o.Options), task: "kriging"}, o.Limits, o.ValueOnly || len(o.Cutoffs) > 0}
	if !(o.Limits >= 0 && o.Limits < 1) || o.Limits == 0 && o.Productions != nil {
		return k, nil, diag.Invalidf("limits need a confidence between 0 and 1, and a production needs limits")
	} else if o.Limits > 0 && (k.rowsOnly || o.OfDrift) {
		return k, nil, diag.Invalidf("limits need the variances of grades")
	}
	err := k.prepare(data, targets)
	if err == nil && len(o.Cutoffs) > 0 {
		err = k.setUpIndicators(&o)
	} else if err == nil {
		err = k.setUpGrades(&o)
	}
	k.report = k.reportKriging
	return k, k.flush(), err
}

func (k *Kriging) setUpGrades(o *KrigingOptions) error {
	suffixes := []string{
		"", "_variance", "_efficiency", "_slope", "_samples", "_holes", "_pass", "_mean_distance", "_negative_weights",
	}
	if o.ValueOnly {
		suffixes = suffixes[:1]
	}
	kriged, power := len(suffixes), cmp.Or(o.IDWPower, 2)
	if o.Checks {
		suffixes = append(suffixes, "_nearest", "_idw")
	}
	if o.Limits > 0 {
		suffixes = append(suffixes, "_lower", "_upper")
	}
	k.results = suffixed(k.data.Names, suffixes...)
	for _, p := range o.Productions {
		if err := k.setUpProduction(p); err != nil {
			return err
		}
	}
	if err := k.newEstimators(o.plan(&k.targets)); err != nil {
		return err
	}
	if o.Limits > 0 {
		if err := k.newLaws(o.Limits); err != nil {
			return err
		}
	}
	teams, lowerAt := newTeams(k.Threads, k.withScores()), len(suffixes)-2
	k.compute = func(thread int, t *tile) {
		teams.krige(thread, t, func(r result) {
			if r.by.scoresOf == nil {
				t.outcomes = append(t.outcomes, r.outcome())
			}
			if r.Status != krige.Estimated {
				return
			}
			values, target := t.values[r.target*len(k.results)+r.variable*len(suffixes):], &t.targets[r.target]
			if law := r.by.scoresOf; law != nil {
				values[lowerAt], values[lowerAt+1] = law.worker(thread).Limits(target, r.Result)
				return
			}
			copy(values[:kriged], []float64{
				r.Value, r.Variance, r.Efficiency, r.Slope,
				float64(r.Samples), r.holes(), float64(r.Pass), r.MeanDistance, r.NegativeWeights,
			})
			if o.Checks {
				samples := r.Terms[r.own].Samples
				values[kriged], values[kriged+1] = r.by.NearestAndIDW(r.own, samples, target.Centre, power)
			}
		})
		if o.Limits > 0 {
			k.widenLimits(t, len(suffixes), lowerAt)
		}
	}
	return nil
}

const maxCutoffs = 200

func (k *Kriging) setUpIndicators(o *KrigingOptions) error {
	n := len(o.Cutoffs)
	switch rising := slices.IsSorted(o.Cutoffs) && len(slices.Compact(slices.Clone(o.Cutoffs))) == n; {
	case len(k.data.Names) > 1:
		return BadCutoffs.Invalidf("indicator kriging takes one variable")
	case n > maxCutoffs || !rising:
		return BadCutoffs.Invalidf("indicator kriging takes up to %d cut-offs, in rising order", maxCutoffs)
	case len(o.Means) > 0 && (len(o.Means) != n || slices.Min(o.Means) < 0 || slices.Max(o.Means) > 1):
		return BadProportions.Invalidf("indicator means are the shares of grades that reach each cut-off, from 0 to 1")
	case o.OfDrift || o.ValueOnly || o.Checks || o.ChooseErrors || k.data.Errors != nil:
		return diag.Invalidf("indicator kriging takes no error variance, and has its own columns")
	}
	plan, means := o.plan(&k.targets), make([]float64, n) // in ordinary kriging the means have no effect
	if len(o.Means) > 0 {
		plan.Means, means = k.data.Values[0][:1], o.Means // only the weights are used, which no mean changes
	}
	classes := make([]*krige.Classes, len(k.data.labels))
	k.estimators = make([][]*estimator, len(k.data.labels))
	for domain := range k.data.labels {
		if err := k.newIndicators(plan, domain, o.Cutoffs); err != nil {
			return err
		}
		if estimators := k.estimators[domain]; estimators != nil {
			classes[domain] = krige.NewClasses(o.Cutoffs, estimators[0].Samples[0].Values)
			k.log.Notef("%s: the classes' mean grades are %s",
				k.data.title(0, domain), output.ReadableList(classes[domain].Means))
		}
	}
	suffixes := []string{"", "_local_variance"}
	for _, cutoff := range o.Cutoffs {
		suffixes = append(suffixes, "_above_"+output.JoinNumbers(cutoff))
	}
	k.results = suffixed(k.data.Names, append(suffixes, "_samples", "_holes", "_pass")...)
	k.teams = newTeams(k.Threads, k.estimators)
	k.compute = func(thread int, t *tile) { k.indicate(thread, t, o.Cutoffs, means, classes) }
	return k.reviewModels()
}

// newIndicators prepares an estimator for each model that serves some of the cut-offs in a domain.
func (k *Kriging) newIndicators(plan krige.Plan, domain int, cutoffs []float64) error {
	byModel := map[*model.Set]*estimator{}
	for c, cutoff := range cutoffs {
		m, err := k.modelOf(0, domain, k.cutoffLabel(cutoff), "indicator")
		if err != nil || m.Set == nil {
			k.estimators[domain] = nil
			return err
		}
		if byModel[m.Set] == nil {
			if byModel[m.Set], err = k.newEstimator(plan, m, domain, []int{0}, "indicator"); err != nil {
				return err
			}
			k.estimators[domain] = append(k.estimators[domain], byModel[m.Set])
		}
		byModel[m.Set].cutoffs = append(byModel[m.Set].cutoffs, c)
	}
	return nil
}

// indicate computes a tile of indicator kriging. The means are by cut-off, and the classes by domain.
func (k *Kriging) indicate(thread int, t *tile, cutoffs, means []float64, classes []*krige.Classes) {
	const momentColumns = 2 // the mean grade and its local variance come before the probabilities
	width, outcomes := len(k.results), make([]outcome, len(t.targets))
	k.teams.krige(thread, t, func(r result) {
		if r.by.cutoffs[0] == 0 || r.Status != krige.Estimated { // the failure of any cut-off empties the row
			outcomes[r.target] = outcome{
				target: r.target, status: r.Status, pass: r.Pass, crowded: r.Crowded, far: r.far(),
			}
		}
		if r.Status != krige.Estimated {
			return
		}
		values := t.values[r.target*width+momentColumns:]
		for _, c := range r.by.cutoffs {
			values[c] = r.by.Indicate(r.Terms[0], t.targets[r.target].Centre, cutoffs[c], means[c])
		}
		copy(values[len(cutoffs):], []float64{float64(r.Samples), r.holes(), float64(r.Pass)})
	})
	for i, o := range outcomes {
		if t.domains[i] < 0 || classes[t.domains[i]] == nil {
			continue
		}
		if row := t.values[i*width:][:width]; o.status == krige.Estimated {
			probabilities := row[momentColumns:][:len(cutoffs)]
			o.correction = krige.Order(probabilities)
			row[0], row[1] = classes[t.domains[i]].Moments(probabilities)
		} else {
			copy(row, slices.Repeat([]float64{math.NaN()}, width))
		}
		t.outcomes = append(t.outcomes, o)
	}
}
