package legacy

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	gonumplot "gonum.org/v1/plot"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/plot"
	"geostat/internal/sample/stats"
)

// statsMostPlotted limits the groups in a figure, each of which takes a row of panels.
const statsMostPlotted = 40

func statsFigure(groups []*statsGroup) *plot.Figure {
	figure := &plot.Figure{Columns: 2}
	for _, g := range groups {
		addStatsPanels(figure, g.title(), g.variable, g.plain, g.declustered)
	}
	return figure
}

// addStatsPanels adds a histogram and a log-probability plot. declustered may be nil.
func addStatsPanels(figure *plot.Figure, title, variable string, plain, declustered *stats.Distribution) {
	figure.Add(statsHistogram(figure, title, variable, plain, declustered))
	figure.Add(statsProbability(figure, title, variable, plain, declustered))
}

func statsHistogram(figure *plot.Figure, title, variable string, plain, declustered *stats.Distribution) *gonumplot.Plot {
	edges, label := statsEdges(plain), variable
	if top := edges[len(edges)-1]; top < plain.Max() {
		label += fmt.Sprintf(" (%d more above %s, up to %s)", plain.Cut(top).Capped, output.Readable(top), output.Readable(plain.Max()))
	}
	percents := func(d *stats.Distribution) []float64 {
		shares := d.Histogram(edges)
		floats.Scale(100, shares)
		return shares
	}
	m := plain.Moments()
	p := plot.New(fmt.Sprintf("%s: %s, mean %.4g", title, diag.Plural(plain.Count(), "sample", "samples"), m.Mean), label, "share (%)")
	plot.Bars(p, edges, percents(plain), plot.Faint(plot.Colour(0), 0.75))
	if declustered != nil {
		var x, y []float64
		for i, height := range percents(declustered) {
			x, y = append(x, edges[i], edges[i+1]), append(y, height, height)
		}
		plot.Line(p, x, y, plot.Colour(1))
	}
	figure.Key("mean", plot.Vertical(p, m.Mean, plot.Ink()))
	return p
}

// statsEdges returns round classes. They leave out the top 0.5% where that would take more than half the axis.
func statsEdges(d *stats.Distribution) (edges []float64) {
	low, high := d.Min(), d.Max()
	if most := d.Quantile(0.995); most > low && high-most > most-low {
		high = most
	}
	if high-low <= 1e-9*math.Abs(high) {
		half := max(math.Abs(high)/10, 0.5)
		return []float64{low - half, high + half}
	}
	least := (high - low) / min(50, max(8, 2*math.Sqrt(float64(d.Count()))))
	unit := math.Pow(10, math.Floor(math.Log10(least))-1)
	step := 100.0
	for _, round := range []float64{50, 25, 20, 10} {
		if round*unit >= least {
			step = round
		}
	}
	for k := math.Floor(low / (step * unit)); len(edges) < 2 || edges[len(edges)-1] < high; k++ {
		edge, _ := cli.ParseNumber(fmt.Sprintf("%.12g", k*step*unit)) // as an assay of that value is read
		edges = append(edges, edge)
	}
	edges[0] = min(edges[0], low)
	return edges
}

// statsProbability draws the cumulative weight on a normal scale, against a logarithmic one if the values are grades.
func statsProbability(figure *plot.Figure, title, variable string, plain, declustered *stats.Distribution) *gonumplot.Plot {
	p := plot.New(title+": probability plot", variable, "cumulative share (%)")
	if positive := plain.Cut(0).Capped; 2*(plain.Count()-positive) < plain.Count() || plain.Min() == 0 && positive > 0 {
		plot.Log(&p.X)
		if p.Title.Text = title + ": log-probability plot"; positive < plain.Count() {
			p.X.Label.Text += fmt.Sprintf(" (%d at or below 0 not drawn)", plain.Count()-positive)
		}
	}
	var ticks gonumplot.ConstantTicks
	for _, percent := range []float64{0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9, 99.99} {
		ticks = append(ticks, gonumplot.Tick{Value: stats.Score(percent / 100), Label: output.Readable(percent)})
	}
	p.Y.Tick.Marker = ticks
	for i, d := range []*stats.Distribution{plain, declustered} {
		if d != nil {
			values, scores := d.Scores(0.02)
			dots := plot.Points(p, values, scores, plot.Colour(i))
			dots.Radius = 1.3
			figure.Key([]string{"samples", "declustered"}[i], dots)
		}
	}
	return p
}

func statsSearchFigure(groups []*statsGroup) *plot.Figure {
	figure := &plot.Figure{}
	for _, g := range groups {
		s := g.search
		p := plot.New(g.title()+": cell of "+output.Place(g.cell, g.Dim), "side of the cell along x", "declustered mean")
		plot.Log(&p.X)
		sizes := make([]float64, len(s.Cells))
		for i, cell := range s.Cells {
			sizes[i] = cell[0]
		}
		figure.Key("declustered", plot.Line(p, sizes, s.Means, plot.Colour(0)), plot.Points(p, sizes, s.Means, plot.Colour(0)))
		figure.Key("not declustered", plot.Horizontal(p, s.Naive, plot.Grey()))
		figure.Key("chosen", plot.Vertical(p, g.cell[0], plot.Colour(1)))
		figure.Add(p)
	}
	return figure
}

func statsCapsFigure(groups []*statsGroup) *plot.Figure {
	figure := &plot.Figure{Columns: 3}
	for _, g := range groups {
		var caps, lost, cvs []float64
		p := statsProbability(figure, g.title(), g.variable, g.plain, g.declustered)
		for _, cut := range g.cuts {
			caps, lost, cvs = append(caps, cut.Cap), append(lost, 100*cut.MetalLost), append(cvs, cut.CV())
			figure.Key("caps", plot.Vertical(p, cut.Cap, plot.Grey()))
		}
		figure.Add(p)
		curve := func(title, label string, y []float64) *gonumplot.Plot {
			p := plot.New(g.title()+": "+title, "cap", label)
			plot.Line(p, caps, y, plot.Ink())
			plot.Points(p, caps, y, plot.Ink())
			figure.Add(p)
			return p
		}
		curve("metal lost", "share of the metal (%)", lost)
		figure.Key("uncapped", plot.Horizontal(curve("coefficient of variation", "cv", cvs), g.representative().Moments().CV(), plot.Colour(2)))
	}
	return figure
}
