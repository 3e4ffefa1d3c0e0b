package legacy

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"geostat/internal/diag"
	"geostat/internal/fit"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/report/audit"
	"geostat/internal/sample"
)

// auditSized fits a figure to the width of the page.
func auditSized(f *plot.Figure, columns int, height vg.Length) *plot.Figure {
	f.Columns, f.Width, f.Height = columns, audit.Width/vg.Length(columns), height
	return f
}

func (s *auditStudy) maps() error {
	b, section := s.estimate, s.page.Section("Plans and sections")
	if b.dim == 1 {
		section.Missing = "Not drawn: the blocks have only one coordinate."
		return nil
	}
	d := audit.Deposit{Blocks: b.Blocks, Dim: b.dim, Grades: b.grades, Tonnes: b.mass.Tonnes, Samples: s.set, GradeLabel: s.gradeLabel(), LengthUnit: s.mass.lengthUnit}
	if s.by != "" {
		byRow := make([]uint8, b.model.table.Len())
		for n, group := range s.tonnage.groups {
			d.Classes = append(d.Classes, audit.Class{Name: audit.Shorten(group.label), Colour: auditClassColour(n)})
			for _, row := range group.rows {
				byRow[row] = uint8(n)
			}
		}
		d.ClassOf = sample.Pick(byRow, b.rows)
	}
	d.Draw(section)
	return nil
}

// auditClassColour is that of the class's grade-tonnage curve, paler each time the colours come round.
func auditClassColour(n int) color.NRGBA {
	return plot.Faint(plot.Colour(n), 1-0.35*float64(n/tonnagePlotColours))
}

const (
	mostAuditDirections = 9  // beyond these, only three are drawn
	fewAuditPairs       = 30 // a fan's thinner classes would set the scales of its figure
)

func (s *auditStudy) variograms() error {
	section := s.page.Section("Variograms and model")
	if s.variogramRows == nil && s.gamma == nil {
		section.Missing = "Not supplied: neither a variogram nor a model."
		return nil
	}
	section.Finding = "The variogram of the samples; no model was supplied."
	if s.gamma != nil {
		section.Finding = auditModelFinding(s.gamma)
		section.Tabulate(auditModelTable(s.gamma, s.mass.lengthUnit), "The model. Sills are in the square of the grade's unit; dips are negative downward.")
	}
	if s.variogramRows == nil {
		section.Finding += " No variogram was supplied to compare it with."
		return nil
	}
	return s.drawVariogram(section)
}

func auditModelFinding(m *model.Model) string {
	structures := diag.Plural(len(m.Structures), "structure", "structures")
	if !m.Bounded() {
		return "A model of " + structures + ", with no sill."
	}
	return fmt.Sprintf("A model of %s; the nugget is %s%% of the sill.", structures, audit.Fixed(100*m.Nugget/m.Sill(), 0))
}

func auditModelTable(m *model.Model, lengthUnit string) *audit.Table {
	t := &audit.Table{Labels: 3, Columns: []string{"Structure", "Type", "Axis", "Azimuth (°)", "Dip (°)", "Range (" + lengthUnit + ")", "Sill"}}
	for _, row := range describeModel(m) {
		cell := func(name string, write func(float64) string) string {
			c := row[slices.Index(modelShowColumns, name)]
			if x, ok := c.Number(); ok && !math.IsNaN(x) {
				return write(x)
			}
			return c.String()
		}
		angle := func(x float64) string { return audit.Fixed(x, 0) }
		t.Add(cell("structure", nil), cell("type", nil)+" "+cell("shape", nil), cell("axis", nil),
			cell("azimuth", angle), cell("dip", angle), cell("range", audit.Round), cell("sill", audit.Round))
	}
	t.Rows[len(t.Rows)-1].Total = true
	return t
}

func (s *auditStudy) drawVariogram(section *audit.Section) error {
	v, err := readExperimental(s.app, s.variogramRows, []string{s.sampleVariable()})
	if err != nil {
		return err
	}
	points := slices.DeleteFunc(v.points, func(p fit.Point) bool { return p.Distance == 0 || p.Pairs == 0 })
	if len(points) == 0 {
		return s.variogramRows.Errorf(-1, -1, "no class has pairs at a distance; compute the variogram with a longer lag")
	}
	points, caption := auditDirections(points, s.gamma)
	caption += fmt.Sprintf(" Distances are in %s, and the small figures count pairs.", s.lengthName())
	if v.estimator != "" {
		caption += " The estimator is: " + v.estimator + "."
	}
	fan := points[0].Moments != geom.Mat{}
	sound := slices.DeleteFunc(slices.Clone(points), func(p fit.Point) bool { return p.Pairs < fewAuditPairs })
	if fan && len(sound) < len(points) && 2*len(sound) > len(points) {
		caption += fmt.Sprintf(" Left out for having under %d pairs: %d of %d classes.", fewAuditPairs, len(points)-len(sound), len(points))
		points = sound
	}
	var figure *plot.Figure
	if s.gamma == nil {
		figure = variogramFigure("", auditSeries(v, points, s.sampleVariable()), fan)
	} else if figure = fitFigure(v, &fit.Result{Set: model.Single(*s.gamma), Points: points, Fitted: fit.Expected(points, s.gamma)}); fan {
		caption += " The model is taken at the true separations of each class's pairs, so its line may bend."
	}
	section.Show(auditSized(figure, min(3, len(auditDirectionList(points))), 210), caption)
	return nil
}

func auditDirectionList(points []fit.Point) (directions []geom.Vec) {
	seen := map[geom.Vec]bool{}
	for _, p := range points {
		if !seen[p.Direction] {
			seen[p.Direction], directions = true, append(directions, p.Direction)
		}
	}
	return directions
}

// auditDirections keeps a few directions whole. Of many, it keeps one for each axis of the model's first structure,
// or of the mine: the nearest, with a bias to those that have many classes.
func auditDirections(points []fit.Point, m *model.Model) (kept []fit.Point, caption string) {
	directions := auditDirectionList(points)
	if len(directions) <= mostAuditDirections {
		return points, "The experimental variogram."
	}
	axes, whose := geom.Mat{{1}, {0, 1}, {0, 0, 1}}, "east, north and the vertical"
	if m != nil && len(m.Structures) > 0 && m.Structures[0].Axes > 1 {
		axes, whose = m.Structures[0].Scale.Angles.Axes(), "the major, semi-major and minor axes of the first structure"
	}
	classes, total := map[geom.Vec]float64{}, len(directions)
	for _, p := range points {
		classes[p.Direction]++
	}
	for _, axis := range axes {
		merit := func(d geom.Vec) float64 { return math.Pow(d.Dot(axis), 8) * math.Log1p(classes[d]) }
		best := slices.MaxFunc(directions, func(d, e geom.Vec) int { return cmp.Compare(merit(d), merit(e)) })
		directions = slices.DeleteFunc(directions, func(d geom.Vec) bool { return d == best })
		kept = append(kept, slices.DeleteFunc(slices.Clone(points), func(p fit.Point) bool { return p.Direction != best })...)
	}
	return kept, fmt.Sprintf("The experimental variogram in 3 of its %d directions, near %s.", total, whose)
}

// auditSeries sorts points that have no model by direction.
func auditSeries(v *experimental, points []fit.Point, name string) (all []variogramSeries) {
	for _, direction := range auditDirectionList(points) {
		heading := v.headings[direction]
		series := variogramSeries{subject: name, azimuth: heading[0], dip: heading[1]}
		for _, p := range points {
			if p.Direction == direction {
				series.add(p.Distance, p.Gamma, p.Pairs)
			}
		}
		all = append(all, series)
	}
	return all
}
