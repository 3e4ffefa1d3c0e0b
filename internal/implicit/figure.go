package implicit

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/plot"
)

// Figure draws two sections square to each axis, through the composites that are inside, with the holes near them.
func (r *Result) Figure() *plot.Figure {
	f := &plot.Figure{Columns: 2, Width: 460, Height: 340}
	core, near := side(r.holes, true), numeric.Significant(max(r.drilling.across/2, r.Options.Resolution), 2)
	for _, view := range [][3]int{{0, 2, 1}, {1, 2, 0}, {0, 1, 2}} { // across, up, and square to the page
		axis, places := view[2], make([]float64, len(core))
		for i, s := range core {
			places[i] = s.at(0.5)[axis]
		}
		for _, share := range []float64{1.0 / 3, 2.0 / 3} {
			at := quantile(places, share)
			p := plot.New(fmt.Sprintf("%s = %.0f, with the holes within %s", geom.AxisNames[axis], at,
				output.Readable(near)), geom.AxisNames[view[0]], geom.AxisNames[view[1]])
			outside := strokes{view, plot.Faint(plot.Grey(), 0.6), 1.2, slab(side(r.holes, false), axis, at, near)}
			inside := strokes{view, plot.Colour(1), 2, slab(core, axis, at, near)}
			surface := strokes{view, plot.Colour(0), 0.8, section(r.Solid, axis, at)}
			p.Add(outside, inside, surface)
			var shown []geom.Vec
			for _, s := range slices.Concat(inside.segments, surface.segments) {
				shown = append(shown, s[:]...)
			}
			lo, hi := geom.Bounds(shown)
			p.X.Min, p.X.Max = lo[view[0]]-near, hi[view[0]]+near
			p.Y.Min, p.Y.Max = lo[view[1]]-near, hi[view[1]]+near
			f.AddMap(p)
			f.Key("wireframe", surface)
			f.Key("inside", inside)
			f.Key("outside", outside)
		}
	}
	return f
}

// slab returns the core whose middle is near a plane.
func slab(core []segment, axis int, at, near float64) (kept []segment) {
	for _, s := range core {
		if math.Abs(s.at(0.5)[axis]-at) <= near {
			kept = append(kept, s)
		}
	}
	return kept
}

func section(solid *geom.Solid, axis int, at float64) (lines []segment) {
	for _, t := range solid.Triangles {
		var ends []geom.Vec
		for k, a := range t {
			if b := t[(k+1)%3]; (a[axis] > at) != (b[axis] > at) {
				ends = append(ends, segment{a, b}.at((at-a[axis])/(b[axis]-a[axis])))
			}
		}
		if ends != nil {
			lines = append(lines, segment(ends))
		}
	}
	return lines
}

// strokes are segments as a view shows them.
type strokes struct {
	view     [3]int
	colour   color.Color
	width    plot.Length
	segments []segment
}

func (s strokes) style() draw.LineStyle { return draw.LineStyle{Color: s.colour, Width: s.width} }

func (s strokes) Plot(c draw.Canvas, p *plot.Panel) {
	x, y := p.Transforms(&c)
	for _, ends := range s.segments {
		line := make([]vg.Point, 2)
		for i, end := range ends {
			line[i] = vg.Point{X: x(end[s.view[0]]), Y: y(end[s.view[1]])}
		}
		if d := line[1].Sub(line[0]); d.Dot(d) < s.width*s.width { // a hole that is seen end on shows as a dot
			line[0].X, line[1].X = line[0].X-s.width/2, line[0].X+s.width/2
			line[1].Y = line[0].Y
		}
		c.StrokeLines(s.style(), c.ClipLinesXY(line)...)
	}
}

func (s strokes) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(s.style(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}
