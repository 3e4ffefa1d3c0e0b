package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/stereology"
)

// ballsCoverSlack is the relative misfit in the profiles' area beyond which a warning is given.
const ballsCoverSlack = 0.15

type ballsOptions struct {
	stereologyFlags
	section                  stereology.Section
	count                    string
	area, volume, confidence float64
	forward                  bool
}

func NewBallsCommand(a *cli.App) *cobra.Command {
	var o ballsOptions
	cmd := &cobra.Command{
		Use:   "balls FILE --var DIAMETER --area A",
		Short: "Find the number and sizes of round grains from their profiles in a section",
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
  seq 400 | awk 'BEGIN {print "d"} {print 2*sqrt(1-(($1-0.5)/400)^2)}' | geostat stereology balls - --var d --area 2000 --summary
  # Synthetic: profiles counted by size class in a thick section.
  printf 'd,n\n0.25,9\n0.75,38\n1.25,96\n1.75,121\n2.25,78\n2.75,21\n' | geostat stereology balls - --var d --count n --area 2000 --thickness 0.3 --class-width 0.5 --plot balls.svg
  (echo d; seq 1 0.01 3) | geostat stereology balls - --var d --forward --volume 5000`,
		Args: cli.OneFile("table of diameters"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the diameters")
	flags.String(&o.count, "count", "the `COLUMN` that says how many a row stands for (default: one)")
	flags.Float(&o.area, "area", math.NaN(), "the `AREA` of section on which the profiles were counted")
	flags.Float(&o.section.Thickness, "thickness", 0, "the `THICKNESS` of a section that is seen through; 0 is a polished surface")
	flags.Confidence(&o.confidence)
	flags.Bool(&o.forward, "forward", "go from true diameters to profiles")
	flags.Float(&o.volume, "volume", math.NaN(), "with --forward, the `VOLUME` that holds the balls")
	o.add(cmd)
	return cmd
}

func (o *ballsOptions) checkFlags(a *cli.App) error {
	if err := o.check(a); err != nil {
		return err
	}
	needed, reason, refused := "area", "without --forward", []string{"volume"}
	if o.forward {
		needed, reason, refused = "volume", "with --forward", []string{"area", "confidence"}
	}
	if err := a.Refuse(reason, refused...); err != nil {
		return err
	}
	switch {
	case o.area <= 0 || o.volume <= 0:
		return cli.Usagef("--%s must be positive", needed)
	case o.section.Thickness < 0:
		return cli.Usagef("--thickness must be 0 or more")
	}
	return a.Require(needed)
}

func (o *ballsOptions) run(a *cli.App, path string) error {
	if err := o.checkFlags(a); err != nil {
		return err
	}
	if o.forward {
		return o.runForward(a, path)
	}
	e, profiles, err := o.unfold(a, path, o.count, func(diameters []float64) (*stereology.Estimate, error) {
		return o.section.Balls(diameters, o.area)
	})
	if err != nil {
		return err
	}
	edges, err := o.classes(e.Largest())
	if err != nil {
		return err
	}
	a.Notef("balls under %.3g, the smallest profile, are not counted; limits are at %s", e.Edges[0], output.Percent(o.confidence))
	if filled := ballsFill(e.Population); filled > 1 {
		a.Warnf("the balls would fill %.3g times the space, so they overlap; is --area in the diameters' unit, squared?", filled)
	}
	if observed, fitted := o.section.Cover(e); math.Abs(fitted/observed-1) > ballsCoverSlack {
		a.Warnf("the profiles cover %.3g of the section and those of the estimate %.3g, so volume_fraction is unsure; check the largest diameters", observed, fitted)
	}
	if e.Plausibility < stereologyImplausible {
		a.Warnf("no population of balls fits these profiles well; compare observed with fitted, and check --thickness and for profiles that were missed")
	}
	return o.write(a, o.classTable(e, edges), o.summaryTable(e, profiles), func(v *stereologyView) {
		v.measured("Profiles in the section", "diameter of profile")
		panel := v.bars("Balls in space", "diameter of ball", "number per unit volume in class", "number_per_volume", "estimated", 0)
		v.limits(panel, "number_per_volume", o.confidence)
	})
}

func ballsFill(p stereology.Population) float64 { return stereology.VolumeFraction(p, 0, p.Largest()) }

func (o *ballsOptions) classTable(e *stereology.Estimate, edges []float64) *output.Table {
	t := output.NewTable("from", "to", "diameter", "number_per_volume", "number_per_volume_low", "number_per_volume_high",
		"share", "volume_fraction", "observed", "fitted")
	fitted := e.Fitted(edges)
	for i, observed := range e.Observed(edges) {
		from, to := edges[i], edges[i+1]
		number := stereologyTidy(e.Total(), stereologyBounded(e, o.confidence, func(p stereology.Population) float64 { return p.Between(from, to) })...)
		volume := stereologyTidy(ballsFill(e.Population), stereology.VolumeFraction(e.Population, from, to))[0]
		t.Add(output.Nums(from, to, (from+to)/2, number[0], number[1], number[2], number[0]/e.Total(), volume, observed, stereologyTidy(1, fitted[i])[0])...)
	}
	return t
}

func (o *ballsOptions) summaryTable(e *stereology.Estimate, profiles int) *output.Table {
	t := output.NewTable("mean_diameter", "number_per_volume", "volume_fraction",
		"mean_diameter_low", "mean_diameter_high", "number_per_volume_low", "number_per_volume_high", "volume_fraction_low", "volume_fraction_high",
		"median_diameter", "sd_diameter", "surface_per_volume", "profiles")
	var estimates, limits []float64
	for _, figure := range []func(stereology.Population) float64{stereology.Population.Mean, stereology.Population.Total, ballsFill} {
		bounded := stereologyBounded(e, o.confidence, figure)
		estimates, limits = append(estimates, bounded[0]), append(limits, bounded[1:]...)
	}
	rest := []float64{stereologyMedian(e.Population), e.Deviation(), stereology.SurfacePerVolume(e.Population), float64(profiles)}
	t.Add(output.Nums(slices.Concat(estimates, limits, rest)...)...)
	return t
}

// runForward writes the profiles that the file's balls show, on average, in a section.
func (o *ballsOptions) runForward(a *cli.App, path string) error {
	var more []stereologyColumn
	if o.count != "" {
		more = append(more, stereologyColumn{o.count, "a number of 0 or more", func(x float64) bool { return x >= 0 }})
	}
	t, columns, err := o.read(a, path, more...)
	if err != nil {
		return err
	}
	diameters, counts := columns[0], slices.Repeat([]float64{1}, t.Len())
	if o.count != "" {
		counts = columns[1]
	}
	edges, err := o.classes(slices.Max(diameters))
	if err != nil {
		return err
	}
	numbers, total, mean := o.section.Profiles(diameters, counts, edges)
	if !(mean > 0 && mean+total/o.volume < math.Inf(1)) {
		return t.Errorf(-1, -1, "the counts are all 0, or the numbers too large or too small to compute with; check them and their unit")
	}
	classes, summary := output.NewTable("from", "to", "diameter", "number_per_area", "share"), output.NewTable("mean_diameter", "number_per_area")
	if last := len(numbers) - 1; numbers[last] == 0 {
		numbers = numbers[:last] // the largest ball is as wide as this class's lower end
	}
	for i, number := range numbers {
		classes.Add(output.Nums(edges[i], edges[i+1], (edges[i]+edges[i+1])/2, number/o.volume, number/total)...)
	}
	summary.Add(output.Nums(mean, total/o.volume)...)
	return o.write(a, classes, summary, func(v *stereologyView) {
		v.bars("Profiles in the section", "diameter of profile", "number per unit area in class", "number_per_area", "expected", 1)
	})
}
