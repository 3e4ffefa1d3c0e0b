package extension

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/numeric"
)

// The kinds of message and error.
const (
	NoVariogram        diag.Code = "extension-no-variogram"
	BadLayout          diag.Code = "extension-bad-layout"
	BadMeans           diag.Code = "extension-bad-means"
	BadDiscretisation  diag.Code = "extension-bad-discretisation"
	NoCompleteSample   diag.Code = "extension-no-complete-sample"
	SamplesLeftOut     diag.Code = "extension-samples-left-out"
	NotInPlan          diag.Code = "extension-not-in-plan"
	NoSampleNear       diag.Code = "extension-no-sample-near"
	OutsideMargin      diag.Code = "extension-outside-margin"
	FarSamples         diag.Code = "extension-far-samples"
	TooManySamples     diag.Code = "extension-too-many-samples"
	PanelTooLarge      diag.Code = "extension-panel-too-large"
	NegativeDispersion diag.Code = "extension-negative-dispersion"
)

// Options say what Study adds to the exact variances.
type Options struct {
	Cells      []int     // also discretise each panel: see ExtendDiscretised
	Means      []float64 // one for each variable: also give relative errors
	Confidence float64   // of those errors; 0 for 0.9
	Threads    int
	Progress   func(total int) (advance func(n int)) // called for each layout, with its pairs of samples; may be nil
}

// Kriged are the variances of the plain mean, with that of ordinary kriging.
type Kriged struct {
	Variances
	Kriging float64   // NaN for over MaxKriged samples
	Weights []float64 // nil then, and for a pair of variables
}

// Row holds the variances of a variable in a panel, or the covariances of two.
type Row struct {
	Panel              *Panel
	Variables          [2]int
	Exact, Discretised Kriged
	Dispersion         float64 // of the first sample's support in the panel, or of the panel in Panel.Within
	first, second      *Row    // those of each variable alone in the same panel; for one variable, the row itself
}

// Result holds a row for each variable and panel, then for each pair of variables and panel.
type Result struct {
	Rows    []*Row
	direct  []*Row // those of one variable
	set     *model.Set
	options Options
}

// Study returns the extension, kriging and dispersion variances of each panel.
func Study(set *model.Set, panels []Panel, o Options) (_ *Result, log diag.Log, err error) {
	if o.Means != nil && (len(o.Means) != len(set.Pairs) || slices.Contains(o.Means, 0)) {
		return nil, nil, BadMeans.Invalidf("the model has %s, and each needs one mean other than 0; got %s",
			diag.Count(len(set.Pairs), "variable"), diag.Count(len(o.Means), "value"))
	}
	if o.Confidence = cmp.Or(o.Confidence, 0.9); !(o.Confidence > 0 && o.Confidence < 1) {
		return nil, nil, diag.Invalidf("the confidence must be between 0 and 1")
	}
	r := &Result{set: set, options: o}
	for _, pair := range model.VariablePairs(len(set.Pairs)) {
		if err := r.addRows(pair, panels); err != nil {
			return nil, nil, err
		}
	}
	r.direct = r.Rows[:len(set.Pairs)*len(panels)]
	for _, row := range r.Rows[:len(panels)] {
		if math.IsNaN(row.Exact.Kriging) {
			log.Warnf(TooManySamples, "%s has over %d samples, too many to krige here", row.Panel.Name, MaxKriged)
		}
		if row.Dispersion < 0 {
			log.Warnf(NegativeDispersion, "%s: dispersion_variance is negative, and is no variance: "+
				"the smaller support does not fit in the larger", row.Panel.Name)
		}
	}
	if o.Means != nil {
		log.Notef("the relative errors are at %s confidence, for a normal error", output.Percent(o.Confidence))
	}
	if slices.ContainsFunc(r.direct, func(row *Row) bool {
		return set.Pairs[row.Variables[0]][row.Variables[0]].Nugget > 0 && !row.Panel.Samples[0].IsPoint()
	}) {
		log.Notef("the nugget belongs to points, and adds nothing to the error of samples with a length; " +
			"if the model is that of composites, give them as points")
	}
	return r, log, nil
}

// addRows adds those of a pair of variables. Panels in a row that have the same layout share its mean variograms.
func (r *Result) addRows(pair [2]int, panels []Panel) error {
	m := &r.set.Pairs[pair[0]][pair[1]]
	var s *Sampling
	for i := range panels {
		p := &panels[i]
		err := Check(m, slices.Concat([]Shape{p.Shape, *cmp.Or(p.Within, &p.Shape)}, p.Samples)...)
		same := i > 0 && slices.Equal(p.Samples, panels[i-1].Samples) && slices.Equal(p.Weights, panels[i-1].Weights)
		if err == nil && !same {
			s, err = NewSampling(m, p.Layout, r.options)
		}
		if err != nil {
			return err
		}
		row := &Row{Panel: p, Variables: pair}
		r.Rows = append(r.Rows, row)
		row.first, row.second = r.Rows[pair[0]*len(panels)+i], r.Rows[pair[1]*len(panels)+i]
		if err := row.fill(s, r.options.Cells); err != nil {
			return err
		}
	}
	return nil
}

func (row *Row) fill(s *Sampling, cells []int) error {
	p := row.Panel
	x, err := s.Extend(p.Shape)
	if err == nil {
		err = row.Exact.fill(x, &row.first.Exact, &row.second.Exact)
	}
	if err == nil && cells != nil {
		if x, err = s.ExtendDiscretised(p.Shape, cells...); err != nil {
			return BadDiscretisation.Invalidf("cannot discretise %s: %w", p.Name, err)
		}
		err = row.Discretised.fill(x, &row.first.Discretised, &row.second.Discretised)
	}
	if err != nil {
		return err
	}
	small, large := p.Samples[0], p.Shape
	if p.Within != nil {
		small, large = p.Shape, *p.Within
	}
	dispersion, err := s.engine.Dispersion(small.support(), large.support())
	row.Dispersion = dispersion.Gamma
	return err
}

// fill kriges one variable, or combines the weights that two variables were given.
func (k *Kriged) fill(x *Extension, first, second *Kriged) (err error) {
	k.Variances, k.Kriging = x.Variances, math.NaN()
	if first == second {
		k.Weights, err = x.Krige()
	}
	if first.Weights != nil {
		k.Kriging = x.Covariance(first.Weights, second.Weights)
	}
	return err
}

func (r *Result) Table() *output.Table {
	t, o := output.NewTable(), r.options
	for _, row := range r.Rows {
		e, d := row.Exact, row.Discretised
		std, krigingStd, correlation := math.Sqrt(e.Variance), math.Sqrt(e.Kriging), math.NaN()
		if row.first != row.second {
			std, krigingStd = math.NaN(), math.NaN()
			correlation = e.Variance / math.Sqrt(row.first.Exact.Variance*row.second.Exact.Variance)
		}
		var out output.Row
		if len(r.set.Pairs) > 1 {
			out = model.PairRow(r.set.Variables, row.Variables[0], row.Variables[1])
		}
		out.Numbers("dx dy dz", row.Panel.Sides[:]...)
		out.Add("samples", output.Int(len(row.Panel.Samples)))
		out.Numbers("gamma_samples gamma_panel gamma_cross", e.GammaSamples, e.GammaPanel, e.GammaCross)
		out.Numbers("extension_variance dispersion_variance extension_std", e.Variance, row.Dispersion, std)
		out.Numbers("kriging_variance kriging_std integration_error", e.Kriging, krigingStd, e.Error)
		if o.Means != nil {
			factor := numeric.ConfidenceFactor(o.Confidence) / math.Abs(o.Means[row.Variables[0]])
			out.Numbers("relative_error kriging_relative_error", factor*std, factor*krigingStd)
		}
		if o.Cells != nil {
			out.Numbers("discretized_gamma_panel discretized_variance", d.GammaPanel, d.Variance)
			out.Numbers("discretized_kriging_variance discretized_error", d.Kriging, d.Variance/e.Variance-1)
		}
		if len(r.set.Pairs) > 1 {
			out.Number("correlation", correlation)
		}
		out.AddTo(t)
	}
	return t
}

// WeightTable returns each sample's share of the plain mean and its kriging weight, for each variable and panel.
func (r *Result) WeightTable() *output.Table {
	t := output.NewTable()
	for _, row := range r.direct {
		for j, s := range row.Panel.Samples {
			out, kriging := output.Row{}, math.NaN()
			if row.Exact.Weights != nil {
				kriging = row.Exact.Weights[j]
			}
			if len(r.set.Pairs) > 1 {
				out.Add("variable", output.Text(r.set.Variables[row.Variables[0]]))
			}
			out.Numbers("dx dy dz", row.Panel.Sides[:]...)
			out.Numbers("x y z", s.Centre[:]...)
			out.Numbers("weight kriging_weight", row.Panel.Weights[j], kriging)
			if row.Panel.Lines != nil {
				out.Add("line", output.Int(row.Panel.Lines[j]))
			}
			out.AddTo(t)
		}
	}
	return t
}
