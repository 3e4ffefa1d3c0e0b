// Package variogram computes experimental variograms: half the mean squared difference between samples, by class of
// distance and by direction (Matheron, Les variables régionalisées et leur estimation, 1965).
//
// A tree sorts the samples into small compact groups and finds the groups within reach of each other. The pairs
// between two groups are classed, filtered and summed at once, and then forgotten.
package variogram

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// Limits on the size of a request.
const (
	MaxLags      = 10_000
	MaxClasses   = 50_000 // lags times directions
	MaxMapLags   = 100
	MaxVariables = 100 // every two have a cross variogram
)

// Options say which pairs count and how they are classed.
type Options struct {
	// Class k, from 0 to Lags, holds the pairs at a distance in [(k - ½) Lag, (k + ½) Lag).
	Lag  float64
	Lags int
	// Directions give a curve each. With none there is one curve, of all directions.
	Directions []Direction
	// Downhole keeps only the pairs within one hole.
	Downhole bool
	// Fan puts every pair in one of a standard set of directions, and merges the classes into ever wider ones.
	Fan bool
	// Map, if not nil, sorts the pairs into the cells of a plane, out to Lags cells each way.
	Map       *Plane
	Estimator Estimator
	// Codispersion fills that field of the points of cross variograms.
	Codispersion bool
	Threads      int
	// Progress, if not nil, is told what share of the work is done.
	Progress func(share float64)
}

// Check reports options that make no sense or pass a limit.
func (o Options) Check() error {
	switch {
	case !(o.Lag > 0) || math.IsInf(o.Lag, 0) || math.IsInf(2/o.Lag, 0):
		return fmt.Errorf("the lag must be a positive length, not %g", o.Lag)
	case o.Lags < 1 || o.Lags > MaxLags:
		return fmt.Errorf("the number of lags must be from 1 to the limit of %d, not %d", MaxLags, o.Lags)
	case o.Lags*len(o.Directions) > MaxClasses:
		return fmt.Errorf("%d lags in each of %d directions pass the limit of %d classes; ask for fewer",
			o.Lags, len(o.Directions), MaxClasses)
	case o.Map != nil && o.Lags > MaxMapLags:
		return fmt.Errorf("a map's lags are limited to %d each way, not %d", MaxMapLags, o.Lags)
	}
	for _, d := range o.Directions {
		if err := d.check(); err != nil {
			return err
		}
	}
	return nil
}

// Curve is the variogram of one variable, or the cross variogram of two, in one direction.
type Curve struct {
	First, Second int        // variables of the sample set; the same for a direct variogram
	Direction     *Direction // nil for all directions
	Points        []Point    // classes with no pair are left out
}

// Point is one class of distance.
type Point struct {
	Lag      float64 // the centre of the class
	Distance float64 // the mean over its pairs
	Pairs    int
	Gamma    float64

	Codispersion float64  // the cross variogram over the root of the two direct ones, all of the same pairs
	Moments      geom.Mat // in a fan, the mean of h hᵀ over the separations h
	Samples      int      // in a fan, the different samples among the tails, or among the heads if those are fewer
	FitWeight    float64  // in a fan, the weight that the point deserves in a fit
	Cell         [2]int   // in a map, the place along its two axes, in lags
}

// Compute returns the direct variogram of each variable and then the cross variogram of each two, direction by direction:
//
//	gamma = Σ (u - u')(v - v') / 2n
//
// over the n pairs of a class that have both u and v at both ends, unless another estimator is asked for. Each pair counts once.
func Compute(samples *sample.Set, opts Options) ([]Curve, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	if n := len(samples.Values); n > MaxVariables {
		return nil, fmt.Errorf("%d variables pass the limit of %d; ask for fewer", n, MaxVariables)
	}
	if opts.Downhole && samples.Holes == nil {
		return nil, errors.New("a downhole variogram needs the hole of each sample")
	}
	if err := opts.Estimator.admits(samples); err != nil {
		return nil, err
	}
	directions, couples := opts.Directions, variableCouples(len(samples.Values))
	if opts.Fan {
		directions = FanDirections(samples.Dim)
	}
	if opts.Estimator == Cressie {
		couples = couples[:len(samples.Values)]
	}
	var curves []Curve
	for done, couple := range couples {
		first, second := couple[0], couple[1]
		progress := func(share float64) {
			if opts.Progress != nil {
				opts.Progress((float64(done) + share) / float64(len(couples)))
			}
		}
		for d, points := range measure(samples, first, second, opts, progress) {
			if slices.ContainsFunc(points, func(p Point) bool { return math.IsNaN(p.Gamma) || math.IsInf(p.Gamma, 0) }) {
				return nil, fmt.Errorf("the values of %s are too large to square; is one of them a code for missing?", samples.Names[first])
			}
			curve := Curve{First: first, Second: second, Points: points}
			if len(directions) > 0 {
				curve.Direction = &directions[d]
			}
			curves = append(curves, curve)
		}
	}
	return curves, nil
}

// measure returns the points of one direct or cross variogram, by direction. The classical one has its own faster sums.
func measure(samples *sample.Set, first, second int, opts Options, progress func(share float64)) [][]Point {
	s := newSweep(newTree(samples, first, second, opts.Downhole), opts)
	if opts.Fan || opts.Map != nil || opts.Estimator != Classical || opts.Codispersion && first != second {
		return newCensus(s, samples.Dim, opts).points(newGauge(samples.Values[first], samples.Values[second], opts), progress)
	}
	var curves [][]Point
	for _, classes := range s.run(opts.Threads, progress) {
		curves = append(curves, average(classes, opts.Lag))
	}
	return curves
}

// variableCouples lists each variable with itself, and then each with every later one.
func variableCouples(variables int) [][2]int {
	var direct, cross [][2]int
	for first := range variables {
		direct = append(direct, [2]int{first, first})
		for second := first + 1; second < variables; second++ {
			cross = append(cross, [2]int{first, second})
		}
	}
	return append(direct, cross...)
}

// average turns the sums of the classes into points.
func average(classes []simd.PairSums, lag float64) (points []Point) {
	for k, sums := range classes {
		if sums.Count > 0 {
			points = append(points, Point{
				Lag:      float64(k) * lag,
				Distance: sums.Distance / sums.Count,
				Pairs:    int(sums.Count),
				Gamma:    sums.Product / (2 * sums.Count),
			})
		}
	}
	return points
}
