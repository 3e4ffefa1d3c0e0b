package stereology

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/plot"
)

const (
	maxDiameters = 5000
	segmentCells = 36
	segmentReach = 0.9 // the longest length sought, over the largest diameter; longer ones are seldom inside a disc
	// The curve is fitted as counts that rise to segmentScale, so its variance grows as it does, from a floor.
	segmentScale, segmentFloor = 1e4, 0.02
	// Errors of neighbouring diameters go together, so a curve of many points is worth no more than this many.
	segmentPoints = 12
)

// inside returns the mean number of segments that lie wholly inside a disc, for one segment per unit area:
// ∫ √(r² - x²) dx from the length to the diameter r.
func inside(diameter, length float64) float64 {
	if length >= diameter {
		return 0
	}
	t := length / diameter
	return diameter * diameter / 2 * (math.Acos(t) - t*math.Sqrt((1-t)*(1+t)))
}

// Phi returns ln(circle / disc), from the shares or counts of the circles and of the discs that touch nothing.
func Phi(circles, discs []float64) (phi []float64) {
	for i, disc := range discs {
		phi = append(phi, math.Log(circles[i])-math.Log(disc))
	}
	return phi
}

// Segments returns the segments, per unit area, of a Boolean model in the plane that is mixed with long lines
// (note 120, §6-2). phi is ln Q(circle) / Q(disc) at each diameter r, where Q is the probability of meeting
// nothing. A line that meets a disc meets its circle too, so the lines drop out, and
//
//	φ(r) = θ π r² / 4 - θ ∫ (1 - F(x)) √(r² - x²) dx from 0 to r,
//
// for θ segments per unit area with lengths of distribution F. This is the sum of inside over the segments.
func Segments(diameters, phi []float64, o Options) (*Result, diag.Log, error) {
	if err := o.check(diameters, nil); err != nil {
		return nil, nil, err
	}
	p, err := fitSegments(diameters, phi)
	if err != nil {
		return nil, nil, err
	}
	edges, err := o.edges(p.Largest())
	if err != nil {
		return nil, nil, err
	}
	var log diag.Log
	log.Notef("segments longer than %.3g cannot be seen with these discs, and are not counted", p.Largest())
	if long := p.Between(0.75*p.Largest(), p.Largest()) / p.Total(); long > 0.05 {
		log.Warnf(LargeSizesUnsure, "%.0f%% of the segments are nearly as long as the largest disc, "+
			"so their number is poorly known; measure with larger discs", 100*long)
	}
	fitted := kernel(inside).apply(diameters, p)
	misfit := floats.Distance(fitted, phi, 2) / math.Sqrt(float64(len(phi))) / slices.Max(phi)
	if misfit > 0.05 {
		log.Warnf(PoorFit, "no population of segments fits the curve well")
	}

	r := &Result{Population: p, table: output.NewTable("from", "to", "length", "number_per_area", "share")}
	r.summary.Numbers("mean_length number_per_area median_length sd_length length_per_area misfit",
		p.Mean(), p.Total(), p.Median(), p.Deviation(), p.Mean()*p.Total(), misfit)
	for i, to := range edges[1:] {
		number := dropTail(p.Between(edges[i], to), p.Total())
		r.addClass(edges[i], to, number, number/p.Total())
	}
	r.draw = func(f *plot.Figure) {
		curve := plot.New("Segments inside a disc", "diameter of disc", "ln(circle / disc)")
		x := floats.Span(make([]float64, 100), 0, slices.Max(diameters))
		f.Key("fitted", plot.Line(curve, x, kernel(inside).apply(x, p), plot.Colour(0)))
		f.Key("measured", plot.Points(curve, diameters, phi, plot.Colour(1)))
		f.Add(curve)
		bars := plot.New("Segments", "length", "number per unit area in class")
		drawBars(f, bars, r.Classes, "estimated", 0, Class.value)
	}
	return r, log, nil
}

func fitSegments(diameters, phi []float64) (segments Population, err error) {
	switch n := len(slices.Compact(slices.Sorted(slices.Values(diameters)))); {
	case n < minMeasurements:
		return segments, fmt.Errorf("%d different diameters are too few: it takes %d at least", n, minMeasurements)
	case len(diameters) > maxDiameters:
		return segments, fmt.Errorf("%d diameters are over the limit of %d; a few dozen are enough",
			len(diameters), maxDiameters)
	case !(slices.Max(phi) > 0):
		return segments, errors.New("no disc holds a whole segment; " +
			"measure with larger discs, or check that circle and disc are not swapped")
	}
	edges := floats.Span(make([]float64, segmentCells+1), 0, segmentReach*slices.Max(diameters))
	p := newProblem(edges, kernel(inside).matrix(diameters, edges))
	p.background = segmentFloor * segmentScale
	scale, counts := segmentScale/slices.Max(phi), make([]float64, len(phi))
	for i := range counts {
		counts[i] = max(0, phi[i]*scale+p.background)
	}
	// The size of the errors is not known, so the misfit counts by its logarithm.
	points := float64(min(len(phi), segmentPoints))
	s := p.best(counts, func(deviance, parameters float64) float64 {
		return points*math.Log(max(0, deviance)+leastGain) + parameterCost*parameters
	})
	segments = Population{edges, s.numbers}.times(1 / scale)
	return segments, segments.check()
}
