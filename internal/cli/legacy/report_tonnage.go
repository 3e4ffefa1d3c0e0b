package legacy

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/plot"
	"geostat/internal/report"
)

type tonnageOptions struct {
	blocks                  blockFlags
	mass                    massFlags
	variable, gradeUnit, by string
	plot                    string
	cutoffs                 []float64
}

func NewTonnageCommand(a *cli.App) *cobra.Command {
	o := tonnageOptions{cutoffs: []float64{0}}
	cmd := &cobra.Command{
		Use:   "tonnage BLOCKS --var V --density D",
		Short: "Tabulate tonnes, grade and metal above cut-off grades",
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
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the grade, or V for the realisations V_1, V_2, ...")
	flags.Floats(&o.cutoffs, "cutoffs", "the cut-off `GRADES`, a row each (default 0)")
	flags.Choice(&o.gradeUnit, "grade-unit", "", "the unit of the grade, which sets that of the metal",
		string(report.Percent), string(report.PPM), string(report.GramsPerTonne))
	flags.String(&o.by, "by", "give a table for each value of `COLUMN`, such as a class, a domain or z")
	flags.Plot(&o.plot)
	o.mass.add(cmd)
	o.blocks.add(cmd)
	return cmd
}

func (o *tonnageOptions) run(a *cli.App, path string) error {
	if err := o.check(a); err != nil {
		return err
	}
	blocks, err := readBlockTable(a, path, &o.blocks)
	if err != nil {
		return err
	}
	study, err := newTonnageStudy(a, blocks, o)
	if err != nil {
		return err
	}
	t, err := study.table(a)
	if err != nil {
		return err
	}
	if o.plot != "" {
		figure, err := study.figure()
		if err != nil {
			return err
		}
		if err := a.WritePlot(o.plot, func() *plot.Figure { return figure }); err != nil {
			return err
		}
	}
	return a.WriteTable(t)
}

func (o *tonnageOptions) check(a *cli.App) error {
	if err := a.Require("var", "density"); err != nil {
		return err
	}
	if len(o.cutoffs) == 0 {
		return cli.Usagef("--cutoffs needs one grade at least")
	}
	return o.mass.check(a)
}
