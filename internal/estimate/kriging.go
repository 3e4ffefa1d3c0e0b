package estimate

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/krige"
)

// KrigingOptions are the options of kriging at targets.
type KrigingOptions struct {
	Options
	Cells     [3]int  // block discretisation; zero for 4 a side
	Exact     bool    // true averages over blocks instead, which a logarithmic model always gets
	OfDrift   bool    // estimate the drift, or the local mean, rather than the variable
	ValueOnly bool    // the rows hold no variances or diagnostics, and there can be no total or explanation
	Checks    bool    // the rows also hold nearest-neighbour and inverse-distance estimates
	IDWPower  float64 // zero for 2
}

// Logarithmic reports whether points have no variance under one of the models.
func (o *Options) Logarithmic() bool {
	return slices.ContainsFunc(o.Models, func(m Model) bool { return m.Pairs[0][0].NeedsExtent() })
}

func (o *KrigingOptions) plan(l *layout) krige.Plan {
	plan := krige.Plan{Rotation: l.rotation, OfDrift: o.OfDrift, ValueOnly: o.ValueOnly && !o.Checks}
	plan.Exact = l.AreBlocks() && (o.Exact || o.Logarithmic())
	for k := 0; k < l.dim && l.AreBlocks() && !plan.Exact; k++ {
		plan.Cells[k] = cmp.Or(o.Cells[k], 4)
	}
	return plan
}

// Kriging is a prepared kriging. It gives rows, a total, or the explanation of one target.
type Kriging struct {
	Rows
	valueOnly bool
}

// NewKriging prepares to krige every variable at the targets. Each variable V has the results V, V_variance,
// V_efficiency, V_slope, V_samples, V_holes, V_pass, V_mean_distance and V_negative_weights.
func NewKriging(data Data, targets Targets, o KrigingOptions) (*Kriging, diag.Log, error) {
	k := &Kriging{valueOnly: o.ValueOnly}
	if err := k.prepare(data, targets, o.Options); err != nil {
		return nil, k.flush(), err
	}
	if err := k.newEstimators(o.plan(&k.targets)); err != nil {
		return nil, k.flush(), err
	}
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
	k.results, k.report = suffixed(data.Names, suffixes...), k.reportKriging
	k.task = task{"kriging", k.tileSize(), len(k.results), func(thread int, t *tile) {
		k.krige(thread, t, func(r result) {
			if t.outcomes = append(t.outcomes, r.outcome()); r.Status != krige.Estimated {
				return
			}
			values := t.values[r.target*len(k.results)+r.variable*len(suffixes):]
			copy(values[:kriged], []float64{
				r.Value, r.Variance, r.Efficiency, r.Slope,
				float64(r.Samples), r.holes(), float64(r.Pass), r.MeanDistance, r.NegativeWeights,
			})
			if o.Checks {
				centre := t.targets[r.target].Centre
				values[kriged], values[kriged+1] = r.by.NearestAndIDW(r.own, r.Terms[r.own].Samples, centre, power)
			}
		})
	}}
	return k, k.flush(), nil
}

const maxCutoffs = 200

// momentColumns come before the probabilities in a row: the mean grade and its local variance.
const momentColumns = 2

// indicators is a prepared indicator kriging.
type indicators struct {
	Rows
	cutoffs []float64
	means   []float64        // by cut-off; 0 in ordinary kriging, where they have no effect
	classes []*krige.Classes // by domain
}

// NewIndicators prepares the indicator kriging of one variable V. The results are V, V_local_variance, V_above_C for
// each cut-off C, V_samples, V_holes and V_pass. Any Means are the proportions of grades that reach the cut-offs.
func NewIndicators(data Data, targets Targets, cutoffs []float64, o KrigingOptions) (*Rows, diag.Log, error) {
	k := &indicators{cutoffs: cutoffs, means: slices.Concat(o.Means, make([]float64, len(cutoffs)))}
	if err := k.setUp(data, targets, o); err != nil {
		return nil, k.flush(), err
	}
	suffixes := []string{"", "_local_variance"}
	for _, cutoff := range cutoffs {
		suffixes = append(suffixes, "_above_"+output.JoinNumbers(cutoff))
	}
	k.results, k.report = suffixed(data.Names, append(suffixes, "_samples", "_holes", "_pass")...), k.reportKriging
	k.task = task{"kriging", k.tileSize(), len(k.results), k.compute}
	return &k.Rows, k.flush(), nil
}

func (k *indicators) setUp(data Data, targets Targets, o KrigingOptions) error {
	if err := k.prepare(data, targets, o.Options); err != nil {
		return err
	}
	n := len(k.cutoffs)
	switch rising := slices.IsSorted(k.cutoffs) && len(slices.Compact(slices.Clone(k.cutoffs))) == n; {
	case len(data.Names) > 1:
		return BadCutoffs.Invalidf("indicator kriging takes one variable")
	case n == 0 || n > maxCutoffs || !rising:
		return BadCutoffs.Invalidf("indicator kriging takes up to %d cut-offs, in rising order", maxCutoffs)
	case len(o.Means) > 0 && (len(o.Means) != n || slices.Min(o.Means) < 0 || slices.Max(o.Means) > 1):
		return BadProportions.Invalidf("the means of indicators are the shares of grades that reach each cut-off, " +
			"from 0 to 1")
	case o.OfDrift || o.ValueOnly || o.Checks || o.ChooseErrors || data.Errors != nil:
		return diag.Invalidf("indicator kriging takes no error variance, and has its own columns")
	}
	plan := o.plan(&k.targets)
	if len(o.Means) > 0 {
		plan.Means = data.Values[0][:1] // only the weights are used, which are the same about any mean
	}
	for domain, label := range k.data.labels {
		var estimators []*estimator
		byModel := map[string]*estimator{}
		for c, cutoff := range k.cutoffs {
			m, err := k.modelOf(output.JoinNumbers(cutoff), label)
			if err == nil && byModel[m.For] == nil {
				byModel[m.For], err = k.newEstimator(plan, m, domain, []int{0}, "indicator")
				estimators = append(estimators, byModel[m.For])
			}
			if err != nil {
				return err
			}
			byModel[m.For].cutoffs = append(byModel[m.For].cutoffs, c)
		}
		classes := krige.NewClasses(k.cutoffs, estimators[0].Samples[0].Values)
		k.estimators, k.classes = append(k.estimators, estimators), append(k.classes, classes)
		k.log.Notef("%s: the classes' mean grades are %s", k.data.title(0, domain), output.ReadableList(classes.Means))
	}
	return k.checkModelsUsed()
}

func (k *indicators) compute(thread int, t *tile) {
	width, outcomes := len(k.results), make([]outcome, len(t.targets))
	k.krige(thread, t, func(r result) {
		if r.by.cutoffs[0] == 0 || r.Status != krige.Estimated { // the failure of any cut-off empties the row
			outcomes[r.target] = outcome{target: r.target, status: r.Status, pass: r.Pass}
		}
		if r.Status != krige.Estimated {
			return
		}
		values := t.values[r.target*width+momentColumns:]
		for _, c := range r.by.cutoffs {
			values[c] = krige.Indicate(r.Terms[0], r.by.Samples[0].Values, k.cutoffs[c], k.means[c])
		}
		copy(values[len(k.cutoffs):], []float64{float64(r.Samples), r.holes(), float64(r.Pass)})
	})
	for i, o := range outcomes {
		if t.domains[i] < 0 {
			continue
		}
		if row := t.values[i*width:][:width]; o.status == krige.Estimated {
			probabilities := row[momentColumns:][:len(k.cutoffs)]
			o.correction = krige.Order(probabilities)
			row[0], row[1] = k.classes[t.domains[i]].Moments(probabilities)
		} else {
			for n := range row {
				row[n] = math.NaN()
			}
		}
		t.outcomes = append(t.outcomes, o)
	}
}
