package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/stereology"
)

type doubletsOptions struct {
	stereologyFlags
	count, seenOn string
	crossed       bool
	confidence    float64
}

func NewDoubletsCommand(a *cli.App) *cobra.Command {
	var o doubletsOptions
	cmd := &cobra.Command{
		Use:   "doublets FILE --var SPACING",
		Short: "Find the true spacings of pairs of parallel planes from apparent ones",
		Long: `Two parallel planes, such as the walls of a vein, look farther apart in an oblique cut than they
are. From apparent spacings whose angles are not known, this finds the law of the true ones. The
planes must face every way with equal chance.

Columns, for each class of spacing:
  from, to, spacing  its ends and its middle; the last class has no upper end
  share              of the pairs, by true spacing; _low and _high are its confidence limits
  observed, fitted   the apparent spacings of this size: measured, and as the estimate would give them
With --summary:
  mean_spacing and median_spacing, each with _low and _high; sd_spacing; the number of doublets`,
		Example: `  # Synthetic: planes 2 apart, cut by a face at 300 angles.
  seq 300 | awk 'BEGIN {print "s"} {print 2/sqrt(1-(($1-0.5)/300)^2)}' | geostat stereology doublets - --var s --summary
  # Synthetic: veins from 1 to 3 wide, as a drill core crosses them.
  seq 300 | awk 'BEGIN {print "s"} {print (1+$1*0.764%2)/sqrt($1/300)}' | geostat stereology doublets - --var s --class-width 0.5 --seen-on line --crossed --plot doublets.svg`,
		Args: cli.OneFile("table of spacings"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the apparent spacings")
	flags.String(&o.count, "count", "the `COLUMN` that says how many a row stands for (default: one)")
	flags.Choice(&o.seenOn, "seen-on", "plane", "spacings are at right angles to the traces on a plane, or along a line such as a core", "plane", "line")
	flags.Bool(&o.crossed, "crossed", "the pairs are those that the plane or line happened to cross, so few lie nearly along it")
	flags.Confidence(&o.confidence)
	o.add(cmd)
	return cmd
}

func (o *doubletsOptions) run(a *cli.App, path string) error {
	if err := o.check(a); err != nil {
		return err
	}
	e, count, err := o.unfold(a, path, o.count, stereology.Doublets{OnLine: o.seenOn == "line", Crossed: o.crossed}.Spacings)
	if err != nil {
		return err
	}
	edges, err := o.classes(min(e.Largest(), 1.5*e.Quantile(0.995)))
	if err != nil {
		return err
	}
	chance := "every angle as likely to be measured (see --crossed)"
	if o.crossed {
		chance = "each angle as often as it is crossed"
	}
	a.Notef("spacings are taken as seen on a %s, with %s; limits are at %s", o.seenOn, chance, output.Percent(o.confidence))
	if e.Plausibility < stereologyImplausible {
		a.Warnf("no law of spacings fits these well; check --seen-on and --crossed, and whether the planes have a preferred direction")
	}
	classes := o.classTable(e, append(edges, math.Inf(1)))
	return o.write(a, classes, o.summaryTable(e, count), func(v *stereologyView) {
		v.classes = &output.Table{Columns: classes.Columns, Rows: classes.Rows[:len(edges)-1]} // the open class has no width to draw
		v.measured("Apparent spacings", "apparent spacing")
		v.limits(v.bars("True spacings", "true spacing", "share in class", "share", "estimated", 0), "share", o.confidence)
	})
}

func (o *doubletsOptions) classTable(e *stereology.Estimate, edges []float64) *output.Table {
	t, fitted := output.NewTable("from", "to", "spacing", "share", "share_low", "share_high", "observed", "fitted"), e.Fitted(edges)
	for i, observed := range e.Observed(edges) {
		from, to := edges[i], edges[i+1]
		share := stereologyTidy(1, stereologyBounded(e, o.confidence, func(p stereology.Population) float64 { return p.Between(from, to) / p.Total() })...)
		if math.IsInf(to, 1) {
			to = math.NaN()
		}
		t.Add(output.Nums(from, to, (from+to)/2, share[0], share[1], share[2], observed, stereologyTidy(1, fitted[i])[0])...)
	}
	return t
}

func (o *doubletsOptions) summaryTable(e *stereology.Estimate, count int) *output.Table {
	t := output.NewTable("mean_spacing", "mean_spacing_low", "mean_spacing_high",
		"median_spacing", "median_spacing_low", "median_spacing_high", "sd_spacing", "doublets")
	t.Add(output.Nums(slices.Concat(stereologyBounded(e, o.confidence, stereology.Population.Mean),
		stereologyBounded(e, o.confidence, stereologyMedian), []float64{e.Deviation(), float64(count)})...)...)
	return t
}
