package legacy

import (
	"cmp"
	"slices"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"geostat/internal/cli"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/report"
)

const (
	tonnagePlotSteps     = 60
	tonnagePlotColours   = 7
	maxTonnagePlotGroups = 3 * tonnagePlotColours // whole, dashed and dotted lines
)

// tonnageQuantity is what one panel shows against the cut-off.
type tonnageQuantity struct {
	title, unit string
	scale       float64
	of          func(report.Spread) (mean float64, spread report.Percentiles)
}

// figure draws tonnes, grade and metal against the cut-off, with dots at the table's rows.
func (s *tonnageStudy) figure() (*plot.Figure, error) {
	if len(s.groups) > maxTonnagePlotGroups {
		return nil, cli.Usagef("--plot can tell %d groups apart, and --by gives %d; pick some with --where", maxTonnagePlotGroups, len(s.groups))
	}
	curves, err := s.curves(s.plotCutoffs(), nil)
	if err != nil {
		return nil, err
	}
	gradeLabel := s.variable
	if s.gradeUnit != "" {
		gradeLabel += ", " + s.gradeUnit
	}
	figure := &plot.Figure{Columns: 3, Width: 290, Height: 270}
	for _, q := range []tonnageQuantity{
		{"Tonnes above cut-off", "tonnes", 1, func(t report.Spread) (float64, report.Percentiles) { return t.Mean.Tonnes, t.Tonnes }},
		{"Mean grade", gradeLabel, 1, func(t report.Spread) (float64, report.Percentiles) { return t.Mean.Grade(), t.Grade }},
		{"Metal", s.unit().MetalUnit(), s.unit().Metal(1), func(t report.Spread) (float64, report.Percentiles) { return t.Mean.Content, t.Content }},
	} {
		q.inMillions(curves)
		panel := plot.New(q.title, "cut-off: "+gradeLabel, q.unit)
		for i, curve := range curves {
			s.drawCurve(figure, panel, q, curve, i)
		}
		panel.X.Min, panel.X.Max = curves[0].sums[0].Mean.Cutoff, curves[0].sums[len(curves[0].sums)-1].Mean.Cutoff
		panel.Y.Min = min(panel.Y.Min, 0)
		figure.Add(panel)
	}
	return figure, nil
}

// plotCutoffs returns the table's cut-offs and even steps between them, in order. A single one is continued to the high grades.
func (s *tonnageStudy) plotCutoffs() []float64 {
	low, high := slices.Min(s.cutoffs), slices.Max(s.cutoffs)
	if low == high {
		grades := make([]float64, len(s.model.estimated))
		for i, row := range s.model.estimated {
			grades[i] = s.model.grades[row]
		}
		slices.Sort(grades)
		if high = numeric.Quantile(grades, 0.99); high <= low {
			low, high = min(0, grades[0]), low
		}
	}
	cutoffs := slices.Clone(s.cutoffs)
	for step := range tonnagePlotSteps + 1 {
		cutoffs = append(cutoffs, low+(high-low)*float64(step)/tonnagePlotSteps)
	}
	slices.Sort(cutoffs)
	return slices.Compact(cutoffs)
}

// inMillions shortens the numbers on the axis where they are long.
func (q *tonnageQuantity) inMillions(curves []tonnageCurve) {
	for _, curve := range curves {
		if mean, _ := q.of(curve.sums[0]); mean*q.scale >= 1e6 {
			q.unit, q.scale = "million "+q.unit, q.scale/1e6
			return
		}
	}
}

func (s *tonnageStudy) drawCurve(figure *plot.Figure, panel *gonumplot.Plot, q tonnageQuantity, curve tonnageCurve, series int) {
	var x, y, low, high, dotX, dotY []float64
	for _, sum := range curve.sums {
		mean, spread := q.of(sum)
		x, y = append(x, sum.Mean.Cutoff), append(y, mean*q.scale)
		low, high = append(low, spread.P10*q.scale), append(high, spread.P90*q.scale)
		if slices.Contains(s.cutoffs, sum.Mean.Cutoff) {
			dotX, dotY = append(dotX, sum.Mean.Cutoff), append(dotY, mean*q.scale)
		}
	}
	colour, label := plot.Colour(series), ""
	if s.by != "" {
		label = s.by + " " + cmp.Or(curve.label, "(empty)")
	}
	var marks []gonumplot.Thumbnailer
	if s.realisations != nil {
		marks = append(marks, plot.Band(panel, x, low, high, colour))
		figure.Title = "Mean of the realisations, and the band from P10 to P90"
	}
	line := plot.Line(panel, x, y, colour)
	line.Dashes = [][]vg.Length{nil, {6, 3}, {1.5, 2}}[series/tonnagePlotColours]
	plot.Points(panel, dotX, dotY, colour)
	if label != "" {
		figure.Key(label, append(marks, line)...)
	}
}
