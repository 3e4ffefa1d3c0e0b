package audit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	doc "geostat/internal/report/audit/document"
	"geostat/internal/report/audit/drawing"
	"geostat/internal/sample"
)

// MaxSections is the most that a page draws, since each has a letter.
const MaxSections = 26

// The greatest heights of figures, in points. Those of grades and of classes fill a printed page together.
const overviewHeight, gradeHeight, classHeight, otherHeight = 480, 470, 350, 380

func (b *builder) sections(s *doc.Section) {
	e := b.Estimate
	if e.Dim == 1 {
		s.Missing = "Not drawn: the blocks have only one coordinate."
		return
	}
	d, planes := b.deposit(), b.Sections
	s.Finding = ", where they were placed."
	if planes == nil {
		planes, s.Finding = d.ThroughOre(b.oreMetal()), ", where the most metal is above the cut-off."
	}
	var cuts, vertical []*drawing.Cut
	var letters []string
	for _, plane := range planes {
		cut := d.Cut(plane)
		if cut.Blocks == 0 {
			b.log.Warnf(EmptySection, "no estimated block is in the %s, so it is not drawn", b.place(plane))
		} else if cuts = append(cuts, cut); !plane.Level {
			vertical, letters = append(vertical, cut), append(letters, string(rune('A'+len(letters))))
		}
	}
	main := b.Metals[max(0, b.cutoffMetal())]
	grade := b.drawnGrade(d, main)
	const scale = " Grades beyond the scale take the colour of its end, and blocks are drawn whole."
	if e.Dim == 2 {
		s.Finding = "A plan of the blocks."
	} else {
		s.Finding = counted(len(vertical), "vertical section") + " and " +
			counted(len(cuts)-len(vertical), "level plan") + s.Finding
		caption := "Plan of the mean " + b.grades[main.Name].name + " over the whole height of the model, by tonnes."
		if d.Traces != nil {
			caption += " The holes are in black."
		}
		if vertical != nil {
			caption += " The broken lines are the sections."
		}
		figure, cropped := d.Overview(grade, vertical, letters, overviewHeight)
		if cropped {
			caption += fmt.Sprintf(" Some far blocks, under %g%% of the tonnes, lie outside it.",
				100*drawing.MostCropped)
		}
		s.Show(figure, caption+scale)
	}
	name := func(cut *drawing.Cut) string {
		if e.Dim == 2 {
			return "Plan"
		} else if cut.Level {
			return "Level plan"
		}
		return fmt.Sprintf("Section %s–%[1]s′", letters[slices.Index(vertical, cut)])
	}
	classes := b.drawnClasses()
	for _, cut := range cuts {
		s.Show(cut.GradeFigure(grade, gradeHeight), name(cut)+": "+b.gradeCaption(cut, main))
		if b.By != "" {
			s.Show(cut.ClassFigure(classes, classHeight), name(cut)+": the classes, paler under the cut-off of "+
				b.cutoffText()+"."+b.provisionalNote())
		}
	}
	others := slices.DeleteFunc(slices.Clone(b.Metals), func(m Metal) bool { return m == main || m.Estimate == nil })
	if len(others) > 0 && cuts != nil {
		appendix := b.detail(s, false, "The other metals in section", "the first of these for the other metals")
		for _, metal := range others {
			figure := cuts[0].GradeFigure(b.drawnGrade(d, metal), otherHeight)
			appendix.Show(figure, name(cuts[0])+": "+b.gradeCaption(cuts[0], metal))
		}
	}
}

func (b *builder) deposit() *drawing.Deposit {
	d := &drawing.Deposit{Estimate: b.Estimate, LengthUnit: b.lengthSymbol()}
	if b.Composites != nil {
		d.Traces = b.Composites.Traces
	}
	for _, solid := range b.Solids {
		d.Solids = append(d.Solids, solid.Solid)
	}
	d.Shells = b.Pit.Surfaces
	if b.Topography != nil {
		d.Ground = b.Topography.Triangles
	}
	return d
}

// oreMetal returns the metal of each block of the resource. If there is none it takes all the blocks above the
// cut-off, and failing those the tonnes.
func (b *builder) oreMetal() drawing.Values {
	st := &b.statement
	counts := make([]bool, len(st.classes))
	metal := func(e *blockmodel.Estimate) []float64 {
		own := make([]float64, len(e.Grades))
		for i, n := range b.classOf(e) {
			if counts[n] && e.Grades[i] >= b.Cutoff {
				own[i] = e.Tonnes[i] * max(0, e.Grades[i])
			}
		}
		return own
	}
	for _, all := range []bool{false, true} {
		for n, class := range st.classes {
			counts[n] = all || slices.ContainsFunc(st.lines, class.is)
		}
		for e := range b.Estimate.InBatches() {
			if floats.Sum(metal(e)) > 0 {
				return metal
			}
		}
	}
	return func(e *blockmodel.Estimate) []float64 { return e.Tonnes }
}

func (b *builder) drawnGrade(d *drawing.Deposit, m Metal) drawing.Grade {
	var traces []float64
	if c := b.Composites; c != nil {
		traces = slices.Repeat([]float64{math.NaN()}, len(c.Traces))
		for i, row := range c.Set.Rows {
			traces[row] = c.Set.Values[slices.Index(b.Metals, m)][i]
		}
	}
	blocks := func(e *blockmodel.Estimate) []float64 { return sample.Pick(e.Model.Values[m.Name], e.Rows) }
	return d.NewGrade(b.grades[m.Name].heading(), blocks, traces)
}

func (b *builder) drawnClasses() drawing.Classes {
	classes := drawing.Classes{Of: b.classOf, Cutoff: b.Cutoff}
	for _, c := range b.statement.classes {
		classes.Names, classes.Colours = append(classes.Names, c.label), append(classes.Colours, c.colour)
	}
	return classes
}

// place says where a plane is.
func (b *builder) place(p drawing.Plane) string {
	if p.Level {
		return "level plan " + b.position(p)
	}
	return "section " + b.position(p)
}

func (b *builder) position(p drawing.Plane) string {
	at := func(k int) string { return doc.Exact(math.Round(100*p.Origin[k]) / 100).String() }
	switch {
	case p.Level:
		return "at elevation " + at(2) + " " + b.lengthSymbol()
	case p.Azimuth == 0:
		return "at " + at(0) + " " + b.lengthSymbol() + " east, looking west"
	case p.Azimuth == 90:
		return "at " + at(1) + " " + b.lengthSymbol() + " north, looking north"
	}
	facing, _ := geom.AzimuthDip(geom.Direction(p.Azimuth-90, 0))
	return fmt.Sprintf("along azimuth %.4g° from %s east, %s north, looking towards %.0f°",
		p.Azimuth, at(0), at(1), math.Mod(facing+360, 360))
}

func (b *builder) gradeCaption(cut *drawing.Cut, m Metal) string {
	text := b.grades[m.Name].name + " in the blocks"
	if b.Estimate.Dim == 2 {
		if cut.HasHoles() {
			text += " and the samples, on one scale"
		}
		return text + "."
	}
	text += " " + b.position(cut.Plane) + "."
	if cut.HasHoles() {
		text += fmt.Sprintf(" The composites within %s %s of the plane are on the same scale, or in black if they "+
			"have no grade.", doc.Exact(cut.Width/2), b.lengthSymbol())
	}
	if !cut.Level {
		text += " There is no vertical exaggeration."
	}
	return text
}
