package stats

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	gonumplot "gonum.org/v1/plot"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/sample"
)

// Figure draws the study. A summary has a histogram and a probability plot for each group.
func (r *Result) Figure() *plot.Figure {
	if r.options.Study == Boxes {
		return r.boxFigure()
	}
	if r.options.Study == Correlations {
		return r.correlationFigure()
	}
	figure := &plot.Figure{}
	for _, g := range r.Groups {
		switch r.options.Study {
		case Cells:
			g.drawSearch(figure)
		case TopCuts:
			figure.Columns = 3
			g.drawTopCuts(figure)
		default:
			figure.Columns = 2
			figure.Add(g.histogram(figure))
			figure.Add(g.probabilityPlot(figure))
		}
	}
	return figure
}

func (g *Group) histogram(figure *plot.Figure) *plot.Panel {
	d := g.Plain
	edges, label := classEdges(d), g.Variable
	if top := edges[len(edges)-1]; top < d.Max() {
		label += fmt.Sprintf(" (%d more above %s, up to %s)",
			d.Cut(top).Capped, output.Readable(top), output.Readable(d.Max()))
	}
	percents := func(d *sample.Distribution) []float64 {
		shares := d.Histogram(edges)
		floats.Scale(100, shares)
		return shares
	}
	mean := d.Moments().Mean
	p := plot.New(fmt.Sprintf("%s: %s, mean %.4g", g.title, diag.Count(d.Count(), "sample"), mean), label, "share (%)")
	plot.Bars(p, edges, percents(d), plot.Faint(plot.Colour(0), 0.75))
	if g.Declustered != nil {
		var x, y []float64
		for i, height := range percents(g.Declustered) {
			x, y = append(x, edges[i], edges[i+1]), append(y, height, height)
		}
		plot.Line(p, x, y, plot.Colour(1))
	}
	figure.Key("mean", plot.Vertical(p, mean, plot.Ink()))
	return p
}

// classEdges returns round classes. They leave out the top 0.5% where that would take more than half the axis.
func classEdges(d *sample.Distribution) (edges []float64) {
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
		edges = append(edges, numeric.Significant(k*step*unit, 12)) // as an assay of that value is read
	}
	edges[0] = min(edges[0], low)
	return edges
}

// probabilityPlot draws the cumulative weight on a normal scale, against a logarithmic one if the values are grades.
func (g *Group) probabilityPlot(figure *plot.Figure) *plot.Panel {
	p := plot.New(g.title+": probability plot", g.Variable, "cumulative share (%)")
	n, positive := g.Plain.Count(), g.Plain.Cut(0).Capped
	if 2*positive > n || g.Plain.Min() == 0 && positive > 0 {
		plot.Log(&p.X)
		if p.Title.Text = g.title + ": log-probability plot"; positive < n {
			p.X.Label.Text += fmt.Sprintf(" (%d at or below 0 not drawn)", n-positive)
		}
	}
	var ticks gonumplot.ConstantTicks
	for _, percent := range []float64{0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9, 99.99} {
		score := numeric.NormalQuantile(percent / 100)
		ticks = append(ticks, gonumplot.Tick{Value: score, Label: output.Readable(percent)})
	}
	p.Y.Tick.Marker = ticks
	for i, d := range []*sample.Distribution{g.Plain, g.Declustered} {
		if d != nil {
			values, scores := d.Scores(0.02)
			dots := plot.Points(p, values, scores, plot.Colour(i))
			dots.Radius = 1.3
			figure.Key([]string{"samples", "declustered"}[i], dots)
		}
	}
	return p
}

func (g *Group) drawSearch(figure *plot.Figure) {
	s, colour := g.Search, plot.Colour(0)
	title := g.title + ": cell of " + output.Place(g.Cell, g.samples.Dim)
	p := plot.New(title, "side of the cell along x", "declustered mean")
	plot.Log(&p.X)
	sizes := make([]float64, len(s.Cells))
	for i, cell := range s.Cells {
		sizes[i] = cell[0]
	}
	figure.Key("declustered", plot.Line(p, sizes, s.Means, colour), plot.Points(p, sizes, s.Means, colour))
	figure.Key("not declustered", plot.Horizontal(p, s.Naive, plot.Grey()))
	figure.Key("chosen", plot.Vertical(p, g.Cell[0], plot.Colour(1)))
	figure.Add(p)
}

func (g *Group) drawTopCuts(figure *plot.Figure) {
	var caps, lost, cvs []float64
	p := g.probabilityPlot(figure)
	for _, cut := range g.Cuts {
		caps, lost, cvs = append(caps, cut.Cap), append(lost, 100*cut.MetalLost), append(cvs, cut.CV())
		figure.Key("caps", plot.Vertical(p, cut.Cap, plot.Grey()))
	}
	figure.Add(p)
	curve := func(title, label string, y []float64) *plot.Panel {
		p := plot.New(g.title+": "+title, "cap", label)
		plot.Line(p, caps, y, plot.Ink())
		plot.Points(p, caps, y, plot.Ink())
		figure.Add(p)
		return p
	}
	curve("metal lost", "share of the metal (%)", lost)
	p = curve("coefficient of variation", "cv", cvs)
	figure.Key("uncapped", plot.Horizontal(p, g.Representative().Moments().CV(), plot.Colour(2)))
}
