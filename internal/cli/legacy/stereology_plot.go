package legacy

import (
	gonumplot "gonum.org/v1/plot"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/plot"
)

// stereologyView draws the columns of a table of size classes.
type stereologyView struct {
	plot.Figure
	classes *output.Table
}

func (v *stereologyView) column(name string) (values []float64) {
	for col, has := range v.classes.Columns {
		if has == name {
			for _, row := range v.classes.Rows {
				x, _ := row[col].Number()
				values = append(values, x)
			}
		}
	}
	return values
}

// steps returns the outline of a column's histogram.
func (v *stereologyView) steps(name string) (x, y []float64) {
	from, to := v.column("from"), v.column("to")
	for i, height := range v.column(name) {
		x, y = append(x, from[i], to[i]), append(y, height, height)
	}
	return x, y
}

// bars adds a panel with the histogram of a column.
func (v *stereologyView) bars(title, xLabel, yLabel, name, key string, series int) *gonumplot.Plot {
	panel, to := plot.New(title, xLabel, yLabel), v.column("to")
	v.Key(key, plot.Bars(panel, append(v.column("from"), to[len(to)-1]), v.column(name), plot.Faint(plot.Colour(series), 0.6)))
	v.Add(panel)
	return panel
}

// limits draws a whisker on each bar, from the column's lower limit to its upper one.
func (v *stereologyView) limits(panel *gonumplot.Plot, name string, level float64) {
	from, to, high := v.column("from"), v.column("to"), v.column(name+"_high")
	for i, low := range v.column(name + "_low") {
		middle := (from[i] + to[i]) / 2
		whisker := plot.Line(panel, []float64{middle, middle}, []float64{low, high[i]}, plot.Ink())
		whisker.Width = 0.8
		v.Key(output.Percent(level)+" limits", whisker)
	}
}

// measured adds a panel with the measurements, and what the estimate would give.
func (v *stereologyView) measured(title, xLabel string) {
	panel := v.bars(title, xLabel, "number in class", "observed", "measured", 1)
	x, y := v.steps("fitted")
	v.Key("fitted", plot.Line(panel, x, y, plot.Colour(0)))
}

// write draws the figure if --plot asks for one, and writes the classes or the summary.
func (f *stereologyFlags) write(a *cli.App, classes, summary *output.Table, draw func(*stereologyView)) error {
	if f.plot != "" {
		view := &stereologyView{classes: classes}
		draw(view)
		if err := a.WritePlot(f.plot, func() *plot.Figure { return &view.Figure }); err != nil {
			return err
		}
	}
	if f.summary {
		return a.WriteTable(summary)
	}
	return a.WriteTable(classes)
}
