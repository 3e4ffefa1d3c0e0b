package estimate

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/krige"
	"geostat/internal/plot"
)

// AddValidationPanel adds a plot of observed values against their estimates, whose statistics are s.
func AddValidationPanel(figure *plot.Figure, name string, estimates, observed []float64, s krige.Summary) {
	title := fmt.Sprintf("%s: %d samples, mean error %.2g, rmse %.3g", name, s.Count, s.MeanError, s.RMSE)
	p := plot.New(title, "estimate", "observed")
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
