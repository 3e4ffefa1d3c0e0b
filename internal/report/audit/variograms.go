package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/fit"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/variogram"
)

const (
	mostDirections = 9  // beyond these, only three are drawn
	fewPairs       = 30 // a fan's thinner classes would set the scales of its figure
)

func (b *builder) variograms(s *Section) {
	for _, d := range b.Domains {
		b.domainVariogram(s, d)
	}
	if len(b.Domains) > 1 {
		s.Finding = fmt.Sprintf("Those supplied for each of %d domains.", len(b.Domains))
	}
}

func (d Domain) hasPairs() bool {
	return d.Variogram != nil && slices.ContainsFunc(d.Variogram.Points, hasPairs)
}

func (b *builder) domainVariogram(s *Section, d Domain) {
	named := ""
	if d.Label != "" {
		named = "Domain " + d.Label + ". "
	}
	if d.Model == nil && !d.hasPairs() {
		s.say("%sNeither a variogram nor a model was supplied.", named)
	}
	s.Finding = "The variogram of the samples; no model was supplied."
	if m := d.Model; m != nil {
		sill := ", with no sill."
		if m.Bounded() {
			sill = "; the nugget is " + fixed(100*m.Nugget/m.Sill(), 0) + "% of the sill."
		}
		s.Finding = "A model of " + diag.Count(len(m.Structures), "structure") + sill
		s.tabulate(modelTable(m, b.lengthSymbol()),
			named+"The model. Sills are in the square of the grade's unit; dips are negative downward.")
	}
	if !d.hasPairs() {
		s.Finding += " No variogram was supplied to compare it with."
		return
	}
	v := *d.Variogram
	points, caption := pickDirections(filter(v.Points, hasPairs), d.Model)
	caption += " Distances are in " + b.lengthName() + ", and the small figures count pairs."
	if v.Estimator != "" {
		caption += " The estimator is: " + v.Estimator + "."
	}
	fan, sound := points[0].HasMoments(), filter(points, func(p variogram.Point) bool { return p.Pairs >= fewPairs })
	if fan && len(sound) < len(points) && 2*len(sound) > len(points) {
		caption += fmt.Sprintf(" Left out for having under %d pairs: %d of %d classes.",
			fewPairs, len(points)-len(sound), len(points))
		points = sound
	}
	v.Points = points
	var figure *plot.Figure
	if d.Model == nil {
		figure = v.Plot(nil)
	} else if figure = fit.Figure(&v, model.Single(*d.Model), fit.Support{}); fan {
		caption += " The model is taken at the true separations of each class's pairs, so its line may bend."
	}
	directions, _ := countClasses(points)
	s.show(fitted(figure, min(3, len(directions)), 210), named+caption)
}

func modelTable(m *model.Model, lengthUnit string) *Table {
	t := newTable(3, "Structure", "Type", "Axis", "Azimuth (°)", "Dip (°)", "Range ("+lengthUnit+")", "Sill")
	description, angle := m.Describe(), func(x float64) string { return fixed(x, 0) }
	for _, row := range description.Rows {
		cell := func(name string, write func(float64) string) string {
			c := row[slices.Index(description.Columns, name)]
			if x, ok := c.Number(); ok {
				return write(x)
			}
			return c.String()
		}
		t.add(cell("structure", nil), cell("type", nil)+" "+cell("shape", nil), cell("axis", nil),
			cell("azimuth", angle), cell("dip", angle), cell("range", round), cell("sill", round))
	}
	t.Rows[len(t.Rows)-1].Total = true
	return t
}

// filter returns a copy of the points that pass a test.
func filter(points []variogram.Point, keep func(variogram.Point) bool) []variogram.Point {
	return slices.DeleteFunc(slices.Clone(points), func(p variogram.Point) bool { return !keep(p) })
}

func hasPairs(p variogram.Point) bool { return p.Distance != 0 && p.Pairs != 0 }

// countClasses lists the directions in their order, and counts the classes of each.
func countClasses(points []variogram.Point) (directions []geom.Vec, classes map[geom.Vec]float64) {
	classes = map[geom.Vec]float64{}
	for _, p := range points {
		if classes[p.Direction]++; classes[p.Direction] == 1 {
			directions = append(directions, p.Direction)
		}
	}
	return directions, classes
}

// pickDirections keeps a few directions whole. Of many, it keeps one for each axis of the model's first structure,
// or of the mine: the nearest, with a bias to those that have many classes.
func pickDirections(points []variogram.Point, m *model.Model) (kept []variogram.Point, caption string) {
	directions, classes := countClasses(points)
	if len(directions) <= mostDirections {
		return points, "The experimental variogram."
	}
	axes, whose := geom.Mat{{1}, {0, 1}, {0, 0, 1}}, "east, north and the vertical"
	if m != nil && len(m.Structures) > 0 && m.Structures[0].Axes > 1 {
		axes, whose = m.Structures[0].Scale.Angles.Axes(), "the major, semi-major and minor axes of the first structure"
	}
	for _, axis := range axes {
		merit := func(d geom.Vec) float64 { return math.Pow(d.Dot(axis), 8) * math.Log1p(classes[d]) }
		best := slices.MaxFunc(directions, func(d, e geom.Vec) int { return cmp.Compare(merit(d), merit(e)) })
		directions = slices.DeleteFunc(directions, func(d geom.Vec) bool { return d == best })
		kept = append(kept, filter(points, func(p variogram.Point) bool { return p.Direction == best })...)
	}
	return kept, fmt.Sprintf("The experimental variogram in 3 of its %d directions, near %s.", len(classes), whose)
}
