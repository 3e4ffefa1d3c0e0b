package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/report"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

func init() { register("", newVariogramCommand) }

type variogramOptions struct {
	samples              sampleFlags
	lag                  float64
	lags                 int
	directions           [][]float64
	tolerance, bandwidth float64
	downhole             bool
}

func newVariogramCommand(a *app) *cobra.Command {
	var o variogramOptions
	cmd := &cobra.Command{
		Use:   "variogram FILE --var V",
		Short: "Compute experimental variograms",
		Long: `Compute half the mean squared difference between samples, by class of distance: over all
directions, in given directions, or down the holes. Class k, from 0 to --lags, holds the pairs
from k - 1/2 lags apart up to, but not including, k + 1/2. Each pair counts once, and a class
with no pair gets no row. Several variables give their direct variograms, then the cross ones.
"geostat fit" reads the result.

Columns:
  variable, variable2  variable2 is empty except in a cross variogram
  azimuth, dip         the direction, if there is one; dip is empty for 2-D samples
  lag                  the centre of the class
  distance             the mean distance of its pairs
  pairs                their number
  gamma                the variogram`,
		Example: `  geostat variogram composites.csv --var CU --lag 25 --lags 12
  geostat variogram composites.csv --var CU --lag 25 --direction 0 --direction 90 --direction 0,-90
  geostat variogram composites.csv --var CU,NI --downhole`,
		Args: oneFile("sample file"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cmd.Flags()
	floatVar(flags, &o.lag, "lag", math.NaN(), "the `WIDTH` of a class of distance (default: chosen from the samples)")
	flags.IntVar(&o.lags, "lags", 15, "go out to `N` lags")
	floatListsVar(flags, &o.directions, "direction", "keep the pairs along `AZIMUTH[,DIP]`, dip negative downward; may be repeated")
	floatVar(flags, &o.tolerance, "tolerance", 22.5, "the half-angle of a direction's cone, in `DEGREES` from 0 to 90")
	floatVar(flags, &o.bandwidth, "bandwidth", math.NaN(), "cut a direction's cone at this `DISTANCE` from its axis")
	flags.BoolVar(&o.downhole, "downhole", false, "keep the pairs within one hole")
	o.samples.add(cmd)
	return cmd
}

func (o *variogramOptions) run(a *app, path string) error {
	opts, err := o.request(a)
	if err != nil {
		return err
	}
	samples, _, err := a.readSamples(path, &o.samples)
	if err != nil {
		return err
	}
	name := displayName(path)
	if err := checkVariogramLayout(opts, samples, name); err != nil {
		return err
	}
	if !a.given("lag") {
		if opts.Lag, err = variogram.ChooseLag(samples, opts.Lags, opts.Downhole); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		a.notef("chose a lag of %g, for %d lags; set another with --lag", opts.Lag, opts.Lags)
	}
	const steps = 1000
	bar, shown := a.progress("pairing", steps), 0
	opts.Progress = func(share float64) {
		bar.add(int(share*steps) - shown)
		shown = int(share * steps)
	}
	curves, err := variogram.Compute(samples, opts)
	bar.done()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if err := a.checkVariogramPairs(curves, samples, opts, name); err != nil {
		return err
	}
	return a.writeTable(variogramTable(curves, samples))
}

// request checks the flags, before any file is read. A lag that is yet to be chosen stands as 1.
func (o *variogramOptions) request(a *app) (variogram.Options, error) {
	opts := variogram.Options{Lag: 1, Lags: o.lags, Downhole: o.downhole, Threads: a.threads}
	if err := a.require("var"); err != nil {
		return opts, err
	}
	if a.given("lag") {
		opts.Lag = o.lag
	}
	var err error
	if opts.Directions, err = o.cones(a); err != nil {
		return opts, err
	}
	if err := opts.Check(); err != nil {
		return opts, usagef("%v", err)
	}
	return opts, nil
}

// cones joins each --direction to the tolerance and the bandwidth.
func (o *variogramOptions) cones(a *app) ([]variogram.Direction, error) {
	switch {
	case len(o.directions) == 0:
		return nil, a.refuse("without --direction", "tolerance", "bandwidth")
	case o.downhole:
		return nil, a.refuse("with --downhole, where each hole sets the direction", "direction")
	case o.bandwidth <= 0:
		return nil, usagef("--bandwidth must be a positive length; leave it out for an uncut cone")
	}
	var directions []variogram.Direction
	for _, angles := range o.directions {
		if len(angles) > 2 {
			return nil, usagef("--direction takes AZIMUTH or AZIMUTH,DIP, not %s; repeat the flag for each direction", joinNumbers(angles))
		}
		d := variogram.Direction{Azimuth: angles[0], Tolerance: o.tolerance}
		if len(angles) == 2 {
			d.Dip = angles[1]
		}
		if a.given("bandwidth") {
			d.Bandwidth = o.bandwidth
		}
		if slices.Contains(directions, d) {
			return nil, usagef("--direction %s is given twice", joinNumbers(angles))
		}
		directions = append(directions, d)
	}
	return directions, nil
}

// checkVariogramLayout refuses what the samples have no columns for.
func checkVariogramLayout(opts variogram.Options, samples *sample.Set, name string) error {
	if opts.Downhole && samples.Holes == nil {
		return usagef("--downhole cannot apply: %s has no hole column; name it with --hole", name)
	}
	if len(opts.Directions) > 0 && samples.Dim == 1 {
		return usagef("--direction cannot apply: %s has no y column, so it is 1-D; name the column with --y", name)
	}
	for _, d := range opts.Directions {
		if d.Dip != 0 && samples.Dim == 2 {
			return usagef("--direction %g,%g has a dip, but %s has no z column, so it is 2-D; repeat the flag for each azimuth, or name the column with --z",
				d.Azimuth, d.Dip, name)
		}
	}
	return nil
}

// checkVariogramPairs warns of each curve that has no pair, and fails if none has.
func (a *app) checkVariogramPairs(curves []variogram.Curve, samples *sample.Set, opts variogram.Options, name string) error {
	reach := report.Readable((float64(opts.Lags) + 0.5) * opts.Lag)
	if !slices.ContainsFunc(curves, func(c variogram.Curve) bool { return len(c.Points) > 0 }) {
		switch {
		case opts.Downhole:
			return fmt.Errorf("%s: no two samples of one hole are within %s of each other; raise --lag or --lags", name, reach)
		case len(opts.Directions) > 0:
			return fmt.Errorf("%s: no two samples are within %s of each other in the directions given; raise --lag, --lags or --tolerance", name, reach)
		}
		return fmt.Errorf("%s: no two samples are within %s of each other; raise --lag or --lags", name, reach)
	}
	for _, c := range curves {
		if len(c.Points) > 0 {
			continue
		}
		subject := samples.Names[c.First]
		if c.Second != c.First {
			subject += " with " + samples.Names[c.Second]
		}
		if d := c.Direction; d != nil {
			subject += " in direction " + joinNumbers([]float64{d.Azimuth, d.Dip}[:samples.Dim-1])
		}
		a.warnf("%s has no pair within %s, and gets no row", subject, reach)
	}
	return nil
}

func variogramTable(curves []variogram.Curve, samples *sample.Set) *report.Table {
	t := report.NewTable("variable", "variable2", "azimuth", "dip", "lag", "distance", "pairs", "gamma")
	for _, c := range curves {
		second, azimuth, dip := "", math.NaN(), math.NaN()
		if c.Second != c.First {
			second = samples.Names[c.Second]
		}
		if c.Direction != nil {
			azimuth = c.Direction.Azimuth
			if samples.Dim == 3 {
				dip = c.Direction.Dip
			}
		}
		for _, p := range c.Points {
			t.Add(report.Text(samples.Names[c.First]), report.Text(second), report.Num(azimuth), report.Num(dip),
				report.Num(p.Lag), report.Num(p.Distance), report.Int(p.Pairs), report.Num(p.Gamma))
		}
	}
	return t
}
