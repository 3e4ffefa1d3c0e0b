// Package plot gives every plot one look, on top of gonum/plot, and writes figures as SVG, PNG or PDF.
// The same figure always gives the same bytes.
package plot

import (
	"image/color"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The types of gonum/plot that callers name, so that they need not import it.
type (
	Panel         = plot.Plot        // one pair of axes
	Mark          = plot.Thumbnailer // what a key can show
	Tick          = plot.Tick
	ConstantTicks = plot.ConstantTicks
	Length        = vg.Length // in points
)

// New returns an empty panel with a light grid and plain numbers on its axes.
func New(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.TextStyle.Font, p.Title.TextStyle.Color, p.Title.Padding = bold(10.5), Ink(), 8
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color, axis.Label.Padding = sans(9.5), Ink(), 5
		axis.Tick.Label.Font, axis.Tick.Label.Color = sans(8.5), Ink()
		axis.LineStyle = draw.LineStyle{Color: Grey(), Width: 0.6}
		axis.Tick.LineStyle, axis.Tick.Length = axis.LineStyle, 3.5
		axis.Tick.Marker, axis.Padding = Ticks{}, 0
	}
	p.Legend.TextStyle, p.Legend.Padding, p.Legend.ThumbnailWidth = TextStyle(8.5), 3, 16
	rule := draw.LineStyle{Color: color.Gray{Y: 0xe6}, Width: 0.5}
	p.Add(&plotter.Grid{Vertical: rule, Horizontal: rule})
	return p
}

// TextStyle is the style of notes and labels, at a size in points.
func TextStyle(size vg.Length) text.Style {
	return text.Style{Color: Ink(), Font: sans(size), Handler: plot.DefaultTextHandler}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func bold(size vg.Length) font.Font {
	f := sans(size)
	f.Weight = xfont.WeightBold
	return f
}
