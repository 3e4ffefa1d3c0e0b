package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/fit"
)

func init() { register("", newFitCommand) }

type fitOptions struct {
	tableFlags
	support                    fitSupportFlags
	variables, structures, fix []string
	plot                       string
	isotropic, separateAngles  bool
	maxRange                   float64
}

func newFitCommand(a *app) *cobra.Command {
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
		Args: oneFile("variogram file"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&o.structures, "structures", nil, "the `TYPES` to fit, as in nugget,spherical,exponential (default: chosen)")
	flags.StringArrayVar(&o.fix, "fix", nil, "hold a parameter, as `[STRUCTURE.]KEY=VALUE`; repeat the flag for more")
	flags.StringSliceVar(&o.variables, "var", nil, "the `VARIABLES` to fit (default: all that the file has)")
	flags.BoolVar(&o.isotropic, "isotropic", false, "fit one range a structure, whatever the directions")
	flags.BoolVar(&o.separateAngles, "separate-angles", false, "give each structure its own angles")
	floatVar(flags, &o.maxRange, "max-range", math.NaN(), "the longest `RANGE` allowed (default: 3 times the longest lag)")
	plotVar(flags, &o.plot)
	o.support.add(flags)
	o.addLayout(cmd)
	return cmd
}

func (o *fitOptions) run(a *app, path string) error {
	options, err := o.engineOptions(a)
	if err != nil {
		return err
	}
	t, err := a.readTable(path, &o.tableFlags)
	if err != nil {
		return err
	}
	v, err := a.readExperimental(t, o.variables)
	if err != nil {
		return err
	}
	if err := o.support.apply(a, v); err != nil {
		return err
	}
	options.ThreeD, options.Variables = v.threeD, v.variables
	result, err := fit.Fit(v.points, options)
	if errors.As(err, new(fit.OptionError)) {
		return usagef("%w", err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	a.noteAll(result.Notes)
	for _, assumption := range result.Assumed {
		a.warnf("%s", assumption)
	}
	for _, warning := range result.Warnings {
		a.warnf("%s", warning)
	}
	if o.plot != "" {
		if err := a.writePlot(o.plot, fitFigure(v, result)); err != nil {
			return err
		}
	}
	return a.writeFit(v, options.Holds, result)
}

func (o *fitOptions) engineOptions(a *app) (fit.Options, error) {
	options := fit.Options{Structures: o.structures, Isotropic: o.isotropic, SeparateAngles: o.separateAngles, Threads: a.threads}
	if a.given("max-range") {
		if options.MaxRange = o.maxRange; o.maxRange < fit.MinValue || o.maxRange > fit.MaxValue {
			return options, usagef("--max-range must be a length above 0 and at most %g", fit.MaxValue)
		}
	}
	for _, text := range o.fix {
		if text == "" {
			continue // takes back a setting
		}
		holds, err := fit.ParseHolds(text)
		if err != nil {
			return options, usagef("--fix: %w", err)
		}
		options.Holds = append(options.Holds, holds...)
	}
	if o.isotropic {
		return options, a.refuse("with --isotropic", "separate-angles")
	}
	return options, nil
}
