package audit

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/report"
)

func (b *builder) statistics(s *Section) {
	all := b.Samples.All
	s.Finding = count(all.Len()) + " samples"
	if all.Holes != nil {
		s.Finding += " in " + diag.Count(len(slices.Compact(slices.Sorted(slices.Values(all.Holes)))), "hole")
	}
	if b.Cap != "" {
		s.Finding += ", capped at " + b.withUnit(b.Cap)
	}
	if len(b.CapFor) > 0 {
		s.Finding += ", with the caps " + strings.Join(b.CapFor, ", ")
	}
	s.Finding += "."
	t := newTable(1, "", "Count", "Mean", "Minimum", "Maximum", "Standard deviation", "CV")
	add := func(label string, grades, weights []float64) {
		mean, deviation := stat.PopMeanStdDev(grades, weights)
		t.add(label, count(len(grades)), round(mean), round(floats.Min(grades)), round(floats.Max(grades)),
			round(deviation), fixed(deviation/mean, 2))
	}
	add("Samples", all.Values[0], nil)
	if b.Samples.Len() < all.Len() {
		add("Samples in the blocks", b.Samples.Values[0], nil)
	}
	if b.Samples.Declustered != nil {
		add("The same, declustered", b.Samples.Values[0], b.Samples.Declustered)
	}
	add("Blocks, by tonnes", b.Estimate.Grades, b.Estimate.Tonnes)
	s.tabulate(t, b.headed(b.Estimate.Variable)+", with no cut-off. Samples have equal weights unless declustered. "+
		"CV is the standard deviation over the mean.")
}

func (b *builder) swaths(s *Section, r *report.SwathResult) {
	t := newTable(1, "", b.headed("Mean "+b.Estimate.Variable), "The estimate differs by")
	estimate := r.Series[0].Mean()
	t.add("estimate", round(estimate), "")
	var changes []string
	for _, series := range r.Series[1:] {
		label, difference := series.Label, change(report.PercentChange(series.Mean(), estimate))
		if series.Weights == nil {
			label += " (not declustered)"
		}
		t.add(label, round(series.Mean()), difference)
		changes = append(changes, difference+" from "+label)
	}
	s.Finding = "The estimate alone: neither samples nor check estimates were supplied to compare it with."
	if changes != nil {
		s.Finding = "The estimate's mean differs by " + strings.Join(changes, ", ") + "."
		s.tabulate(t, "Means over the whole model, with no cut-off. Blocks are weighted by volume.")
	}
	s.show(fitted(r.Figure(), 1, 150), b.headed("Mean grade")+" by slices, in "+b.lengthName()+
		". A sound estimate follows its samples, more smoothly, and does not stay above or below them.")
}

func (b *builder) smoothing(s *Section) {
	e := b.Estimate
	options := report.SmoothingOptions{CurveOptions: b.CurveOptions, Model: b.Domains[0].Model, Rescale: b.Rescale}
	r, log, err := report.Smoothing(e, b.Samples, options)
	if b.collect(log); err != nil {
		b.log.Warnf(SmoothingUnchecked, "smoothing could not be checked: %s", b.Explain(err))
		s.Missing = "Could not be checked; see the warnings."
		return
	}
	s.Finding = "The estimate has " + fixed(100*r.VarianceKept(), 0) + "% of the variance predicted for true blocks"
	s.say("The discrete Gaussian model of change of support predicts the grades of true blocks of %s %s from the "+
		"declustered samples and the variogram. It gives them a mean of %s and a variance of %s; "+
		"the estimate has %s and %s.", report.SizeText(r.SMU, e.Dim), b.lengthSymbol(),
		b.withUnit(round(r.Samples.Mean)), round(r.True.Variance), b.withUnit(round(r.Mean)), round(r.Variance))
	if b.Rescale {
		s.say("The samples were first scaled to the estimate's mean, so this compares the spreads alone, " +
			"and cannot show a bias.")
	}
	own, predicted := report.Curve(e, b.Cutoffs), r.Predicted(b.Cutoffs)
	tonnes := multipleFor("t", own[0].Tonnes)
	t := newTable(1, b.headed("Cut-off"), "Tonnes ("+tonnes.symbol+")", "predicted", "difference",
		b.headed(e.Variable), "predicted", "difference", "Metal, difference")
	for i, sum := range own {
		p, d := predicted[i], predicted[i].Changes(sum)
		t.add(b.cutoffText(sum.Cutoff), tonnes.number(sum.Tonnes), tonnes.number(p.Tonnes), change(d[0]),
			round(sum.Grade()), round(p.Grade()), change(d[1]), change(d[2]))
		if t.Rows[i].Total = sum.Cutoff == b.Cutoff; t.Rows[i].Total && !math.IsNaN(d[1]) {
			s.Finding += "; at the cut-off it shows " + change(d[0]) + " in tonnes and " + change(d[1]) + " in grade"
		}
	}
	s.Finding += "."
	s.tabulate(t, "The estimate beside the prediction for true blocks, over all classes.")
	s.show(fitted(r.Figure(), 3, 200),
		"Smoothing tends to put more tonnes above a low cut-off, at a lower grade, and fewer above a high one.")
}
