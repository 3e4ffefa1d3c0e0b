package audit

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/report"
	"geostat/internal/sample"
)

// deposit is what plans and sections show, on one scale of grades. It is 2-D or 3-D, and its sides are positive.
type deposit struct {
	*blockmodel.Estimate
	samples                sample.Set // of one variable; it may be empty
	classes                []string
	classOf                []uint8 // by block, an index of classes; nil if there are none
	low, high              float64 // the ends of the scale
	gradeLabel, lengthUnit string
}

// plane is normal to an axis of the grid. A plan is drawn in true coordinates, and a section in the grid's.
type plane struct {
	axis      int
	at, reach float64 // samples show within reach of the plane
}

const planAxis = 2

// project returns a point's place on a plane, and how far it is from the plane.
func (d *deposit) project(c plane, p geom.Vec) (u, v, off float64) {
	if c.axis == planAxis {
		return p[0], p[1], p[2] - c.at
	}
	q := d.Rotation.ToGrid(p)
	return q[1-c.axis], q[2], q[c.axis] - c.at
}

// outline returns the smallest window around a block.
func (d *deposit) outline(c plane, centre, size geom.Vec) window {
	u, v, _ := d.project(c, centre)
	if c.axis != planAxis {
		return around(u, v, size[1-c.axis]/2, size[2]/2)
	}
	a, b := d.Rotation.ToWorld(geom.Vec{size[0] / 2}), d.Rotation.ToWorld(geom.Vec{0, size[1] / 2})
	return around(u, v, math.Abs(a[0])+math.Abs(b[0]), math.Abs(a[1])+math.Abs(b[1]))
}

// cover visits the pixels of a block.
func (d *deposit) cover(r *raster, c plane, centre, size geom.Vec, visit func(at int)) {
	square := c.axis != planAxis || d.Rotation.Azimuth == 0
	r.cover(d.outline(c, centre, size), func(at int, u, v float64) {
		if !square {
			q := d.Rotation.ToGrid(geom.Vec{u - centre[0], v - centre[1]})
			if math.Abs(q[0]) > size[0]/2 || math.Abs(q[1]) > size[1]/2 {
				return
			}
		}
		visit(at)
	})
}

// crossed returns the blocks that a plane goes through.
func (d *deposit) crossed(c plane) (blocks []int) {
	for i, centre := range d.Centres {
		half := d.Sizes[i][c.axis] / 2
		if _, _, off := d.project(c, centre); d.Dim == 2 || -half < off && off <= half {
			blocks = append(blocks, i)
		}
	}
	return blocks
}

// frame returns the window of all the blocks as seen on a plane, with a margin.
func (d *deposit) frame(c plane) window {
	w := d.outline(c, d.Centres[0], d.Sizes[0])
	for i, centre := range d.Centres {
		o := d.outline(c, centre, d.Sizes[i])
		for k := range w.low {
			w.low[k], w.high[k] = min(w.low[k], o.low[k]), max(w.high[k], o.high[k])
		}
	}
	margin := 0.03 * max(w.side(0), w.side(1))
	return around((w.low[0]+w.high[0])/2, (w.low[1]+w.high[1])/2, w.side(0)/2+margin, w.side(1)/2+margin)
}

// middlePlane goes through the centres of the blocks nearest the centre of mass, so that nobody can choose it.
func (d *deposit) middlePlane(axis int) plane {
	c := plane{axis: axis}
	places := make([]float64, len(d.Centres))
	for i, centre := range d.Centres {
		_, _, places[i] = d.project(c, centre)
	}
	middle := stat.Mean(places, d.Tonnes)
	c.at = slices.MinFunc(places, func(a, b float64) int { return cmp.Compare(math.Abs(a-middle), math.Abs(b-middle)) })
	if c.reach = d.Largest()[axis] / 2; axis != planAxis { // holes seldom lie in the plane of a section
		c.reach *= 2 * math.Ceil((slices.Max(places)-slices.Min(places))/(120*c.reach)+1e-9)
	}
	return c
}

// fitScale spans all but the extreme blocks, which take the colours of its ends.
func (d *deposit) fitScale() {
	sorted := slices.Sorted(slices.Values(d.Grades))
	d.low, d.high = numeric.Quantile(sorted, 0.01), numeric.Quantile(sorted, 0.99)
	if d.high-d.low <= 1e-9*math.Abs(d.high) {
		room := cmp.Or(math.Abs(d.high)/2, 1)
		d.low, d.high = d.low-room, d.high+room
	}
}

func (d *deposit) colour(grade float64) uint8 {
	return gradeColours + uint8(min(max((grade-d.low)/(d.high-d.low)*gradeSteps, 0), gradeSteps-1))
}

// axisLabel names an axis of the grid.
func (d *deposit) axisLabel(axis int) string {
	if d.Rotation.Azimuth == 0 || axis == planAxis {
		return []string{"east", "north", "elevation"}[axis]
	}
	return fmt.Sprintf("along azimuth %g", math.Mod(d.Rotation.Azimuth+float64(450-90*axis), 360))
}

// mostHoleNames is the number of holes on a section beyond which their names would hide each other.
const mostHoleNames = 20

// mark is a sample on a plane.
type mark struct {
	index int
	u, v  float64
}

func (d *deposit) near(c plane) (marks []mark) {
	for i, p := range d.samples.Points {
		if u, v, off := d.project(c, p); math.Abs(off) <= c.reach {
			marks = append(marks, mark{i, u, v})
		}
	}
	return marks
}

// nameHoles writes each hole's name above its highest sample, where there is room.
func (d *deposit) nameHoles(p *plot.Panel, w window, marks []mark) {
	if d.samples.Holes == nil {
		return
	}
	var tops []mark
	places := map[int32]int{}
	for _, m := range marks {
		switch n, seen := places[d.samples.Holes[m.index]]; {
		case !w.holds(m.u, m.v):
		case !seen:
			places[d.samples.Holes[m.index]], tops = len(tops), append(tops, m)
		case m.v > tops[n].v:
			tops[n] = m
		}
	}
	if len(tops) > mostHoleNames {
		return
	}
	var taken []window
	for _, m := range tops {
		if !slices.ContainsFunc(taken, func(room window) bool { return room.holds(m.u, m.v) }) {
			taken = append(taken, around(m.u, m.v, w.side(0)/14, w.side(0)/50))
			p.Add(tag{m, shorten(d.samples.HoleNames[d.samples.Holes[m.index]])})
		}
	}
}

// tag is a name above a sample, on a pale ground that sets it off from the blocks.
type tag struct {
	mark
	name string
}

func (t tag) Plot(c draw.Canvas, p *plot.Panel) {
	x, y := p.Transforms(&c)
	style := plot.TextStyle(7)
	corner := vg.Point{X: x(t.u) - style.Width(t.name)/2, Y: y(t.v) + 5}
	c.SetColor(color.NRGBA{255, 255, 255, 215})
	opposite := corner.Add(vg.Point{X: style.Width(t.name) + 1, Y: 8})
	c.Fill(vg.Rectangle{Min: corner.Sub(vg.Point{X: 1}), Max: opposite}.Path())
	c.FillText(style, corner, t.name)
}

// shorten clips a name that would crowd a figure.
func shorten(name string) string {
	const most = 40
	if letters := []rune(name); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return name
}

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
