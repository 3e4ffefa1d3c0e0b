package sample

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric"
)

// DeclusteringCell returns a cube as wide as the mesh of the widest drilling: the distance to the second nearest other
// hole that four samples in five are within. With no holes, or in plan, each sample is a hole.
func (s *Set) DeclusteringCell() geom.Vec {
	const probes = 256
	var gaps []float64
	for probe := range min(probes, s.Len()) {
		i := probe * s.Len() / min(probes, s.Len())
		gaps = append(gaps, s.secondGap(i, s.Dim == 3 && s.Holes != nil))
	}
	slices.Sort(gaps)
	if side := numeric.Quantile(gaps, 0.8); side < math.Inf(1) {
		return geom.Vec{side, side, side}
	} else if s.Holes != nil && s.Dim == 3 { // there are under three holes
		alone := *s
		alone.Holes = nil
		return alone.DeclusteringCell()
	}
	return geom.Vec{1, 1, 1}
}

// secondGap returns the distance from sample i to the second nearest other hole, or other sample.
func (s *Set) secondGap(i int, byHole bool) float64 {
	first, second, firstHole := math.Inf(1), math.Inf(1), int32(-1)
	for j, p := range s.Points {
		h, hole := p.Sub(s.Points[i]), int32(j)
		if byHole {
			hole = s.Holes[j]
		}
		switch square := h.Dot(h); {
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
