package report

import (
	"errors"
	"fmt"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// PartSmoothing is the change of support of each variable in each domain.
type PartSmoothing struct{ checked[*SmoothingResult] }

// SmoothingParts is Smoothing for each part, with its own model and unit. All have one mining unit. The cut-offs are
// those of the first variable, and the others take round ones.
func SmoothingParts(p Parts, o SmoothingOptions) (PartSmoothing, diag.Log, error) {
	var log diag.Log
	first, modelled := p.List[0].Variable, !(o.VarianceRatio > 0)
	if modelled && o.SMU == (geom.Vec{}) && len(p.List) > 1 {
		var sizes []geom.Vec
		for _, part := range p.List {
			shortest, longest := part.SideRange()
			sizes = append(sizes, shortest, longest)
		}
		o.SMU = longestSides(sizes, &log)
	}
	if len(o.Cutoffs) > 0 && len(p.variables()) > 1 {
		log.Notef("the cut-offs are those of %s; the other variables take round ones of their own", first)
	}
	c, notes, err := checkEach(p, func(part Part) (*SmoothingResult, diag.Log, error) {
		own := o
		if own.Model, own.Unit = part.Variogram, part.Unit; modelled && own.Model == nil {
			return nil, nil, errors.New("it has no model")
		}
		if part.Variable != first {
			own.Cutoffs = nil
		}
		return Smoothing(part.Estimate, part.Samples, own)
	})
	return PartSmoothing{c}, append(log, notes...), err
}

// Table returns a row for each part and cut-off. The metal of several variables has its unit beside it.
func (p PartSmoothing) Table() *output.Table {
	return p.join(func(r *SmoothingResult) *output.Table {
		t := r.Table()
		if len(p.all.variables()) > 1 && r.Unit != "" && r.estimate.Mass.Density.Given() {
			t.Columns = append(t.Columns, "metal_unit")
			for i := range t.Rows {
				t.Rows[i] = append(t.Rows[i], output.Text(r.Unit.MetalSymbol()))
			}
		}
		return t
	})
}

// Summary returns a row for each part.
func (p PartSmoothing) Summary() *output.Table { return p.join((*SmoothingResult).Summary) }

// Figure draws a row of panels for each part.
func (p PartSmoothing) Figure() *plot.Figure {
	if p.all.title(p.Parts[0]) == "" {
		return p.Results[0].Figure()
	}
	figure := newCurveFigure()
	for n, r := range p.Results {
		panels := r.draw(figure)
		panels[0].Title.Text = fmt.Sprintf("Tonnes; %.0f%% of the variance", 100*r.VarianceKept())
		for _, panel := range panels {
			panel.Title.Text = prefixed(p.all.title(p.Parts[n]), panel.Title.Text)
		}
	}
	return figure
}
