package kna

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/plot"
)

const estimated = "blocks estimated (%)"

// measure is what one panel shows.
type measure struct {
	title string
	of    func(Row) float64
}

// Figure has a row of panels for each group. The setting with the most alternatives runs along the x axis, and each
// combination of the others is a line.
func (r *Result) Figure() *plot.Figure {
	var counts [4]int // of the alternatives of each setting
	for _, g := range r.Groups {
		for k := range counts {
			counts[k] = max(counts[k], len(g.distinct(func(s Setting) string { return s[k] })))
		}
	}
	along := 1 // the most samples, if no other has more alternatives
	for k := range counts {
		if counts[k] > counts[along] {
			along = k
		}
	}
	var others [4]bool
	for k := range counts {
		others[k] = k != along && counts[k] > 1
	}
	measures := []measure{
		{"slope of regression", func(a Row) float64 { return a.Common.Slope }},
		{"kriging efficiency", func(a Row) float64 { return a.Common.Efficiency }},
		{"sum of negative weights", func(a Row) float64 { return a.Common.NegativeWeights }},
		{estimated, func(a Row) float64 { return 100 * a.Share }},
	}
	if counts[3] > 1 {
		measures = append(measures, measure{"block variance", func(a Row) float64 { return a.Common.BlockVariance }})
	}
	figure := &plot.Figure{Columns: len(measures), Width: 280, Height: 230}
	var lines []string // a line keeps its look from group to group
	for _, g := range r.Groups {
		values := g.distinct(func(s Setting) string { return s[along] })
		for _, line := range g.distinct(func(s Setting) string { return s.words(others) }) {
			if !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
		for _, m := range measures {
			p := plot.New(plot.Shorten(g.title(), 44), settingNames[along], m.title)
			plot.Categories(&p.X, values)
			if label := &p.X.Tick.Label; plot.LabelWidth(values) > plot.Length(190/len(values)) {
				label.Rotation, label.XAlign, label.YAlign = math.Pi/5, draw.XRight, draw.YCenter
			}
			if m.title == estimated {
				p.Y.Min, p.Y.Max = 0, 100
			}
			for n, line := range lines {
				var x, y []float64
				for _, row := range g.Rows {
					if row.words(others) == line {
						at := 1 + slices.Index(values, row.Setting[along])
						x, y = append(x, float64(at)), append(y, m.of(row))
					}
				}
				drawLine(figure, p, n, line, x, y)
			}
			figure.Add(p)
		}
	}
	return figure
}

// distinct returns the texts that a group's settings give, each once.
func (g *Group) distinct(text func(Setting) string) (texts []string) {
	for _, row := range g.Rows {
		if t := text(row.Setting); !slices.Contains(texts, t) {
			texts = append(texts, t)
		}
	}
	return texts
}

// drawLine draws line n. Each has its own shape of mark and, after seven, its own dashes, since lines often coincide.
func drawLine(figure *plot.Figure, p *plot.Panel, n int, label string, x, y []float64) {
	shapes := []draw.GlyphDrawer{
		draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.PlusGlyph{}, draw.TriangleGlyph{},
	}
	line, dots := plot.Line(p, x, y, plot.Colour(n)), plot.Points(p, x, y, plot.Colour(n))
	line.Dashes = [][]plot.Length{nil, {5, 2}, {1.5, 2}}[n/7%3]
	dots.Shape, dots.Radius = shapes[n%len(shapes)], 3
	if label != "" {
		figure.Key(label, line, dots)
	}
}
