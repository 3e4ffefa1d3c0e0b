package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	gonumplot "gonum.org/v1/plot"

	"geostat/internal/format/output"
	"geostat/internal/plot"
	"geostat/internal/spacing/pattern"
	"geostat/internal/spacing/transitive"
)

// meshMeanSpacing is the side of the square cell that has the same number of holes.
func meshMeanSpacing(p pattern.Plan) float64 {
	if p.Dim == 1 {
		return p.Spacing[0]
	}
	return math.Sqrt(p.Spacing[0] * p.Spacing[1])
}

// meshCurves draws exact values and approximations, in the order of x.
func meshCurves(figure *plot.Figure, p *gonumplot.Plot, points [][3]float64) {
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

// studyFigure shows the error against the spacing and against the number of holes.
func (o *meshOptions) studyFigure(rows []meshRow) *plot.Figure {
	label, errorOf := "standard error", math.Sqrt
	if !math.IsNaN(o.mean) {
		label = "relative error at " + output.Percent(o.confidence) + " confidence (%)"
		errorOf = func(variance float64) float64 { return 100 * o.relativeError(variance, o.mean) }
	}
	spacingLabel := "spacing of the holes"
	if slices.ContainsFunc(rows, func(r meshRow) bool { return r.Dim > 1 && r.Spacing[0] != r.Spacing[1] }) {
		spacingLabel += ", √(A B)"
	}
	bySpacing, byHoles := plot.New("", spacingLabel, label), plot.New("", "number of holes", label)
	plot.Log(&byHoles.X)
	figure := plot.NewFigure(bySpacing, byHoles)
	figure.Title = fmt.Sprintf("Drill spacing, %s layout", rows[0].Layout)
	for panel, p := range []*gonumplot.Plot{bySpacing, byHoles} {
		abscissa := func(r meshRow) float64 {
			holes, _ := r.Counts()
			return [...]float64{meshMeanSpacing(r.Plan), holes}[panel]
		}
		var points [][3]float64
		for _, r := range rows {
			if r.choice == "" {
				points = append(points, [3]float64{abscissa(r), errorOf(r.surest()), errorOf(r.Approximation)})
			}
		}
		meshCurves(figure, p, points)
		if !math.IsNaN(o.target) {
			figure.Key("target", plot.Horizontal(p, 100*o.target, plot.Grey()))
		}
		for i, r := range rows[len(points):] {
			dot := plot.Points(p, []float64{abscissa(r)}, []float64{errorOf(r.surest())}, plot.Colour(2+i))
			dot.Radius *= 1.8
			figure.Key(r.choice+": "+meshSides(r.Spacing[:min(r.Dim, 2)]), dot)
		}
		p.Y.Min = 0
	}
	return figure
}

func meshTransitiveFigure(plans []pattern.Plan, results []transitive.Result) *plot.Figure {
	p := plot.New("Transitive variance", "spacing", "variance of the total")
	plot.Log(&p.X)
	plot.Log(&p.Y)
	points := make([][3]float64, len(plans))
	for i, r := range results {
		points[i] = [3]float64{meshMeanSpacing(plans[i]), r.Variance, r.Approximation}
	}
	figure := plot.NewFigure(p)
	meshCurves(figure, p, points)
	return figure
}

// figure shows each variable's covariogram along the axes of the mesh, with its model over the lags that were fitted.
func (w meshTotals) figure() *plot.Figure {
	const pointsAStep = 20
	figure, near := &plot.Figure{Title: "Covariograms, and their models near the origin"}, w.NearLags()
	for _, v := range w.variables {
		p := plot.New(v.name, "distance", "covariogram")
		for axis, b := range w.Mesh.Basis {
			var x, y, modelX, modelY []float64
			for _, lag := range w.axisLags(axis) {
				x, y = append(x, w.Lag(lag).Norm()), append(y, w.Covariogram(v.values, v.values, lag))
			}
			for i := range pointsAStep*near[len(near)-1][axis] + 1 {
				h := b.Scale(max(float64(i), 1e-6) / pointsAStep)
				modelX, modelY = append(modelX, h.Norm()), append(modelY, v.model.Sill()-v.model.Gamma(h))
			}
			figure.Key("along "+"ABC"[axis:axis+1], plot.Line(p, modelX, modelY, plot.Colour(axis)), plot.Points(p, x, y, plot.Colour(axis)))
		}
		figure.Add(p)
	}
	return figure
}
