package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/spacing/pattern"
)

type meshVeinOptions struct {
	meshOptions
	variable string
	angles   []float64
	vein     pattern.Vein
}

func NewMeshVeinCommand(a *cli.App) *cobra.Command {
	var o meshVeinOptions
	cmd := &cobra.Command{
		Use:   "vein --model FILE --drives LENGTHS --drive-spacing H [--raises LENGTHS --raise-spacing H]",
		Short: "Say how well drives and raises know a vein, and how to weight them",
		Long: `Give the variance of the mean of a vein that is known from drives, raises or both, sampled throughout
or by channels. The drives run along x and the raises along y, unless --angles turns them. Each set is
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
		Example: `  geostat mesh-variance vein --model model.yaml --angles 120,-30 --drives 180,200,220,200 --drive-spacing 30 \
      --raises 120,120,120,120 --raise-spacing 50 --channel-spacing 5 --mean 0.9`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return o.run(a) },
	}
	flags, none := cli.NewFlags(cmd), math.NaN()
	flags.Path(&o.model, "model", "the model `FILE`")
	flags.String(&o.variable, "var", "take this `VARIABLE` of a model of several")
	flags.Floats(&o.vein.Drives.Lengths, "drives", "the `LENGTHS` of the drives, level by level")
	flags.Float(&o.vein.Drives.Spacing, "drive-spacing", none, "the `DISTANCE` between levels, in the plane of the vein")
	flags.Floats(&o.vein.Raises.Lengths, "raises", "the `LENGTHS` of the raises, in their order along strike")
	flags.Float(&o.vein.Raises.Spacing, "raise-spacing", none, "the `DISTANCE` between raises")
	flags.Float(&o.vein.Channels, "channel-spacing", none, "the `DISTANCE` between channel samples (default: the workings are known throughout)")
	flags.Float(&o.vein.Thickness, "thickness", none, "the vein's thickness, a `LENGTH` that each channel crosses (default: channels are points)")
	flags.Floats(&o.angles, "angles", "the direction of the raises, `AZIMUTH[,DIP,RAKE]`: the vein's dip direction and dip")
	flags.Float(&o.mean, "mean", none, "the mean `GRADE`: adds the relative error")
	flags.Confidence(&o.confidence)
	return cmd
}

func (o *meshVeinOptions) check(a *cli.App) error {
	if !a.Given("drives") && !a.Given("raises") {
		return cli.Usagef("a vein needs --drives, --raises or both")
	}
	_, err := extendFrame(o.angles)
	err = cmp.Or(err, a.Require("model"), o.checkStudy(a))
	positive := func(flag string, values ...float64) {
		for _, x := range values {
			_, fault := cli.Lengths(flag, []float64{x}, 1)
			err = cmp.Or(err, fault)
		}
	}
	positive("channel-spacing", o.vein.Channels)
	positive("thickness", o.vein.Thickness)
	for i, w := range []pattern.Workings{o.vein.Drives, o.vein.Raises} {
		kind := [...]string{"drive", "raise"}[i]
		if w.Lengths == nil {
			err = cmp.Or(err, a.Refuse("without --"+kind+"s", kind+"-spacing"))
			continue
		}
		err = cmp.Or(err, a.Require(kind+"-spacing"))
		positive(kind+"s", w.Lengths...)
		positive(kind+"-spacing", w.Spacing)
		if len(w.Lengths) > pattern.MaxWorkings || slices.Max(w.Lengths)/o.vein.Channels > pattern.MaxChannels {
			err = cmp.Or(err, cli.Usagef("the limits are %d %ss, and %d channels in each", pattern.MaxWorkings, kind, pattern.MaxChannels))
		}
	}
	return err
}

func (o *meshVeinOptions) run(a *cli.App) error {
	if err := o.check(a); err != nil {
		return err
	}
	m, err := input.ReadModel(a, o.model, o.variable)
	if err != nil {
		return err
	}
	v := o.vein
	copy(v.Angles[:], o.angles)
	for _, optional := range []*float64{&v.Channels, &v.Thickness, &v.Drives.Spacing, &v.Raises.Spacing} {
		if math.IsNaN(*optional) {
			*optional = 0
		}
	}
	r, err := pattern.New(m).Vein(v, a.Threads)
	if err != nil {
		return fmt.Errorf("%s: %w", cli.DisplayName(o.model), err)
	}
	area := cmp.Or(v.Drives.Area(), v.Raises.Area())
	if raised := v.Raises.Area(); raised > 0 && math.Abs(raised/area-1) > 0.1 {
		a.Warnf("the raises' zones of influence cover %.6g and the vein %.6g; the approximation takes them to be the same", raised, area)
	}
	if m.Nugget > 0 && (v.Thickness > 0 || v.Channels == 0) {
		a.Warnf("the nugget belongs to points, and counts only with --channel-spacing and no --thickness")
	}
	var f output.Row
	variance := max(r.Variance, 0)
	f.Number("area", area)
	f.Number("variance", variance)
	f.Number("approximation", r.Approximation)
	f.Number("slice_term", r.Slice)
	f.Number("line_term", r.Line)
	f.Number("drive_weight", r.DriveWeight)
	f.Number("raise_weight", 1-r.DriveWeight)
	f.Number("approximate_drive_weight", r.ApproximateWeight)
	f.Number("drive_variance", r.Alone[0])
	f.Number("raise_variance", r.Alone[1])
	f.Number("standard_error", math.Sqrt(variance))
	if a.Given("mean") {
		f.Number("relative_error", o.relativeError(variance, o.mean))
	}
	t := output.NewTable()
	f.AddTo(t)
	return a.WriteTable(t)
}
