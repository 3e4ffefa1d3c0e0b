package legacy

import (
	"geostat/internal/cli"
	"geostat/internal/fit"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/variogram"
)

// This file serves report_audit_figures.go, and goes with it.

var modelShowColumns = new(model.Model).Describe().Columns

func describeModel(m *model.Model) [][]output.Cell { return m.Describe().Rows }

type experimental struct {
	variogram.Result
	points    []fit.Point
	estimator string
	headings  map[geom.Vec][2]float64
}

func readExperimental(a *cli.App, t *table.Table, variables []string) (*experimental, error) {
	r, log, err := variogram.FromTable(t, variables)
	if a.Print(log); err != nil {
		return nil, err
	}
	v := &experimental{*r, r.Points, r.Estimator, map[geom.Vec][2]float64{}}
	for _, p := range r.Points {
		v.headings[p.Direction] = [2]float64{p.Azimuth, p.Dip}
	}
	return v, nil
}

type variogramSeries struct {
	subject      string
	azimuth, dip float64
	points       []fit.Point
}

func (s *variogramSeries) add(distance, gamma, pairs float64) {
	s.points = append(s.points, fit.Point{Azimuth: s.azimuth, Dip: s.dip, Distance: distance, Gamma: gamma, Pairs: pairs})
}

func variogramFigure(_ string, all []variogramSeries, logarithmic bool) *plot.Figure {
	r := variogram.Result{Variables: []string{all[0].subject}}
	for _, s := range all {
		r.Points = append(r.Points, s.points...)
	}
	if logarithmic {
		r.Points[0].Moments[0][0] = 1
	}
	return r.Plot(nil)
}

func fitFigure(v *experimental, r *fit.Result) *plot.Figure {
	v.Points = r.Points
	return fit.Figure(&v.Result, r.Set, fit.Support{})
}
