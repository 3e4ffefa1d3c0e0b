package main

import (
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/report"
	"geostat/internal/reserve"
)

func init() { register("report", newTonnageCommand) }

// maxTonnageRows limits the number of groups times the number of cut-offs.
const maxTonnageRows = 100_000

var tonnageColumns = []string{"cutoff", "volume", "tonnes", "grade", "metal"}

type tonnageOptions struct {
	blocks                  blockFlags
	mass                    massFlags
	variable, gradeUnit, by string
	cutoffs                 []float64
}

func newTonnageCommand(a *app) *cobra.Command {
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
  metal   in tonnes for percent and ppm, in troy ounces for g/t, else tonnes times grade`,
		Example: `  geostat report tonnage blocks.csv --var CU --cutoffs 0,0.2,0.4 --density 2.8 --grade-unit percent
  geostat report tonnage blocks.csv --var CU --cutoffs 0.3 --density 2.8 --by z`,
		Args: oneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&o.variable, "var", "", "the `COLUMN` of the grade")
	floatsVar(flags, &o.cutoffs, "cutoffs", "the cut-off `GRADES`, a row each (default 0)")
	choiceVar(flags, &o.gradeUnit, "grade-unit", "", "the unit of the grade, which sets that of the metal",
		string(reserve.Percent), string(reserve.PPM), string(reserve.GramsPerTonne))
	flags.StringVar(&o.by, "by", "", "give a table for each value of `COLUMN`, such as a class, a domain or z")
	o.mass.add(cmd)
	o.blocks.add(cmd)
	return cmd
}

func (o *tonnageOptions) run(a *app, path string) error {
	if err := o.check(a); err != nil {
		return err
	}
	m, err := a.readBlockModel(path, o.variable, &o.blocks)
	if err != nil {
		return err
	}
	blocks, err := a.weighBlocks(m, &o.mass)
	if err != nil {
		return err
	}
	groups, err := o.groups(m)
	if err != nil {
		return err
	}
	t, unit := report.NewTable(o.columns()...), reserve.GradeUnit(o.gradeUnit)
	for _, group := range groups {
		for _, total := range blocks.Curve(group.rows, m.grades, o.cutoffs) {
			if all := total.Volume + total.Tonnes + total.Content; math.IsNaN(all) || math.IsInf(all, 0) {
				return m.table.Errorf(-1, -1, "the totals are too large to hold; is a size, a density or a grade a code for missing?")
			}
			cells := report.Nums(total.Cutoff, total.Volume, total.Tonnes, total.Grade(), unit.Metal(total.Content))
			if o.by != "" {
				cells = slices.Insert(cells, 0, report.Text(group.label))
			}
			t.Add(cells...)
		}
	}
	o.remark(a, m)
	return a.writeTable(t)
}

func (o *tonnageOptions) check(a *app) error {
	if err := a.require("var", "density"); err != nil {
		return err
	}
	if len(o.cutoffs) == 0 {
		return usagef("--cutoffs needs one grade at least")
	}
	return o.mass.check(a)
}

// groups splits the estimated blocks as --by asks.
func (o *tonnageOptions) groups(m *blockModel) ([]blockGroup, error) {
	groups := []blockGroup{{rows: m.estimated}}
	if o.by != "" {
		col, err := m.table.Column(o.by)
		if err != nil {
			return nil, err
		}
		groups = m.groupBy(col)
	}
	if rows := len(groups) * len(o.cutoffs); rows > maxTonnageRows {
		return nil, usagef("the table would have %d rows, over the limit of %d; give fewer --cutoffs, or a --by column with fewer values", rows, maxTonnageRows)
	}
	return groups, nil
}

func (o *tonnageOptions) columns() []string {
	switch {
	case o.by == "":
		return tonnageColumns
	case slices.Contains(tonnageColumns, strings.ToLower(o.by)):
		return append([]string{"by_" + o.by}, tonnageColumns...)
	}
	return append([]string{o.by}, tonnageColumns...)
}

// remark states the units, and tells of grades that no rock can have.
func (o *tonnageOptions) remark(a *app, m *blockModel) {
	unit, lowest := reserve.GradeUnit(o.gradeUnit), slices.Min(o.cutoffs)
	negative, impossible := 0, 0
	for _, grade := range m.grades {
		if grade < min(0, lowest) {
			negative++
		}
		if grade > 100 && unit == reserve.Percent {
			impossible++
		}
	}
	if negative > 0 {
		a.notef("%s is negative, and below every cut-off, in %d of %d blocks", o.variable, negative, len(m.grades))
	}
	if impossible > 0 {
		a.warnf("%s is above 100 percent in %d of %d blocks; check --grade-unit", o.variable, impossible, len(m.grades))
	}
	a.notef("sizes are taken in %s; volume is in m³ and metal in %s", o.mass.lengthUnit, unit.MetalUnit())
}
