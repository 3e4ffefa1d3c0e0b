package drawing

import (
	"image"
	"image/color"
	"math"
)

// A picture's longer side, which fixes its size in bytes however many blocks, samples and triangles it shows.
const pixels = 1500

// point is a place in the plane of a picture.
type point [2]float64

// window is a rectangle in the plane of a picture.
type window struct{ low, high point }

func around(p point, halfU, halfV float64) window {
	return window{point{p[0] - halfU, p[1] - halfV}, point{p[0] + halfU, p[1] + halfV}}
}

func (w window) side(k int) float64 { return w.high[k] - w.low[k] }

func (w window) longest() float64 { return max(w.side(0), w.side(1)) }

func (w window) holds(p point) bool {
	return p[0] >= w.low[0] && p[0] <= w.high[0] && p[1] >= w.low[1] && p[1] <= w.high[1]
}

func (w window) union(o window) window {
	for k := range w.low {
		w.low[k], w.high[k] = min(w.low[k], o.low[k]), max(w.high[k], o.high[k])
	}
	return w
}

// with is union, for a window that is that of count others.
func (w window) with(o window, count int) window {
	if count == 0 {
		return o
	}
	return w.union(o)
}

func (w window) withMargin() window {
	margin := 0.04 * w.longest()
	return around(between(w.low, w.high, 0.5), w.side(0)/2+margin, w.side(1)/2+margin)
}

// clip returns the part of a segment that is in the window, if any is.
func (w window) clip(a, b point) (_, _ point, ok bool) {
	from, to := 0.0, 1.0
	for k := range a {
		if from, to, ok = clipSpan(from, to, a[k], b[k], w.low[k], w.high[k]); !ok {
			return a, b, false
		}
	}
	return between(a, b, from), between(a, b, to), true
}

// clipSpan narrows a span of t to where a + t (b − a) lies from low to high.
func clipSpan(from, to, a, b, low, high float64) (_, _ float64, ok bool) {
	if a == b {
		return from, to, a >= low && a <= high
	}
	enter, leave := (low-a)/(b-a), (high-a)/(b-a)
	from, to = max(from, min(enter, leave)), min(to, max(enter, leave))
	return from, to, from <= to
}

func between(a, b point, t float64) point { return point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])} }

// raster is a picture of a window, in square pixels. Colour 0 is clear.
type raster struct {
	*image.Paletted
	window
	pixel float64
}

func newRaster(w window) *raster {
	finest := 1e-9 * max(1, math.Abs(w.low[0]), math.Abs(w.low[1])) // of what the coordinates can tell apart
	pixel := max(w.side(0)/pixels, w.side(1)/pixels, finest)
	bounds := image.Rect(0, 0, int(w.side(0)/pixel)+1, int(w.side(1)/pixel)+1)
	w.high[0], w.low[1] = w.low[0]+float64(bounds.Dx())*pixel, w.high[1]-float64(bounds.Dy())*pixel
	return &raster{image.NewPaletted(bounds, color.Palette{color.NRGBA{}}), w, pixel}
}

// ink adds a colour to the palette, and returns its place.
func (r *raster) ink(c color.NRGBA) uint8 {
	r.Palette = append(r.Palette, c)
	return uint8(len(r.Palette) - 1)
}

// cover visits the pixels whose centres lie in a window.
func (r *raster) cover(w window, visit func(at int, p point)) {
	span := func(from, to float64, count int) (int, int) {
		place := func(x float64) int { return int(min(max(math.Round(x/r.pixel), 0), float64(count))) }
		return place(from), place(to)
	}
	left, top := r.low[0], r.high[1]
	i0, i1 := span(w.low[0]-left, w.high[0]-left, r.Rect.Dx())
	j0, j1 := span(top-w.high[1], top-w.low[1], r.Rect.Dy())
	for j := j0; j < j1; j++ {
		for i := i0; i < i1; i++ {
			visit(j*r.Stride+i, point{left + (float64(i)+0.5)*r.pixel, top - (float64(j)+0.5)*r.pixel})
		}
	}
}

// dot paints a disc whose radius is in pixels.
func (r *raster) dot(c point, radius float64, colour uint8) {
	radius *= r.pixel
	r.cover(around(c, radius, radius), func(at int, p point) {
		if (p[0]-c[0])*(p[0]-c[0])+(p[1]-c[1])*(p[1]-c[1]) <= radius*radius {
			r.Pix[at] = colour
		}
	})
}

// line paints a segment with round ends, whose half width is in pixels.
func (r *raster) line(a, b point, radius float64, colour uint8) {
	a, b, ok := r.clip(a, b)
	if !ok {
		return
	}
	steps := math.Ceil(math.Hypot(b[0]-a[0], b[1]-a[1]) / r.pixel / (radius / 2))
	for n := 0.0; n <= steps; n++ {
		r.dot(between(a, b, n/max(steps, 1)), radius, colour)
	}
}
