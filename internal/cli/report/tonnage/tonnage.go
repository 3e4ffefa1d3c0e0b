// Package tonnage is the command report tonnage.
package tonnage

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	shared "geostat/internal/cli/report"
	"geostat/internal/report"
)

type options struct {
	shared.Flags
	cutoffOn            string
	factors             []float64
	totals, probability bool
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := options{Flags: shared.Flags{Several: true}}
	o.Cutoffs = []float64{0}
	cmd := &cobra.Command{
		Use:   "tonnage BLOCKS --var V[,V...] --density D",
		Short: "Grade-tonnage table: tonnes, grade and metal above cut-off grades",
		Long: `Sum the blocks whose grade is at or above each cut-off. A block's volume is dx dy dz, times
its fraction if the file has that column. Blocks with no estimate are left out and counted.

Columns, after those of --by:
  cutoff  the lowest grade that counts
  volume  in m³, whatever --length-unit is
  tonnes  volume times density
  grade   the mean, weighted by tonnes; empty when there are none
  metal   in tonnes for percent and ppm, in troy ounces for g/t, else tonnes times grade

With --var A,B the cut-off is on A, or on the column of --cutoff-on, and tonnes are followed by:
  density           tonnes over volume
  A_grade, A_metal  and the same for B
  A_metal_unit      with --grade-unit: t or oz
  B_tonnes          if some blocks lack B: the tonnes that have it, and that B_grade and
                    B_metal are of

If the file has no column V but has V_1, V_2 and so on, as simulate writes them, each of these
realisations is summed on its own. The columns above are then means, and these follow:
  tonnes_p10, tonnes_p50, tonnes_p90, and the same for grade and metal
                      P10 is the LOW value: one realisation in ten falls below it
  realizations_above  how many have tonnes at this cut-off; the others have no grade, and
                      count as 0 in tonnes and metal

With --probability the result is the blocks, with these in place of their realisations:
  V_above_C                    the share of the realisations that reach cut-off C: the
                               probability that the block is ore
  V_mean, V_p10, V_p50, V_p90  of the block's grade, for each variable`,
		Example: `  geostat report tonnage blocks.csv --var CU --cutoffs 0,0.6,1 --density 3 --grade-unit percent
  geostat report tonnage blocks.csv --var CU --cutoffs 0.6 --density 3 --grade-unit percent --by class
  geostat krige ore.csv --var CU,NI --model model.yaml --domain ROCK --solid lens.stl --size 25,25,10 |
      geostat report tonnage - --var CU,NI --cutoffs 0.6 --density 3 --grade-unit percent --by ROCK --totals
  geostat report tonnage blocks.csv --var CU --density 3 --grade-unit percent --plot tonnage.svg`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.Variable, "var", "the `COLUMNS` of the grades, or V for the realisations V_1, V_2, ...")
	flags.String(&o.cutoffOn, "cutoff-on",
		"the `COLUMN` that the cut-off is on, such as an equivalent grade (default: the first of --var)")
	flags.Floats(&o.factors, "equivalent",
		"put the cut-off on the sum of the grades of --var times these `FACTORS`, in each realisation")
	o.AddTonnes(flags, "0")
	flags.String(&o.By, "by", "give a table for each value of these `COLUMNS`, such as a class, a domain or z")
	flags.Bool(&o.totals, "totals", "add the rows of totals and subtotals over the columns of --by")
	flags.Bool(&o.probability, "probability",
		"give each block's probability of reaching the cut-offs, from realisations")
	flags.Plot()
	o.AddRotation(flags)
	o.AddBlocks(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	noCutoffs := cli.UsageIf(len(o.Cutoffs) == 0, "--cutoffs needs one grade at least")
	noGroups := a.RefuseIf(o.By == "", "without --by", "totals")
	required := a.Require("var", "density")
	if o.probability {
		required = cmp.Or(a.Require("var", "cutoffs"), o.LimitCutoffs(shared.MaxCutoffs),
			a.Refuse("with --probability", "by", "totals"))
	}
	twoGrades := a.RefuseIf(len(o.factors) > 0, "with --equivalent", "cutoff-on")
	if err := cmp.Or(required, noCutoffs, noGroups, twoGrades, o.Check(a)); err != nil {
		return err
	}
	open := input.OpenBlocks
	if o.probability {
		open = input.ReadBlocks
	}
	blocks, err := open(a, path, &o.BlockFlags)
	if err != nil {
		return err
	}
	defer blocks.Table.Close()
	metals, err := o.Metals(a, blocks)
	by, byErr := shared.Columns(blocks, "by", o.By)
	if err = cmp.Or(err, byErr); err != nil {
		return err
	}
	if o.cutoffOn != "" {
		a.Advise(cli.Remedies{blockmodel.NoGradeColumn: "check --var and --cutoff-on"})
	}
	job := report.TonnageOptions{Metals: metals, By: by, Totals: o.totals, Mass: o.Mass, Plot: a.Given("plot")}
	job.Cutoffs, job.Factors, job.Variable = o.Cutoffs, o.factors, cmp.Or(o.cutoffOn, metals[0].Name)
	for _, metal := range metals {
		if strings.EqualFold(metal.Name, job.Variable) {
			job.Unit = metal.Unit
		}
	}
	if o.probability {
		return writeProbability(a, blocks, job)
	}
	return a.Finish(report.Tonnage(blocks, job))
}
