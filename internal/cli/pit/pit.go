// Package pit is the command that finds the ultimate pit, its shells and its reserve.
package pit

import (
	"cmp"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/pit"
	"geostat/internal/pit/precedence"
	"geostat/internal/report"
)

const fillRemedy = "give --topography and --waste-density, to fill the waste in"

var remedies = cli.Remedies{
	pit.OffGrid:          "correct it, or give the grid with --parent, --origin and --rotation",
	pit.LargeGrid:        "look for a stray block, or give a larger --parent",
	pit.BadUnit:          "check --smu, and --parent",
	pit.NoClasses:        "run classify, or name it with --class-column",
	pit.UnknownClass:     "check --classes, --proved and --probable",
	pit.UnclassifiedOre:  "give --classes Measured,Indicated,Inferred, or those that may be ore",
	pit.NoDomains:        "check --slope-for and --slope-domain",
	pit.NoRealisations:   "simulate writes those of the grades, which --net-prices turns into revenue",
	pit.MissingValue:     "calc can fill them in",
	pit.ValueByFraction:  "--fraction fraction confirms that; if the value allows for it already, divide it by that",
	pit.Holes:            fillRemedy,
	pit.ReachesSide:      fillRemedy,
	pit.BeyondTopography: "give a wider --topography, or keep the pit within it by --outline",
	pit.OreInAir:         "cut the model first, with select --partial --topography",
	pit.SteepWalls:       "more --benches follow it more closely",
	pit.BelowResource:    "lower the resource's cut-off to that grade, or add a margin to --processing-cost",
	pit.NothingPays:      "check the prices, the costs and their units",
	precedence.WideCone:  "give fewer --benches, or a larger --parent",

	report.OtherUnit:         "check --grade-unit, or convert the column",
	report.Above100Percent:   "check --grade-unit",
	blockmodel.NoGradeColumn: "check --revenue, --var and --resource-cutoff-on",
	blockmodel.NoThickness:   "a pit needs their height too: give --size DX,DY,DZ",

	blockmodel.RealisationGap: "number them from 1 without a gap",
}

// manyRows is the size of a table past which garbage is collected early: it is then a few huge arrays, which are quick
// to collect and would double the memory.
const manyRows = 2_000_000

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "pit BLOCKS --slope DEGREES (--value COLUMN | --revenue COLUMN ...)",
		Short: "The ultimate open pit, nested shells, and the reserve with its reconciliation",
		Long: `Find the pit of greatest value, exactly, by pseudoflow; of several, the smallest. A block needs those
up to --benches above it whose centres lie in its cone. It is worth its --value, or else
tonnes × (max(revenue - processing cost, 0) - mining cost).

A block that the model lacks is worth 0, so a model of the ore alone needs --topography and
--waste-density: they fill the waste in, as far out as the slopes reach.

The result is the rows, with these columns:
  pit              1 if the row is mined, or 0
  shell            with --factors: the least of them at which it is mined
  resource_pit     with --reserve: 1 if it lies in the shell of the resource
  pit_probability  with --probability: the share of the realisations whose best pit mines it

With --reserve, only Measured and Indicated blocks can be ore, in mining units, after dilution
and loss. An optimised shell is not a mine design.`,
		Example: `  geostat pit blocks.csv --var CU --net-prices 70 --grade-unit percent --density 3 \
      --mining-cost 2 --processing-cost 10 --slope 45 --topography collar.csv --waste-density 2.7 \
      --factors 0.6,0.8,1,1.2 --save-shells shells.csv --plot shells.svg --save-surface pit.obj -o pit.csv
  geostat pit blocks.csv --var CU --net-prices 70 --grade-unit percent --density 3 \
      --mining-cost 2 --processing-cost 10 --slope 0:45,180:40 --topography collar.csv --waste-density 2.7 \
      --reserve --dilution 5% --loss 3% --save-reserve reserve.csv --save-reconciliation steps.csv --summary`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	o.define(cli.NewFlags(cmd))
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	tilted := a.RefuseIf(a.Rotation().Tilted(), "with a dip or a rake, since a pit needs level benches", "rotation")
	if err := cmp.Or(tilted, o.check(a), o.parse(a)); err != nil {
		return err
	}
	blocks, err := input.ReadBlocks(a, path, &o.blocks)
	if err != nil {
		return err
	}
	a.Advise(remedies)
	if blocks.Table.Len() > manyRows {
		defer debug.SetGCPercent(debug.SetGCPercent(5))
	}
	if o.job.Limits, err = input.ReadShapes(a, &o.limits, &o.blocks.TableFlags); err != nil {
		return err
	}
	result, log, err := pit.Optimise(blocks, o.job)
	if a.Given("fraction") {
		log = slices.DeleteFunc(log, func(m diag.Message) bool { return m.Code == pit.ValueByFraction })
	}
	if a.Print(log); err != nil {
		return err
	}
	if o.job.Mass.Density.Given() && !a.Given("length-unit") {
		a.Notef("sizes are taken in m; for feet, give --length-unit ft")
	}
	if err := o.save(a, result); err != nil {
		return err
	} else if o.summary {
		return a.WriteTable(result.Summary())
	}
	return o.writeRows(a, blocks.Table, result)
}
