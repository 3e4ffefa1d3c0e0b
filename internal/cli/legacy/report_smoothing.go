package legacy

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/model"
	"geostat/internal/plot"
)

type smoothingOptions struct {
	curveFlags
	samples          checkSampleFlags
	model            string
	unit             []float64
	rotation, ratio  float64
	rescale, summary bool
}

func NewSmoothingCommand(a *cli.App) *cobra.Command {
	var o smoothingOptions
	cmd := &cobra.Command{
		Use:   "smoothing BLOCKS --var V --model FILE [--samples FILE]",
		Short: "Set the grade-tonnage curve beside the one that true blocks would give",
		Long: `Predict the grade-tonnage curve of true blocks from the declustered samples and the
variogram, by the discrete Gaussian model, and set the estimate's curve beside it. Kriged
grades vary less than true ones, which puts more tonnes above a low cut-off, at a lower grade.

Each sample weighs as much as the blocks to which it is the nearest, or with --decluster,
by cells. Without --samples, the column V_nearest of krige --checks stands for them.

Columns:
  cutoff                            the lowest grade that counts
  share, grade                      the estimate's share of all tonnes above it, and their grade
  predicted_share, predicted_grade  the same for true blocks
  tonnes_diff_percent, grade_diff_percent, metal_diff_percent
                                    how far the estimate is above the prediction
  tonnes, metal, predicted_tonnes, predicted_metal
                                    with --density, in the units of report tonnage

With --summary, one row:
  mean, variance                    of the estimates
  sample_mean, sample_variance      of the declustered samples
  gamma_block, gamma_deposit        the mean variograms within a block and within them all
  variance_ratio                    1 - gamma_block / gamma_deposit
  predicted_variance                that ratio times sample_variance
  support_coefficient               the r of the discrete Gaussian model
  variance_kept                     variance / predicted_variance: below 1 is smoothed`,
		Example: `  geostat report smoothing blocks.csv --var CU --samples ore.csv --model model.yaml --plot smoothing.svg
  geostat report smoothing blocks.csv --var CU --samples ore.csv --model model.yaml --smu 10,10,5 --summary`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Path(&o.model, "model", "the `FILE` of the variogram model of the samples")
	flags.Floats(&o.unit, "smu", "predict for a selective mining unit of these `SIDES` (default: the blocks' own)")
	flags.Float(&o.ratio, "variance-ratio", math.NaN(), "the blocks' variance as a `SHARE` of the samples', in place of --model")
	flags.Bool(&o.rescale, "rescale", "scale the samples to the estimate's mean, so that only the spreads differ")
	flags.Bool(&o.summary, "summary", "give one row of means and variances")
	blockRotationVar(cmd, &o.rotation)
	o.samples.add(cmd)
	o.add(cmd, "about ten round ones")
	return cmd
}

func (o *smoothingOptions) checkRatio(a *cli.App) error {
	if !a.Given("variance-ratio") {
		return a.Require("model")
	}
	if o.ratio <= 0 || o.ratio > 1 {
		return cli.Usagef("--variance-ratio must be above 0 and at most 1")
	}
	return a.Refuse("with --variance-ratio", "model", "smu")
}

func (o *smoothingOptions) run(a *cli.App, path string) error {
	if err := cmp.Or(o.check(a), o.samples.check(a), o.checkRatio(a)); err != nil {
		return err
	}
	blocks, samples, err := readBlocksAndSamples(a, path, o.variable, &o.blocks, o.mass, o.rotation, &o.samples)
	if err != nil {
		return err
	}
	var variogram *model.Model
	if o.model != "" {
		if variogram, err = input.ReadModel(a, o.model, cmp.Or(o.samples.variable, o.variable)); err != nil {
			return err
		}
	}
	study, err := newSmoothingStudy(a, blocks, samples, variogram, o)
	if err != nil {
		return err
	}
	a.Notef("%s", study.statement())
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return study.figure() }); err != nil {
			return err
		}
	}
	if o.summary {
		return a.WriteTable(study.summaryTable())
	}
	return a.WriteTable(study.table())
}
