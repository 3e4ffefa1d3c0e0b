package legacy

import (
	"math"
	"slices"

	"geostat/internal/format/output"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// variogramResult is all that the table and the plot show.
type variogramResult struct {
	samples      *sample.Set
	opts         variogram.Options
	curves       []variogram.Curve
	transforms   []string                  // by variable; empty for raw grades
	fluctuations [][]variogram.Fluctuation // by direct curve, with --model
	confidence   float64
}

// variogramColumns is a group of columns, with their cells for point n of curve c.
type variogramColumns struct {
	names []string
	cells func(c, n int) []output.Cell
}

func (r *variogramResult) heading(c variogram.Curve) (azimuth, dip float64) {
	switch {
	case c.Direction == nil:
		return math.NaN(), math.NaN()
	case r.samples.Dim < 3:
		return c.Direction.Azimuth, math.NaN()
	}
	return c.Direction.Azimuth, c.Direction.Dip
}

func (r *variogramResult) table() *output.Table {
	groups := slices.Concat(r.plainColumns(), r.kindColumns(), r.fluctuationColumns(), r.fanColumns())
	var names []string
	for _, group := range groups {
		names = append(names, group.names...)
	}
	t := output.NewTable(names...)
	for c, curve := range r.curves {
		for n := range curve.Points {
			var row []output.Cell
			for _, group := range groups {
				row = append(row, group.cells(c, n)...)
			}
			t.Add(row...)
		}
	}
	return t
}

func (r *variogramResult) plainColumns() []variogramColumns {
	place := variogramColumns{[]string{"azimuth", "dip", "lag", "distance"}, func(c, n int) []output.Cell {
		azimuth, dip := r.heading(r.curves[c])
		return output.Nums(azimuth, dip, r.curves[c].Points[n].Lag, r.curves[c].Points[n].Distance)
	}}
	if r.opts.Map != nil {
		axes := r.opts.Map.Angles.Axes()
		place = variogramColumns{[]string{"dx", "dy", "dz"}[:r.samples.Dim], func(c, n int) []output.Cell {
			cell := r.curves[c].Points[n].Cell
			h := axes[0].Scale(float64(cell[0])).Add(axes[1].Scale(float64(cell[1]))).Scale(r.opts.Lag)
			return output.Nums(h[:r.samples.Dim]...)
		}}
	}
	return []variogramColumns{
		{[]string{"variable", "variable2"}, func(c, _ int) []output.Cell {
			return variogramNameCells(r.samples.Names, r.curves[c].First, r.curves[c].Second)
		}},
		place,
		{[]string{"pairs", "gamma"}, func(c, n int) []output.Cell {
			return []output.Cell{output.Int(r.curves[c].Points[n].Pairs), output.Num(r.curves[c].Points[n].Gamma)}
		}},
	}
}

// variogramNameCells returns the cells of the columns variable and variable2.
func variogramNameCells(names []string, first, second int) []output.Cell {
	if first == second {
		return []output.Cell{output.Text(names[first]), output.Text("")}
	}
	return []output.Cell{output.Text(names[first]), output.Text(names[second])}
}

func (r *variogramResult) kindColumns() (groups []variogramColumns) {
	if r.opts.Codispersion {
		groups = append(groups, variogramColumns{[]string{"codispersion"}, func(c, n int) []output.Cell {
			if r.curves[c].First == r.curves[c].Second {
				return output.Nums(math.NaN())
			}
			return output.Nums(r.curves[c].Points[n].Codispersion)
		}})
	}
	if r.transforms[0] != "" {
		groups = append(groups, variogramColumns{[]string{"transform"}, func(c, _ int) []output.Cell {
			return []output.Cell{output.Text(r.transforms[r.curves[c].First])}
		}})
	}
	if r.opts.Estimator != variogram.Classical {
		groups = append(groups, variogramColumns{[]string{"estimator"}, func(_, _ int) []output.Cell {
			return []output.Cell{output.Text(r.opts.Estimator.String())}
		}})
	}
	return groups
}

func (r *variogramResult) fluctuationColumns() []variogramColumns {
	if r.fluctuations == nil {
		return nil
	}
	names := []string{"model", "lower", "upper", "drift", "drift_limit"}
	if r.curves[0].Direction == nil {
		names = names[:3]
	}
	return []variogramColumns{{names, func(c, n int) []output.Cell {
		if c >= len(r.fluctuations) {
			return output.Nums(slices.Repeat([]float64{math.NaN()}, len(names))...)
		}
		f := r.fluctuations[c][n]
		lower, upper := f.Band(r.confidence)
		return output.Nums(f.Expected, lower, upper, f.Drift, numeric.ConfidenceFactor(r.confidence)*math.Sqrt(f.DriftVariance))[:len(names)]
	}}}
}

func (r *variogramResult) fanColumns() []variogramColumns {
	if !r.opts.Fan {
		return nil
	}
	names, axes := variogramMoments()
	return []variogramColumns{{append([]string{"samples", "fit_weight"}, names...), func(c, n int) []output.Cell {
		p := r.curves[c].Points[n]
		cells := output.Nums(float64(p.Samples), p.FitWeight)
		for _, at := range axes {
			cells = append(cells, output.Num(p.Moments[at[0]][at[1]]))
		}
		return cells
	}}}
}

// names returns what the variables are called once transformed, as in a model file.
func (r *variogramResult) names() []string {
	return variogramNames(r.samples.Names, r.transforms, r.opts.Estimator.String())
}

// variogramNames names the variables that are no longer raw grades for what they are, as in log(CU).
func variogramNames(variables, transforms []string, estimator string) []string {
	names := slices.Clone(variables)
	for i, transform := range transforms {
		if transform != "" {
			names[i] = transform + "(" + names[i] + ")"
		}
		if estimator == variogram.PairwiseRelative.String() {
			names[i] = estimator + "(" + names[i] + ")"
		}
	}
	return names
}

func (r *variogramResult) figure() *plot.Figure {
	if r.opts.Map != nil {
		return r.mapFigure()
	}
	var all []variogramSeries
	for c, curve := range r.curves {
		s := variogramSeries{subject: variogramSubject(r.names(), curve.First, curve.Second)}
		s.azimuth, s.dip = r.heading(curve)
		for n, p := range curve.Points {
			if s.add(p.Distance, p.Gamma, float64(p.Pairs)); c < len(r.fluctuations) {
				lower, upper := r.fluctuations[c][n].Band(r.confidence)
				s.modelAt, s.model = s.distance, append(s.model, r.fluctuations[c][n].Expected)
				s.lower, s.upper = append(s.lower, lower), append(s.upper, upper)
			}
		}
		all = append(all, s)
	}
	if r.opts.Estimator != variogram.Classical {
		return variogramFigure("Estimator: "+r.opts.Estimator.String(), all, r.opts.Fan)
	}
	return variogramFigure("", all, r.opts.Fan)
}
