package audit

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/plot"
)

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
