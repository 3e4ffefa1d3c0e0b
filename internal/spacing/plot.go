package spacing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/format/output"
	"geostat/internal/plot"
	"geostat/internal/spacing/pattern"
)

// meanSpacing is the side of the square cell that has the same number of holes.
func meanSpacing(p pattern.Plan) float64 {
	if p.Dim == 1 {
		return p.Spacing[0]
	}
	return math.Sqrt(p.Spacing[0] * p.Spacing[1])
}

// addCurves draws exact values and approximations, in the order of x.
func addCurves(figure *plot.Figure, p *plot.Panel, points [][3]float64) {
	if len(points) == 0 {
		return
	}
	slices.SortStableFunc(points, func(a, b [3]float64) int { return cmp.Compare(a[0], b[0]) })
	var x, exact, approximate []float64
	for _, point := range points {
		x, exact, approximate = append(x, point[0]), append(exact, point[1]), append(approximate, point[2])
	}
	figure.Key("exact", plot.Line(p, x, exact, plot.Colour(0)), plot.Points(p, x, exact, plot.Colour(0)))
	figure.Key("Matheron's approximation", plot.Dashed(p, x, approximate, plot.Colour(1)))
}

// Figure shows the error against the spacing and against the number of holes.
func (s *StudyResult) Figure() *plot.Figure {
	o, rows := s.options, s.Rows
	label, errorOf := "standard error", math.Sqrt
	if o.Mean > 0 {
		label = "relative error at " + output.Percent(o.Level()) + " confidence (%)"
		errorOf = func(variance float64) float64 { return 100 * o.RelativeError(variance) }
	}
	spacingLabel := "spacing of the holes"
	if slices.ContainsFunc(rows, func(r StudyRow) bool { return r.Dim > 1 && r.Spacing[0] != r.Spacing[1] }) {
		spacingLabel += ", √(A B)"
	}
	bySpacing, byHoles := plot.New("", spacingLabel, label), plot.New("", "number of holes", label)
	plot.Log(&byHoles.X)
	figure := plot.NewFigure(bySpacing, byHoles)
	figure.Title = fmt.Sprintf("Drill spacing, %s layout", rows[0].Layout)
	for panel, p := range []*plot.Panel{bySpacing, byHoles} {
		abscissa := func(r StudyRow) float64 { return [...]float64{meanSpacing(r.Plan), r.Holes()}[panel] }
		var points [][3]float64
		for _, r := range rows {
			if r.Choice == "" {
				points = append(points, [3]float64{abscissa(r), errorOf(r.ErrorVariance()), errorOf(r.Approximation)})
			}
		}
		addCurves(figure, p, points)
		if o.Target > 0 {
			figure.Key("target", plot.Horizontal(p, 100*o.Target, plot.Grey()))
		}
		for i, r := range rows[len(points):] {
			dot := plot.Points(p, []float64{abscissa(r)}, []float64{errorOf(r.ErrorVariance())}, plot.Colour(2+i))
			dot.Radius *= 1.8
			figure.Key(r.Choice+": "+sides(r.Spacing[:min(r.Dim, 2)]), dot)
		}
		p.Y.Min = 0
	}
	return figure
}

// Figure shows the variance against the spacing.
func (r *TransitiveResult) Figure() *plot.Figure {
	p := plot.New("Transitive variance", "spacing", "variance of the total")
	plot.Log(&p.X)
	plot.Log(&p.Y)
	points := make([][3]float64, len(r.Plans))
	for i, v := range r.Variances {
		points[i] = [3]float64{meanSpacing(r.Plans[i]), v.Variance, v.Approximation}
	}
	figure := plot.NewFigure(p)
	addCurves(figure, p, points)
	return figure
}

// Figure shows each variable's covariogram along the axes of the mesh, with its model over the lags that were fitted.
func (t *Totals) Figure() *plot.Figure {
	const pointsAStep = 20
	figure, near := &plot.Figure{Title: "Covariograms, and their models near the origin"}, t.nearLags()
	for _, v := range t.variables {
		p := plot.New(v.name, "distance", "covariogram")
		for axis, b := range t.mesh.Basis {
			var x, y, modelX, modelY []float64
			for _, lag := range t.axisLags(axis) {
				x, y = append(x, t.mesh.Lag(lag).Norm()), append(y, t.covariogram(v.values, v.values, lag))
			}
			for i := range pointsAStep*near[len(near)-1][axis] + 1 {
				h := b.Scale(max(float64(i), 1e-6) / pointsAStep)
				modelX, modelY = append(modelX, h.Norm()), append(modelY, v.model.Sill()-v.model.Gamma(h))
			}
			colour := plot.Colour(axis)
			figure.Key("along "+"ABC"[axis:axis+1], plot.Line(p, modelX, modelY, colour), plot.Points(p, x, y, colour))
		}
		figure.Add(p)
	}
	return figure
}
