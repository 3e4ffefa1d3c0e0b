package main

import (
	"math"
	"slices"
	"strconv"

	"geostat/internal/format/output"
)

func (r *namedRow) panel(c *extendCase) {
	for k, axis := range axisNames {
		side := c.size[k]
		if c.panel.Outline != nil {
			side = math.NaN()
		}
		r.number("d"+axis, side)
	}
}

func (s *extendStudy) table() *output.Table {
	t := output.NewTable()
	for _, pair := range variablePairs(len(s.set.Pairs)) {
		for i := range s.cases {
			s.row(pair, i).addTo(t)
		}
	}
	return t
}

func (s *extendStudy) row(pair [2]int, i int) *namedRow {
	row, r, several := &namedRow{}, s.results[pair][i], len(s.set.Pairs) > 1
	std, krigedStd := math.Sqrt(r.exact.variance), math.Sqrt(r.exact.kriged)
	second, correlation := "", math.NaN()
	if pair[0] != pair[1] {
		std, krigedStd, second = math.NaN(), math.NaN(), s.set.Variables[pair[1]]
		correlation = r.exact.variance / math.Sqrt(s.result(pair[0], i).exact.variance*s.result(pair[1], i).exact.variance)
	}
	if several {
		row.add("variable", output.Text(s.set.Variables[pair[0]]))
		row.add("variable2", output.Text(second))
	}
	row.panel(&s.cases[i])
	row.add("samples", output.Int(len(s.cases[i].layout.Samples)))
	row.number("gamma_samples", r.exact.gammaSamples)
	row.number("gamma_panel", r.exact.gammaPanel)
	row.number("gamma_cross", r.exact.gammaCross)
	row.number("extension_variance", r.exact.variance)
	row.number("dispersion_variance", r.dispersion)
	row.number("extension_std", std)
	row.number("kriging_variance", r.exact.kriged)
	row.number("kriging_std", krigedStd)
	row.number("integration_error", r.exact.integrationError)
	if o := s.options; o.means != nil {
		factor := confidenceFactor(o.confidence) / math.Abs(o.means[pair[0]])
		row.number("relative_error", factor*std)
		row.number("kriging_relative_error", factor*krigedStd)
	}
	if s.options.counts != nil {
		row.number("discretized_gamma_panel", r.discretized.gammaPanel)
		row.number("discretized_variance", r.discretized.variance)
		row.number("discretized_kriging_variance", r.discretized.kriged)
		row.number("discretized_error", r.discretized.variance/r.exact.variance-1)
	}
	if several {
		row.number("correlation", correlation)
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
				var row namedRow
				if len(s.set.Pairs) > 1 {
					row.add("variable", output.Text(s.set.Variables[v]))
				}
				row.panel(c)
				for k, axis := range axisNames {
					row.number(axis, sample.Centre[k])
				}
				row.number("weight", c.layout.Weights[j])
				row.number("kriging_weight", kriged[j])
				if c.lines != nil {
					row.add("line", output.Int(c.lines[j]))
				}
				row.addTo(t)
			}
		}
	}
	return s.a.writeCSV(s.options.weights, t)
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
