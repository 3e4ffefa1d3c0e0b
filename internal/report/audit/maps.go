package audit

import (
	"cmp"
	"fmt"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/geom"
	"geostat/internal/plot"
)

// Width is that of a figure, in points, at which its lettering prints legibly.
const Width = 640

// atlas draws the figures of one deposit on one scale of grades.
type atlas struct {
	*Deposit
	scale gradeScale
}

// Draw adds a deposit's plans and sections to a section of the page.
func (d *Deposit) Draw(s *Section) {
	a := atlas{d, newGradeScale(d.Grades)}
	plan := d.middleCut(planAxis)
	if d.Dim == 2 {
		s.Finding = "A plan of the blocks."
		s.Show(a.cutFigure(plan), "Plan of the blocks."+a.samplesCaption(plan))
		return
	}
	sections := []cut{d.middleCut(1), d.middleCut(0)}
	s.Finding = "A plan of the whole model, one level and two vertical sections, through its centre of mass."
	caption := "Mean grade over the whole height of the model, weighted by tonnes. The broken lines are the sections."
	if d.Samples != nil {
		caption += " Black marks are samples."
	}
	s.Show(a.overview(sections), caption+" In all these figures, grades beyond the scale take the colour of its end, and blocks are drawn whole.")
	s.Show(a.cutFigure(plan), fmt.Sprintf("Level plan at elevation %s %s.%s", Fixed(plan.at, 1), d.LengthUnit, a.samplesCaption(plan)))
	for n, c := range sections {
		s.Show(a.cutFigure(c), fmt.Sprintf("Section %c, at %s %s %s, with no vertical exaggeration.%s",
			'A'+n, Fixed(c.at, 1), d.LengthUnit, d.axisLabel(c.axis), a.samplesCaption(c)))
	}
}

func (a atlas) samplesCaption(c cut) string {
	switch {
	case a.Samples == nil:
		return ""
	case a.Dim == 2:
		return " Dots are samples, on the same scale of colours."
	}
	return fmt.Sprintf(" Dots are the samples within %g %s of the plane, on the same scale of colours.", c.reach, a.LengthUnit)
}

func (a atlas) panel(c cut, r *raster) *gonumplot.Plot {
	x, y := "east", "north"
	if c.axis != planAxis {
		x, y = a.axisLabel(1-c.axis), a.axisLabel(planAxis)
	}
	p := plot.New("", x+", "+a.LengthUnit, y+", "+a.LengthUnit)
	r.addTo(p)
	return p
}

// mapFigure returns a figure whose panels have the shape of a window.
func mapFigure(w window, columns int, tallest float64) *plot.Figure {
	width := float64(Width / columns)
	height := min(max((width-140)*w.side(1)/cmp.Or(w.side(0), 1)+55, 120), tallest)
	return &plot.Figure{Columns: columns, Width: vg.Length(width), Height: vg.Length(height)}
}

// overview draws the mean grade of each vertical column of blocks.
func (a atlas) overview(sections []cut) *plot.Figure {
	plan := cut{axis: planAxis}
	w := a.frame(plan)
	r := newRaster(w, palette(nil))
	tonnes, content := make([]float64, len(r.Pix)), make([]float64, len(r.Pix))
	for _, c := range a.columns() {
		area := c.size[0] * c.size[1]
		a.cover(r, plan, c.centre, c.size, func(at int) { tonnes[at], content[at] = tonnes[at]+c.tonnes/area, content[at]+c.content/area })
	}
	for at := range r.Pix {
		if tonnes[at] > 0 {
			r.Pix[at] = a.scale.ink(content[at] / tonnes[at])
		}
	}
	if a.Samples != nil {
		for _, p := range a.Samples.Points {
			r.dot(p[0], p[1], 2.5, blackInk)
		}
	}
	p := a.panel(plan, r)
	for n, c := range sections {
		span, ends := a.frame(c), [2]geom.Vec{}
		for k, along := range []float64{span.low[0], span.high[0]} {
			ends[k][c.axis], ends[k][1-c.axis] = c.at, along
			ends[k] = a.Rotation.ToWorld(ends[k])
		}
		plot.Dashed(p, []float64{ends[0][0], ends[1][0]}, []float64{ends[0][1], ends[1][1]}, plot.Colour(1))
		plot.Label(p, ends[0][0], ends[0][1], string(rune('A'+n)))
	}
	f := mapFigure(w, 1, 360)
	f.AddMap(p)
	f.ColourBar(a.GradeLabel, a.scale.low, a.scale.high)
	return f
}

// column is a stack of blocks with one outline in plan.
type column struct {
	centre, size    geom.Vec
	tonnes, content float64
}

func (d *Deposit) columns() (columns []column) {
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

// cutFigure draws the grades on a cut, and the classes beside them, or below if the cut is long and low.
func (a atlas) cutFigure(c cut) *plot.Figure {
	w, blocks, samples := a.frame(c), a.crossed(c), a.near(c)
	f, radius := mapFigure(w, 1, 380), 4.5
	if a.ClassOf != nil && w.side(0) < 1.25*w.side(1) {
		f, radius = mapFigure(w, 2, 340), 9
	} else if a.ClassOf != nil {
		f = mapFigure(w, 1, 300)
	}
	paint := func(ink func(block int) uint8) *raster {
		r := newRaster(w, palette(a.Classes))
		for _, i := range blocks {
			own := ink(i)
			a.cover(r, c, a.Centres[i], a.Sizes[i], func(at int) { r.Pix[at] = own })
		}
		return r
	}
	grades := paint(func(i int) uint8 { return a.scale.ink(a.Grades[i]) })
	for _, s := range samples { // all the rims first, so that close samples do not hide each other
		grades.dot(s.u, s.v, 1.35*radius, blackInk)
	}
	for _, s := range samples {
		grades.dot(s.u, s.v, radius, a.scale.ink(a.Samples.Values[0][s.index]))
	}
	p := a.panel(c, grades)
	f.AddMap(p)
	f.ColourBar(a.GradeLabel, a.scale.low, a.scale.high)
	if c.axis != planAxis {
		a.nameHoles(p, w, samples)
	}
	if a.ClassOf != nil {
		classes := paint(func(i int) uint8 { return classInks + a.ClassOf[i] })
		for _, s := range samples {
			classes.dot(s.u, s.v, radius/2, blackInk)
		}
		p := a.panel(c, classes)
		p.Add(barRoom{})
		f.AddMap(p)
		for _, class := range a.Classes {
			f.Key(class.Name, plot.Area(gonumplot.New(), []float64{0, 1, 1}, []float64{0, 0, 1}, class.Colour))
		}
	}
	return f
}

// barRoom leaves a panel the room that a colour bar takes from its neighbour, so that both have one scale.
type barRoom struct{}

func (barRoom) Plot(draw.Canvas, *gonumplot.Plot) {}

func (barRoom) GlyphBoxes(*gonumplot.Plot) []gonumplot.GlyphBox {
	return []gonumplot.GlyphBox{{X: 1, Y: 0.5, Rectangle: vg.Rectangle{Max: vg.Point{X: 62}}}}
}
