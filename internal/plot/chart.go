// Package plot gives every plot one look, on top of gonum/plot, and writes figures as SVG, PNG or PDF.
// The same figure always gives the same bytes.
package plot

import (
	"image/color"
	"math"
	"strconv"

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
	Panel  = plot.Plot        // one pair of axes
	Mark   = plot.Thumbnailer // what a key can show
	Length = vg.Length        // in points
)

// New returns an empty panel with a light grid and plain numbers on its axes.
func New(title, xLabel, yLabel string) *Panel {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.TextStyle.Font, p.Title.TextStyle.Color, p.Title.Padding = bold(10.5), Ink(), 8
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color, axis.Label.Padding = sans(9.5), Ink(), 5
		axis.Tick.Label.Font, axis.Tick.Label.Color = sans(8.5), Ink()
		axis.LineStyle = draw.LineStyle{Color: Grey(), Width: 0.6}
		axis.Tick.LineStyle, axis.Tick.Length = axis.LineStyle, 3.5
		axis.Tick.Marker, axis.Padding = plot.TickerFunc(roundTicks), 0
	}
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
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size, Weight: xfont.WeightBold}
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// Ink is the colour of text and outlines.
func Ink() color.NRGBA { return rgb(0x222222) }

// Grey is the colour of axes and reference lines.
func Grey() color.NRGBA { return rgb(0x777777) }

// Colour returns the colour of series i, from Okabe and Ito's palette for colour-blind readers. It repeats after seven.
func Colour(i int) color.NRGBA {
	colours := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x444444}
	return rgb(colours[i%len(colours)])
}

// Faint returns a colour with an opacity between 0 and 1.
func Faint(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

// Ramp returns the colour of a share t of a scale: viridis, from violet at 0 to yellow at 1, which prints in grey.
func Ramp(t float64) color.NRGBA {
	stops := [...]uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	if !(t > 0) {
		t = 0
	}
	t = min(t, 1) * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	low, high := rgb(stops[i]), rgb(stops[i+1])
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a)))) }
	return color.NRGBA{R: mix(low.R, high.R), G: mix(low.G, high.G), B: mix(low.B, high.B), A: 0xff}
}

// roundTicks marks an axis at round numbers, written in full: a northing reads 7012500.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	most := 7.0 // steps along the axis; fewer for long labels
	if max(-low, high) >= 1e5 || high-low < 0.01 {
		most = 5
	}
	step := roundStep((high - low) / most)
	first := math.Ceil(low/step - 1e-9)
	for i := 0.0; i <= most && (first+i)*step <= high+1e-9*step; i++ {
		x := (first + i) * step
		ticks = append(ticks, plot.Tick{Value: min(max(x, low), high), Label: tickLabel(x, step)})
	}
	return ticks
}

// roundStep returns the smallest of 1, 2, 5, 10, 20... that is at least x.
func roundStep(x float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range [...]float64{1, 2, 5} {
		if factor*decade >= x*(1-1e-9) {
			return factor * decade
		}
	}
	return 10 * decade
}

func tickLabel(x, step float64) string {
	switch {
	case x == 0:
		return "0"
	case step < 1e-6 || step > 1e9:
		return strconv.FormatFloat(x, 'g', 10, 64)
	}
	return strconv.FormatFloat(x, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64)
}

// Log makes an axis logarithmic. Call it before adding marks, which then leave out values of zero or less.
func Log(axis *plot.Axis) { axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks) }

func isLog(axis *plot.Axis) bool {
	_, ok := axis.Scale.(plot.LogScale)
	return ok
}

func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	if decades < 0.8 {
		return roundTicks(low, high)
	}
	every := int(decades/8) + 1
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit <= 9 && (digit == 1 || every == 1); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%every == 0 || decades < 2.5 && (digit == 2 || digit == 5) {
				tick.Label = tickLabel(tick.Value, math.Pow10(power))
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// settleRange gives an axis some extent when it has no data or one value, and some room at an end that is not zero.
func settleRange(axis *plot.Axis) {
	if !(axis.Min <= axis.Max) || isLog(axis) && axis.Min <= 0 {
		axis.Min, axis.Max = 1, max(10, axis.Max)
	}
	if isLog(axis) {
		room := math.Pow(max(axis.Max/axis.Min, 2), 0.03)
		axis.Min, axis.Max = axis.Min/room, axis.Max*room
		return
	}
	room := 0.03 * (axis.Max - axis.Min)
	if size := math.Abs(axis.Max); size == 0 && room == 0 {
		room = 1
	} else if room <= 1e-13*size {
		room = 0.05 * size
	}
	if axis.Min != 0 {
		axis.Min -= room
	}
	axis.Max += room
}

// equalise widens one axis until a unit has the same length on both. New labels move the axes, so it iterates.
func equalise(p *Panel, c draw.Canvas) {
	x, y := p.X, p.Y
	for range 3 {
		data := p.DataCanvas(c)
		size := data.Size()
		unit := max((x.Max-x.Min)/float64(size.X), (y.Max-y.Min)/float64(size.Y))
		p.X.Min, p.X.Max = (x.Min+x.Max-unit*float64(size.X))/2, (x.Min+x.Max+unit*float64(size.X))/2
		p.Y.Min, p.Y.Max = (y.Min+y.Max-unit*float64(size.Y))/2, (y.Min+y.Max+unit*float64(size.Y))/2
	}
}
