package legacy

import (
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/fit"
	"geostat/internal/plot"
)

type fitOptions struct {
	input.TableFlags
	support                    fitSupportFlags
	variables, structures, fix []string
	plot                       string
	isotropic, separateAngles  bool
	maxRange                   float64
}

func NewFitCommand(a *cli.App) *cobra.Command {
	var o fitOptions
	cmd := &cobra.Command{
		Use:   "fit VARIOGRAM_FILE",
		Short: "Fit a model to experimental variograms",
		Long: `Fit a model to the output of variogram, and write the model file.

It minimises the sum of pairs / distance² × (gamma - model)², and needs no starting values.
Variograms in several directions give ranges and angles; it says what the directions cannot
determine, and what it assumed instead. Without --structures it chooses them.
Several variables give a linear model of coregionalisation, which is always valid.
The table of variogram --fan brings its own weights, and the true separations of its pairs.

--support fits the model of points whose averages over that box have the variogram given, so
0,0,10 suits vertical cores of length 10. The types dewijs and bessel-k0 need it. The nugget
stays that of the samples.

--fix holds a parameter at a value, as KEY=VALUE or STRUCTURE.KEY=VALUE, where STRUCTURE is
a type or a number from 1 that does not count the nugget:
  nugget=0.1   total-sill=1   2.sill=0.4   matern.smoothness=1.5   1.range=500,350,120
  azimuth=60   dip=-10   rake=0   angles=60,-10,0   2.range=free,free,inf

The model file is YAML, and ends with a fit: block of diagnostics. A terminal also gets a
table of the fit. With --format, or -o FILE.csv or FILE.json, the result is instead the
points beside the model, in the columns variable, azimuth, dip, distance, pairs, gamma and
model, and variable2 if there are several. With both --format and -o FILE.yaml, the model
goes to the file and the points to standard output.`,
		Example: `  geostat fit variogram.csv
  geostat fit variogram.csv --structures nugget,spherical,spherical --fix nugget=0.01 -o nested.yaml
  geostat variogram ore.csv --var CU,NI --fan | geostat fit - --plot fit.png`,
		Args: cli.OneFile("variogram file"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Strings(&o.structures, "structures", "the `TYPES` to fit, as in nugget,spherical,exponential (default: chosen)")
	flags.Repeated(&o.fix, "fix", "hold a parameter, as `[STRUCTURE.]KEY=VALUE`; repeat the flag for more")
	flags.Strings(&o.variables, "var", "the `VARIABLES` to fit (default: all that the file has)")
	flags.Bool(&o.isotropic, "isotropic", "fit one range a structure, whatever the directions")
	flags.Bool(&o.separateAngles, "separate-angles", "give each structure its own angles")
	flags.Float(&o.maxRange, "max-range", math.NaN(), "the longest `RANGE` allowed (default: 3 times the longest lag)")
	flags.Plot(&o.plot)
	o.support.add(flags)
	o.AddLayout(cli.NewFlags(cmd))
	return cmd
}

func (o *fitOptions) run(a *cli.App, path string) error {
	options, err := o.engineOptions(a)
	if err != nil {
		return err
	}
	t, err := input.ReadTable(a, path, &o.TableFlags)
	if err != nil {
		return err
	}
	v, err := readExperimental(a, t, o.variables)
	if err != nil {
		return err
	}
	if err := o.support.apply(a, v); err != nil {
		return err
	}
	options.ThreeD, options.Variables = v.threeD, v.variables
	result, err := fit.Fit(v.points, options)
	if errors.As(err, new(fit.OptionError)) {
		return cli.Usagef("%w", err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	for _, note := range result.Notes {
		a.Notef("%s", note)
	}
	for _, assumption := range result.Assumed {
		a.Warnf("%s", assumption)
	}
	for _, warning := range result.Warnings {
		a.Warnf("%s", warning)
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return fitFigure(v, result) }); err != nil {
			return err
		}
	}
	return writeFit(a, v, options.Holds, result)
}

func (o *fitOptions) engineOptions(a *cli.App) (fit.Options, error) {
	options := fit.Options{Structures: o.structures, Isotropic: o.isotropic, SeparateAngles: o.separateAngles, Threads: a.Threads}
	if a.Given("max-range") {
		if options.MaxRange = o.maxRange; o.maxRange < fit.MinValue || o.maxRange > fit.MaxValue {
			return options, cli.Usagef("--max-range must be a length above 0 and at most %g", fit.MaxValue)
		}
	}
	for _, text := range o.fix {
		if text == "" {
			continue // takes back a setting
		}
		holds, err := fit.ParseHolds(text)
		if err != nil {
			return options, cli.Usagef("--fix: %w", err)
		}
		options.Holds = append(options.Holds, holds...)
	}
	if o.isotropic {
		return options, a.Refuse("with --isotropic", "separate-angles")
	}
	return options, nil
}
