package sample

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric"
)

// DeclusteringCell returns a cube as wide as the mesh of the widest drilling: the distance to the second nearest other
// hole that four samples in five are within. With under three holes, or in plan, each sample counts as a hole.
func (s *Set) DeclusteringCell() geom.Vec {
	side := s.gap(0.8, s.Dim == 3 && s.Holes != nil)
	return geom.Vec{side, side, side}
}

// Spacing returns the median distance from a sample to the second nearest other place.
func (s *Set) Spacing() float64 { return s.gap(0.5, false) }

// gap returns a quantile of secondGap over some evenly taken samples, or 1 if there are too few places.
func (s *Set) gap(share float64, byHole bool) float64 {
	gaps := make([]float64, min(256, s.Len()))
	for i := range gaps {
		gaps[i] = s.secondGap(i*s.Len()/len(gaps), byHole)
	}
	if slices.Sort(gaps); len(gaps) > 0 && gaps[len(gaps)-1] < math.Inf(1) {
		return numeric.Quantile(gaps, share)
	} else if byHole {
		return s.gap(share, false)
	}
	return 1
}

// secondGap returns the distance from sample i to the second nearest other hole, or other sample.
func (s *Set) secondGap(i int, byHole bool) float64 {
	first, second, firstHole := math.Inf(1), math.Inf(1), int32(-1)
	for j := range s.Points {
		hole := int32(j)
		if byHole {
			hole = s.Holes[j]
		}
		switch square := geom.SquaredDistance(&s.Points[j], &s.Points[i]); {
		case square >= second || square <= Coincident*Coincident || byHole && hole == s.Holes[i]:
		case hole == firstHole:
			first = min(first, square)
		case square < first:
			first, second, firstHole = square, first, hole
		default:
			second = square
		}
	}
	return math.Sqrt(second)
}
