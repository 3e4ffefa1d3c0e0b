package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// maxSwathAxes is the most directions of one report.
const maxSwathAxes = 36

// swathSeries is a set of grades to average by slices.
type swathSeries struct {
	column, label   string
	colour          int
	points          []geom.Vec
	grades, weights []float64
}

// swathAxis is one direction's slices.
type swathAxis struct {
	blockmodel.Slices
	name  string
	means [][]blockmodel.Mean // by series, then by slice
}

// swathStudy holds the means from which come swath tables and plots.
type swathStudy struct {
	variable string
	series   []swathSeries // of the blocks, the estimate first; then of the samples
	ofBlocks int           // how many are of the blocks
	axes     []swathAxis
}

// newSwathStudy slices the blocks, and the samples unless they are nil. Zero options choose the axes and widths.
func newSwathStudy(b *placedBlocks, samples *checkSamples, o *swathOptions) (*swathStudy, error) {
	s := &swathStudy{variable: b.variable, series: []swathSeries{{"estimate", "estimate", 0, b.Centres, b.grades, b.mass.Volumes}}}
	for _, check := range []swathSeries{{column: "nearest", label: "nearest neighbour", colour: 2}, {column: "idw", label: "inverse distance", colour: 3}} {
		var err error
		if check.grades, err = b.companion("_"+check.column, &o.blocks); err != nil {
			return nil, err
		} else if check.grades != nil {
			check.points, check.weights = b.Centres, b.mass.Volumes
			s.series = append(s.series, check)
		}
	}
	s.ofBlocks = len(s.series)
	var points []geom.Vec
	if samples != nil {
		points = samples.points
		s.series = append(s.series, swathSeries{"sample_mean", "samples", 1, points, samples.grades, nil})
		if samples.weights != nil {
			s.series = append(s.series, swathSeries{"declustered_mean", "declustered samples", 4, points, samples.grades, samples.weights})
		}
	}
	names, widths, err := o.axes(b)
	if err != nil {
		return nil, err
	}
	for i, name := range names {
		axis := swathAxis{name: strings.ToLower(strings.TrimSpace(name))}
		direction, err := swathDirection(axis.name, b.dim)
		if err != nil {
			return nil, err
		}
		if axis.Slices, err = b.Slice(direction, widths[i], points); err != nil {
			return nil, cli.Usagef("along %s, %w; give a greater --width", axis.name, err)
		}
		for _, series := range s.series {
			axis.means = append(axis.means, axis.Means(series.points, series.grades, series.weights))
		}
		s.axes = append(s.axes, axis)
	}
	return s, nil
}

// axes returns the names of the directions, and a width for each, which is 0 if it is yet to choose.
func (o *swathOptions) axes(b *placedBlocks) (names []string, widths []float64, err error) {
	if names = o.along; len(names) == 0 {
		names = slices.Clone(geom.AxisNames[:b.dim])
		if azimuth := b.Rotation.Azimuth; azimuth != 0 && b.dim > 1 {
			names[0], names[1] = output.JoinNumbers(azimuth+90), output.JoinNumbers(azimuth)
		}
	}
	switch {
	case len(names) > maxSwathAxes:
		return nil, nil, cli.Usagef("--along has %d axes, over the limit of %d", len(names), maxSwathAxes)
	case len(o.widths) == 0:
		return names, make([]float64, len(names)), nil
	case len(o.widths) == 1:
		return names, slices.Repeat(o.widths, len(names)), nil
	case len(o.widths) != len(names):
		return nil, nil, cli.Usagef("--width has %d numbers for the axes %s; give one, or one an axis", len(o.widths), strings.Join(names, ","))
	}
	return names, o.widths, nil
}

func swathDirection(name string, dim int) (direction geom.Vec, err error) {
	if k := slices.Index(geom.AxisNames[:dim], name); k >= 0 {
		direction[k] = 1
		return direction, nil
	}
	azimuth, err := cli.ParseNumber(name)
	if err != nil {
		return direction, cli.Usagef("--along takes %s or azimuths for this %d-D model, not %q", strings.Join(geom.AxisNames[:dim], ", "), dim, name)
	}
	return geom.Direction(azimuth, 0), nil
}

// statement gives the means over the whole model, and how far the estimate stands from each.
func (s *swathStudy) statement() string {
	estimate := stat.Mean(s.series[0].grades, s.series[0].weights)
	text := fmt.Sprintf("the estimate's mean %s is %s", s.variable, output.Readable(estimate))
	for _, series := range s.series[1:] {
		mean := stat.Mean(series.grades, series.weights)
		if mean == 0 {
			text += "; " + series.label + " 0"
		} else {
			text += fmt.Sprintf("; %+.1f%% on %s (%s)", percentChange(mean, estimate), series.label, output.Readable(mean))
		}
	}
	return text
}

func (s *swathStudy) table() *output.Table {
	columns := []string{"axis", "from", "to", "blocks", "share"}
	for n, series := range s.series {
		if n == s.ofBlocks {
			columns = append(columns, "samples")
		}
		columns = append(columns, series.column)
	}
	t, volume := output.NewTable(columns...), floats.Sum(s.series[0].weights)
	for _, axis := range s.axes {
		for i, blocks := range axis.means[0] {
			cells := []output.Cell{output.Text(axis.name), output.Num(axis.Face(i)), output.Num(axis.Face(i + 1)), output.Int(blocks.Count), output.Num(blocks.Weight / volume)}
			for n, means := range axis.means {
				if n == s.ofBlocks {
					cells = append(cells, output.Int(means[i].Count))
				}
				cells = append(cells, output.Num(means[i].Value()))
			}
			t.Add(cells...)
		}
	}
	return t
}

// figure draws a panel an axis. Bars along its foot show where the samples are, or else the volume.
func (s *swathStudy) figure() *plot.Figure {
	figure := &plot.Figure{Columns: min(3, len(s.axes)), Width: 310, Height: 260}
	for _, axis := range s.axes {
		title := axis.name
		if !slices.Contains(geom.AxisNames, title) {
			title = "azimuth " + title
		}
		panel := plot.New(fmt.Sprintf("Along %s, slices of %.4g", title, axis.Width), title, s.variable)
		faces, middles := make([]float64, axis.Count+1), make([]float64, axis.Count)
		floats.Span(faces, axis.Face(0), axis.Face(axis.Count))
		for i := range middles {
			middles[i] = faces[i] + axis.Width/2
		}
		grades, top := make([][]float64, len(s.series)), 0.0
		for n, means := range axis.means {
			for _, mean := range means {
				if grades[n] = append(grades[n], mean.Value()); mean.Count > 0 {
					top = max(top, math.Abs(mean.Value()))
				}
			}
		}
		label, heights := s.footing(&axis)
		floats.Scale(top/4/floats.Max(heights), heights)
		bars := plot.Bars(panel, faces, heights, plot.Faint(plot.Grey(), 0.25))
		for n, series := range slices.Backward(s.series) {
			colour := plot.Colour(series.colour)
			switch {
			case n >= s.ofBlocks:
				figure.Key(series.label, plot.Dashed(panel, middles, grades[n], colour), plot.Points(panel, middles, grades[n], colour))
			case axis.Count == 1:
				figure.Key(series.label, plot.Line(panel, faces, slices.Repeat(grades[n], 2), colour))
			default:
				line := plot.Line(panel, middles, grades[n], colour)
				if line.Width = 2.2; n > 0 {
					line.Width = 1
				}
				figure.Key(series.label, line)
			}
		}
		figure.Key(label, bars)
		figure.Add(panel)
	}
	return figure
}

func (s *swathStudy) footing(axis *swathAxis) (label string, heights []float64) {
	label, means := "volume, not to scale", axis.means[0]
	if len(s.series) > s.ofBlocks {
		label, means = "number of samples, not to scale", axis.means[s.ofBlocks]
	}
	for _, mean := range means {
		heights = append(heights, mean.Weight)
	}
	return label, heights
}
