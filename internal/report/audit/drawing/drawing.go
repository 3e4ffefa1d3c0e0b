// Package drawing draws the plans and sections of a report: blocks by grade or by class, with the holes, the outlines
// of the wireframes and the ground.
//
// The pictures are 1,500 pixels long, so a page does not grow with the number of blocks, and a block narrower than a
// pixel may not show. Colours span the 1st to the 99th percentile of the blocks.
package drawing

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// Width is that of a figure, in points. At it, the lettering prints legibly on A4.
const Width = 640

// Deposit is what plans and sections show. It is 2-D or 3-D, and the sides of its blocks are positive.
type Deposit struct {
	*blockmodel.Estimate
	Traces     []Trace
	Solids     []Solid
	Ground     []geom.Triangle
	Shells     []Shell
	LengthUnit string
}

// Trace is a composite. Its ends are one point if they are not known.
type Trace struct {
	Top, Bottom geom.Vec
	Hole        string
}

// Solid is the wireframe of a domain.
type Solid struct {
	Label string
	*geom.Solid
}

// Shell is the surface of a pit.
type Shell struct {
	Label     string
	Triangles []geom.Triangle
}

// Values gives a number to each block of a batch.
type Values func(batch *blockmodel.Estimate) []float64

// Grade is a variable, on one scale of colours in all the figures.
type Grade struct {
	label     string
	blocks    Values
	traces    []float64
	low, high float64
}

// NewGrade takes the values of the blocks, some of which may be NaN, and one for each trace or none.
func (d *Deposit) NewGrade(label string, blocks Values, traces []float64) Grade {
	g, ranking := Grade{label, blocks, traces, 0, 1}, d.NewRanking()
	defer ranking.Close()
	for b := range d.InBatches() {
		for _, grade := range blocks(b) {
			ranking.Add(grade, 1)
		}
	}
	if ranking.Count() > 0 {
		g.low, g.high = ranking.Quantile(0.01), ranking.Quantile(0.99)
	}
	if g.high-g.low <= 1e-9*math.Abs(g.high) {
		room := cmp.Or(math.Abs(g.high)/2, 1)
		g.low, g.high = g.low-room, g.high+room
	}
	return g
}

// inks adds the scale to a picture's palette, and returns the colour of each grade. That of NaN is grey.
func (g Grade) inks(r *raster) func(grade float64) uint8 {
	const steps = 64
	none := r.ink(noGrade)
	for step := range steps {
		r.ink(plot.Ramp((float64(step) + 0.5) / steps))
	}
	return func(grade float64) uint8 {
		if math.IsNaN(grade) {
			return none
		}
		return none + 1 + uint8(min(max((grade-g.low)/(g.high-g.low)*steps, 0), steps-1))
	}
}

var noGrade = color.NRGBA{0xd0, 0xd0, 0xd0, 0xff}

// Classes colour the blocks by their class.
type Classes struct {
	Names   []string
	Colours []color.NRGBA
	Of      func(batch *blockmodel.Estimate) []int // the class of each block
	Cutoff  float64
}

// Cut is what a plane meets.
type Cut struct {
	view
	Blocks   int // how many
	deposit  *Deposit
	frame    window
	traces   []stroke
	outlines [][][2]point // by solid
	shells   [][][2]point // by shell
	ground   [][2]point
}

// Cut finds what a plane meets, and settles its Width.
func (d *Deposit) Cut(p Plane) *Cut {
	c := &Cut{view: p.view(), deposit: d}
	c.Width = d.slab(&c.view)
	for b, blocks := range c.crossed() {
		for _, i := range blocks {
			c.frame, c.Blocks = c.frame.with(d.outline(&c.view, blockOf(b, i)), c.Blocks), c.Blocks+1
		}
	}
	if c.Blocks == 0 {
		return c
	}
	c.traces, c.frame = d.near(&c.view), c.frame.withMargin()
	if p.Length > 0 {
		start, _ := c.project(p.Origin)
		c.frame.low[0], c.frame.high[0] = start[0], start[0]+p.Length
	}
	if d.Dim == 2 {
		return c
	}
	for _, solid := range d.Solids {
		c.outlines = append(c.outlines, c.cut(solid.Triangles))
	}
	for _, shell := range d.Shells {
		c.shells = append(c.shells, c.cut(shell.Triangles))
		for _, s := range c.shells[len(c.shells)-1] {
			if p.Length == 0 {
				c.frame = c.frame.union(around(s[0], 0, 0))
			}
		}
	}
	if c.ground = c.cut(d.Ground); !p.Level {
		c.raiseFrame()
	}
	return c
}

// raiseFrame takes in the ground and the tops of the holes, unless they are so far up that the blocks would shrink.
func (c *Cut) raiseFrame() {
	above, size := c.frame, c.frame.longest()
	above.high[1] += size / 2
	segments := slices.Clone(c.ground)
	for _, s := range c.traces {
		segments = append(segments, s.ends)
	}
	for _, s := range segments {
		if a, b, ok := above.clip(s[0], s[1]); ok {
			c.frame.high[1] = max(c.frame.high[1], max(a[1], b[1])+0.03*size)
		}
	}
}

// GradeFigure draws the blocks and the composites by grade, at most so many points tall.
func (c *Cut) GradeFigure(g Grade, tallest float64) *plot.Figure {
	r, f := newRaster(c.frame), mapFigure(c.frame, tallest)
	ink, lacking := g.inks(r), false
	c.paint(r, func(b *blockmodel.Estimate) func(int) uint8 {
		grades := g.blocks(b)
		return func(i int) uint8 {
			lacking = lacking || math.IsNaN(grades[i])
			return ink(grades[i])
		}
	})
	if lacking {
		f.Key("not estimated", &plotter.Polygon{Color: noGrade})
	}
	p, scale := c.panel(r), lineScale(r, f)
	c.drawSolids(r, f, p, scale, true)
	c.drawGround(r, f, scale)
	c.drawTraces(r, scale, func(i int) (uint8, bool) {
		if g.traces == nil || math.IsNaN(g.traces[i]) {
			return 0, false
		}
		return ink(g.traces[i]), true
	})
	if !c.Level {
		c.nameHoles(p)
	}
	f.AddMap(p)
	f.ColourBar(g.label, g.low, g.high)
	return f
}

// ClassFigure draws the blocks by class, and paler under the cut-off. The key has every class, cut or not.
func (c *Cut) ClassFigure(classes Classes, tallest float64) *plot.Figure {
	r, f := newRaster(c.frame), mapFigure(c.frame, tallest)
	for n, colour := range classes.Colours {
		r.ink(colour)
		r.ink(plot.Faint(colour, 0.3))
		f.Key(plot.Shorten(classes.Names[n], 40), &plotter.Polygon{Color: colour})
	}
	c.paint(r, func(b *blockmodel.Estimate) func(int) uint8 {
		of := classes.Of(b)
		return func(i int) uint8 {
			if b.Grades[i] < classes.Cutoff {
				return uint8(2 + 2*of[i])
			}
			return uint8(1 + 2*of[i])
		}
	})
	p, scale := c.panel(r), lineScale(r, f)
	c.drawSolids(r, f, p, scale, false)
	c.drawGround(r, f, scale)
	c.drawTraces(r, scale, func(int) (uint8, bool) { return 0, false })
	f.AddMap(p)
	return f
}

// paint fills an empty picture with the colours of each batch. Of rows that share a block, the greatest share shows.
func (c *Cut) paint(r *raster, colours func(*blockmodel.Estimate) func(block int) uint8) {
	type part struct {
		block
		fraction float64
		colour   uint8
	}
	var parts []part
	for b, blocks := range c.crossed() {
		colour := colours(b)
		for _, i := range blocks {
			if own, fractions := colour(i), b.Model.Fractions; fractions != nil && fractions[b.Rows[i]] < 1 {
				parts = append(parts, part{blockOf(b, i), fractions[b.Rows[i]], own})
			} else {
				c.deposit.cover(r, &c.view, blockOf(b, i), func(at int) { r.Pix[at] = own })
			}
		}
	}
	slices.SortStableFunc(parts, func(p, q part) int { return cmp.Compare(p.fraction, q.fraction) })
	for _, p := range slices.Backward(parts) {
		c.deposit.cover(r, &c.view, p.block, func(at int) { r.Pix[at] = cmp.Or(r.Pix[at], p.colour) })
	}
}

// panel puts a picture, which may still be painted, between axes.
func (c *Cut) panel(r *raster) *plot.Panel {
	x, y, unit := "east", "elevation", ", "+c.deposit.LengthUnit
	switch {
	case c.Level:
		y = "north"
	case c.Azimuth == 0:
		x = "north"
	case c.Azimuth != 90:
		x = fmt.Sprintf("distance along azimuth %.4g°", c.Azimuth)
	}
	p := plot.New("", x+unit, y+unit)
	p.Add(plotter.NewImage(r.Paletted, r.low[0], r.low[1], r.high[0], r.high[1]))
	return p
}

// The room that the axes and the colour bar take from a figure, in points.
const besideMap, belowMap = 150, 55

// mapFigure returns a figure whose panel has the shape of a window.
func mapFigure(w window, tallest float64) *plot.Figure {
	height := min(max((Width-besideMap)*w.side(1)/cmp.Or(w.side(0), 1)+belowMap, 150), tallest)
	return &plot.Figure{Columns: 1, Width: Width, Height: plot.Length(height)}
}

// lineScale returns the pixels in a point, so that lines are equally thick in all the figures.
func lineScale(r *raster, f *plot.Figure) float64 {
	return max(1.5, float64(r.Rect.Dx())/(Width-besideMap), float64(r.Rect.Dy())/float64(f.Height-belowMap))
}
