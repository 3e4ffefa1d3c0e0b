package audit

import (
	"cmp"
	"fmt"
	"slices"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// figureWidth is in points. At it, a figure's lettering prints legibly.
const figureWidth = 640

func (b *builder) maps(s *Section) {
	e := b.Estimate
	d := deposit{Estimate: e, gradeLabel: b.Unit.Label(e.Variable), lengthUnit: b.lengthSymbol()}
	if b.Samples != nil {
		d.samples = *b.Samples.All
	}
	if b.By != "" {
		numbers := map[string]uint8{"": uint8(len(b.tonnage.Groups) - 1)} // blocks with no class come last
		for n, group := range slices.Backward(b.tonnage.Groups) {
			class := classOf(group)
			numbers[table.Key(class)], d.classes = uint8(n), slices.Insert(d.classes, 0, shorten(class))
		}
		for _, row := range e.Rows {
			d.classOf = append(d.classOf, numbers[table.Key(e.Model.Labels[b.By][row])])
		}
	}
	d.draw(s)
}

// draw adds the plans and sections to a section of the page.
func (d *deposit) draw(s *Section) {
	d.fitScale()
	plan := d.middlePlane(planAxis)
	if d.Dim == 2 {
		s.Finding = "A plan of the blocks."
		s.show(d.planeFigure(plan), "Plan of the blocks."+d.samplesCaption(plan))
		return
	}
	sections := []plane{d.middlePlane(1), d.middlePlane(0)}
	s.Finding = "A plan of the whole model, one level and two vertical sections, through its centre of mass."
	caption := "Mean grade over the whole height of the model, weighted by tonnes. The broken lines are the sections."
	if d.samples.Len() > 0 {
		caption += " Black marks are samples."
	}
	s.show(d.overview(sections), caption+
		" In all these figures, grades beyond the scale take the colour of its end, and blocks are drawn whole.")
	s.show(d.planeFigure(plan), fmt.Sprintf("Level plan at elevation %s %s.%s",
		fixed(plan.at, 1), d.lengthUnit, d.samplesCaption(plan)))
	for n, c := range sections {
		s.show(d.planeFigure(c), fmt.Sprintf("Section %c, at %s %s %s, with no vertical exaggeration.%s",
			'A'+n, fixed(c.at, 1), d.lengthUnit, d.axisLabel(c.axis), d.samplesCaption(c)))
	}
}

func (d *deposit) samplesCaption(c plane) string {
	switch {
	case d.samples.Len() == 0:
		return ""
	case d.Dim == 2:
		return " Dots are samples, on the same scale of colours."
	}
	return fmt.Sprintf(" Dots are the samples within %g %s of the plane, on the same scale of colours.",
		c.reach, d.lengthUnit)
}

func (d *deposit) panel(c plane, r *raster) *plot.Panel {
	x, y := "east", "north"
	if c.axis != planAxis {
		x, y = d.axisLabel(1-c.axis), d.axisLabel(planAxis)
	}
	p := plot.New("", x+", "+d.lengthUnit, y+", "+d.lengthUnit)
	bottom, right := r.top-float64(r.Rect.Dy())*r.pixel, r.left+float64(r.Rect.Dx())*r.pixel
	p.Add(plotter.NewImage(r.Paletted, r.left, bottom, right, r.top))
	return p
}

// mapFigure returns a figure whose panels have the shape of a window.
func mapFigure(w window, columns int, tallest float64) *plot.Figure {
	width := float64(figureWidth / columns)
	height := min(max((width-140)*w.side(1)/cmp.Or(w.side(0), 1)+55, 120), tallest)
	return &plot.Figure{Columns: columns, Width: plot.Length(width), Height: plot.Length(height)}
}

// overview draws the mean grade of each vertical column of blocks.
func (d *deposit) overview(sections []plane) *plot.Figure {
	plan := plane{axis: planAxis}
	w := d.frame(plan)
	r := newRaster(w, palette(0))
	tonnes, content := make([]float64, len(r.Pix)), make([]float64, len(r.Pix))
	for _, c := range d.columns() {
		area := c.size[0] * c.size[1]
		d.cover(r, plan, c.centre, c.size, func(at int) {
			tonnes[at], content[at] = tonnes[at]+c.tonnes/area, content[at]+c.content/area
		})
	}
	for at := range r.Pix {
		if tonnes[at] > 0 {
			r.Pix[at] = d.colour(content[at] / tonnes[at])
		}
	}
	for _, p := range d.samples.Points {
		r.dot(p[0], p[1], 2.5, blackColour)
	}
	p := d.panel(plan, r)
	for n, c := range sections {
		span, ends := d.frame(c), [2]geom.Vec{}
		for k, along := range []float64{span.low[0], span.high[0]} {
			ends[k][c.axis], ends[k][1-c.axis] = c.at, along
			ends[k] = d.Rotation.ToWorld(ends[k])
		}
		plot.Dashed(p, []float64{ends[0][0], ends[1][0]}, []float64{ends[0][1], ends[1][1]}, plot.Colour(1))
		plot.Label(p, ends[0][0], ends[0][1], string(rune('A'+n)))
	}
	f := mapFigure(w, 1, 360)
	f.AddMap(p)
	f.ColourBar(d.gradeLabel, d.low, d.high)
	return f
}

// column is a stack of blocks with one outline in plan.
type column struct {
	centre, size    geom.Vec
	tonnes, content float64
}

func (d *deposit) columns() (columns []column) {
	places := map[[4]float64]int{}
	for i, centre := range d.Centres {
		key := [4]float64{centre[0], centre[1], d.Sizes[i][0], d.Sizes[i][1]}
		n, ok := places[key]
		if !ok {
			n, places[key] = len(columns), len(columns)
			columns = append(columns, column{centre: centre, size: d.Sizes[i]})
		}
		columns[n].tonnes += d.Tonnes[i]
		columns[n].content += d.Tonnes[i] * d.Grades[i]
	}
	return columns
}

// planeFigure draws the grades on a plane, and the classes beside them, or below if the plane is long and low.
func (d *deposit) planeFigure(c plane) *plot.Figure {
	w, blocks, samples := d.frame(c), d.crossed(c), d.near(c)
	f, radius := mapFigure(w, 1, 380), 4.5
	if d.classOf != nil && w.side(0) < 1.25*w.side(1) {
		f, radius = mapFigure(w, 2, 340), 9
	} else if d.classOf != nil {
		f = mapFigure(w, 1, 300)
	}
	paint := func(colour func(block int) uint8) *raster {
		r := newRaster(w, palette(len(d.classes)))
		for _, i := range blocks {
			own := colour(i)
			d.cover(r, c, d.Centres[i], d.Sizes[i], func(at int) { r.Pix[at] = own })
		}
		return r
	}
	grades := paint(func(i int) uint8 { return d.colour(d.Grades[i]) })
	for _, s := range samples { // all the rims first, so that close samples do not hide each other
		grades.dot(s.u, s.v, 1.35*radius, blackColour)
	}
	for _, s := range samples {
		grades.dot(s.u, s.v, radius, d.colour(d.samples.Values[0][s.index]))
	}
	p := d.panel(c, grades)
	f.AddMap(p)
	f.ColourBar(d.gradeLabel, d.low, d.high)
	if c.axis != planAxis {
		d.nameHoles(p, w, samples)
	}
	if d.classOf != nil {
		classes := paint(func(i int) uint8 { return classColours + d.classOf[i] })
		for _, s := range samples {
			classes.dot(s.u, s.v, radius/2, blackColour)
		}
		p := d.panel(c, classes)
		p.Add(barRoom{})
		f.AddMap(p)
		for n, name := range d.classes {
			f.Key(name, &plotter.Polygon{Color: classColour(n)})
		}
	}
	return f
}

// barRoom leaves a panel the room that a colour bar takes from its neighbour, so that both have one scale.
type barRoom struct{}

func (barRoom) Plot(draw.Canvas, *plot.Panel) {}

func (barRoom) GlyphBoxes(*plot.Panel) []gonumplot.GlyphBox {
	return []gonumplot.GlyphBox{{X: 1, Y: 0.5, Rectangle: vg.Rectangle{Max: vg.Point{X: 62}}}}
}
