// Package kna is the command that compares block sizes, searches and discretisations.
package kna

import (
	"cmp"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/kriging"
	"geostat/internal/estimate"
	"geostat/internal/estimate/kna"
	"geostat/internal/geom"
)

const (
	maxAlternatives = 200
	maxBlocks       = 100_000
	maxPlotted      = 40 // groups in a figure, each of which takes a row of panels
)

var remedies = cli.Remedies{
	kna.FarBlocks:   "--near takes another distance, or all",
	kna.Subsample:   "--max-blocks sets how many in each domain",
	kna.NoHoles:     "name them with --hole, or give --near",
	kna.FewInCommon: "see estimated_percent and the own_ columns, or leave out the narrowest search",
}

type options struct {
	kriging                  kriging.Flags
	targets                  kriging.TargetFlags
	job                      kna.Options
	size, max, radius, cells alternatives
	discretize, near, save   string
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := &options{max: alternatives{list: true}}
	cmd := &cobra.Command{
		Use:   "kna FILE --var V --model FILE --size DX,DY,DZ... [--max N,N...] [--radius R]...",
		Short: "Kriging neighbourhood analysis: compare block sizes, searches and discretisations",
		Long: `Krige as krige does, with every combination of the alternatives: repeat --size, --radius or
--discretize, and list --max. Only blocks near the drilling count, and a fixed subsample of them
if they are many. Searches are compared on the blocks that all of them estimate.

A row for each combination. Columns, after variable and domain:
  size, max, radius, discretize   the alternative
  blocks, estimated_percent       how many were kriged, and the share that has an estimate
  compared                        how many have one from every search; the next columns are of these
  slope, slope_p10                the slope of regression: its mean, and its tenth percentile
  efficiency, negative_weights    the mean kriging efficiency and sum of negative weights
  samples, holes                  the mean numbers that were used
  variance, block_variance        the mean kriging variance, and the variance of a block
  own_slope, own_efficiency, own_negative_weights
                                  the means over all the blocks that this row estimates
Means and shares weigh each block by its volume and fraction.`,
		Example: `  geostat kna ore.csv --var CU --model model.yaml --solid lens.stl --size 10 --size 20,20,10 \
      --max 8,16,24,32,48 --radius 90,70,20 --search-angles 30,0,30 --plot kna.svg`,
		Args: cli.OneFile("file of samples"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.kriging.AddModel(flags)
	flags.Plot()
	o.targets.Add(flags)
	blocks := flags.Group(kriging.TargetGroup)
	blocks.String(&o.discretize, "discretize", "block discretisation: `NX,NY,NZ` points, or exact (default 4,4,4)")
	flags.Alias("discretise", "discretize")
	blocks.String(&o.near, "near",
		"take the blocks whose centres are within this `DISTANCE` of a sample, or all (default: the holes' spacing)")
	blocks.Int(&o.job.MaxBlocks, "max-blocks", kna.DefaultBlocks, "krige at most `N` blocks of a size in each domain")
	blocks.Path(&o.save, "save-blocks", "write the blocks that were kriged to a CSV `FILE`, for krige --targets")
	o.kriging.Search.Add(flags)
	o.kriging.AddVariants(flags)
	o.kriging.Samples.Add(flags)

	const repeat = "%s; repeat it for alternatives"
	o.size.takeOver(flags, "size", repeat)
	o.radius.takeOver(flags, "radius", repeat)
	o.cells.takeOver(flags, "discretize", repeat)
	o.max.takeOver(flags, "max", "%s; list alternatives, as 8,16,32")
	for _, name := range []string{"shard", "drop-empty", "parent"} { // they shape rows of blocks, and kna writes none
		flags.Lookup(name).Hidden = true
	}
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(remedies)
	count := o.size.count() * o.max.count() * o.radius.count() * o.cells.count()
	if err := cmp.Or(
		o.parseNear(),
		cli.UsageIf(count > maxAlternatives,
			"the alternatives make %d combinations, and kna takes %d; vary fewer at once", count, maxAlternatives),
		cli.UsageIf(o.job.MaxBlocks < 1 || o.job.MaxBlocks > maxBlocks, "--max-blocks must be from 1 to %d", maxBlocks),
		a.RefuseIf(o.size.count() > 1, "with several sizes, each of which has a grid of its own", "targets"),
		a.Refuse("to kna", "shard"),
		a.Refuse("to kna; give the parents' sides as --size", "parent"),
	); err != nil {
		return err
	}
	data, _, base, err := o.kriging.Read(a, path)
	if err == nil {
		err = o.readKrigings(a, data, base)
	}
	if err == nil {
		err = o.readTargets(a, data)
	}
	if err != nil {
		return err
	}
	if count == 1 {
		a.Notef("there is one alternative; to compare several, repeat --size, --radius or --discretize, or list --max")
	}
	bar := a.Progress("kriging the alternatives", count)
	o.job.Progress = func() { bar.Add(1) }
	result, log, err := kna.Run(data, o.job)
	bar.Done()
	if err == nil && o.save != "" {
		err = a.WriteCSV(o.save, result.Blocks())
	}
	if err == nil && a.Given("plot") && len(result.Groups) > maxPlotted {
		err = cli.Usagef("--plot draws up to %d pairs of a variable and a domain, and there are %d; "+
			"choose some with --var", maxPlotted, len(result.Groups))
	}
	return a.Finish(result, log, err)
}

func (o *options) parseNear() (err error) {
	if strings.EqualFold(o.near, "all") {
		o.job.Near = math.Inf(1)
	} else if o.near != "" {
		o.job.Near, err = cli.ParseNumber(o.near)
		return cli.UsageIf(err != nil || o.job.Near < geom.MinLength || o.job.Near > geom.MaxLength,
			"--near takes a positive distance, or all; got %q", o.near)
	}
	return nil
}

// readKrigings makes the options of every combination of a radius, a most samples and a discretisation.
func (o *options) readKrigings(a *cli.App, data estimate.Data, base estimate.Options) (err error) {
	for i := range o.radius.count() * o.max.count() * o.cells.count() {
		o.cells.choose(i % o.cells.count())
		o.max.choose(i / o.cells.count() % o.max.count())
		o.radius.choose(i / o.cells.count() / o.max.count())
		k := estimate.KrigingOptions{Exact: strings.EqualFold(o.discretize, "exact")}
		switch k.Options, err = o.kriging.WithSearch(a, data, base); {
		case err != nil || k.Exact || o.discretize == "":
		case k.Logarithmic():
			err = a.Refuse("to a logarithmic model, under which points have no variance; use exact", "discretize")
		default:
			k.Cells, err = cli.ParseCells(o.discretize, data.Dim)
		}
		if err != nil {
			return err
		}
		o.job.Krigings = append(o.job.Krigings, k)
	}
	return nil
}

// readTargets lays out the blocks of each size.
func (o *options) readTargets(a *cli.App, data estimate.Data) error {
	o.size.choose(0)
	first, err := o.targets.Read(a, &o.kriging, data)
	o.job.Targets = []estimate.Targets{first}
	for i := 1; i < o.size.count() && err == nil; i++ {
		var next estimate.Targets
		o.size.choose(i)
		next, err = o.targets.WithSize(a, data, first)
		o.job.Targets = append(o.job.Targets, next)
	}
	return err
}
