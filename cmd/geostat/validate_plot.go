package main

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/chart"
	"geostat/internal/krige"
)

// validationFigure plots each variable's observed values against their estimates.
func validationFigure(names []string, rows []validated) *chart.Figure {
	figure := chart.NewFigure()
	for v, name := range names {
		checks, observed := pickValidated(rows, func(r *validated) bool { return r.variable == v })
		estimates := make([]float64, len(checks))
		for i, c := range checks {
			estimates[i] = c.Estimate
		}
		addValidationPanel(figure, name, estimates, observed, krige.Summarise(checks, observed))
	}
	return figure
}

func addValidationPanel(figure *chart.Figure, name string, estimates, observed []float64, s krige.Summary) {
	p := chart.New(fmt.Sprintf("%s: %d samples, mean error %.2g, rmse %.3g", name, s.Count, s.MeanError, s.RMSE), "estimate", "observed")
	figure.Add(p)
	if s.Count == 0 {
		p.Title.Text = name + ": no estimates"
		return
	}
	x, y, step := thinDots(estimates[:s.Count], observed)
	dots := chart.Points(p, x, y, chart.Faint(chart.Colour(0), 0.35))
	dots.Radius *= 0.6
	if step > 1 {
		figure.Key(fmt.Sprintf("one sample in %d", step), dots)
	}
	ends := []float64{slices.Min(x), slices.Max(x)}
	figure.Key("observed = estimate", chart.Dashed(p, ends, ends, chart.Ink()))
	if !math.IsNaN(s.Slope) {
		at := func(x float64) float64 { return s.MeanObserved + s.Slope*(x-s.MeanObserved-s.MeanError) }
		figure.Key("regression", chart.Line(p, ends, []float64{at(ends[0]), at(ends[1])}, chart.Colour(1)))
		p.X.Label.Text = fmt.Sprintf("estimate (slope %.3f)", s.Slope)
	}
}
