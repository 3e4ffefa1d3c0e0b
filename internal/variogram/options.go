package variogram

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// Limits and defaults.
const (
	MaxLags      = 10_000
	MaxClasses   = 50_000 // lags times directions
	MaxMapLags   = 100
	MaxVariables = 100 // every two have a cross variogram

	DefaultLags   = 15
	ProgressSteps = 1000 // what the calls of Options.Progress add up to
)

// Options say which values are paired, which pairs count and how they are classed.
// The zero value gives the classical variogram of the raw grades, over all directions.
type Options struct {
	// Class k, from 0 to Lags, holds the pairs at a distance in [(k - ½) Lag, (k + ½) Lag). Either may be 0, to have
	// it chosen.
	Lag          float64
	Lags         int
	Directions   []Direction // a variogram each
	Downhole     bool        // keep only the pairs within one hole
	Fan          bool        // share the pairs among standard directions, in classes that widen with distance
	Map          *Plane      // sort the pairs into the cells of a plane, out to Lags cells each way
	Estimator    Estimator   // by default Classical, or Correlogram for a fan where x, y and z all vary
	Codispersion bool        // fill that field of the points of cross variograms

	Transform Transform
	Cutoffs   []float64   // of indicators: one for all the variables, or one each
	Decluster geom.Vec    // the cell that declusters normal scores, on top of the samples' own weights
	Drift     int         // pair the residuals from a polynomial of the coordinates of this degree, 1 or 2
	External  []Covariate // pair the residuals from a regression on these too

	Models     []*model.Model // by variable, to give the points their Fluctuation
	Confidence float64        // of the fluctuation band and the drift test; 0.9 by default

	Threads  int
	Progress func(n int)
}

// Direction is a double cone about an axis, cut to a cylinder. Its surface belongs to it, and so does its apex:
// samples at one place pair in every direction.
type Direction struct {
	Azimuth, Dip float64
	Tolerance    float64 // the half-angle, in degrees; 90 takes every direction
	Bandwidth    float64 // the greatest distance from the axis; 0 for no limit
}

// Names returns what Result.Names will, by which to find the Models.
func (o Options) Names(variables []string) []string { return newResult(variables, o).Names() }

func (o Options) residuals() bool { return o.Drift > 0 || len(o.External) > 0 }

// Check reports options that make no sense for a number of variables, or pass a limit.
func (o Options) Check(variables int) error {
	classical := o.Estimator == "" || o.Estimator == Classical
	switch {
	case !(o.Lag >= 0) || math.IsInf(o.Lag, 0) || o.Lag > 0 && math.IsInf(2/o.Lag, 0):
		return diag.Invalidf("the lag must be a positive length, not %g", o.Lag)
	case o.Lags < 0 || o.Lags > MaxLags:
		return diag.Invalidf("the number of lags must be from 1 to the limit of %d, not %d", MaxLags, o.Lags)
	case o.Lags*len(o.Directions) > MaxClasses:
		return diag.Invalidf("%d lags in each of %d directions pass the limit of %d classes; ask for fewer",
			o.Lags, len(o.Directions), MaxClasses)
	case o.Map != nil && o.Lags > MaxMapLags:
		return diag.Invalidf("a map's lags are limited to %d each way, not %d", MaxMapLags, o.Lags)
	case simd.OneIf(o.Fan)+simd.OneIf(o.Map != nil)+simd.OneIf(len(o.Directions) > 0) > 1:
		return diag.Invalidf("a fan, a map and a list of directions exclude each other")
	case !classical && !slices.Contains(Estimators, string(o.Estimator)):
		return diag.Invalidf("unknown estimator %q", o.Estimator)
	case o.Transform != "" && !slices.Contains(Transforms, string(o.Transform)) || o.Drift < 0 || o.Drift > 2:
		return diag.Invalidf("unknown transform %q, or degree of drift %d", o.Transform, o.Drift)
	case !classical && (o.Codispersion || len(o.Models) > 0):
		return diag.Invalidf("codispersion and fluctuations need the classical estimator")
	case len(o.Models) > 0 && (len(o.Models) != variables || o.Map != nil || !(o.Confidence >= 0 && o.Confidence < 1)):
		return diag.Invalidf("fluctuations need a model for each variable, a confidence level under 1, and no map")
	case o.Estimator == PairwiseRelative && (o.residuals() || o.Transform == Log || o.Transform == NormalScore):
		return NegativeValues.Invalidf("pairwise-relative cannot apply to logarithms, normal scores or residuals")
	case o.Transform == Indicator && len(o.Cutoffs) != 1 && len(o.Cutoffs) != variables:
		return CutoffCount.Invalidf("there are %d cut-offs for %s", len(o.Cutoffs), diag.Count(variables, "variable"))
	}
	for _, d := range o.Directions {
		switch {
		case !(math.Abs(d.Azimuth) <= 360):
			return diag.Invalidf("an azimuth must be from -360 to 360 degrees, not %g", d.Azimuth)
		case !(math.Abs(d.Dip) <= 90):
			return diag.Invalidf("a dip must be from -90 to 90 degrees, not %g", d.Dip)
		case !(d.Tolerance >= 0 && d.Tolerance <= 90):
			return diag.Invalidf("the tolerance is a half-angle and must be from 0 to 90 degrees, not %g", d.Tolerance)
		case !(d.Bandwidth >= 0):
			return diag.Invalidf("the bandwidth must be a positive length, not %g", d.Bandwidth)
		}
	}
	return nil
}

// checkSamples refuses what does not suit the samples.
func (o Options) checkSamples(s *sample.Set) error {
	dipping := slices.IndexFunc(o.Directions, func(d Direction) bool { return d.Dip != 0 })
	switch m := o.Map; {
	case len(s.Values) > MaxVariables:
		return fmt.Errorf("%d variables pass the limit of %d; ask for fewer", len(s.Values), MaxVariables)
	case s.Dim == 0 || s.Len() == 0:
		return errTooFewPlaces
	case o.Downhole && s.Holes == nil:
		return NoHoles.Invalidf("there is no hole column, which a downhole variogram needs")
	case len(o.Directions) > 0 && s.Dim == 1:
		return NoNorthing.Invalidf("there is no y column, so the samples are 1-D and have no directions")
	case dipping >= 0 && s.Dim == 2:
		return NoElevation.Invalidf("the direction %g,%g has a dip, but there is no z column, so the samples are 2-D",
			o.Directions[dipping].Azimuth, o.Directions[dipping].Dip)
	case m != nil && (s.Dim == 1 || s.Dim == 2 && (m.Angles[1] != 0 || m.Angles[2] != 0 || m.Bandwidth > 0)):
		return diag.Invalidf("the samples are %d-D: a map needs a y column, and its dip, rake and bandwidth need a "+
			"z column", s.Dim)
	case slices.ContainsFunc(o.External, func(c Covariate) bool { return len(c.Values) != s.Len() }):
		return diag.Invalidf("an external drift needs a value for each sample")
	}
	for _, m := range o.Models {
		if m.NeedsExtent() || m.DriftOrder() > 0 {
			return UnsuitableModel.Errorf("this is not a variogram of points, so it cannot apply: fit another type")
		}
		if err := cmp.Or(m.CheckDim(s.Dim), m.CheckReachAmong(s.Points)); err != nil {
			return UnsuitableModel.Wrap(err)
		}
	}
	return nil
}

// setDefaults fills in what the options leave to the samples.
func (o *Options) setDefaults(samples *sample.Set, log *diag.Log) (err error) {
	spanned := varyingCoordinates(samples)
	if o.Fan && spanned == 3 && len(o.Models) == 0 && !o.Codispersion {
		o.Estimator = cmp.Or(o.Estimator, Correlogram)
	}
	o.Estimator, o.Confidence = cmp.Or(o.Estimator, Classical), cmp.Or(o.Confidence, 0.9)
	o.Threads = max(1, o.Threads)
	if !o.Fan {
		o.Lags = cmp.Or(o.Lags, DefaultLags)
	}
	chosen := o.Lag == 0
	if chosen {
		if o.Lag, err = o.chooseLag(samples); err != nil {
			return err
		}
	}
	if o.Fan {
		o.Lags = cmp.Or(o.Lags, int(min(max(math.Round(fanReach(samples)/o.Lag), 4), MaxLags)))
		log.Hintf(FanClasses,
			"the fan has %s, and classes that widen from a lag of %g and reach %.12g; its estimator is %s",
			diag.Count(max(1, len(fanDirections(spanned))), "direction"), o.Lag, o.Lag*float64(o.Lags), o.Estimator)
	} else if chosen {
		log.Hintf(ChosenLag, "chose a lag of %g, for %d lags", o.Lag, o.Lags)
	}
	if o.Map != nil {
		o.Map = &Plane{o.Map.Angles, cmp.Or(o.Map.Bandwidth, o.Lag/2)}
	}
	return nil
}

// varyingCoordinates counts the coordinates that differ between samples by more than rounding. A constant one, such
// as the elevation of a bench or the northing of a section, adds no dimension.
func varyingCoordinates(samples *sample.Set) (n int) {
	const rounding = 1e-6 // of the diagonal
	lo, hi := geom.Bounds(samples.Points)
	sides := hi.Sub(lo)
	for _, side := range sides {
		n += simd.OneIf(side > rounding*sides.Norm())
	}
	return n
}

var errTooFewPlaces = errors.New("a variogram needs samples at two places at least")

// chooseLag picks a round lag at which the lags span about a third of the diagonal of the samples' bounding box, or
// the samples' spacing if that is longer. Down the holes and in a fan it is the spacing.
func (o Options) chooseLag(samples *sample.Set) (float64, error) {
	spacing := medianSpacing(samples, o.Downhole)
	switch {
	case spacing == 0 && o.Downhole:
		return 0, errors.New("too few holes have samples at two places to choose a lag")
	case spacing == 0:
		return 0, errTooFewPlaces
	case o.Fan:
		return numeric.Significant(max(spacing, fanReach(samples)/MaxLags), 3), nil
	case o.Downhole:
		return numeric.Significant(spacing, 3), nil
	}
	lo, hi := geom.Bounds(samples.Points)
	return max(numeric.Significant(spacing, 3), roundLength(hi.Sub(lo).Norm()/3/float64(o.Lags))), nil
}

// medianSpacing estimates, from about 101 samples, the median distance to the nearest at another place, or 0.
func medianSpacing(samples *sample.Set, sameHole bool) float64 {
	var nearest []float64
	points := samples.Points
	for i := 0; i < len(points); i += max(1, len(points)/101) {
		best := math.Inf(1)
		for j := range points {
			if sameHole && samples.Holes[i] != samples.Holes[j] {
				continue
			}
			p, q := &points[i], &points[j]
			dx, dy, dz := p[0]-q[0], p[1]-q[1], p[2]-q[2]
			if squared := dx*dx + dy*dy + dz*dz; squared < best && squared > 0 {
				best = squared
			}
		}
		if !math.IsInf(best, 0) {
			nearest = append(nearest, best)
		}
	}
	if len(nearest) == 0 {
		return 0
	}
	slices.Sort(nearest)
	return math.Sqrt(nearest[len(nearest)/2])
}

// roundLength returns the round number that is nearest in ratio to a length.
func roundLength(length float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(length)))
	best := decade
	for _, step := range []float64{1.5, 2, 2.5, 3, 4, 5, 6, 8, 10} {
		if length*length > best*step*decade {
			best = step * decade
		}
	}
	return numeric.Significant(best, 2)
}
