package legacy

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"
	gonumplot "gonum.org/v1/plot"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/spacing/extension"
)

const (
	extendMaxSides  = 200 // in a chart's table
	extendPlotSides = 49  // in the grid that is contoured
)

type extendChartOptions struct {
	extendModelFlags
	sides []float64
	plot  string
}

func NewExtendChartCommand(a *cli.App) *cobra.Command {
	var o extendChartOptions
	cmd := &cobra.Command{
		Use:   "chart --model FILE [--sides S1,S2...] [--plot FILE]",
		Short: "Tabulate and draw the charts of dispersion and extension for any model",
		Long: `Tabulate Matheron and Formery's three charts for a model, over rectangles of length l along x and
height h along y. --plot draws them, from the least side to the greatest: the first two as contours,
and the third for square panels.

Columns: l, h, then, in the model's own units and with its nugget:
  F              the mean variogram within the rectangle: the variance of a point in it
  median_drive   the extension variance of a drive of length l through its middle
  central_hole   that of a point at its centre; empty for a model that gives points no variance
A model of several variables adds variable and variable2, and gives every pair; a plot needs --var.`,
		Example: "  geostat extend chart --model model.yaml --sides 10,25,50,100,200 --plot charts.svg",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return o.run(a) },
	}
	o.add(cmd)
	cli.NewFlags(cmd).Floats(&o.sides, "sides", "the `LENGTHS` that l and h take (default: 1, 2, 5, 10... around the model's ranges)")
	cli.NewFlags(cmd).Plot(&o.plot)
	return cmd
}

func (o *extendChartOptions) run(a *cli.App) error {
	if err := o.check(a); err != nil {
		return err
	}
	frame, err := extendFrame(o.angles)
	if err != nil {
		return err
	}
	var figure *plot.Figure
	return input.TabulateModel(a, o.model, o.variable, []string{"l", "h", "F", "median_drive", "central_hole"}, func(m *model.Model) (rows [][]output.Cell, err error) {
		sides := o.sides
		if sides == nil {
			sides = extendChartSides(m)
		}
		points, err := extension.Chart(m, frame, sides, a.Threads)
		if err != nil {
			return nil, err
		}
		for i, l := range sides {
			for j, h := range sides {
				rows = append(rows, output.Nums(l, h, points[i][j].F, points[i][j].MedianDrive, points[i][j].CentralHole))
			}
		}
		if o.plot == "" {
			return rows, nil
		} else if figure != nil {
			return nil, cli.Usagef("a plot is of one variable: pick it with --var")
		}
		fine := floats.LogSpan(make([]float64, extendPlotSides), slices.Min(sides), slices.Max(sides))
		if points, err = extension.Chart(m, frame, fine, a.Threads); err != nil {
			return nil, err
		}
		figure = extendFigure(fine, points)
		figure.Title = o.title()
		return rows, a.WritePlot(o.plot, func() *plot.Figure { return figure })
	})
}

func (o *extendChartOptions) check(a *cli.App) error {
	switch {
	case slices.Contains(plot.Formats(), plot.FormatOf(a.Output)):
		return cli.Usagef("-o takes the table; draw the charts with --plot %s", a.Output)
	case len(o.sides) > extendMaxSides:
		return cli.Usagef("--sides takes up to %d lengths", extendMaxSides)
	case o.sides != nil && (slices.Min(o.sides) < geom.MinLength || slices.Max(o.sides) > geom.MaxLength):
		return cli.Usagef("--sides takes lengths from %g to %g", geom.MinLength, geom.MaxLength)
	case o.sides != nil && o.plot != "" && slices.Min(o.sides) == slices.Max(o.sides):
		return cli.Usagef("--plot runs from the least of --sides to the greatest, so it needs two")
	}
	return a.Require("model")
}

func (o *extendChartOptions) title() string {
	title := strings.TrimSpace("Charts of " + filepath.Base(cli.DisplayName(o.model)) + " " + o.variable)
	if o.angles != nil {
		title += fmt.Sprintf(", panels turned by %s", output.JoinNumbers(o.angles...))
	}
	return title
}

// extendChartSides returns round lengths from about a thirtieth of a model's shortest range to three times its longest.
// A structure with no range counts as one of 30 scales.
func extendChartSides(m *model.Model) (sides []float64) {
	var ranges []float64
	for _, s := range m.Structures {
		lengths := s.Ranges()
		if !s.Bounded() {
			lengths = s.Scale.Radii.Scale(30)
		}
		ranges = append(ranges, slices.DeleteFunc(lengths[:], func(r float64) bool { return !(r < math.Inf(1)) })...)
	}
	if len(ranges) == 0 {
		ranges = []float64{30}
	}
	low, high := slices.Min(ranges)/45, slices.Max(ranges)*5
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high && len(sides) < extendMaxSides; power++ {
		for _, digit := range [...]float64{1, 2, 5} {
			if side := digit * math.Pow10(power); side >= low && side <= high {
				sides = append(sides, side)
			}
		}
	}
	return sides
}

func extendFigure(sides []float64, points [][]extension.ChartPoint) *plot.Figure {
	within, drive, hole := make([][]float64, len(sides)), make([][]float64, len(sides)), make([]float64, len(sides))
	for i, row := range points {
		for _, p := range row {
			within[i], drive[i] = append(within[i], p.F), append(drive[i], p.MedianDrive)
		}
		hole[i] = row[i].CentralHole
	}
	contoured := func(title string, z [][]float64) *gonumplot.Plot {
		p := plot.New(title, "length l", "height h")
		plot.Log(&p.X)
		plot.Log(&p.Y)
		plot.Contours(p, sides, sides, z, plot.Colour(0))
		return p
	}
	figure := plot.NewFigure(contoured("Mean variogram F in a panel l × h", within), contoured("Extension variance of a median drive of length l", drive))
	figure.Width, figure.Height = 330, 330
	if !math.IsNaN(hole[0]) {
		p := plot.New("Extension variance of a central hole", "side of the square panel", "variance")
		plot.Log(&p.X)
		plot.Line(p, sides, hole, plot.Colour(0))
		p.Y.Min = 0
		figure.Add(p)
	}
	return figure
}
