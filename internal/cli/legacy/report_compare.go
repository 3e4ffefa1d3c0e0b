package legacy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/plot"
	"geostat/internal/report"
	"geostat/internal/sample"
)

const (
	compareSlack         = 1e-9 // relative: rounding does not fail a difference that equals its tolerance
	compareFailuresShown = 12
)

type compareOptions struct {
	curveFlags
	second                    string
	tolerance, blockTolerance float64
	summary                   bool
}

func NewCompareCommand(a *cli.App) *cobra.Command {
	var o compareOptions
	cmd := &cobra.Command{
		Use:   "compare A B --var V [--tolerance 5%]",
		Short: "Compare two block models, and fail past a tolerance",
		Long: `Compare the tonnes, grade and metal of model B with those of model A at each cut-off. The
grids may differ. Blocks with the same centre and sides are also compared one by one.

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
		Example: `  geostat report compare blocks.csv blocks.csv --var CU --var-b CU_idw --cutoffs 0,0.4 --density 3 --tolerance 5%
  geostat report compare kriged.csv blocks.csv --var CU --summary --block-tolerance 0.001`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return cli.Usagef("report compare takes two block models, and got %d; lists in flags take commas and no spaces", len(args))
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.second, "var-b", "the `COLUMN` of the grade in B, if it is not that of --var")
	flags.Percent(&o.tolerance, "tolerance", math.NaN(), "fail if tonnes, grade or metal differ by more than this `SHARE` at a cut-off, as 5% or 0.05")
	flags.Float(&o.blockTolerance, "block-tolerance", math.NaN(), "fail if a block differs by more than this `GRADE`, or is in one model only")
	flags.Bool(&o.summary, "summary", "give one row on the blocks that match")
	o.add(cmd, "0")
	return cmd
}

func (o *compareOptions) run(a *cli.App, paths []string) error {
	if err := o.check(a); err != nil {
		return err
	}
	if o.blockTolerance < 0 {
		return cli.Usagef("--block-tolerance must be 0 or more")
	}
	if len(o.cutoffs) == 0 {
		o.cutoffs = []float64{0}
	}
	var c comparison
	for n, variable := range []string{o.variable, cmp.Or(o.second, o.variable)} {
		m, err := readBlockModel(a, paths[n], variable, &o.blocks)
		if err != nil {
			return err
		}
		if c.models[n], err = placeBlocks(a, m, variable, o.mass, 0, sample.Columns{}); err != nil {
			return err
		}
	}
	if err := c.match(); err != nil {
		return err
	}
	a.Notef("%s", c.statement())
	t, failures := o.table(&c)
	if o.summary {
		t = c.summaryTable()
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return c.figure(&o.curveFlags) }); err != nil {
			return err
		}
	}
	// The verdict outranks a failure to write: a reader that left early must not open the gate.
	written := a.WriteTable(t)
	return cmp.Or(o.verdict(a, &c, failures), written)
}

// table returns the rows of the cut-offs, and a line for each figure past the tolerance.
func (o *compareOptions) table(c *comparison) (t *output.Table, failures []string) {
	names := [3]string{"tonnes", "grade", "metal"}
	columns := []string{"cutoff"}
	for _, name := range names {
		columns = append(columns, name+"_a", name+"_b", name+"_diff_percent")
	}
	if !math.IsNaN(o.tolerance) {
		columns = append(columns, "within_tolerance")
	}
	t = output.NewTable(columns...)
	second := c.models[1].curve(o.cutoffs)
	for i, first := range c.models[0].curve(o.cutoffs) {
		cells, within, a, b := output.Nums(first.Cutoff), "yes", o.figures(first), o.figures(second[i])
		for k, change := range curveChanges(first, second[i]) {
			cells = append(cells, output.Nums(a[k], b[k], finiteOrEmpty(change))...)
			if math.Abs(change) > 100*o.tolerance*(1+compareSlack) {
				within, failures = "no", append(failures, fmt.Sprintf("at cut-off %g, %s: %s", first.Cutoff, names[k], compareChangeText(a[k], b[k], change)))
			}
		}
		t.Add(append(cells, output.Text(within))[:len(columns)]...)
	}
	return t, failures
}

// figures returns tonnes, grade and metal, with NaN for those that need a density when there is none.
func (o *compareOptions) figures(t report.Total) [3]float64 {
	if o.mass.density == "" {
		return [3]float64{math.NaN(), t.Grade(), math.NaN()}
	}
	return [3]float64{t.Tonnes, t.Grade(), report.GradeUnit(o.gradeUnit).Metal(t.Content)}
}

func compareChangeText(a, b, change float64) string {
	text := fmt.Sprintf("%+.4g%%", change)
	if math.IsInf(change, 0) {
		text = "only in B"
	}
	if math.IsNaN(a) {
		return text
	}
	return fmt.Sprintf("%s (%s in A, %s in B)", text, output.Readable(a), output.Readable(b))
}

// verdict is the error of a comparison that fails. It holds the figures, since the result's file is then not kept.
func (o *compareOptions) verdict(a *cli.App, c *comparison, failures []string) error {
	var lines []string
	if more := len(failures) - compareFailuresShown; more > 0 {
		failures = append(failures[:compareFailuresShown], fmt.Sprintf("and %d more", more))
	}
	if failures != nil {
		lines = append(lines, fmt.Sprintf("%s differs from %s by more than %s:\n  %s", c.name(1), c.name(0), output.Percent(o.tolerance), strings.Join(failures, "\n  ")))
	}
	if !math.IsNaN(o.blockTolerance) {
		lines = append(lines, c.blockFailures(o.blockTolerance)...)
	}
	if lines != nil {
		return errors.New(strings.Join(lines, "\n"))
	}
	if !math.IsNaN(o.tolerance) {
		if lowest := []float64{slices.Min(o.cutoffs)}; c.models[0].curve(lowest)[0].Tonnes == 0 {
			return fmt.Errorf("neither model has a block at or above %g, so --tolerance has nothing to check; give --cutoffs in the unit of %s", lowest[0], o.variable)
		}
		a.Notef("tonnes, grade and metal agree within %s at every cut-off", output.Percent(o.tolerance))
	}
	return nil
}
