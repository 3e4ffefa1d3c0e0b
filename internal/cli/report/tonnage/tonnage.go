// Package tonnage is the command report tonnage.
package tonnage

import (
	"cmp"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	shared "geostat/internal/cli/report"
	"geostat/internal/report"
)

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o shared.Flags
	o.Cutoffs = []float64{0}
	cmd := &cobra.Command{
		Use:   "tonnage BLOCKS --var V --density D",
		Short: "Grade-tonnage table: tonnes, grade and metal above cut-off grades",
		Long: `Sum the blocks whose grade is at or above each cut-off. A block's volume is dx dy dz, times
its fraction if the file has that column. Blocks with no estimate are left out and counted.

Columns, after that of --by:
  cutoff  the lowest grade that counts
  volume  in m³, whatever --length-unit is
  tonnes  volume times density
  grade   the mean, weighted by tonnes; empty when there are none
  metal   in tonnes for percent and ppm, in troy ounces for g/t, else tonnes times grade

If the file has no column V but has V_1, V_2 and so on, as simulate writes them, each of these
realisations is summed on its own. The columns above are then means, and these follow:
  tonnes_p10, tonnes_p50, tonnes_p90, and the same for grade and metal
                      P10 is the LOW value: one realisation in ten falls below it
  realizations_above  how many have tonnes at this cut-off; the others have no grade, and
                      count as 0 in tonnes and metal`,
		Example: `  geostat report tonnage blocks.csv --var CU --cutoffs 0,0.6,1 --density 3 --grade-unit percent
  geostat report tonnage blocks.csv --var CU --cutoffs 0.6 --density 3 --grade-unit percent --by class
  geostat report tonnage blocks.csv --var CU --density 3 --grade-unit percent --plot tonnage.svg`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return run(a, &o, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.Variable, "var", "the `COLUMN` of the grade, or V for the realisations V_1, V_2, ...")
	o.AddTonnes(flags, "0")
	flags.String(&o.By, "by", "give a table for each value of `COLUMN`, such as a class, a domain or z")
	flags.Plot()
	o.AddBlocks(flags)
	return cmd
}

func run(a *cli.App, o *shared.Flags, path string) error {
	noCutoffs := cli.UsageIf(len(o.Cutoffs) == 0, "--cutoffs needs one grade at least")
	if err := cmp.Or(a.Require("var", "density"), noCutoffs, o.Check(a)); err != nil {
		return err
	}
	blocks, err := input.ReadBlocks(a, path, &o.BlockFlags)
	if err != nil {
		return err
	}
	return a.Finish(report.Tonnage(blocks, report.TonnageOptions{
		CurveOptions: o.CurveOptions, Variable: o.Variable, By: o.By, Mass: o.Mass, Plot: a.Given("plot"),
	}))
}
