package audit

import (
	"image/color"
	"math"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/plot"
)

// mostHoleNames is the number of holes on a section beyond which their names would hide each other.
const mostHoleNames = 20

// mark is a sample on a cut.
type mark struct {
	index int
	u, v  float64
}

func (d *Deposit) near(c cut) (marks []mark) {
	if d.Samples == nil {
		return nil
	}
	for i, p := range d.Samples.Points {
		if u, v, off := d.project(c, p); math.Abs(off) <= c.reach {
			marks = append(marks, mark{i, u, v})
		}
	}
	return marks
}

// nameHoles writes each hole's name above its highest sample, where there is room.
func (d *Deposit) nameHoles(p *gonumplot.Plot, w window, marks []mark) {
	if d.Samples == nil || d.Samples.Holes == nil {
		return
	}
	var tops []mark
	places := map[int32]int{}
	for _, m := range marks {
		switch n, seen := places[d.Samples.Holes[m.index]]; {
		case !w.holds(m.u, m.v):
		case !seen:
			places[d.Samples.Holes[m.index]], tops = len(tops), append(tops, m)
		case m.v > tops[n].v:
			tops[n] = m
		}
	}
	if len(tops) > mostHoleNames {
		return
	}
	var taken []window
next:
	for _, m := range tops {
		for _, room := range taken {
			if room.holds(m.u, m.v) {
				continue next
			}
		}
		taken = append(taken, around(m.u, m.v, w.side(0)/14, w.side(0)/50))
		p.Add(tag{m, Shorten(d.Samples.HoleNames[d.Samples.Holes[m.index]])})
	}
}

// tag is a name above a sample, on a pale ground that sets it off from the blocks.
type tag struct {
	mark
	name string
}

func (t tag) Plot(c draw.Canvas, p *gonumplot.Plot) {
	x, y := p.Transforms(&c)
	style := plot.TextStyle(7)
	corner := vg.Point{X: x(t.u) - style.Width(t.name)/2, Y: y(t.v) + 5}
	c.SetColor(color.NRGBA{255, 255, 255, 215})
	c.Fill(vg.Rectangle{Min: corner.Sub(vg.Point{X: 1}), Max: corner.Add(vg.Point{X: style.Width(t.name) + 1, Y: 8})}.Path())
	c.FillText(style, corner, t.name)
}

// Shorten cuts a name that would crowd a figure.
func Shorten(name string) string {
	const most = 40
	if letters := []rune(name); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return name
}
