package estimate

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/plot"
	"geostat/internal/simulate"
)

// maxCheckedValues bounds the targets times the realisations of a check, which holds them all.
const maxCheckedValues = 100_000_000

// SimulationCheck sets the histogram and the variograms of the realisations beside the model's.
type SimulationCheck struct {
	Variable    string
	Comparisons []simulate.Comparison
}

// Check simulates the centres of the targets, and compares the realisations with the model.
func (s *Simulation) Check() (*SimulationCheck, diag.Log, error) {
	l, count := &s.targets, s.simulator.Field.Len()
	if l.count*count > maxCheckedValues {
		return nil, nil, TooManyValues.Invalidf("a check holds at most %d values, and this is %d realisations of %s",
			maxCheckedValues, count, l.counted(l.count))
	}
	nodes := simulate.Nodes{Count: count, Grid: l.Grid}
	gaussian := func(thread int, t *tile) { t.draw(s.worker(thread).Gaussian, t.values) }
	tallies, err := s.stream(task{s.task.name, s.task.tileSize, count, gaussian}, func(t *tile) error {
		for i, target := range t.targets {
			if values := t.values[i*count:][:count]; !math.IsNaN(values[0]) {
				nodes.Points, nodes.Blocks = append(nodes.Points, target.Centre), append(nodes.Blocks, t.index[i])
				nodes.Values = append(nodes.Values, values...)
			}
		}
		return nil
	})
	if err == nil {
		err = s.report(tallies)
	}
	if err != nil || len(nodes.Points) == 0 {
		return nil, s.flush(), cmp.Or(err, errors.New("no target was simulated, so there is nothing to check"))
	}
	var rows []simulate.Comparison
	if scores := s.simulator.Scores; scores != nil {
		rows = nodes.Histogram(0, 1, scores.Value)
	} else if s.model.Bounded() {
		rows = nodes.Histogram(s.simulator.Mean, math.Sqrt(s.model.Sill()), func(y float64) float64 { return y })
	}
	return &SimulationCheck{s.data.Names[0], append(rows, nodes.Variogram(s.model)...)}, s.flush(), nil
}

// Table has a row a comparison.
func (c *SimulationCheck) Table() *output.Table {
	out := output.NewTable("statistic", "at", "expected", "mean", "p10", "p90")
	for _, r := range c.Comparisons {
		out.Add(slices.Insert(output.Nums(r.At, r.Expected, r.Mean, r.P10, r.P90), 0, output.Text(r.Statistic))...)
	}
	return out
}

// Figure has a panel for the quantiles and one for each variogram.
func (c *SimulationCheck) Figure() *plot.Figure {
	figure := plot.NewFigure()
	for rows := c.Comparisons; len(rows) > 0; {
		statistic := rows[0].Statistic
		var at, expected, mean, low, high []float64
		for ; len(rows) > 0 && rows[0].Statistic == statistic; rows = rows[1:] {
			r := rows[0]
			at, expected = append(at, r.At), append(expected, r.Expected)
			mean, low, high = append(mean, r.Mean), append(low, r.P10), append(high, r.P90)
		}
		if statistic == "mean" {
			continue
		}
		p := plot.New("quantiles of "+c.Variable, "probability", c.Variable)
		if statistic != "quantile" {
			title := strings.NewReplacer("gamma_", "variogram along ", "gamma", "variogram").Replace(statistic)
			p = plot.New(title, "lag", "gamma")
			p.X.Min, p.Y.Min = 0, 0
		}
		figure.Key("realisations: mean, and P10 to P90",
			plot.Band(p, at, low, high, plot.Colour(0)), plot.Points(p, at, mean, plot.Colour(0)))
		figure.Key("expected", plot.Line(p, at, expected, plot.Colour(1)))
		figure.Add(p)
	}
	return figure
}
