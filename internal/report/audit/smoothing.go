package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
)

// tailShare is the share of the tonnes under which the prediction says too little for a difference from it.
const tailShare = 0.001

// compareCurves adds up, over some checks, the estimate's curve and that predicted for true blocks.
func compareCurves(checks []check, cutoffs []float64) (own, predicted []report.Total) {
	own, predicted = make([]report.Total, len(cutoffs)), make([]report.Total, len(cutoffs))
	for _, c := range checks {
		estimated, truth := report.Curve(c.Estimate, cutoffs), c.smoothing.Predicted(cutoffs)
		for i, cutoff := range cutoffs {
			own[i].Cutoff, predicted[i].Cutoff = cutoff, cutoff
			addTo(&own[i], estimated[i])
			addTo(&predicted[i], truth[i])
		}
	}
	return own, predicted
}

// differences returns those of the estimate from the prediction, in tonnes, grade and metal, out of so many tonnes.
func differences(own, predicted report.Total, tonnes float64) (cells []doc.Cell) {
	for _, change := range predicted.Changes(own) {
		if predicted.Tonnes < tailShare*tonnes {
			change = math.NaN()
		}
		cells = append(cells, doc.Change(change))
	}
	return cells
}

func tonnesOf(checks []check) (tonnes float64) {
	for _, c := range checks {
		tonnes += c.blocks.tonnes
	}
	return tonnes
}

func (b *builder) smoothing(s *doc.Section) {
	checked := slices.DeleteFunc(slices.Clone(b.checks), func(c check) bool { return c.smoothing == nil })
	switch {
	case len(checked) > 0:
	case slices.ContainsFunc(b.checks, func(c check) bool { return c.smoothingErr != nil }):
		s.Missing = "Could not be checked; see the warnings."
		return
	case b.Parts.Column == "" && slices.ContainsFunc(b.Continuity, func(c Continuity) bool { return c.Domain != "" }):
		s.Missing = "Not checked: this needs the domains of both the blocks and the samples."
		return
	default:
		s.Missing = "Not checked: this needs both the model and the samples."
		return
	}
	s.Say("The discrete Gaussian model of change of support predicts the grades of true blocks of %s %s from the "+
		"declustered samples and the variogram. Smoothing tends to put more tonnes above a low cut-off, at a lower "+
		"grade, and fewer above a high one. This check is of all the estimated blocks, whatever their class: its "+
		"tonnes are no resource.", report.SizeText(b.survey.longest, b.Estimate.Dim), b.lengthSymbol())
	if b.Rescale {
		s.Say("The samples were first scaled to the estimate's mean, so this compares the spreads alone, " +
			"and cannot show a bias.")
	}
	tabulated := false
	for _, metal := range b.Metals {
		checks := slices.DeleteFunc(slices.Clone(checked), func(c check) bool { return c.Variable != metal.Name })
		if len(checks) == 0 {
			continue
		}
		cutoffs, whose := b.Cutoffs, b.grades[metal.Name].name
		if metal.Name != b.Estimate.Variable {
			cutoffs = report.RoundCutoffs(metal.Estimate)
		}
		if all := len(b.checksOf(metal.Name)); len(checks) < all {
			whose += fmt.Sprintf(", in the %d of its %d domains that could be checked", len(checks), all)
		}
		if !tabulated {
			b.smoothingByCutoff(s, metal, checks, cutoffs, whose)
			tabulated = true
		}
		s.Show(b.smoothingFigure(metal, checks, cutoffs), "The estimate and the prediction for "+whose+".")
	}
	b.detail(s, len(checked) <= bodyRows, "Validation by domain", "the change of support in each domain").Tabulate(
		b.smoothingTable(checked), "The variance of the estimate beside that predicted for true blocks, and how "+
			"the estimate differs from the prediction above a cut-off near its mean.")
}

func (b *builder) smoothingByCutoff(s *doc.Section, metal Metal, checks []check, cutoffs []float64, whose string) {
	var kept []float64
	for _, c := range checks {
		kept = append(kept, 100*c.smoothing.VarianceKept())
	}
	g, all := b.grades[metal.Name], tonnesOf(checks)
	s.Finding = "The estimate of " + g.name + " has " +
		span(kept, func(x float64) string { return percent(doc.Fixed(x, 0)) }) +
		" of the variance predicted for true blocks"
	own, predicted := compareCurves(checks, cutoffs)
	unit := doc.MultipleFor("t", all)
	t := doc.NewTable("Change of support", "Cut-off, "+g.heading(), "Tonnes ("+unit.Symbol+")",
		"Predicted ("+unit.Symbol+")", "Difference (%)", g.heading(), "Predicted", "Difference (%)",
		"Metal, difference (%)")
	decimals := 0
	for _, cutoff := range cutoffs {
		decimals = max(decimals, doc.Decimals(cutoff))
	}
	for i, sum := range own {
		p, d := predicted[i], differences(sum, predicted[i], all)
		tonnes, grade := doc.Round(p.Tonnes/unit.Size), doc.Round(p.Grade())
		if p.Tonnes < tailShare*all {
			tonnes, grade = doc.Missing(), doc.Missing()
			t.Notes = appendNew(t.Notes,
				fmt.Sprintf("A prediction of under %g%% of the tonnes is too uncertain to give.", 100*tailShare))
		}
		row := t.Add(doc.Fixed(sum.Cutoff, decimals), doc.Round(sum.Tonnes/unit.Size), tonnes, d[0],
			doc.Round(sum.Grade()), grade, d[1], d[2])
		if row.Bold = metal.Name == b.Estimate.Variable && sum.Cutoff == b.Cutoff; row.Bold && !d[1].IsEmpty() {
			s.Finding += "; at the cut-off it shows " + percent(d[0]) + " in tonnes and " + percent(d[1]) + " in grade"
		}
	}
	s.Finding += "."
	s.Tabulate(t, "The estimate beside the prediction for true blocks, for "+whose+".")
}

func (b *builder) smoothingFigure(metal Metal, checks []check, cutoffs []float64) *plot.Figure {
	if len(cutoffs) == 1 {
		cutoffs = append(report.RoundCutoffs(metal.Estimate), cutoffs[0])
	}
	own, predicted := compareCurves(checks,
		floats.Span(make([]float64, curveSteps+1), slices.Min(cutoffs), slices.Max(cutoffs)))
	curves := []curve{
		{label: "estimate", colour: plot.Colour(5), sums: own},
		{label: "true blocks, by the discrete Gaussian model", colour: plot.Colour(1), sums: predicted},
	}
	for n, c := range curves {
		for _, sum := range c.sums {
			curves[n].contents = append(curves[n].contents, sum.Content)
		}
	}
	return b.curveFigure(b.grades[metal.Name], metal, curves, nil)
}

func (b *builder) smoothingTable(checks []check) *doc.Table {
	t := doc.NewTable("Smoothing", "Metal", "Domain", "Variance of the estimate", "Of true blocks", "Kept (%)",
		"Cut-off", "Tonnes (%)", "Grade (%)", "Metal (%)")
	for i, c := range checks {
		r := c.smoothing
		cutoff := numeric.Significant(r.Mean, 2)
		own, predicted := compareCurves(checks[i:i+1], []float64{cutoff})
		row := t.Add(doc.Text(b.grades[c.Variable].heading()), doc.Text(c.Domain), doc.Round(r.Variance),
			doc.Round(r.True.Variance), doc.Fixed(100*r.VarianceKept(), 0), doc.Significant(cutoff, 2))
		row.Cells = append(row.Cells, differences(own[0], predicted[0], c.blocks.tonnes)...)
		row.First = i > 0 && c.Domain != "" && c.Variable != checks[i-1].Variable
	}
	return t.DropEmpty()
}
