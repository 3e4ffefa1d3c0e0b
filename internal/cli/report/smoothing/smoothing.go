// Package smoothing is the command report smoothing.
package smoothing

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	shared "geostat/internal/cli/report"
	"geostat/internal/report"
)

type options struct {
	shared.Flags
	job   report.SmoothingOptions
	model string
	smu   []float64
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := options{Flags: shared.Flags{Several: true}}
	cmd := &cobra.Command{
		Use:   "smoothing BLOCKS --var V[,V...] --model FILE [--domain COL] [--samples FILE]",
		Short: "Change of support: compare the grade-tonnage curve with that of true blocks",
		Long: `Predict the grade-tonnage curve of true blocks from the declustered samples and the
variogram, by the discrete Gaussian model, and set the estimate's curve beside it. Kriged
grades vary less than true ones, which puts more tonnes above a low cut-off, at a lower grade.

Each sample weighs as much as the rock to which it is the nearest, or with --decluster,
by cells. Without --samples, the column V_nearest of krige --checks is used. Of several
variables, --cutoffs are for the first, and the others take round ones.

Columns, after that of --domain and, for several variables, one named variable:
  cutoff                            the lowest grade that counts
  share, grade                      the estimate's share of all tonnes above it, and their grade
  predicted_share, predicted_grade  the same for true blocks
  tonnes_diff_percent, grade_diff_percent, metal_diff_percent
                                    how far the estimate is above the prediction
  tonnes, metal, predicted_tonnes, predicted_metal
                                    with --density, in the units of report tonnage

With --summary, one row for each domain and variable:
  mean, variance                    of the estimates
  sample_mean, sample_variance      of the declustered samples
  gamma_block, gamma_deposit        the mean variograms within a block and within them all
  variance_ratio                    1 - gamma_block / gamma_deposit
  predicted_variance                that ratio times sample_variance
  support_coefficient               the r of the discrete Gaussian model
  variance_kept                     variance / predicted_variance: below 1 is smoothed`,
		Example: `  geostat report smoothing blocks.csv --var CU --samples ore.csv --model model.yaml --plot smu.svg
  geostat report smoothing blocks.csv --var CU --samples ore.csv --model model.yaml --smu 10,10,5 --summary`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.AddVariable(flags)
	o.AddDomain(flags, "check each value of this `COLUMN` on its own, with its own samples and model")
	flags.Path(&o.model, "model", "the `FILE` of the variogram model of the samples")
	flags.Bool(new(bool), "summary", "give one row of means and variances")
	flags.Plot()
	support := flags.Group("Change of support")
	support.Floats(&o.smu, "smu", "predict for a selective mining unit of these `SIDES` (default: the blocks' own)")
	support.Float(&o.job.VarianceRatio, "variance-ratio", math.NaN(),
		"the blocks' variance as a `SHARE` of the samples', in place of --model")
	support.Bool(&o.job.Rescale, "rescale", "scale the samples to the estimate's mean, so that only the spreads differ")
	o.AddTonnes(flags.Group("Grade and tonnage"), "about ten round ones")
	o.AddSamples(flags)
	o.AddBlocks(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	ratio, support := o.job.VarianceRatio, a.Require("model")
	if a.Given("variance-ratio") {
		support = cmp.Or(cli.UsageIf(ratio <= 0 || ratio > 1, "--variance-ratio must be above 0 and at most 1"),
			a.Refuse("with --variance-ratio", "model", "smu"))
	}
	if err := cmp.Or(o.CheckCurves(a), support); err != nil {
		return err
	}
	var checks []string
	if o.SamplePath == "" {
		checks = []string{report.Nearest}
	}
	parts, err := o.ReadParts(a, path, checks...)
	if err == nil && o.model != "" {
		err = o.AddModels(a, parts, o.model)
	}
	if err == nil && len(o.smu) > 0 {
		o.job.SMU, err = cli.Lengths("smu", o.smu, parts.List[0].Dim)
	}
	if err != nil {
		return err
	}
	o.job.CurveOptions = o.CurveOptions
	return a.Finish(report.SmoothingParts(parts, o.job))
}
