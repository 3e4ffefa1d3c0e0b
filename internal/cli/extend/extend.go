// Package extend holds the command extend, with chart, functions and equivalent.
package extend

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/spacing/extension"
)

var remedies = cli.Remedies{
	extension.NoVariogram:       "use it with krige --drift linear",
	extension.BadLayout:         "choose another --layout",
	extension.BadMeans:          "check --mean, or pick variables with --var",
	extension.BadDiscretisation: "change --discretize",
	extension.NoCompleteSample:  "take one at a time with --var",
	extension.NotInPlan:         "give --z none to take the samples in plan, with one row a hole",
	extension.NoSampleNear:      "check --centre and --margin",
	extension.OutsideMargin:     "change it with --margin",
	extension.FarSamples:        "a --panel is at the origin unless --centre moves it, and so is a --sample without @",
	extension.TooManySamples:    "keep those near the panel with --margin",
	extension.PanelTooLarge:     "the sides left out of --within are 0",
}

type options struct {
	modelFlags
	job                            extension.Options
	geometry                       extension.Geometry
	file                           input.SampleFlags
	samples, fileFlags             []string
	panels                         [][]float64
	within, centre, support, cells []float64
	margin                         float64
	path, outline, weights         string
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use: "extend --model FILE (--sample SIZE[@CENTRE]... | --layout NAME | --samples FILE) " +
			"(--panel SIZE... | --outline FILE)",
		Short: "Extension, kriging and dispersion variances: how well samples give the grade of a panel",
		Long: `Give the estimation variance of a panel from a set of samples, and the dispersion variance for a
change of support, from exact mean variograms.

A size is the sides of a box along x, y and z. Sides of 0, and those left out, make it a rectangle,
a segment or a point: 0,0,10 is a vertical core and 50 a drive along x. The panel is centred on the origin.

Columns, with a row for each panel (a terminal shows a few rows side by side, unless --format is given):
  dx, dy, dz, samples     the panel's sides, and the number of samples
  gamma_samples, gamma_panel, gamma_cross
                          the mean variogram among the samples, within the panel, and between the two
  extension_variance      of the error made in giving the panel the samples' plain mean
  dispersion_variance     of the first sample's support in the panel, or of the panel in --within
  extension_std           the square root of extension_variance
  kriging_variance, kriging_std
                          the same with kriging weights
  integration_error       a cautious estimate of the numerical error in extension_variance
--mean adds relative_error and kriging_relative_error: half the confidence interval, as a fraction of the mean.
--discretize adds discretized_gamma_panel, discretized_variance, discretized_kriging_variance, and
discretized_error, which is discretized_variance / extension_variance - 1.
A model of several variables adds variable and variable2; the row of a pair holds covariances, and correlation.
The file of --save-weights has dx, dy, dz, x, y, z, weight and kriging_weight, and a file's line.`,
		Example: `  geostat extend --model model.yaml --layout four-corners --panel 25,25,10 --panel 50,50,10 --mean 0.9
  geostat extend --model model.yaml --sample 0@-20,0 --sample 0@15,5 --panel 40,40 --discretize 4
  geostat extend --model model.yaml --samples ore.csv --centre 512400,7145300,290 --angles 30,0,30 \
    --panel 60,60,20 --margin 50`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return cli.Usagef("extend does not take %q: its commands are chart, equivalent and functions, "+
				"a file of samples follows --samples, and lists take commas and no spaces", args[0])
		},
		RunE: func(*cobra.Command, []string) error { return o.run(a) },
	}
	cmd.AddCommand(newChart(a), newFunctions(a), newEquivalent(a))
	flags := cli.NewFlags(cmd)
	o.add(flags)
	flags.FloatLists(&o.panels, "panel", "the panel's `SIZE`; repeat the flag for a row each")
	flags.Path(&o.outline, "outline", "a polygon's `FILE`, as the panel; it keeps its own coordinates")
	flags.Repeated(&o.samples, "sample", "a sample's `SIZE[@CENTRE]`, as 0,0,10@25,-25; repeat the flag for more")
	flags.Choice(&o.geometry.Layout, "layout", "",
		"a classic layout, fitted to each panel; drives run along its first side", extension.LayoutNames...)
	flags.Path(&o.path, "samples", "a `FILE` of samples: a real layout")

	more := flags.Group("More results")
	more.Floats(&o.job.Means, "mean", "the mean `GRADE`, one for each variable: adds the relative errors")
	more.Confidence(&o.job.Confidence)
	more.Floats(&o.within, "within", "give the dispersion variance of the panel in a box of this `SIZE`")
	more.Floats(&o.cells, "discretize", "also give the variances with a panel discretisation of `N[,NY,NZ]` points")
	flags.Alias("discretise", "discretize")
	more.Path(&o.weights, "save-weights", "also write each sample's weights to this CSV `FILE`")
	more.Alias("weights", "save-weights")

	file := flags.Group("The file of --samples")
	o.fileFlags = file.Defined(func() {
		file.Floats(&o.centre, "centre", "the panel's centre, `X[,Y,Z]`, in the file's coordinates")
		file.Float(&o.margin, "margin", math.NaN(), "keep samples within this `DISTANCE` of the panel (default: all)")
		file.Floats(&o.support, "support", "the `SIZE` of each sample, along x, y and z (default: points)")
		file.Bool(&o.file.Segments, "segments", "the samples are segments, in the columns x1,y1,z1,x2,y2,z2")
		input.AddPlaceFlags(file, &o.file.Columns, &o.file.Where)
		file.Strings(&o.file.Missing, "missing", "more `CODES` for a sample that was not assayed")
		o.file.AddLayout(file)
	})
	return cmd
}

func (o *options) check(a *cli.App) error {
	notCount := func(n float64) bool { return n < 1 || n > extension.MaxCells || n != math.Trunc(n) }
	return cmp.Or(
		a.Require("model"),
		a.RefuseIf(o.job.Means == nil, "without --mean", "confidence"),
		cli.UsageIf(len(o.cells) > 3 || slices.ContainsFunc(o.cells, notCount),
			"--discretize takes up to three whole numbers, from 1 to %d", extension.MaxCells),
		oneOf(a, "sample", "layout", "samples"),
		oneOf(a, "panel", "outline"),
		a.RefuseIf(o.outline != "", "with --outline, which keeps its own coordinates", "centre", "angles"),
		a.RefuseIf(o.path == "", "without --samples", input.NotForOutline(o.fileFlags, o.outline)...),
		cli.UsageIf(o.margin < 0, "--margin cannot be negative"),
		a.RefuseIf(o.file.Segments, "with --segments", "support", "x"),
	)
}

// oneOf fails unless just one of the flags was given.
func oneOf(a *cli.App, flags ...string) error {
	i := slices.IndexFunc(flags, a.Given)
	if i < 0 {
		return cli.Usagef("extend needs --%s", strings.Join(flags, " or --"))
	}
	return a.Refuse("with --"+flags[i], flags[i+1:]...)
}

func (o *options) run(a *cli.App) error {
	if err := o.check(a); err != nil {
		return err
	}
	a.Advise(remedies)
	set, err := o.readModels(a)
	if err != nil {
		return err
	}
	panels, err := o.readPanels(a, set.Variables)
	if err != nil {
		return err
	}
	for _, n := range o.cells {
		o.job.Cells = append(o.job.Cells, int(n))
	}
	var bar *cli.Progress
	o.job.Threads, o.job.Progress = a.Threads, func(pairs int) func(int) {
		bar.Done()
		bar = a.Progress("pairs of samples", pairs)
		return bar.Add
	}
	result, log, err := extension.Study(set, panels, o.job)
	if a.Print(log); diag.IsInvalid(err) {
		return err
	} else if err != nil {
		return fmt.Errorf("%s: %w", cli.DisplayName(o.model), err)
	}
	if err := a.WriteCSV(o.weights, result.WeightTable()); err != nil {
		return err
	}
	if a.Format == "" && a.ToTerminal() {
		return a.WriteTable(transposed(result.Table()))
	}
	return a.WriteTable(result.Table())
}

// transposed makes columns of a few long rows, to fit a screen.
func transposed(t *output.Table) *output.Table {
	const maxRows = 6
	if len(t.Rows) > maxRows {
		return t
	}
	out := output.NewTable("row")
	for i := range t.Rows {
		out.Columns = append(out.Columns, strconv.Itoa(i+1))
	}
	for k, name := range t.Columns {
		cells := []output.Cell{output.Text(name)}
		for _, row := range t.Rows {
			cells = append(cells, row[k])
		}
		out.Add(cells...)
	}
	return out
}
