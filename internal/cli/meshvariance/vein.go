package meshvariance

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/spacing/pattern"
)

type veinOptions struct {
	model, variable string
	domain          input.ModelDomain
	angles          []float64
	job             pattern.Vein
}

func newVeinCommand(a *cli.App) *cobra.Command {
	var o veinOptions
	cmd := &cobra.Command{
		Use:   "vein --model FILE --drives LENGTHS --drive-spacing H [--raises LENGTHS --raise-spacing H]",
		Short: "Estimation variance of a vein sampled in drives and raises, and their best weights",
		Long: `Give the variance of the mean of a vein that is known from drives, raises or both, sampled throughout
or by channels. The drives run along x and the raises along y, unless --angles rotates them. Each set is
centred on the vein, which is the drives' zones of influence (with no drives, the raises').

Columns:
  area                        of the vein
  variance                    with the best weights
  approximation               slice_term + line_term, by Matheron's formulas
  slice_term, line_term       for extending the workings to the vein, and the channels to the workings
  drive_weight, raise_weight  the best weights of the two means, each of which is weighted by length
  approximate_drive_weight    Matheron's: under De Wijs, the drives' share of the squared total lengths
  drive_variance, raise_variance
                              from either set alone
  standard_error              the square root of variance
--mean adds relative_error: half the confidence interval, as a fraction of the mean.`,
		Example: `  geostat mesh-variance vein --model model.yaml --angles 120,-30 \
      --drives 180,200,220,200 --drive-spacing 30 --raises 120,120,120,120 --raise-spacing 50 \
      --channel-spacing 5 --mean 0.9`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return o.run(a) },
	}
	flags, v, none := cli.NewFlags(cmd), &o.job, math.NaN()
	flags.Path(&o.model, "model", "the model `FILE`")
	flags.String(&o.variable, "var", "take this `VARIABLE` of a model of several")
	o.domain.Add(flags)
	flags.Floats(&v.Drives.Lengths, "drives", "the `LENGTHS` of the drives, level by level")
	flags.Float(&v.Drives.Spacing, "drive-spacing", none, "the `DISTANCE` between levels, in the plane of the vein")
	flags.Floats(&v.Raises.Lengths, "raises", "the `LENGTHS` of the raises, in their order along strike")
	flags.Float(&v.Raises.Spacing, "raise-spacing", none, "the `DISTANCE` between raises")
	flags.Float(&v.Mean, "mean", none, "the mean `GRADE`: adds the relative error")
	flags.Confidence(&v.Confidence)
	flags = flags.Group("Vein and channels")
	flags.Floats(&o.angles, "angles", "the raises' direction, `AZIMUTH[,DIP,RAKE]`: the vein's dip direction and dip")
	flags.Float(&v.Channels, "channel-spacing", none,
		"the `DISTANCE` between channel samples (default: the workings are known throughout)")
	flags.Float(&v.Thickness, "thickness", none,
		"the vein's thickness, a `LENGTH` that each channel crosses (default: channels are points)")
	return cmd
}

func checkWorkings(a *cli.App, kind string, w pattern.Workings) error {
	lengths, spacing := kind+"s", kind+"-spacing"
	if !a.Given(lengths) {
		return a.Refuse("without --"+lengths, spacing)
	}
	return cmp.Or(a.Require(spacing), positive(lengths, w.Lengths...), positive(spacing, w.Spacing))
}

func (o *veinOptions) run(a *cli.App) (err error) {
	a.Advise(cli.Remedies{
		pattern.PointSamples:  "give the channels a length with --thickness",
		pattern.NuggetOnCores: "it counts only with --channel-spacing and no --thickness",
	})
	v := o.job
	v.Angles, err = input.Angles(o.angles)
	if err := cmp.Or(
		cli.UsageIf(!a.Given("drives") && !a.Given("raises"), "a vein needs --drives, --raises or both"),
		err, a.Require("model"), checkMean(a, v.Mean),
		positive("channel-spacing", v.Channels), positive("thickness", v.Thickness),
		checkWorkings(a, "drive", v.Drives), checkWorkings(a, "raise", v.Raises),
	); err != nil {
		return err
	}
	m, err := o.domain.ReadModel(a, o.model, o.variable)
	if err != nil {
		return err
	}
	v.Channels, v.Thickness, v.Threads = orZero(v.Channels), orZero(v.Thickness), a.Threads
	v.Drives.Spacing, v.Raises.Spacing = orZero(v.Drives.Spacing), orZero(v.Raises.Spacing)
	result, log, err := pattern.New(m).Vein(v)
	return a.Finish(result, log, inFile(o.model, err))
}
