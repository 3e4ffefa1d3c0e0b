package stereology

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// MaxDiameters limits the points of the curve that Segments reads.
	MaxDiameters = 5000
	// SegmentReach is the longest length that Segments seeks, as a share of the largest diameter. Next to no segment
	// longer than that lies inside a disc.
	SegmentReach = 0.9

	segmentCells = 36
	// The curve is fitted as counts that rise to segmentScale, so its variance is taken to grow as it does, from a floor.
	segmentScale, segmentFloor = 1e4, 0.02
	// Errors of neighbouring diameters go together, so a curve of many points is worth no more than this many.
	segmentPoints = 12
)

// Inside returns the mean number of segments that lie wholly inside a disc, for one segment per unit area:
// ∫ √(r² - x²) dx from the length to the diameter r.
func Inside(diameter, length float64) float64 {
	if length >= diameter {
		return 0
	}
	t := length / diameter
	return diameter * diameter / 2 * (math.Acos(t) - t*math.Sqrt((1-t)*(1+t)))
}

// Phi returns the mean number of these segments, counted per unit area, inside a disc of each diameter.
func Phi(segments Population, diameters []float64) []float64 {
	return kernel(Inside).apply(diameters, segments)
}

// Segments returns the segments, per unit area, of a Boolean model in the plane that is mixed with long lines
// (note 120, §6-2), and the curve that they give. phi is ln Q(circle) / Q(disc) at each diameter r, where Q is the
// probability of meeting nothing. A line that meets a disc meets its circle too, so the lines drop out, and
//
//	φ(r) = θ π r² / 4 - θ ∫ (1 - F(x)) √(r² - x²) dx from 0 to r,
//
// for θ segments per unit area with lengths of law F. This is the sum of Inside over the segments.
func Segments(diameters, phi []float64) (segments Population, fitted []float64, err error) {
	distinct := len(slices.Compact(slices.Sorted(slices.Values(diameters))))
	switch {
	case distinct < MinMeasurements:
		return Population{}, nil, fmt.Errorf("%d different diameters are too few: it takes %d at least", distinct, MinMeasurements)
	case len(diameters) > MaxDiameters:
		return Population{}, nil, fmt.Errorf("%d diameters are over the limit of %d; a few dozen are enough", len(diameters), MaxDiameters)
	case slices.Max(phi) <= 0:
		return Population{}, nil, errors.New("no disc holds a whole segment; measure with larger discs, or check that circle and disc are not swapped")
	}
	edges := floats.Span(make([]float64, segmentCells+1), 0, SegmentReach*slices.Max(diameters))
	p := newProblem(edges, kernel(Inside).matrix(diameters, edges))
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
	return segments, Phi(segments, diameters), segments.check()
}
