package audit

import (
	"image"
	"image/color"
	"math"
	"slices"

	"geostat/internal/plot"
	"geostat/internal/report"
)

// A picture's longer side, which fixes its size in bytes however many blocks and samples it shows.
const pixels = 1100

// The places of the colours in a picture's palette. The first, 0, is clear.
const (
	blackColour  = 1
	classColours = 2
	gradeColours = classColours + report.MaxCurves
	gradeSteps   = 64
)

// classColour is that of class n's grade-tonnage curve, paler each time the colours repeat.
func classColour(n int) color.NRGBA {
	return plot.Faint(plot.Colour(n), 1-0.35*float64(n/report.Colours))
}

func palette(classes int) color.Palette {
	colours := slices.Repeat(color.Palette{color.NRGBA{}}, gradeColours)
	colours[blackColour] = plot.Ink()
	for n := range classes {
		colours[classColours+n] = classColour(n)
	}
	for step := range gradeSteps {
		colours = append(colours, plot.Ramp((float64(step)+0.5)/gradeSteps))
	}
	return colours
}

// window is a rectangle in the plane of a picture.
type window struct{ low, high [2]float64 }

func around(u, v, halfU, halfV float64) window {
	return window{[2]float64{u - halfU, v - halfV}, [2]float64{u + halfU, v + halfV}}
}

func (w window) side(k int) float64 { return w.high[k] - w.low[k] }

func (w window) holds(u, v float64) bool {
	return u >= w.low[0] && u <= w.high[0] && v >= w.low[1] && v <= w.high[1]
}

// raster is a picture of a window, in square pixels.
type raster struct {
	*image.Paletted
	left, top, pixel float64
}

func newRaster(w window, colours color.Palette) *raster {
	finest := 1e-9 * max(1, math.Abs(w.low[0]), math.Abs(w.low[1])) // of what the coordinates can tell apart
	pixel := max(w.side(0)/pixels, w.side(1)/pixels, finest)
	bounds := image.Rect(0, 0, int(w.side(0)/pixel)+1, int(w.side(1)/pixel)+1)
	return &raster{image.NewPaletted(bounds, colours), w.low[0], w.high[1], pixel}
}

// cover visits the pixels whose centres lie in a window.
func (r *raster) cover(w window, visit func(at int, u, v float64)) {
	span := func(from, to float64, count int) (int, int) {
		place := func(x float64) int { return int(min(max(math.Round(x/r.pixel), 0), float64(count))) }
		return place(from), place(to)
	}
	i0, i1 := span(w.low[0]-r.left, w.high[0]-r.left, r.Rect.Dx())
	j0, j1 := span(r.top-w.high[1], r.top-w.low[1], r.Rect.Dy())
	for j := j0; j < j1; j++ {
		for i := i0; i < i1; i++ {
			visit(j*r.Stride+i, r.left+(float64(i)+0.5)*r.pixel, r.top-(float64(j)+0.5)*r.pixel)
		}
	}
}

// dot paints a disc whose radius is in pixels.
func (r *raster) dot(u, v, radius float64, colour uint8) {
	radius *= r.pixel
	r.cover(around(u, v, radius, radius), func(at int, x, y float64) {
		if (x-u)*(x-u)+(y-v)*(y-v) <= radius*radius {
			r.Pix[at] = colour
		}
	})
}
