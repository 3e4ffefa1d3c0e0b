package legacy

import (
	"math"
	"slices"
	"strconv"

	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
)

func addPanel(r *output.Row, c *extendCase) {
	for k, axis := range geom.AxisNames {
		side := c.size[k]
		if c.panel.Outline != nil {
			side = math.NaN()
		}
		r.Number("d"+axis, side)
	}
}

func (s *extendStudy) table() *output.Table {
	t := output.NewTable()
	for _, pair := range input.VariablePairs(len(s.set.Pairs)) {
		for i := range s.cases {
			s.row(pair, i).AddTo(t)
		}
	}
	return t
}

func (s *extendStudy) row(pair [2]int, i int) *output.Row {
	row, r, several := &output.Row{}, s.results[pair][i], len(s.set.Pairs) > 1
	std, krigedStd := math.Sqrt(r.exact.variance), math.Sqrt(r.exact.kriged)
	second, correlation := "", math.NaN()
	if pair[0] != pair[1] {
		std, krigedStd, second = math.NaN(), math.NaN(), s.set.Variables[pair[1]]
		correlation = r.exact.variance / math.Sqrt(s.result(pair[0], i).exact.variance*s.result(pair[1], i).exact.variance)
	}
	if several {
		row.Add("variable", output.Text(s.set.Variables[pair[0]]))
		row.Add("variable2", output.Text(second))
	}
	addPanel(row, &s.cases[i])
	row.Add("samples", output.Int(len(s.cases[i].layout.Samples)))
	row.Number("gamma_samples", r.exact.gammaSamples)
	row.Number("gamma_panel", r.exact.gammaPanel)
	row.Number("gamma_cross", r.exact.gammaCross)
	row.Number("extension_variance", r.exact.variance)
	row.Number("dispersion_variance", r.dispersion)
	row.Number("extension_std", std)
	row.Number("kriging_variance", r.exact.kriged)
	row.Number("kriging_std", krigedStd)
	row.Number("integration_error", r.exact.integrationError)
	if o := s.options; o.means != nil {
		factor := numeric.ConfidenceFactor(o.confidence) / math.Abs(o.means[pair[0]])
		row.Number("relative_error", factor*std)
		row.Number("kriging_relative_error", factor*krigedStd)
	}
	if s.options.counts != nil {
		row.Number("discretized_gamma_panel", r.discretized.gammaPanel)
		row.Number("discretized_variance", r.discretized.variance)
		row.Number("discretized_kriging_variance", r.discretized.kriged)
		row.Number("discretized_error", r.discretized.variance/r.exact.variance-1)
	}
	if several {
		row.Number("correlation", correlation)
	}
	return row
}

func (s *extendStudy) writeWeights() error {
	t := output.NewTable()
	for v := range s.set.Pairs {
		for i := range s.cases {
			c, kriged := &s.cases[i], s.result(v, i).exact.weights
			if kriged == nil {
				kriged = slices.Repeat([]float64{math.NaN()}, len(c.layout.Samples))
			}
			for j, sample := range c.layout.Samples {
				var row output.Row
				if len(s.set.Pairs) > 1 {
					row.Add("variable", output.Text(s.set.Variables[v]))
				}
				addPanel(&row, c)
				for k, axis := range geom.AxisNames {
					row.Number(axis, sample.Centre[k])
				}
				row.Number("weight", c.layout.Weights[j])
				row.Number("kriging_weight", kriged[j])
				if c.lines != nil {
					row.Add("line", output.Int(c.lines[j]))
				}
				row.AddTo(t)
			}
		}
	}
	return s.a.WriteCSV(s.options.weights, t)
}

// extendUpright turns a few long rows into columns, which fit a screen.
func extendUpright(t *output.Table) *output.Table {
	const mostRows = 6
	if len(t.Rows) > mostRows {
		return t
	}
	upright := output.NewTable("row")
	for i := range t.Rows {
		upright.Columns = append(upright.Columns, strconv.Itoa(i+1))
	}
	for k, name := range t.Columns {
		cells := []output.Cell{output.Text(name)}
		for _, row := range t.Rows {
			cells = append(cells, row[k])
		}
		upright.Add(cells...)
	}
	return upright
}
