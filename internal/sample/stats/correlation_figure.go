package stats

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/diag"
	"geostat/internal/plot"
	"geostat/internal/sample"
)

// maxScatters is the most scatter plots in a figure. Past it, the matrices stand alone.
const maxScatters = 21

// correlationFigure has a matrix for each domain, and then a scatter plot for each pair.
func (r *Result) correlationFigure() *plot.Figure {
	n, scatters := len(r.variables), len(r.Pairs) <= maxScatters
	figure := &plot.Figure{}
	if n > 2 || !scatters {
		figure.Title, figure.Columns = "Pearson below the diagonal, rank above", 4
		figure.Width, figure.Height = plot.Length(max(320, 110+32*n)), plot.Length(max(250, 110+20*n))
	}
	for pairs := range slices.Chunk(r.Pairs, n*(n-1)/2) {
		title := plot.Shorten(r.domainTitle(pairs[0].Domain), 44)
		if n > 2 || !scatters {
			figure.Add(r.matrix(title, pairs))
		}
		for i := 0; scatters && i < len(pairs); i++ {
			figure.Add(pairs[i].scatter(title))
		}
	}
	return figure
}

func coefficient(r float64) string {
	if math.IsNaN(r) {
		return "none"
	}
	return fmt.Sprintf("%.2f", r)
}

func (r *Result) matrix(title string, pairs []Pair) *plot.Panel {
	p, n := plot.New(title, "", ""), len(r.variables)
	names := make([]string, n)
	for i, name := range r.variables {
		names[i] = plot.Shorten(name, 16)
	}
	plot.Categories(&p.X, names)
	slices.Reverse(names)
	plot.Categories(&p.Y, names)
	if label := &p.X.Tick.Label; plot.LabelWidth(names) > plot.Length(max(30, 200/n)) {
		label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	}
	add := func(row, column int, r float64) {
		tint := plot.Faint(plot.Grey(), 0.05)
		if r > 0 {
			tint = plot.Faint(plot.Colour(0), 0.7*r)
		} else if r < 0 {
			tint = plot.Faint(plot.Colour(1), -0.7*r)
		}
		p.Add(plot.Tile{X: float64(column + 1), Y: float64(n - row), Text: coefficient(r), Colour: tint})
	}
	fewest, most := math.MaxInt, 0
	for _, pair := range pairs {
		a, b := slices.Index(r.variables, pair.Variables[0]), slices.Index(r.variables, pair.Variables[1])
		add(b, a, pair.Pearson)
		add(a, b, pair.Spearman)
		fewest, most = min(fewest, len(pair.values[0])), max(most, len(pair.values[0]))
	}
	if p.X.Label.Text = diag.Count(most, "sample") + " a pair"; fewest < most {
		p.X.Label.Text = fmt.Sprintf("%d to %s", fewest, p.X.Label.Text)
	}
	return p
}

func (pair *Pair) scatter(title string) *plot.Panel {
	p, n := plot.New(title, pair.Variables[0], pair.Variables[1]), len(pair.values[0])
	if d, err := sample.NewDistribution(pair.values[0], nil); err == nil && skewed(d) {
		plot.Log(&p.X)
	}
	if d, err := sample.NewDistribution(pair.values[1], nil); err == nil && skewed(d) {
		plot.Log(&p.Y)
	}
	x, y, _ := plot.ThinDots(pair.values[0], pair.values[1])
	dots := plot.Points(p, x, y, plot.Faint(plot.Colour(0), 0.4))
	dots.Radius, p.Title.TextStyle.Font.Size = 1.3, 9.5
	p.Title.Text += fmt.Sprintf("\nPearson %s, rank %s, %s",
		coefficient(pair.Pearson), coefficient(pair.Spearman), diag.Count(n, "sample"))
	if drawn := dots.Len(); drawn < n {
		p.Title.Text += fmt.Sprintf(" (%d drawn)", drawn)
	}
	return p
}
