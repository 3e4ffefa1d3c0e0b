package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/report/audit"
)

func (s *auditStudy) statistics() error {
	section := s.page.Section("Samples")
	if s.set == nil {
		section.Missing = "Not supplied."
		return nil
	}
	section.Finding = audit.Count(s.set.Len()) + " samples"
	if s.set.Holes != nil {
		section.Finding += " in " + diag.Plural(len(slices.Compact(slices.Sorted(slices.Values(s.set.Holes)))), "hole", "holes")
	}
	if caps := strings.Join(s.samples.Caps, ""); caps != "" && !strings.EqualFold(caps, "none") {
		section.Finding += ", capped at " + s.withUnit(caps)
	}
	section.Finding += "."
	t := &audit.Table{Labels: 1, Columns: []string{"", "Count", "Mean", "Least", "Greatest", "Standard deviation", "CV"}}
	add := func(label string, grades, weights []float64) {
		mean, deviation := stat.PopMeanStdDev(grades, weights)
		t.Add(label, audit.Count(len(grades)), audit.Round(mean), audit.Round(floats.Min(grades)), audit.Round(floats.Max(grades)),
			audit.Round(deviation), audit.Fixed(deviation/mean, 2))
	}
	add("Samples", s.set.Values[0], nil)
	if len(s.inside.grades) < s.set.Len() {
		add("Samples in the blocks", s.inside.grades, nil)
	}
	if s.inside.weights != nil {
		add("The same, declustered", s.inside.grades, s.inside.weights)
	}
	add("Blocks, by tonnes", s.estimate.grades, s.estimate.mass.Tonnes)
	section.Tabulate(t, fmt.Sprintf("%s (%s), with no cut-off. Samples weigh alike unless declustered. CV is the standard deviation over the mean.", s.variable, s.unitSymbol()))
	return nil
}

func (s *auditStudy) swaths() error {
	study, err := newSwathStudy(s.estimate, s.inside, &swathOptions{blocks: s.blocks})
	if err != nil {
		return err
	}
	section := s.page.Section("Swaths")
	t := &audit.Table{Labels: 1, Columns: []string{"", "Mean " + s.variable + " (" + s.unitSymbol() + ")", "The estimate differs by"}}
	estimate := stat.Mean(study.series[0].grades, study.series[0].weights)
	t.Add("estimate", audit.Round(estimate), "")
	var changes []string
	for _, series := range study.series[1:] {
		mean := stat.Mean(series.grades, series.weights)
		change := audit.Change(percentChange(mean, estimate))
		label := series.label
		if series.weights == nil {
			label += " (not declustered)"
		}
		t.Add(label, audit.Round(mean), change)
		changes = append(changes, change+" from "+label)
	}
	if changes == nil {
		section.Finding = "The estimate alone: neither samples nor check estimates were supplied to compare it with."
	} else {
		section.Finding = "The estimate's mean differs by " + strings.Join(changes, ", ") + "."
		section.Tabulate(t, "Means over the whole model, with no cut-off. Blocks weigh by their volume.")
	}
	section.Show(auditSized(study.figure(), 1, 150), fmt.Sprintf(
		"Mean grade (%s) by slices, in %s. A sound estimate follows its samples, more smoothly, and does not stay above or below them.", s.unitSymbol(), s.lengthName()))
	return nil
}

func (s *auditStudy) smoothing() error {
	section := s.page.Section("Smoothing")
	if _, nearest := s.estimate.model.table.Find(s.variable + "_nearest"); s.gamma == nil || s.inside == nil && !nearest {
		section.Missing = "Not checked: this needs both the model and the samples."
		return s.app.Refuse("without --model and samples", "rescale")
	}
	study, err := newSmoothingStudy(s.app, s.estimate, s.inside, s.gamma, &smoothingOptions{curveFlags: s.curveFlags, rescale: s.rescale})
	if err != nil {
		s.app.Warnf("smoothing could not be checked: %v", err)
		section.Missing = "Could not be checked; see the warnings."
		return nil
	}
	section.Finding = fmt.Sprintf("The estimate has %s%% of the variance predicted for true blocks", audit.Fixed(100*study.variance/study.law.Variance, 0))
	section.Say("The discrete Gaussian model predicts the grades of true blocks of %s %s from the declustered samples and the variogram. "+
		"It gives them a mean of %s and a variance of %s; the estimate has %s and %s.", study.sizeText(), s.mass.lengthUnit,
		s.withUnit(audit.Round(study.points.Mean)), audit.Round(study.law.Variance), s.withUnit(audit.Round(study.mean)), audit.Round(study.variance))
	if s.rescale {
		section.Say("The samples were first scaled to the estimate's mean, so this compares the spreads alone, and cannot show a bias.")
	}
	own, predicted := s.estimate.curve(s.cutoffs), study.predicted(s.cutoffs)
	tonnes := s.amounts(own[0]).tonnes
	t := &audit.Table{Labels: 1, Columns: []string{"Cut-off (" + s.unitSymbol() + ")", "Tonnes (" + tonnes.Symbol + ")", "predicted", "difference",
		s.variable + " (" + s.unitSymbol() + ")", "predicted", "difference", "Metal, difference"}}
	for i, sum := range own {
		p := predicted[i]
		d := curveChanges(p, sum)
		t.Rows = append(t.Rows, audit.Row{Total: sum.Cutoff == s.cutoff, Cells: []string{s.cutoffText(sum.Cutoff),
			tonnes.Number(sum.Tonnes), tonnes.Number(p.Tonnes), audit.Change(d[0]), audit.Round(sum.Grade()), audit.Round(p.Grade()), audit.Change(d[1]), audit.Change(d[2])}})
		if sum.Cutoff == s.cutoff && !math.IsNaN(d[1]) {
			section.Finding += fmt.Sprintf("; at the cut-off it shows %s in tonnes and %s in grade", audit.Change(d[0]), audit.Change(d[1]))
		}
	}
	section.Finding += "."
	section.Tabulate(t, "The estimate beside the prediction for true blocks, over all classes.")
	section.Show(auditSized(study.figure(), 3, 200), "Smoothing tends to put more tonnes above a low cut-off, at a lower grade, and fewer above a high one.")
	return nil
}
