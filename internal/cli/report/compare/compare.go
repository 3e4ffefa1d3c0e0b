// Package compare is the command report compare.
package compare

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
	job            report.CompareOptions
	second         string
	blockTolerance float64
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := options{Flags: shared.Flags{PairsDomains: true, Gathers: true}}
	cmd := &cobra.Command{
		Use:   "compare A B --var V [--tolerance 5%]",
		Short: "Compare two block models, and fail past a tolerance",
		Long: `Compare the tonnes, grade and metal of model B with those of model A at each cut-off. The
grids may differ. Blocks with the same centre and sides are also compared one by one; rows
that share a block pair off by their column domain.

Past --tolerance or --block-tolerance the status is 1, so that make stops, and the error
gives the figures that failed. The table still goes to standard output, but no file of -o
or --plot is written.

Columns:
  cutoff               the lowest grade that counts
  tonnes_a, tonnes_b   as in report tonnage; empty without --density, and so is the metal
  grade_a, grade_b
  metal_a, metal_b
  tonnes_diff_percent, grade_diff_percent, metal_diff_percent
                       100 (B - A) / A; empty, and past any tolerance, where only A is 0
  within_tolerance     with --tolerance: yes or no

With --summary, one row on the blocks, each counting alike:
  matched, only_a, only_b  how many are estimated in both models, or in one
  mean_a, mean_b           the grades of the matched ones
  mean_diff, rms_diff      the mean and the root mean square of B - A
  max_diff                 the difference farthest from 0
  correlation`,
		Example: `  geostat report compare blocks.csv blocks.csv --var CU --var-b CU_idw --cutoffs 0,0.4 \
      --density 3 --tolerance 5%
  geostat report compare kriged.csv blocks.csv --var CU --summary --block-tolerance 0.001`,
		Args: func(_ *cobra.Command, args []string) error {
			return cli.UsageIf(len(args) != 2, "report compare takes two block models, and got %d; "+
				"lists in flags take commas and no spaces", len(args))
		},
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args) },
	}
	flags := cli.NewFlags(cmd)
	o.AddVariable(flags)
	flags.String(&o.second, "var-b", "the `COLUMN` of the grade in B, if it is not that of --var")
	o.AddTonnes(flags, "0")
	flags.Bool(new(bool), "summary", "give one row on the blocks that match")
	flags.Plot()
	tolerances := flags.Group("Tolerances")
	tolerances.Percent(&o.job.Tolerance, "tolerance", math.NaN(),
		"fail if tonnes, grade or metal differ by more than this `SHARE` at a cut-off, as 5% or 0.05")
	tolerances.Float(&o.blockTolerance, "block-tolerance", math.NaN(),
		"fail if a block differs by more than this `GRADE`, or is in one model only")
	o.OneOfSeveral = true
	o.AddRotation(flags)
	o.AddBlocks(flags)
	return cmd
}

func (o *options) run(a *cli.App, paths []string) error {
	err := cmp.Or(o.CheckCurves(a), cli.UsageIf(o.blockTolerance < 0, "--block-tolerance must be 0 or more"))
	if err != nil {
		return err
	}
	first, err := o.ReadEstimate(a, paths[0], o.Variable)
	if err != nil {
		return err
	}
	defer first.Model.Table.Close()
	defer first.Close()
	second, err := o.ReadEstimate(a, paths[1], cmp.Or(o.second, o.Variable))
	if err != nil {
		return err
	}
	defer second.Model.Table.Close()
	defer second.Close()
	if o.job.CurveOptions = o.CurveOptions; a.Given("block-tolerance") {
		o.job.BlockTolerance = &o.blockTolerance
	}
	result, log, err := report.Compare(first, second, o.job)
	if a.Print(log); err != nil {
		return err
	}
	if err := cmp.Or(a.WritePlot(result.Figure), first.Err(), second.Err()); err != nil {
		return err
	}
	t := result.Table()
	if a.Given("summary") {
		t = result.Summary()
	}
	// A failed comparison outranks a failure to write: a reader that left early must not let make go on.
	return cmp.Or(result.Failure, a.WriteTable(t))
}
