package extend

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/spacing/extension"
)

// tableOptions are those of chart, functions and equivalent.
type tableOptions struct {
	modelFlags
	layout  input.TableFlags
	sides   []float64
	sizes   [][]float64
	outline string
}

const sizeUsage = "the sides, `A[,B,C]`; repeat the flag for a row each"

func newChart(a *cli.App) *cobra.Command {
	var o tableOptions
	cmd := &cobra.Command{
		Use:   "chart --model FILE [--sides S1,S2...] [--plot FILE]",
		Short: "Charts of dispersion and extension for any model",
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
		RunE:    func(*cobra.Command, []string) error { return o.runChart(a) },
	}
	flags := cli.NewFlags(cmd)
	o.add(flags)
	flags.Floats(&o.sides, "sides", "the `LENGTHS` that l and h take (default: 1, 2, 5, 10... around the ranges)")
	flags.Plot()
	return cmd
}

func (o *tableOptions) runChart(a *cli.App) error {
	angles, err := input.Angles(o.angles)
	if err := cmp.Or(
		cli.UsageIf(slices.Contains(plot.Formats(), plot.FormatOf(a.Output)),
			"-o takes the table; draw the charts with --plot %s", a.Output),
		cli.UsageIf(len(o.sides) > extension.MaxChartSides, "--sides takes up to %d lengths", extension.MaxChartSides),
		cli.UsageIf(o.sides != nil && (slices.Min(o.sides) < geom.MinLength || slices.Max(o.sides) > geom.MaxLength),
			"--sides takes lengths from %g to %g", geom.MinLength, geom.MaxLength),
		cli.UsageIf(o.sides != nil && a.Given("plot") && slices.Min(o.sides) == slices.Max(o.sides),
			"--plot runs from the least of --sides to the greatest, so it needs two"),
		a.Require("model"), err,
	); err != nil {
		return err
	}
	frame, drawn := extension.NewFrame(angles), false
	a.Advise(remedies)
	return o.writeTables(a, func(m *model.Model) (*output.Table, error) {
		if drawn {
			return nil, cli.Usagef("a plot is of one variable: pick it with --var")
		}
		charts, err := extension.Chart(m, frame, o.sides, a.Threads)
		if err != nil {
			return nil, err
		} else if drawn = a.Given("plot"); !drawn {
			return charts.Table(), nil
		}
		fine, err := extension.Chart(m, frame, charts.PlotSides(), a.Threads)
		if err != nil {
			return nil, err
		}
		figure := fine.Figure()
		figure.Title = strings.TrimSpace("Charts of " + filepath.Base(cli.DisplayName(o.model)) + " " + o.variable)
		if o.angles != nil {
			figure.Title += ", panels turned by " + output.JoinNumbers(o.angles...)
		}
		return charts.Table(), a.WritePlot(func() *plot.Figure { return figure })
	})
}

func newFunctions(a *cli.App) *cobra.Command {
	var o tableOptions
	cmd := &cobra.Command{
		Use:   "functions --model FILE --size A[,B,C]...",
		Short: "The auxiliary functions gamma, chi, F and K of a segment, a rectangle or a box",
		Long: `Give the auxiliary functions of a rectangle whose sides a and b run along x and y. Its ends are the two
sides of length b. Those of a segment a are points, and those of a box are the faces b by c.

Columns: a, b, c, then four mean variograms, nugget included:
  gamma   between the two ends, a apart
  chi     between an end and the whole
  F       within the whole
  K       between a corner and the whole
A model of several variables adds variable and variable2, and gives every pair.`,
		Example: "  geostat extend functions --model model.yaml --size 50 --size 50,25 --size 50,25,10",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return o.runFunctions(a) },
	}
	flags := cli.NewFlags(cmd)
	o.add(flags)
	flags.FloatLists(&o.sizes, "size", sizeUsage)
	return cmd
}

func (o *tableOptions) runFunctions(a *cli.App) error {
	angles, err1 := input.Angles(o.angles)
	boxes, err2 := sizes("size", o.sizes...)
	if err := cmp.Or(a.Require("model", "size"), err1, err2); err != nil {
		return err
	}
	a.Advise(remedies)
	return o.writeTables(a, func(m *model.Model) (*output.Table, error) {
		return extension.AuxiliaryTable(m, extension.NewFrame(angles), boxes)
	})
}

func newEquivalent(a *cli.App) *cobra.Command {
	var o tableOptions
	cmd := &cobra.Command{
		Use:   "equivalent (--size A[,B,C]... | --outline FILE)",
		Short: "The linear equivalent of a support under De Wijs's model",
		Long: `Give the length of the segment that has the same variance as a support, under De Wijs's model.
The variance of a support of equivalent l in a field of equivalent L is 3 alpha ln(L / l).

Columns: a, b, c, linear_equivalent, then Matheron's two approximations, each with its relative error:
  sum_of_sides, sum_error    a + b + c/2, where c is the shortest side; not for an outline
  root_formula, root_error   the root of the squared sides plus twice the area, with a third term for a box`,
		Example: "  geostat extend equivalent --size 1,1 --size 1,1,1 --size 50,20,3",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return o.runEquivalent(a) },
	}
	flags := cli.NewFlags(cmd)
	flags.FloatLists(&o.sizes, "size", sizeUsage)
	flags.Path(&o.outline, "outline", "a polygon's `FILE`, for a last row")
	for _, name := range flags.Defined(func() { o.layout.AddLayout(flags) }) {
		flags.OwnSectionOnly(name)
		flags.Lookup(name).Hidden = !slices.Contains(input.OutlineFlags, name)
	}
	return cmd
}

func (o *tableOptions) runEquivalent(a *cli.App) error {
	boxes, err := sizes("size", o.sizes...)
	nothing := o.sizes == nil && o.outline == ""
	if err := cmp.Or(err, cli.UsageIf(nothing, "extend equivalent needs --size or --outline"),
		a.RefuseIf(o.outline == "", "without --outline", input.OutlineFlags...),
		a.Refuse("to an outline; name its sheet as FILE.xlsx:SHEET", "sheet", "header-line")); err != nil {
		return err
	}
	var shapes []extension.Shape
	for _, size := range boxes {
		shapes = append(shapes, extension.NewFrame(geom.Angles{}).Box(geom.Vec{}, size))
	}
	if o.outline != "" {
		polygon, err := input.ReadOutline(a, o.outline, &o.layout)
		if err != nil {
			return err
		}
		shapes = append(shapes, extension.Outline(polygon))
	}
	t, err := extension.EquivalentTable(shapes)
	if err != nil {
		return err
	}
	return a.WriteTable(t)
}
