package legacy

import (
	"errors"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/plot"
	"geostat/internal/simulate"
)

// maxCheckedValues bounds the targets times the realisations of --check, which holds them all.
const maxCheckedValues = 100_000_000

// writeCheck compares the realisations with the model.
func (o *simulateOptions) writeCheck(a *cli.App, setup *simulationSetup, s *simulate.Simulator) error {
	ts := setup.targets
	if ts.len()*o.realizations > maxCheckedValues {
		return cli.Usagef("--check holds at most %d values, and this is %d realisations of %s; check fewer", maxCheckedValues, o.realizations, ts.counted(ts.len()))
	}
	var tally krigingTally
	nodes, worker := simulate.Nodes{Count: o.realizations, Grid: ts.grid}, simulationWorkers(a, s)
	err := streamTargets(a, ts, targetJob[simulatedTile]{
		label: "simulating", tileSize: o.tileSize(s),
		compute: func(thread int, t *tile[simulatedTile]) {
			t.extra.resize(len(t.targets), o.realizations)
			worker(thread).Gaussian(t.extra.values, t.extra.statuses, t.targets)
		},
		collect: func(t *tile[simulatedTile]) {
			tally.addStatuses(t.extra.statuses, t.targets)
			for i, target := range t.targets {
				if values := t.extra.values[i*o.realizations:][:o.realizations]; !math.IsNaN(values[0]) {
					nodes.Points, nodes.Blocks, nodes.Values = append(nodes.Points, target.Centre), append(nodes.Blocks, t.index[i]), append(nodes.Values, values...)
				}
			}
		},
	})
	if err = errors.Join(err, setup.report(a, &tally)); err != nil {
		return err
	}
	if len(nodes.Points) == 0 {
		return errors.New("no target was simulated, so there is nothing to check")
	}
	var rows []simulate.Comparison
	if s.Scores != nil {
		rows = nodes.Histogram(0, 1, s.Scores.Value)
	} else if setup.model.Bounded() {
		rows = nodes.Histogram(s.Mean, math.Sqrt(setup.model.Sill()), func(y float64) float64 { return y })
	}
	rows = append(rows, nodes.Variogram(setup.model)...)
	if o.plot != "" && len(rows) > 0 {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return simulationFigure(setup.name, rows) }); err != nil {
			return err
		}
	}
	out := output.NewTable("statistic", "at", "expected", "mean", "p10", "p90")
	for _, row := range rows {
		out.Add(append([]output.Cell{output.Text(row.Statistic)}, output.Nums(row.At, row.Expected, row.Mean, row.P10, row.P90)...)...)
	}
	return a.WriteTable(out)
}

// simulationFigure has a panel for the quantiles and one for each variogram.
func simulationFigure(name string, rows []simulate.Comparison) *plot.Figure {
	figure := plot.NewFigure()
	for rows = slices.DeleteFunc(slices.Clone(rows), func(r simulate.Comparison) bool { return r.Statistic == "mean" }); len(rows) > 0; {
		statistic := rows[0].Statistic
		var at, expected, mean, low, high []float64
		for ; len(rows) > 0 && rows[0].Statistic == statistic; rows = rows[1:] {
			r := rows[0]
			at, expected, mean, low, high = append(at, r.At), append(expected, r.Expected), append(mean, r.Mean), append(low, r.P10), append(high, r.P90)
		}
		p := plot.New("quantiles of "+name, "probability", name)
		if statistic != "quantile" {
			p = plot.New(strings.NewReplacer("gamma_", "variogram along ", "gamma", "variogram").Replace(statistic), "lag", "gamma")
			p.X.Min, p.Y.Min = 0, 0
		}
		figure.Key("realisations: mean, and P10 to P90", plot.Band(p, at, low, high, plot.Colour(0)), plot.Points(p, at, mean, plot.Colour(0)))
		figure.Key("expected", plot.Line(p, at, expected, plot.Colour(1)))
		figure.Add(p)
	}
	return figure
}
