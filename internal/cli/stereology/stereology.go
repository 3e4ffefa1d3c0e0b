// Package stereology holds the commands stereology balls, doublets and segments.
package stereology

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
	"geostat/internal/stereology"
)

var remedies = cli.Remedies{
	stereology.TooManyMeasurements: "check --count-column",
	stereology.TooManyClasses:      "raise --class-width",
	stereology.BallsOverlap:        "is --area in the diameters' unit, squared?",
	stereology.EqualChances:        "see --crossed",
}

// options are those of the three commands.
type options struct {
	job                                stereology.Options
	table                              input.TableFlags
	where                              []string
	variable, count, circle, disc, phi string // columns
	seenOn                             string
	forward, summary                   bool
}

func (o *options) add(flags cli.Flags) {
	out := flags.Group("Output")
	out.Float(&o.job.ClassWidth, "class-width", math.NaN(),
		"the `WIDTH` of the size classes, which does not change the estimate (default: a round one)")
	out.Bool(&o.summary, "summary", "give one row for the whole population, and no classes")
	out.Plot()
	rows := flags.Group("Measurements")
	rows.Repeated(&o.where, "where", "keep the rows where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	rows.Strings(&o.table.Missing, "missing", "more `CODES` for a missing value, beside empty, NA, NS and the like")
	o.table.AddLayout(flags)
}

// addCounts defines the flags of the commands that count measurements.
func (o *options) addCounts(flags cli.Flags) {
	flags.Group("Measurements").String(&o.count, "count-column", "the `COLUMN` of each row's count (default: one)")
	flags.Alias("count", "count-column")
	flags.Group("Output").Confidence(&o.job.Confidence)
}

type job func(sizes, values []float64, o stereology.Options) (*stereology.Result, diag.Log, error)

// run gives a job the sizes, and the values of no more columns, of one, or of those of circles and discs.
func (o *options) run(a *cli.App, path string, job job, more ...column) error {
	if err := cmp.Or(
		a.Require("var"),
		cli.UsageIf(o.job.ClassWidth <= 0, "--class-width must be positive"),
		a.RefuseIf(o.summary && !a.Given("plot"), "with --summary, which has no classes", "class-width"),
	); err != nil {
		return err
	}
	a.Advise(remedies)
	t, err := input.ReadTable(a, path, &o.table)
	if err != nil {
		return err
	}
	if t, err = input.FilterRows(a, t, o.where, &o.table); err != nil {
		return err
	}
	rows, columns, err := o.read(a, t, more)
	if err != nil {
		return err
	}
	if len(more) == 2 {
		columns[1] = stereology.Phi(columns[1], columns[2])
	}
	o.job.Threads = a.Threads
	result, log, err := job(columns[0], columns[1], o.job)
	if over, ok := errors.AsType[stereology.CountLimitError](err); ok {
		err = t.Errorf(rows[over.Index], -1, "%w", err)
	} else if err != nil {
		err = t.Errorf(-1, -1, "%w", err)
	}
	return a.Finish(result, log, err)
}

// column names a column and says what it must hold.
type column struct {
	name, wanted string
	valid        func(float64) bool
}

func isNumber(x float64) bool   { return !math.IsNaN(x) }
func isCount(x float64) bool    { return x >= 0 && x == math.Trunc(x) }
func isPositive(x float64) bool { return x > 0 }

func (o *options) countColumn() []column {
	switch {
	case o.count == "":
		return nil
	case o.forward:
		return []column{{o.count, "a number of 0 or more", func(x float64) bool { return x >= 0 }}}
	}
	return []column{{o.count, "a whole number of 0 or more", isCount}}
}

// read returns the rows that have a value of --var, and their numbers in that column and in more.
func (o *options) read(a *cli.App, t *table.Table, more []column) (rows []int, columns [3][]float64, err error) {
	for i, c := range append([]column{{o.variable, "a positive size", isPositive}}, more...) {
		col, err := t.Column(c.name)
		if err != nil {
			return nil, columns, err
		}
		values, notes, err := t.Grades(col, o.table.GradeOptions())
		if err != nil {
			return nil, columns, err
		}
		a.Print(notes)
		for row, x := range values {
			if i == 0 && isNumber(x) {
				rows = append(rows, row)
			}
		}
		columns[i] = sample.Pick(values, rows)
		if bad := slices.IndexFunc(columns[i], func(x float64) bool { return !c.valid(x) }); bad >= 0 {
			text := t.Text(rows[bad], col)
			return nil, columns, t.Errorf(rows[bad], col, "%q is not %s; correct it or remove the row", text, c.wanted)
		}
	}
	if rows == nil {
		return nil, columns, t.Errorf(-1, -1, "no row has a value of %s; check --var", o.variable)
	} else if left := t.Len() - len(rows); left > 0 {
		a.Notef("left out %d of %d rows, where %s is missing", left, t.Len(), o.variable)
	}
	return rows, columns, nil
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	return cli.NewGroup("stereology", "Stereology: sizes in space from sizes in sections",
		newBalls(a), newDoublets(a), newSegments(a))
}

func newBalls(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "balls FILE --var DIAMETER --area A",
		Short: "Grain size distribution: the number and sizes of round grains, from profiles in a section",
		Long: `A section cuts large grains more often than small ones, and seldom through their middle. From the
diameters of all the profiles on an area, this finds the balls that would show them. Diameters,
area and thickness must be in one unit of length.

Columns, for each size class:
  from, to, diameter  its ends and its middle
  number_per_volume   balls per unit volume; _low and _high are its confidence limits
  share               of all the balls, by number
  volume_fraction     the share of space that they fill
  observed, fitted    the profiles of this size: measured, and as the estimate would give them
With --summary:
  mean_diameter, number_per_volume, volume_fraction, each with _low and _high;
  median_diameter, sd_diameter, surface_per_volume, and the number of profiles

--forward goes the other way: FILE holds the true diameters of the balls in a --volume, and the
result is their profiles, as from, to, diameter, number_per_area and share; or with --summary,
mean_diameter and number_per_area.`,
		Example: `  # Synthetic: the profiles of balls of diameter 2, cut at 400 even depths.
  seq 400 | awk 'BEGIN {print "d"} {print 2*sqrt(1-(($1-0.5)/400)^2)}' |
    geostat stereology balls - --var d --area 2000 --summary
  # Synthetic: profiles counted by size class in a thick section.
  printf 'd,n\n0.25,9\n0.75,38\n1.25,96\n1.75,121\n2.25,78\n2.75,21\n' |
    geostat stereology balls - --var d --count-column n --area 2000 --section-thickness 0.3 \
      --class-width 0.5 --plot balls.svg
  (echo d; seq 1 0.01 3) | geostat stereology balls - --var d --forward --volume 5000`,
		Args: cli.OneFile("table of diameters"),
		RunE: func(_ *cobra.Command, args []string) error { return o.runBalls(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the diameters")
	flags.Float(&o.job.Area, "area", math.NaN(), "the `AREA` of section on which the profiles were counted")
	flags.Float(&o.job.Thickness, "section-thickness", 0,
		"the `THICKNESS` of a section that is seen through; 0 is a polished surface")
	flags.Alias("thickness", "section-thickness")
	o.addCounts(flags)
	forward := flags.Group("From balls to profiles")
	forward.Bool(&o.forward, "forward", "go from true diameters to profiles")
	forward.Float(&o.job.Volume, "volume", math.NaN(), "with --forward, the `VOLUME` that holds the balls")
	o.add(flags)
	return cmd
}

func (o *options) runBalls(a *cli.App, path string) error {
	job, extent := stereology.Balls, "area"
	if o.forward {
		job, extent = stereology.Profiles, "volume"
	}
	if err := cmp.Or(
		a.RefuseIf(!o.forward, "without --forward", "volume"),
		a.RefuseIf(o.forward, "with --forward", "area", "confidence"),
		cli.UsageIf(o.job.Area <= 0 || o.job.Volume <= 0, "--%s must be positive", extent),
		cli.UsageIf(o.job.Thickness < 0, "--section-thickness must be 0 or more"),
		a.Require(extent),
	); err != nil {
		return err
	}
	a.Advise(cli.Remedies{stereology.PoorFit: "check --section-thickness, and for profiles that were missed"})
	return o.run(a, path, job, o.countColumn()...)
}

func newDoublets(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "doublets FILE --var SPACING",
		Short: "True spacings of pairs of parallel planes from apparent ones",
		Long: `Two parallel planes, such as the walls of a vein, look farther apart in an oblique cut than they
are. From apparent spacings whose angles are not known, this finds the distribution of the true
ones. The planes must have no preferred orientation.

Columns, for each class of spacing:
  from, to, spacing  its ends and its middle; the last class has no upper end
  share              of the pairs, by true spacing; _low and _high are its confidence limits
  observed, fitted   the apparent spacings of this size: measured, and as the estimate would give them
With --summary:
  mean_spacing and median_spacing, each with _low and _high; sd_spacing; the number of doublets`,
		Example: `  # Synthetic: planes 2 apart, cut by a face at 300 angles.
  seq 300 | awk 'BEGIN {print "s"} {print 2/sqrt(1-(($1-0.5)/300)^2)}' |
    geostat stereology doublets - --var s --summary
  # Synthetic: veins from 1 to 3 wide, as a drill core crosses them.
  seq 300 | awk 'BEGIN {print "s"} {print (1+$1*0.764%2)/sqrt($1/300)}' |
    geostat stereology doublets - --var s --class-width 0.5 --seen-on line --crossed --plot doublets.svg`,
		Args: cli.OneFile("table of spacings"),
		RunE: func(_ *cobra.Command, args []string) error { return o.runDoublets(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the apparent spacings")
	flags.Choice(&o.seenOn, "seen-on", "plane",
		"spacings are at right angles to the traces on a plane, or along a line such as a core", "plane", "line")
	flags.Bool(&o.job.View.Crossed, "crossed",
		"the pairs are those that the plane or line happened to cross, so few lie nearly along it")
	o.addCounts(flags)
	o.add(flags)
	return cmd
}

func (o *options) runDoublets(a *cli.App, path string) error {
	o.job.View.OnLine = o.seenOn == "line"
	a.Advise(cli.Remedies{stereology.PoorFit: "check --seen-on and --crossed"})
	return o.run(a, path, stereology.Doublets, o.countColumn()...)
}

func newSegments(a *cli.App) *cobra.Command {
	o := options{circle: "circle", disc: "disc"}
	cmd := &cobra.Command{
		Use:   "segments FILE --var DIAMETER",
		Short: "The number and lengths of short cracks that are mixed with long lines",
		Long: `A map shows short segments, such as cracks, scattered at random among long lines, such as faults.
For each of several diameters, FILE gives how often a circle placed at random touches nothing,
and how often the whole disc does. A line that touches one touches both, so
phi = ln(circle / disc) depends on the segments alone: it is the mean number wholly inside a disc.
From it this finds their number and lengths. The largest disc should be twice the longest segment.

Columns, for each class of length:
  from, to, length  its ends and its middle
  number_per_area   segments per unit area
  share             of all the segments
With --summary:
  mean_length, number_per_area, median_length, sd_length, length_per_area, and misfit: the root
  mean square of fitted minus measured phi, over the largest phi`,
		Example: `  # Synthetic: of 10000 circles and discs of each diameter, those that touch nothing.
  printf '%s\n' d,circle,disc 0.5,8980,8980 1,7906,7906 1.5,6871,6842 2,5943,5808 2.5,5169,4834 \
    3,4555,3945 3.5,4041,3158 4,3592,2478 5,2846,1439 6,2259,773 |
    geostat stereology segments - --var d --plot segments.svg`,
		Args: cli.OneFile("table of circles and discs"),
		RunE: func(_ *cobra.Command, args []string) error { return o.runSegments(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the diameters")
	flags.String(&o.circle, "circle", "the `COLUMN` of the share, or the count, of circles that touch nothing")
	flags.String(&o.disc, "disc", "the same `COLUMN` for discs")
	flags.String(&o.phi, "phi", "a `COLUMN` that holds ln(circle / disc), in place of those two")
	o.add(flags)
	return cmd
}

func (o *options) runSegments(a *cli.App, path string) error {
	if err := a.RefuseIf(o.phi != "", "with --phi", "circle", "disc"); err != nil {
		return err
	}
	a.Advise(cli.Remedies{stereology.PoorFit: "see it with --plot"})
	if o.phi != "" {
		return o.run(a, path, stereology.Segments, column{o.phi, "a number", isNumber})
	}
	const wanted = "a share or a count above 0"
	return o.run(a, path, stereology.Segments, column{o.circle, wanted, isPositive}, column{o.disc, wanted, isPositive})
}
