package main

import (
	"errors"
	"math"
	"slices"

	"geostat/internal/extension"
	"geostat/internal/report"
)

// extendFigures are what is kept of an extension.
type extendFigures struct {
	gammaSamples, gammaPanel, gammaCross float64
	variance, integrationError           float64
	kriged                               float64   // NaN if the samples are too many
	weights                              []float64 // of kriging; nil for a pair of variables too
}

// extend appends the result of case i for a pair of variables.
func (s *extendStudy) extend(sampling *extension.Sampling, pair [2]int, i int) error {
	var r extendResult
	c := &s.cases[i]
	// The errors of two variables are each those of its own kriging.
	var first, second extendResult
	if pair[0] != pair[1] {
		first, second = s.result(pair[0], i), s.result(pair[1], i)
	}
	x, err := sampling.Extend(c.panel)
	if err != nil {
		return err
	}
	if r.exact, err = extendKrige(x, pair, first.exact.weights, second.exact.weights); err != nil {
		return err
	}
	if s.options.counts != nil {
		if x, err = s.discretize(sampling, c.panel); err != nil {
			return usagef("--discretize cannot apply to %s: %w", c.name, err)
		}
		if r.discretized, err = extendKrige(x, pair, first.discretized.weights, second.discretized.weights); err != nil {
			return err
		}
	}
	small, large := c.layout.Samples[0], c.panel
	if c.within != nil {
		small, large = c.panel, *c.within
	}
	if r.dispersion, err = extension.Dispersion(&s.set.Pairs[pair[0]][pair[1]], small, large); err != nil {
		return err
	}
	if pair == [2]int{} && math.IsNaN(r.exact.kriged) {
		s.a.warnf("%s has over %d samples, too many to krige here; keep those near it with --margin", c.name, extension.MaxKriged)
	}
	if pair == [2]int{} && r.dispersion < 0 {
		s.a.warnf("%s: dispersion_variance is negative, and is no variance: the smaller support does not fit in the larger", c.name)
	}
	s.results[pair] = append(s.results[pair], r)
	return nil
}

// result returns that of one variable in case i.
func (s *extendStudy) result(variable, i int) extendResult {
	return s.results[[2]int{variable, variable}][i]
}

func (s *extendStudy) discretize(sampling *extension.Sampling, panel extension.Shape) (*extension.Extension, error) {
	var cells [3]int
	for k, side := range panel.Size() {
		counts := s.options.counts
		if len(counts) == 2 && k == 2 && side > 0 {
			return nil, errors.New("it has a side along z, so give one number or three")
		}
		cells[k] = int(counts[min(k, len(counts)-1)])
	}
	return sampling.ExtendDiscretized(panel, cells)
}

// extendKrige kriges one variable, or combines the weights that two variables were given.
func extendKrige(x *extension.Extension, pair [2]int, first, second []float64) (f extendFigures, err error) {
	f = extendFigures{x.GammaSamples, x.GammaPanel, x.GammaCross, x.Variance, x.Error, math.NaN(), nil}
	if pair[0] == pair[1] {
		if f.weights, err = x.Krige(); err != nil && !errors.Is(err, extension.ErrTooMany) {
			return f, err
		}
		first, second = f.weights, f.weights
	}
	if first != nil {
		f.kriged = x.Covariance(first, second)
	}
	return f, nil
}

// extendRow gathers a row's cells beside the names of their columns.
type extendRow struct {
	columns []string
	cells   []report.Cell
}

func (r *extendRow) add(column string, cell report.Cell) {
	r.columns, r.cells = append(r.columns, column), append(r.cells, cell)
}

// number adds a number, or an empty field for the result of a division by 0.
func (r *extendRow) number(column string, x float64) {
	if math.IsInf(x, 0) {
		x = math.NaN()
	}
	r.add(column, report.Num(x))
}

func (r *extendRow) panel(c *extendCase) {
	for k, axis := range axisNames {
		side := c.size[k]
		if c.panel.Outline != nil {
			side = math.NaN()
		}
		r.number("d"+axis, side)
	}
}

func (r *extendRow) addTo(t *report.Table) {
	t.Columns = r.columns
	t.Add(r.cells...)
}

func (s *extendStudy) table() *report.Table {
	t := report.NewTable()
	for _, pair := range variablePairs(len(s.set.Pairs)) {
		for i := range s.cases {
			s.row(pair, i).addTo(t)
		}
	}
	return t
}

func (s *extendStudy) row(pair [2]int, i int) *extendRow {
	row, r, several := &extendRow{}, s.results[pair][i], len(s.set.Pairs) > 1
	std, krigedStd := math.Sqrt(r.exact.variance), math.Sqrt(r.exact.kriged)
	second, correlation := "", math.NaN()
	if pair[0] != pair[1] {
		std, krigedStd, second = math.NaN(), math.NaN(), s.set.Variables[pair[1]]
		correlation = r.exact.variance / math.Sqrt(s.result(pair[0], i).exact.variance*s.result(pair[1], i).exact.variance)
	}
	if several {
		row.add("variable", report.Text(s.set.Variables[pair[0]]))
		row.add("variable2", report.Text(second))
	}
	row.panel(&s.cases[i])
	row.add("samples", report.Int(len(s.cases[i].layout.Samples)))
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
	t := report.NewTable()
	for v := range s.set.Pairs {
		for i := range s.cases {
			c, kriged := &s.cases[i], s.result(v, i).exact.weights
			if kriged == nil {
				kriged = slices.Repeat([]float64{math.NaN()}, len(c.layout.Samples))
			}
			for j, sample := range c.layout.Samples {
				var row extendRow
				if len(s.set.Pairs) > 1 {
					row.add("variable", report.Text(s.set.Variables[v]))
				}
				row.panel(c)
				for k, axis := range axisNames {
					row.number(axis, sample.Centre[k])
				}
				row.number("weight", c.layout.Weights[j])
				row.number("kriging_weight", kriged[j])
				if c.lines != nil {
					row.add("line", report.Int(c.lines[j]))
				}
				row.addTo(t)
			}
		}
	}
	out, err := s.a.create(s.options.weights)
	if err != nil {
		return err
	}
	w, err := report.NewWriter(out, t.Columns, report.Options{Format: report.CSV})
	if err != nil {
		return err
	}
	return t.Send(w)
}
