// Package simulate is the command that draws realisations of a grade.
package simulate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/cli/kriging"
	"geostat/internal/estimate"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/simulate"
)

const maxRealisations = 100_000

var remedies = cli.Remedies{
	estimate.BadMeans:           "is --mean right?",
	estimate.BadTails:           "check --tails",
	estimate.NoFit:              "merge the domain with another",
	estimate.Uncorrelated:       "assay more samples for both, or merge small domains",
	estimate.TiedVariogram:      "take the model from fit --samples, or give --auto",
	estimate.NoSill:             "fit them a bounded model, or give --gaussian",
	estimate.SimulationTooLarge: "run fewer --realizations at a time, each run with its own --seed",
	estimate.TooManyValues:      "give --check fewer",
}

var transformFlags = []string{"decluster", "sample-weight", "tails"}

type options struct {
	kriging     kriging.Flags
	targets     kriging.TargetFlags
	weights     input.WeightFlags
	job         estimate.SimulationOptions
	discretize  string
	decluster   []float64
	check       bool
	sampleFlags []string // those that need a file of samples
}

func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "simulate [FILE] --var V (--auto | --model FILE) (--size DX,DY,DZ | --targets FILE)",
		Short: "Conditional simulation of the grade, by turning bands",
		Long: `Draw equally likely realisations of the grade. They honour the samples in FILE, which go through
a normal-score transform and back; the model is then that of the normal scores, with a sill
of 1. With --gaussian, or with no FILE, there is no transform. Values are those at the centres
of the blocks, or block means with --discretize. With --domain, each domain has its own
normal scores and model, and is independent of the others. Several variables are drawn
together, and keep their correlation.

--auto needs no model. It declusters, fits, chooses the search and gives block means, and each
realisation draws its own histogram, mean and model, so that their spread holds those doubts too.

Columns: x, y, z, dx, dy, dz, then V_1 ... V_N for each variable. report tonnage reads them.
--summary gives instead V_mean, V_variance, V_p10, V_p50, V_p90; P10 is the low one.
--check gives statistic (mean, quantile, or gamma along an axis), at (the probability or the
lag), expected, and the realisations' mean, p10 and p90. Gamma is on the Gaussian scale;
grade_mean, grade_variance, tied_share and grade_gamma compare in grades.`,
		Example: `  geostat variogram ore.csv --var CU --transform normal-score --decluster 50 --fan |
      geostat fit - --fix total-sill=1 -o scores.yaml
  geostat simulate ore.csv --var CU --model scores.yaml --size 25,25,10 --solid lens.stl \
      --decluster 50 --realizations 20 --seed 1 -o realizations.csv
  geostat simulate ore.csv --var CU --auto --size 25,25,10 --solid lens.stl --realizations 20 --summary`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args) },
	}
	flags := cli.NewFlags(cmd)
	o.kriging.AddModel(flags)
	flags.Bool(&o.job.Auto, "auto",
		"fit the model, give block means, and carry the doubt of the histogram and the model")
	flags.Int(&o.job.Realisations, "realizations", 1, "the number `N` of realisations")
	flags.Alias("realisations", "realizations")
	flags.Uint64(&o.job.Seed, "seed", 1, "the `NUMBER` that decides the random draws")
	o.targets.Add(flags)
	flags.Group(kriging.TargetGroup).String(&o.discretize, "discretize",
		"give block means, by a discretisation of `NX,NY,NZ` points")
	flags.Alias("discretise", "discretize")
	field, results := flags.Group("Normal scores and the Gaussian field"), flags.Group(kriging.ResultGroup)
	field.Floats(&o.decluster, "decluster", "decluster the samples' histogram by cells of this `SIZE`")
	o.weights.Add(field)
	field.Alias("weights", "sample-weight")
	field.Floats(&o.job.Tails, "tails",
		"the `LOWEST,HIGHEST` grades that can be drawn, variable after variable (default: those of the samples)")
	field.Bool(&o.job.Gaussian, "gaussian", "take the values as Gaussian already, with mean 0 or --mean")
	field.Floats(&o.kriging.Means, "mean", "the `MEAN` of --gaussian values, one for each variable (default 0)")
	field.Int(&o.job.Bands, "bands", simulate.DefaultBands,
		fmt.Sprintf("the number `N` of bands a structure; the blocks of --auto take %d", simulate.BlockBands))
	results.Bool(&o.job.Summary, "summary", "write each target's mean, variance and quantiles instead of its values")
	results.Bool(&o.check, "check", "compare the realisations' histogram and variogram with the model's instead")
	results.Plot()
	o.sampleFlags = slices.DeleteFunc(flags.Defined(func() {
		o.kriging.AddDrift(field)
		o.kriging.Search.Add(flags)
		o.kriging.AddDomains(flags)
		o.kriging.Samples.Add(flags)
	}), func(name string) bool { return name == "var" || slices.Contains(geom.AxisNames[:], name) })
	for _, name := range []string{"domain", "model-for", "drift", "external-drift"} {
		flags.OwnSectionOnly(name)
	}
	flags.Lookup("restrict").Hidden, flags.Lookup("soft").Hidden = true, true // the job says why it refuses them
	return cmd
}

func (o *options) run(a *cli.App, args []string) error {
	conditional := len(args) > 0
	if err := cmp.Or(
		kriging.CheckGrades("tails", o.job.Tails),
		cli.UsageIf(strings.EqualFold(o.discretize, "exact"),
			"simulate averages points, and has no --discretize exact; give numbers of cells, such as 4"),
		cli.UsageIf(o.job.Realisations < 1 || o.job.Realisations > maxRealisations,
			"--realizations must be from 1 to %d", maxRealisations),
		cli.UsageIf(o.job.Bands < 1 || o.job.Bands > simulate.MaxBands,
			"--bands must be from 1 to %d", simulate.MaxBands),
		a.RefuseIf(o.job.Auto, "with --auto, which fits its own model", "model", "model-for", "gaussian"),
		a.RefuseIf(o.check, "with --check", "summary", "discretize", "shard", "drop-empty", "parent"),
		a.RefuseIf(!o.check, "without --check", "plot"),
		a.RefuseIf(!conditional, "without a FILE of samples",
			slices.Concat(o.sampleFlags, transformFlags, []string{"samples-inside", "auto"})...),
		a.RefuseIf(o.job.Gaussian, "with --gaussian", transformFlags...),
		a.RefuseIf(conditional && !o.job.Gaussian, "without --gaussian: normal scores have a mean of 0", "mean"),
	); err != nil {
		return err
	}
	data, err := o.readData(a, args)
	if err != nil {
		return err
	}
	o.targets.InBatches = !o.check
	defer o.targets.Close()
	targets, err := o.targets.Read(a, &o.kriging, data)
	if err == nil && !targets.EstimatesBlocks() {
		err = a.Refuse("to points; give --size for blocks", "discretize")
	} else if err == nil && o.discretize != "" {
		o.job.Cells, err = cli.ParseCells(o.discretize, targets.Dim())
	}
	if err != nil {
		return err
	}
	a.Advise(remedies)
	if o.job.Point = o.check; !a.Given("bands") {
		o.job.Bands = 0
	}
	simulation, log, err := estimate.NewSimulation(data, targets, o.job)
	if a.Print(log); err != nil {
		return err
	}
	if !o.check {
		return kriging.WriteRows(a, &simulation.Rows)
	}
	check, log, err := simulation.Check()
	if err == nil && len(check.Comparisons) == 0 { // there is nothing to plot
		a.Print(log)
		return a.WriteTable(check.Table())
	}
	return a.Finish(check, log, err)
}

// readData reads the model, and the samples if there are any, and completes the job's options.
func (o *options) readData(a *cli.App, args []string) (data estimate.Data, err error) {
	if len(args) == 0 {
		if err := a.Require("var", "model"); err != nil {
			return data, err
		}
		o.job.Variables = o.kriging.Samples.Columns.Variables
		o.job.Options, err = o.kriging.ReadOptions(a)
		return data, err
	}
	o.kriging.Samples.NeedWeights(&o.weights)
	var t *table.Table
	if o.job.Auto {
		data, t, o.job.Options, o.job.Fixed, err = o.kriging.ReadWithoutModel(a, args[0])
	} else {
		data, t, o.job.Options, err = o.kriging.Read(a, args[0])
	}
	if err == nil && !o.job.Gaussian {
		err = input.ReadWeights(a, t, data.Set, &o.weights)
	}
	if err == nil && len(o.decluster) > 0 {
		o.job.Decluster, err = cli.Lengths("decluster", o.decluster, data.Dim)
	}
	return data, err
}
