package variogram

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"geostat/internal/geom"
	"geostat/internal/sample"
)

// spacingProbes is about how many samples have their nearest neighbour sought to find the usual spacing.
const spacingProbes = 101

// ChooseLag picks a round lag at which that many lags span about a third of the diagonal of the samples' bounding
// box, or the samples' spacing if that is longer. Down the holes it is always the spacing.
func ChooseLag(samples *sample.Set, lags int, downhole bool) (float64, error) {
	var holes []int32
	if downhole {
		holes = samples.Holes
	}
	spacing, ok := medianSpacing(samples.Points, holes)
	switch {
	case !ok && downhole:
		return 0, errors.New("too few holes have samples at two places to choose a lag")
	case !ok:
		return 0, errors.New("a variogram needs samples at two places at least")
	case downhole:
		return significant(spacing, 3), nil
	}
	lo, hi := geom.Bounds(samples.Points)
	return max(significant(spacing, 3), roundLength(hi.Sub(lo).Norm()/3/float64(lags))), nil
}

// medianSpacing estimates the median distance from a sample to the nearest at another place, in its own hole if
// holes is not nil.
func medianSpacing(points []geom.Vec, holes []int32) (spacing float64, ok bool) {
	var nearest []float64
	for i := 0; i < len(points); i += max(1, len(points)/spacingProbes) {
		best := math.Inf(1)
		for j := range points {
			if holes != nil && holes[i] != holes[j] {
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
		return 0, false
	}
	slices.Sort(nearest)
	return math.Sqrt(nearest[len(nearest)/2]), true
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
	return significant(best, 2)
}

// significant rounds x to a number of decimal digits, so that typing it back gives the same number.
func significant(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // reads all that FormatFloat writes
	return rounded
}
