package stereology

import (
	"cmp"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/stereology"
)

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
