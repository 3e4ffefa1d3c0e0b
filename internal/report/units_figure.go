package report

import (
	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// UnitsFigure draws the curve of each part's panels beside that of its mining units. The cut-offs may be nil.
func UnitsFigure(panels []Part, units []blockmodel.Estimate, cutoffs []float64, smu geom.Vec) *plot.Figure {
	figure := newCurveFigure()
	for n, part := range panels {
		o := CurveOptions{Cutoffs: cutoffs, Unit: part.Unit}
		if len(cutoffs) == 0 {
			o.Cutoffs = RoundCutoffs(&units[n])
		}
		labels := [2]string{"panels", "units of " + SizeText(smu, part.Dim)}
		curve := func(cutoffs []float64) []Total { return Curve(&units[n], cutoffs) }
		for _, panel := range o.addPair(figure, part.Estimate, labels, curve) {
			panel.Title.Text = prefixed(part.Domain, panel.Title.Text)
		}
	}
	return figure
}
