package contact

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/plot"
)

// maxPanels is the most that a figure shows, unless one pair has more variables.
const maxPanels = 12

// Table returns a row for each variable, pair, side and class. It names the variable if there are several, and the
// domain across the contact unless the pair was chosen.
func (r *Result) Table() *output.Table {
	t := output.NewTable()
	for v, name := range r.Names {
		for _, p := range r.Pairs {
			for side, domain := range p.Domains {
				for k, class := range p.Classes[side][v] {
					var row output.Row
					if len(r.Names) > 1 {
						row.Add("variable", output.Text(name))
					}
					if row.Add("domain", output.Text(domain)); !r.chosen {
						row.Add("neighbour", output.Text(p.Domains[1-side]))
					}
					row.Numbers("distance count mean", (float64(k)+0.5)*r.Lag, float64(class.Count), class.Mean())
					row.AddTo(t)
				}
			}
		}
	}
	return t
}

// Figure draws a panel for each variable and pair, as far as there is room.
func (r *Result) Figure() *plot.Figure {
	figure, shown := &plot.Figure{}, min(len(r.Pairs), max(1, maxPanels/len(r.Names)))
	if shown < len(r.Pairs) {
		figure.Title = fmt.Sprintf("Of %d pairs of domains, the %d with the most contacts", len(r.Pairs), shown)
	}
	if n := len(r.Names); n > 1 && n <= 4 {
		figure.Columns = n
	}
	for _, p := range r.Pairs[:shown] {
		for v := range r.Names {
			r.draw(figure, p, v)
		}
	}
	return figure
}

// draw adds a panel, with the first domain on the left. The dots' sizes and the bars along its foot show the counts.
func (r *Result) draw(figure *plot.Figure, p *Pair, v int) {
	panel := plot.New(p.Domains[0]+" | "+p.Domains[1],
		"distance along the hole from "+diag.Count(p.Contacts, "contact"), r.Names[v])
	left := slices.Clone(p.Classes[0][v])
	slices.Reverse(left)
	lags, top := len(left), 0.0
	edges := floats.Span(make([]float64, 2*lags+1), -float64(lags)*r.Lag, float64(lags)*r.Lag)
	var middles, means, heights []float64
	for i, class := range append(left, p.Classes[1][v]...) {
		middles, means = append(middles, edges[i]+r.Lag/2), append(means, class.Mean())
		if heights = append(heights, float64(class.Count)); class.Count > 0 {
			top = max(top, math.Abs(class.Mean()))
		}
	}
	floats.Scale(top/4/max(1, floats.Max(heights)), heights)
	bars := plot.Bars(panel, edges, heights, plot.Faint(plot.Grey(), 0.25))
	plot.Vertical(panel, 0, plot.Grey())
	for side, label := range []string{"mean in the first domain", "mean in the second"} {
		x, y, colour := middles[side*lags:][:lags], means[side*lags:][:lags], plot.Colour(side)
		line, dots := plot.Line(panel, x, y, plot.Faint(colour, 0.5)), plot.Points(panel, x, y, colour)
		counts := slices.DeleteFunc(slices.Clone(heights[side*lags:][:lags]), func(n float64) bool { return n == 0 })
		dots.GlyphStyleFunc = func(n int) draw.GlyphStyle { // of the classes that have a mean
			style := dots.GlyphStyle
			style.Radius = vg.Length(0.8 + 2.7*math.Pow(counts[n]/floats.Max(heights), 0.25))
			return style
		}
		figure.Key(label, line, dots)
	}
	figure.Key("number of composites, not to scale", bars)
	figure.Add(panel)
}
