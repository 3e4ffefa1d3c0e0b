package legacy

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/spacing/extension"
)

type extendOptions struct {
	extendModelFlags
	geometry      extendGeometryFlags
	means, counts []float64
	confidence    float64
	weights       string
}

func NewExtendCommand(a *cli.App) *cobra.Command {
	var o extendOptions
	cmd := &cobra.Command{
		Use:   "extend --model FILE (--sample SIZE[@CENTRE]... | --layout NAME | --samples FILE) (--panel SIZE... | --outline FILE)",
		Short: "Say how well samples give the grade of a panel: extension and dispersion variances",
		Long: `Say how well a set of samples gives the grade of a panel, from true mean variograms.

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
The file of --weights has dx, dy, dz, x, y, z, weight and kriging_weight, and the line of each sample of a file.`,
		Example: `  geostat extend --model model.yaml --layout four-corners --panel 25,25,10 --panel 50,50,10 --mean 0.9
  geostat extend --model model.yaml --sample 0@-20,0 --sample 0@15,5 --panel 40,40 --discretize 4
  geostat extend --model model.yaml --samples ore.csv --centre 512400,7145300,290 --angles 30,0,30 --panel 60,60,20 --margin 50`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return cli.Usagef("extend does not take %q: its commands are chart, equivalent and functions, a file of samples follows --samples, and lists take commas and no spaces", args[0])
			}
			return nil
		},
		RunE: func(*cobra.Command, []string) error { return o.run(a) },
	}
	flags := cli.NewFlags(cmd)
	o.add(cmd)
	o.geometry.add(cmd)
	flags.Floats(&o.means, "mean", "the mean `GRADE`, one for each variable: adds the relative errors")
	flags.Confidence(&o.confidence)
	flags.Floats(&o.counts, "discretize", "also replace the panel by the mid-points of `N[,NY,NZ]` cells a side, to see how far off that is")
	flags.Path(&o.weights, "weights", "also write each sample's weights to this CSV `FILE`")
	o.geometry.file.add(cmd)
	return cmd
}

// extendModelFlags are the flags that extend shares with its commands.
type extendModelFlags struct {
	model, variable string
	angles          []float64
}

func (f *extendModelFlags) add(cmd *cobra.Command) {
	cli.NewFlags(cmd).Path(&f.model, "model", "the model `FILE`")
	cli.NewFlags(cmd).String(&f.variable, "var", "take only this `VARIABLE` of a model of several")
	cli.NewFlags(cmd).Floats(&f.angles, "angles", "turn the boxes as an ellipsoid, `AZIMUTH[,DIP,RAKE]`: their y side follows its major axis, z its minor")
}

// readSet reads the model file, cut down to the variables of --var.
func (f *extendModelFlags) readSet(a *cli.App) (*model.Set, error) {
	set, err := input.ReadModelSet(a, f.model)
	if err != nil || f.variable == "" {
		return set, err
	}
	chosen := &model.Set{}
	var indices []int
	for name := range strings.SplitSeq(f.variable, ",") {
		i, err := input.ModelIndex(a, set, f.model, strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		if slices.Contains(indices, i) {
			return nil, cli.Usagef("--var %s takes one variable of %s twice; name each once", f.variable, cli.DisplayName(f.model))
		}
		indices, chosen.Variables = append(indices, i), append(chosen.Variables, strings.TrimSpace(name))
	}
	for _, i := range indices {
		var row []model.Model
		for _, j := range indices {
			row = append(row, set.Pairs[i][j])
		}
		chosen.Pairs = append(chosen.Pairs, row)
	}
	return chosen, nil
}

func (o *extendOptions) run(a *cli.App) error {
	if err := o.checkFlags(a); err != nil {
		return err
	}
	set, err := o.readSet(a)
	if err != nil {
		return err
	}
	if n := len(set.Pairs); o.means != nil && len(o.means) != n {
		return cli.Usagef("--mean has %s and the model %s; give a mean for each, or pick with --var",
			diag.Plural(len(o.means), "value", "values"), diag.Plural(n, "variable", "variables"))
	}
	cases, err := o.geometry.cases(a, o.angles, set.Variables)
	if err != nil {
		return err
	}
	study := &extendStudy{a: a, options: o, set: set, cases: cases}
	if err := study.compute(); err != nil {
		return err
	}
	if o.means != nil {
		a.Notef("the relative errors are at %s confidence, for a normal error", output.Percent(o.confidence))
	}
	study.noteNugget()
	if o.weights != "" {
		if err := study.writeWeights(); err != nil {
			return err
		}
	}
	t := study.table()
	if a.Format == "" && a.ToTerminal() {
		t = extendUpright(t)
	}
	return a.WriteTable(t)
}

func (o *extendOptions) checkFlags(a *cli.App) error {
	if err := a.Require("model"); err != nil {
		return err
	}
	if o.means == nil {
		if err := a.Refuse("without --mean", "confidence"); err != nil {
			return err
		}
	}
	if slices.Contains(o.means, 0) {
		return cli.Usagef("--mean cannot be 0: the errors are divided by it")
	}
	if len(o.counts) > 3 || slices.ContainsFunc(o.counts, func(n float64) bool { return n < 1 || n > extension.MaxCells || n != float64(int(n)) }) {
		return cli.Usagef("--discretize takes up to three whole numbers, from 1 to %d", extension.MaxCells)
	}
	return o.geometry.check(a)
}
