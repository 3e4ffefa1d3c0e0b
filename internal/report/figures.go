package report

import (
	"cmp"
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

	curveSteps = 60 // the even steps at which a figure sums its curves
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
	sums := newAccumulator(columns, r.By, slices.Compact(slices.Sorted(slices.Values(cutoffs))))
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

// curve is a grade-tonnage curve, at rising cut-offs.
type curve struct {
	label string // in the key, unless it is empty
	sums  []Spread
	band  bool // from P10 to P90
}

// unit is what a panel shows tonnes, grade or metal in.
type unit struct {
	name    string
	convert func(float64) float64
}

// quantities returns the tonnes, the grade and the content.
func (t Total) quantities() [3]float64 { return [3]float64{t.Tonnes, t.Grade(), t.Content} }

// drawCurves draws tonnes, grade and metal against the cut-off, with dots at the table's rows. With allCutoffs, a panel
// spans them all even where its curves end sooner.
func (o CurveOptions) drawCurves(variable string, curves []curve, units [3]unit, allCutoffs bool) *plot.Figure {
	figure := &plot.Figure{Columns: 3, Width: 290, Height: 270}
	for k, title := range []string{"Tonnes above cut-off", "Mean grade", "Metal"} {
		panel, convert := plot.New(title, "cut-off: "+o.Unit.Label(variable), units[k].name), units[k].convert
		for n, c := range curves {
			var x, y, low, high, dotX, dotY []float64
			for _, sum := range c.sums {
				mean, spread := convert(sum.Mean.quantities()[k]), []Percentiles{sum.Tonnes, sum.Grade, sum.Content}[k]
				x, y = append(x, sum.Mean.Cutoff), append(y, mean)
				low, high = append(low, convert(spread.P10)), append(high, convert(spread.P90))
				if slices.Contains(o.Cutoffs, sum.Mean.Cutoff) {
					dotX, dotY = append(dotX, sum.Mean.Cutoff), append(dotY, mean)
				}
			}
			var marks []plot.Mark
			if c.band {
				marks = append(marks, plot.Band(panel, x, low, high, plot.Colour(n)))
				figure.Title = "Mean of the realisations, and the band from P10 to P90"
			}
			line := plot.Line(panel, x, y, plot.Colour(n))
			line.Dashes = [][]plot.Length{nil, {6, 3}, {1.5, 2}}[n/Colours]
			plot.Points(panel, dotX, dotY, plot.Colour(n))
			if c.label != "" {
				figure.Key(c.label, append(marks, line)...)
			}
		}
		if sums := curves[0].sums; allCutoffs {
			panel.X.Min, panel.X.Max = sums[0].Mean.Cutoff, sums[len(sums)-1].Mean.Cutoff
		}
		panel.Y.Min = min(panel.Y.Min, 0)
		figure.Add(panel)
	}
	return figure
}

// Figure draws a curve for each group. It needs the option Plot.
func (r *TonnageResult) Figure() *plot.Figure {
	curves := make([]curve, len(r.Groups))
	for n, group := range r.Groups {
		curves[n] = curve{sums: group.curve, band: r.Realisations > 0}
		if r.By != "" {
			curves[n].label = r.By + " " + cmp.Or(group.Label, "(empty)")
		}
	}
	var units [3]unit
	for k, name := range []string{"tonnes", r.Unit.Label(r.Variable), r.Unit.MetalUnit()} {
		scale := []float64{1, 1, r.Unit.Metal(1)}[k]
		if slices.ContainsFunc(curves, func(c curve) bool { return c.sums[0].Mean.quantities()[k]*scale >= 1e6 }) {
			name, scale = "million "+name, scale/1e6
		}
		units[k] = unit{name, func(x float64) float64 { return x * scale }}
	}
	return r.drawCurves(r.Variable, curves, units, true)
}

// pairFigure draws an estimate's curve and another. Tonnes and metal are shares of those of the estimate.
func (o CurveOptions) pairFigure(e *blockmodel.Estimate, labels [2]string, other func([]float64) []Total) *plot.Figure {
	span := o.Cutoffs
	if slices.Min(span) == slices.Max(span) {
		span = append(RoundCutoffs(e.Grades), span[0])
	}
	cutoffs := append(floats.Span(make([]float64, curveSteps+1), slices.Min(span), slices.Max(span)), o.Cutoffs...)
	cutoffs = slices.Compact(slices.Sorted(slices.Values(cutoffs)))
	curves := []curve{{label: labels[0]}, {label: labels[1]}}
	for n, totals := range [][]Total{Curve(e, cutoffs), other(cutoffs)} {
		for _, total := range totals {
			curves[n].sums = append(curves[n].sums, Spread{Mean: total})
		}
	}
	tonnes, content := floats.Sum(e.Tonnes), floats.Dot(e.Tonnes, e.Grades)
	return o.drawCurves(e.Variable, curves, [3]unit{
		{"% of all tonnes", func(x float64) float64 { return 100 * x / tonnes }},
		{o.Unit.Label(e.Variable), func(x float64) float64 { return x }},
		{"% of all metal", func(x float64) float64 { return 100 * x / content }},
	}, false)
}
