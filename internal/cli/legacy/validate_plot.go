package legacy

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/krige"
	"geostat/internal/plot"
)

// validationFigure plots each variable's observed values against their estimates.
func validationFigure(names []string, rows []validated) *plot.Figure {
	figure := plot.NewFigure()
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

func addValidationPanel(figure *plot.Figure, name string, estimates, observed []float64, s krige.Summary) {
	p := plot.New(fmt.Sprintf("%s: %d samples, mean error %.2g, rmse %.3g", name, s.Count, s.MeanError, s.RMSE), "estimate", "observed")
	figure.Add(p)
	if s.Count == 0 {
		p.Title.Text = name + ": no estimates"
		return
	}
	x, y, step := plot.ThinDots(estimates[:s.Count], observed)
	dots := plot.Points(p, x, y, plot.Faint(plot.Colour(0), 0.35))
	dots.Radius *= 0.6
	if step > 1 {
		figure.Key(fmt.Sprintf("one sample in %d", step), dots)
	}
	ends := []float64{slices.Min(x), slices.Max(x)}
	figure.Key("observed = estimate", plot.Dashed(p, ends, ends, plot.Ink()))
	if !math.IsNaN(s.Slope) {
		at := func(x float64) float64 { return s.MeanObserved + s.Slope*(x-s.MeanObserved-s.MeanError) }
		figure.Key("regression", plot.Line(p, ends, []float64{at(ends[0]), at(ends[1])}, plot.Colour(1)))
		p.X.Label.Text = fmt.Sprintf("estimate (slope %.3f)", s.Slope)
	}
}
