package variogram

import (
	"cmp"
	"math"

	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
)

// Table lists the points.
func (r *Result) Table() *output.Table {
	t := output.NewTable()
	for _, p := range r.Points {
		row := r.row(p)
		row.AddTo(t)
	}
	return t
}

func (r *Result) row(p Point) output.Row {
	row, o := model.PairRow(r.Variables, p.First, p.Second), r.Options
	if o.Map != nil {
		axes := o.Map.Angles.Axes()
		h := axes[0].Scale(float64(p.Cell[0])).Add(axes[1].Scale(float64(p.Cell[1]))).Scale(o.Lag)
		for k, axis := range geom.AxisNames[:r.Dim] {
			row.Number("d"+axis, h[k])
		}
	} else {
		row.Numbers("azimuth dip lag distance", p.Azimuth, p.Dip, p.Lag, p.Distance)
	}
	row.Numbers("pairs gamma", p.Pairs, p.Gamma)
	if p.First == p.Second {
		p.Codispersion = math.NaN()
	}
	if o.Codispersion {
		row.Number("codispersion", p.Codispersion)
	}
	if r.Transforms[0] != "" {
		row.Add("transform", output.Text(r.Transforms[p.First]))
	}
	if r.Estimator != "" {
		row.Add("estimator", output.Text(r.Estimator))
	}
	if nan := math.NaN(); len(o.Models) > 0 {
		f := cmp.Or(p.Fluctuation, &Fluctuation{nan, nan, nan, nan})
		lower, upper := f.Band(o.Confidence)
		row.Numbers("model lower upper", f.Expected, lower, upper)
		if p.Directional() {
			limit := numeric.ConfidenceFactor(o.Confidence) * math.Sqrt(f.DriftVariance)
			row.Numbers("drift drift_limit", f.Drift, limit)
		}
	}
	if p.HasMoments() {
		row.Numbers("samples fit_weight", float64(p.Samples), p.FitWeight)
		for _, c := range momentColumns {
			row.Number(c.name, p.Moments[c.i][c.j])
		}
	}
	return row
}
