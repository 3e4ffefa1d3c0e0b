package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/sample"
)

const (
	// Colours is the number of colours of a figure's curves, after which they repeat with dashes.
	Colours = 7
	// MaxCurves is the most groups that a figure tells apart, by whole, dashed and dotted lines.
	MaxCurves = 3 * Colours
)

// sumCurves sums the batches again at the table's cut-offs and at even steps between them. A single cut-off is
// continued to the 99th percentile of the grades.
func (r *TonnageResult) sumCurves(source blockmodel.Source, batches []*blockmodel.Weighed, columns []string) error {
	if len(r.Groups) > MaxCurves {
		return TooManyCurves.Invalidf("a plot can tell %d groups apart, and there are %d", MaxCurves, len(r.Groups))
	}
	low, high := slices.Min(r.Cutoffs), slices.Max(r.Cutoffs)
	if low == high {
		var grades []float64
		for _, w := range batches {
			grades = append(grades, sample.Pick(w.Values[columns[0]], w.Estimated)...)
		}
		slices.Sort(grades)
		if high = numeric.Quantile(grades, 0.99); high <= low {
			low, high = min(0, grades[0]), low
		}
	}
	cutoffs := slices.Clone(r.Cutoffs)
	for step := range curveSteps + 1 {
		cutoffs = append(cutoffs, low+(high-low)*float64(step)/curveSteps)
	}
	slices.Sort(cutoffs)
	sums := newAccumulator(columns, r.By, slices.Compact(cutoffs))
	for _, w := range batches {
		if err := sums.add(w); err != nil {
			return err
		}
	}
	groups, err := sums.finish(source)
	for g, group := range groups {
		r.Groups[g].curve = group.Sums
	}
	return err
}

// quantity is what one panel shows against the cut-off.
type quantity struct {
	title, unit string
	scale       float64
	of          func(Spread) (mean float64, spread Percentiles)
}

// Figure draws tonnes, grade and metal against the cut-off, with dots at the table's rows. Without the option Plot,
// straight lines join the dots.
func (r *TonnageResult) Figure() *plot.Figure {
	label, metal := r.Unit.Label(r.Variable), r.Unit.MetalUnit()
	figure := &plot.Figure{Columns: 3, Width: 290, Height: 270}
	for _, q := range []quantity{
		{"Tonnes above cut-off", "tonnes", 1, func(s Spread) (float64, Percentiles) { return s.Mean.Tonnes, s.Tonnes }},
		{"Mean grade", label, 1, func(s Spread) (float64, Percentiles) { return s.Mean.Grade(), s.Grade }},
		{"Metal", metal, r.Unit.Metal(1), func(s Spread) (float64, Percentiles) { return s.Mean.Content, s.Content }},
	} {
		for _, group := range r.Groups {
			if mean, _ := q.of(group.points()[0]); mean*q.scale >= 1e6 {
				q.unit, q.scale = "million "+q.unit, q.scale/1e6
				break
			}
		}
		panel, points := plot.New(q.title, "cut-off: "+label, q.unit), r.Groups[0].points()
		for series := range r.Groups {
			r.drawCurve(figure, panel, q, series)
		}
		panel.X.Min, panel.X.Max = points[0].Mean.Cutoff, points[len(points)-1].Mean.Cutoff
		panel.Y.Min = min(panel.Y.Min, 0)
		figure.Add(panel)
	}
	return figure
}

func (g Group) points() []Spread {
	if g.curve != nil {
		return g.curve
	}
	byCutoff := func(a, b Spread) int { return cmp.Compare(a.Mean.Cutoff, b.Mean.Cutoff) }
	return slices.SortedFunc(slices.Values(g.Sums), byCutoff)
}

func (r *TonnageResult) drawCurve(figure *plot.Figure, panel *plot.Panel, q quantity, series int) {
	var x, y, low, high, dotX, dotY []float64
	group, colour := r.Groups[series], plot.Colour(series)
	for _, sum := range group.points() {
		mean, spread := q.of(sum)
		x, y = append(x, sum.Mean.Cutoff), append(y, mean*q.scale)
		low, high = append(low, spread.P10*q.scale), append(high, spread.P90*q.scale)
		if slices.Contains(r.Cutoffs, sum.Mean.Cutoff) {
			dotX, dotY = append(dotX, sum.Mean.Cutoff), append(dotY, mean*q.scale)
		}
	}
	var marks []plot.Mark
	if r.Realisations > 0 {
		marks = append(marks, plot.Band(panel, x, low, high, colour))
		figure.Title = "Mean of the realisations, and the band from P10 to P90"
	}
	line := plot.Line(panel, x, y, colour)
	line.Dashes = [][]plot.Length{nil, {6, 3}, {1.5, 2}}[series%MaxCurves/Colours]
	plot.Points(panel, dotX, dotY, colour)
	if r.By != "" {
		figure.Key(r.By+" "+cmp.Or(group.Label, "(empty)"), append(marks, line)...)
	}
}

// curveSteps is the number of even steps at which a figure sums its curves.
const curveSteps = 60

// namedCurve is a grade-tonnage curve that can be had at any cut-offs.
type namedCurve struct {
	label string
	at    func(cutoffs []float64) []Total
}

func curveOf(label string, e *blockmodel.Estimate) namedCurve {
	return namedCurve{label, func(cutoffs []float64) []Total { return Curve(e, cutoffs) }}
}

// pairFigure draws two curves, with dots at the table's rows. Tonnes and metal are shares of those of the estimate.
func (o CurveOptions) pairFigure(e *blockmodel.Estimate, curves ...namedCurve) *plot.Figure {
	span := o.Cutoffs
	if slices.Min(span) == slices.Max(span) {
		span = append(RoundCutoffs(e.Grades), span[0])
	}
	cutoffs := append(floats.Span(make([]float64, curveSteps+1), slices.Min(span), slices.Max(span)), o.Cutoffs...)
	slices.Sort(cutoffs)
	cutoffs = slices.Compact(cutoffs)
	totals := [2][]Total{curves[0].at(cutoffs), curves[1].at(cutoffs)}
	tonnes, content, label := floats.Sum(e.Tonnes), floats.Dot(e.Tonnes, e.Grades), o.Unit.Label(e.Variable)
	figure := &plot.Figure{Columns: 3, Width: 290, Height: 270}
	for _, q := range []struct {
		title, unit string
		of          func(Total) float64
	}{
		{"Tonnes above cut-off", "% of all tonnes", func(t Total) float64 { return 100 * t.Tonnes / tonnes }},
		{"Mean grade", label, Total.Grade},
		{"Metal", "% of all metal", func(t Total) float64 { return finiteOrNaN(100 * t.Content / content) }},
	} {
		panel := plot.New(q.title, "cut-off: "+label, q.unit)
		for n, curve := range curves {
			y, dots := make([]float64, len(cutoffs)), slices.Repeat([]float64{math.NaN()}, len(cutoffs))
			for i, total := range totals[n] {
				if y[i] = q.of(total); slices.Contains(o.Cutoffs, total.Cutoff) {
					dots[i] = y[i]
				}
			}
			figure.Key(curve.label, plot.Line(panel, cutoffs, y, plot.Colour(n)))
			plot.Points(panel, cutoffs, dots, plot.Colour(n))
		}
		panel.Y.Min = min(panel.Y.Min, 0)
		figure.Add(panel)
	}
	return figure
}

func finiteOrNaN(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
