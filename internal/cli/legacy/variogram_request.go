package legacy

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// request checks the flags, before any file is read. A lag that is yet to be chosen stands as 1.
func (o *variogramOptions) request(a *cli.App) (opts variogram.Options, err error) {
	opts = variogram.Options{Lag: 1, Lags: o.lags, Downhole: o.downhole, Fan: o.fan, Codispersion: o.codispersion, Threads: a.Threads}
	if a.Given("lag") {
		opts.Lag = o.lag
	}
	if opts.Estimator, err = o.checkEstimator(a); err != nil {
		return opts, err
	}
	if opts.Directions, err = o.cones(a); err != nil {
		return opts, err
	}
	if opts.Map, err = o.plane(a); err != nil {
		return opts, err
	}
	if err := opts.Check(); err != nil {
		return opts, cli.Usagef("%v", err)
	}
	return opts, o.values.check(a, len(o.samples.Columns.Variables))
}

// checkEstimator returns the estimator of the flags, and refuses what does not go with it.
func (o *variogramOptions) checkEstimator(a *cli.App) (variogram.Estimator, error) {
	e := variogram.Estimator(max(0, slices.Index(variogram.EstimatorNames(), o.estimator)))
	switch {
	case o.model == "" && a.Given("confidence"):
		return e, a.Refuse("without --model", "confidence")
	case o.codispersion && len(o.samples.Columns.Variables) < 2:
		return e, cli.Usagef("--codispersion needs two variables or more, as in --var CU,NI")
	case e == variogram.PairwiseRelative && (o.values.residuals() || o.values.transform == "log" || o.values.transform == "normal-score"):
		return e, cli.Usagef("--estimator pairwise-relative cannot apply to logarithms, normal scores or residuals, which may be negative")
	case e != variogram.Classical:
		return e, a.Refuse("with --estimator "+e.String(), "model", "codispersion")
	}
	return e, nil
}

// cones joins each --direction to the tolerance and the bandwidth.
func (o *variogramOptions) cones(a *cli.App) ([]variogram.Direction, error) {
	switch {
	case o.fan:
		return nil, a.Refuse("with --fan, which has its own directions", "direction", "tolerance", "bandwidth", "downhole", "map")
	case o.bandwidth <= 0:
		return nil, cli.Usagef("--bandwidth must be a positive length; leave it out for an uncut cone")
	case o.asMap:
		return nil, a.Refuse("with --map", "direction", "tolerance", "downhole", "model")
	case len(o.directions) == 0:
		return nil, a.Refuse("without --direction", "tolerance", "bandwidth")
	}
	var directions []variogram.Direction
	for _, angles := range o.directions {
		if len(angles) > 2 {
			return nil, cli.Usagef("--direction takes AZIMUTH or AZIMUTH,DIP, not %s; repeat the flag for each direction", output.JoinNumbers(angles...))
		}
		d := variogram.Direction{Azimuth: angles[0], Tolerance: o.tolerance}
		if len(angles) == 2 {
			d.Dip = angles[1]
		}
		if a.Given("bandwidth") {
			d.Bandwidth = o.bandwidth
		}
		if slices.Contains(directions, d) {
			return nil, cli.Usagef("--direction %s is given twice", output.JoinNumbers(angles...))
		}
		directions = append(directions, d)
	}
	return directions, nil
}

// plane returns the plane of the map, if one is asked for. Its bandwidth may have to wait for the lag.
func (o *variogramOptions) plane(a *cli.App) (*variogram.Plane, error) {
	if !o.asMap {
		return nil, a.Refuse("without --map", "map-angles")
	}
	plane := &variogram.Plane{Angles: variogramPlan, Bandwidth: o.bandwidth}
	if len(o.mapAngles) > 3 || slices.ContainsFunc(o.mapAngles, func(x float64) bool { return math.Abs(x) > 360 }) {
		return nil, cli.Usagef("--map-angles takes AZIMUTH[,DIP[,RAKE]], in degrees from -360 to 360")
	}
	if len(o.mapAngles) > 0 {
		plane.Angles = geom.Angles{}
		copy(plane.Angles[:], o.mapAngles)
	}
	return plane, nil
}

// complete fills in what the flags leave to the samples.
func (o *variogramOptions) complete(a *cli.App, opts *variogram.Options, samples *sample.Set) (err error) {
	switch {
	case o.fan:
		if !a.Given("lag") {
			if opts.Lag, err = variogram.FanLag(samples); err != nil {
				return err
			}
		}
		if !a.Given("lags") {
			opts.Lags = variogram.FanLags(samples, opts.Lag)
		}
		if samples.Dim == 3 && !a.Given("estimator") && o.model == "" && !o.codispersion {
			opts.Estimator = variogram.Correlogram
		}
		a.Notef("the fan has %s, and classes that widen from a lag of %g out to %d lags; its estimator is %s",
			diag.Plural(max(1, len(variogram.FanDirections(samples.Dim))), "direction", "directions"), opts.Lag, opts.Lags, opts.Estimator)
	case !a.Given("lag"):
		if opts.Lag, err = variogram.ChooseLag(samples, opts.Lags, opts.Downhole); err != nil {
			return err
		}
		a.Notef("chose a lag of %g, for %d lags; set another with --lag", opts.Lag, opts.Lags)
	}
	if opts.Map != nil && !a.Given("bandwidth") {
		opts.Map.Bandwidth = opts.Lag / 2
	}
	return nil
}

// checkVariogramLayout refuses what the samples have no columns for.
func checkVariogramLayout(opts variogram.Options, samples *sample.Set, name string) error {
	if opts.Downhole && samples.Holes == nil {
		return cli.Usagef("--downhole cannot apply: %s has no hole column; name it with --hole", name)
	}
	if len(opts.Directions) > 0 && samples.Dim == 1 {
		return cli.Usagef("--direction cannot apply: %s has no y column, so it is 1-D; name the column with --y", name)
	}
	if opts.Map != nil && (samples.Dim == 1 || samples.Dim == 2 && (opts.Map.Angles[1] != 0 || opts.Map.Angles[2] != 0 || opts.Map.Bandwidth > 0)) {
		return cli.Usagef("%s is %d-D: a map needs a y column, and its dip, rake and bandwidth need a z column", name, samples.Dim)
	}
	for _, d := range opts.Directions {
		if d.Dip != 0 && samples.Dim == 2 {
			return cli.Usagef("--direction %g,%g has a dip, but %s has no z column, so it is 2-D; repeat the flag for each azimuth, or name the column with --z",
				d.Azimuth, d.Dip, name)
		}
	}
	return nil
}

// checkVariogramPairs warns of each curve that has no pair, and fails if none has.
func checkVariogramPairs(a *cli.App, curves []variogram.Curve, samples *sample.Set, opts variogram.Options, name string) error {
	reach := output.Readable((float64(opts.Lags) + 0.5) * opts.Lag)
	if !slices.ContainsFunc(curves, func(c variogram.Curve) bool { return len(c.Points) > 0 }) {
		paired := "samples"
		if opts.Downhole {
			paired = "samples of one hole"
		}
		switch {
		case opts.Estimator == variogram.Correlogram:
			return fmt.Errorf("%s: no class within %s has values that vary, as a correlogram needs; check the values, or raise --lag or --lags", name, reach)
		case len(opts.Directions) > 0:
			return fmt.Errorf("%s: no two %s are within %s of each other in the directions given; raise --lag, --lags or --tolerance", name, paired, reach)
		}
		return fmt.Errorf("%s: no two %s are within %s of each other; raise --lag or --lags", name, paired, reach)
	}
	for _, c := range curves {
		if len(c.Points) > 0 || opts.Fan {
			continue
		}
		subject := variogramSubject(samples.Names, c.First, c.Second)
		if d := c.Direction; d != nil {
			subject += " in direction " + output.JoinNumbers([]float64{d.Azimuth, d.Dip}[:samples.Dim-1]...)
		}
		a.Warnf("%s has no pair within %s, and gets no row", subject, reach)
	}
	return nil
}
