package drawing

import (
	"math"

	"geostat/internal/plot"
)

// Overview draws in plan the mean grade over the whole height of the blocks, by their tonnes, with all the holes and
// the lines of some sections under their names. It also reports whether it leaves out some far blocks.
func (d *Deposit) Overview(g Grade, sections []*Cut, names []string, tallest float64) (_ *plot.Figure, cropped bool) {
	c := &Cut{view: Plane{Level: true}.view(), deposit: d}
	all, core := d.frames(&c.view)
	if c.frame, cropped = all, core.longest() < 0.7*all.longest(); cropped {
		c.frame = core
	}
	r, f := newRaster(c.frame), mapFigure(c.frame, tallest)
	weight, content, ink := make([]float64, len(r.Pix)), make([]float64, len(r.Pix)), g.inks(r)
	d.eachStack(g, func(s *stack) {
		d.shade(r, &c.view, s.block, func(at int, share float64) {
			weight[at], content[at] = weight[at]+share*s.weight, content[at]+share*s.content
		})
	})
	for at := range r.Pix {
		if weight[at] > 0 {
			r.Pix[at] = ink(content[at] / weight[at])
		}
	}
	dark, scale := r.ink(plot.Ink()), lineScale(r, f)
	for i, t := range d.Traces {
		top := point{t.Top[0], t.Top[1]}
		r.line(top, point{t.Bottom[0], t.Bottom[1]}, max(0.75, 0.3*scale), dark)
		if i == 0 || t.Hole == "" || t.Hole != d.Traces[i-1].Hole {
			r.dot(top, 1.1*scale, dark)
		}
	}
	p := c.panel(r)
	var tags []plot.Tag
	for n, s := range sections {
		left, right := s.world(s.frame.low), s.world(s.frame.high)
		if a, b, ok := c.frame.clip(point{left[0], left[1]}, point{right[0], right[1]}); ok {
			plot.Dashed(p, []float64{a[0], b[0]}, []float64{a[1], b[1]}, outlineColours[0]).Width = 1.2
			tags = append(tags,
				plot.Tag{X: a[0], Y: a[1], Text: names[n], Size: 11, Colour: outlineColours[0]},
				plot.Tag{X: b[0], Y: b[1], Text: names[n] + "′", Size: 11, Colour: outlineColours[0]})
		}
	}
	for _, tag := range tags { // over all the lines
		p.Add(tag)
	}
	f.AddMap(p)
	f.ColourBar(g.label, g.low, g.high)
	return f, cropped
}

// stack is some blocks that have one outline in plan, with their tonnes and metal for a unit of its area.
type stack struct {
	block
	weight, content float64
}

// eachStack visits the stacks. Where they are very many, it may visit one in several parts.
func (d *Deposit) eachStack(g Grade, visit func(*stack)) {
	const mostHeld = 1 << 18
	var stacks []stack
	places := map[[4]float64]int{}
	flush := func() {
		for n := range stacks {
			visit(&stacks[n])
		}
		stacks = stacks[:0]
		clear(places)
	}
	for b := range d.InBatches() {
		for i, grade := range g.blocks(b) {
			centre, size := b.Centres[i], b.Sizes[i]
			key := [4]float64{centre[0], centre[1], size[0], size[1]}
			n, ok := places[key]
			if !ok || d.Rotation.Tilted() { // tilted blocks form no stacks
				if len(stacks) == mostHeld {
					flush()
				}
				n, places[key], stacks = len(stacks), len(stacks), append(stacks, stack{block: block{centre, size}})
			}
			if s, weight := &stacks[n], b.Tonnes[i]/(size[0]*size[1]); !math.IsNaN(grade) {
				s.weight, s.content = s.weight+weight, s.content+weight*grade
			}
		}
	}
	flush()
}

// shade visits the pixels of a block's plan, with the length of the vertical within it, as a share of its side along z.
func (d *Deposit) shade(r *raster, v *view, b block, visit func(at int, share float64)) {
	if !d.Rotation.Tilted() {
		d.cover(r, v, b, func(at int) { visit(at, 1) })
		return
	}
	r.cover(d.outline(v, b), func(at int, p point) {
		visit(at, d.Rotation.Vertical(b.size, v.world(p).Sub(b.centre))/b.size[2])
	})
}

// MostCropped is the greatest share of the tonnes that an overview leaves out, so that a few far blocks do not shrink
// the deposit.
const MostCropped = 0.01

// frames returns the plan of all the blocks, and of those that are left when a quarter of that share is taken from
// each side.
func (d *Deposit) frames(v *view) (all, core window) {
	east, north := d.NewRanking(), d.NewRanking()
	defer east.Close()
	defer north.Close()
	for b := range d.InBatches() {
		for i, centre := range b.Centres {
			east.Add(centre[0], b.Tonnes[i])
			north.Add(centre[1], b.Tonnes[i])
		}
	}
	at := func(share float64) point { return point{east.Reaching(share), north.Reaching(share)} }
	kept, count, inside := window{at(MostCropped / 4), at(1 - MostCropped/4)}, 0, 0
	right, up := d.reaches(v.right), d.reaches(v.up)
	for b := range d.InBatches() {
		for i, centre := range b.Centres {
			p := point{centre[0], centre[1]}
			w := around(p, right(&b.Sizes[i]), up(&b.Sizes[i]))
			if all, count = all.with(w, count), count+1; kept.holds(p) {
				core, inside = core.with(w, inside), inside+1
			}
		}
	}
	return all.withMargin(), core.withMargin()
}
