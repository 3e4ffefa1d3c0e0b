package plot

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Shorten cuts the middle out of a label of over most letters, since labels often differ only at one end.
func Shorten(label string, most int) string {
	letters := []rune(label)
	if len(letters) <= most {
		return label
	}
	return string(letters[:most/2]) + "…" + string(letters[len(letters)-(most-1)/2:])
}

// LabelWidth returns the room that the widest of some labels takes beside an axis.
func LabelWidth(labels []string) (width Length) {
	for _, label := range labels {
		width = max(width, TextStyle(8.5).Width(label))
	}
	return width
}

// Categories puts label i on an axis at i + 1.
func Categories(axis *plot.Axis, labels []string) {
	ticks := make(plot.ConstantTicks, len(labels))
	for i, label := range labels {
		ticks[i] = plot.Tick{Value: float64(i + 1), Label: label}
	}
	axis.Tick.Marker, axis.Min, axis.Max = ticks, 0.5, float64(len(labels))+0.5
}

// Box is a box and its whiskers, lying at a height.
type Box struct {
	Y                         float64
	Low, Q1, Median, Q3, High float64
	Colour                    color.NRGBA
}

// AddTo draws the box on a panel. What a logarithmic axis cannot show runs to its left end.
func (b Box) AddTo(p *Panel) Mark {
	for _, x := range []float64{b.Low, b.Q1, b.Median, b.Q3, b.High} {
		if fits(&p.X, x) {
			p.X.Min, p.X.Max = min(p.X.Min, x), max(p.X.Max, x)
		}
	}
	p.Add(b)
	return b
}

func (b Box) Plot(c draw.Canvas, p *Panel) {
	toX, toY := p.Transforms(&c)
	var at [5]Length
	for i, x := range []float64{b.Low, b.Q1, b.Median, b.Q3, b.High} {
		at[i] = toX(max(x, p.X.Min))
	}
	b.draw(&c, at, toY(b.Y), min(9, toY(b.Y+0.32)-toY(b.Y)))
}

func (b Box) Thumbnail(c *draw.Canvas) {
	b.draw(c, [5]Length{c.X(0), c.X(0.25), c.X(0.5), c.X(0.75), c.X(1)}, c.Center().Y, c.Size().Y/2)
}

func (b Box) draw(c *draw.Canvas, x [5]Length, y, half Length) {
	line := draw.LineStyle{Color: b.Colour, Width: 0.9}
	low, high := y-half, y+half
	corners := []vg.Point{{X: x[1], Y: low}, {X: x[3], Y: low}, {X: x[3], Y: high}, {X: x[1], Y: high}}
	c.FillPolygon(Faint(b.Colour, 0.3), corners)
	c.StrokeLines(line, slices.Concat(corners, corners[:1]))
	c.StrokeLine2(line, x[0], y, x[1], y)
	c.StrokeLine2(line, x[3], y, x[4], y)
	c.StrokeLine2(draw.LineStyle{Color: Ink(), Width: 1.4}, x[2], low, x[2], high)
}

// Tile is a coloured unit square about a point, with a text in it.
type Tile struct {
	X, Y   float64
	Text   string
	Colour color.Color
}

func (t Tile) Plot(c draw.Canvas, p *Panel) {
	toX, toY := p.Transforms(&c)
	square := vg.Rectangle{
		Min: vg.Point{X: toX(t.X - 0.48), Y: toY(t.Y - 0.48)}, Max: vg.Point{X: toX(t.X + 0.48), Y: toY(t.Y + 0.48)},
	}
	for _, layer := range []color.Color{color.White, t.Colour} { // the grid must not show through a tint
		c.SetColor(layer)
		c.Fill(square.Path())
	}
	style := TextStyle(8.5)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	c.FillText(style, vg.Point{X: toX(t.X), Y: toY(t.Y)}, t.Text)
}
