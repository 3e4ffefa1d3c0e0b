package sample

import (
	"math"
	"testing"

	"geostat/internal/geom"
)

func TestTiedValuesShareAnInterval(t *testing.T) {
	d, err := NewDistribution([]float64{0, 2, 0, 1}, []float64{1, 1, 3, 3})
	if err != nil {
		t.Fatal(err)
	}
	all := d.Intervals()
	if all[0] != (Interval{math.Inf(-1), 0}) || all[1].High != all[2].Low || math.Abs(all[2].Low-1.15035) > 1e-5 {
		t.Errorf("the intervals are %v", all)
	}
	if got := all[0].Mean(); math.Abs(got+math.Sqrt(2/math.Pi)) > 1e-12 {
		t.Errorf("the lower half has the mean %g", got)
	}
	if sum := 4*all[0].Mean() + 3*all[1].Mean() + all[2].Mean(); math.Abs(sum) > 1e-9 {
		t.Errorf("the weighted means add up to %g", sum)
	}
}

func TestTheDeclusteringCellIsTheWideMesh(t *testing.T) {
	s := &Set{Dim: 3}
	for hole := range 50 { // 25 at 40 m, and 25 at 2 m
		mesh := []float64{40, 2}[hole/25]
		for depth := range 10 {
			s.Points = append(s.Points, geom.Vec{mesh * float64(hole%5), mesh * float64(hole/5), float64(depth)})
			s.Holes = append(s.Holes, int32(hole))
		}
	}
	if cell, spacing := s.DeclusteringCell(), s.Spacing(); cell != (geom.Vec{40, 40, 40}) || spacing != 1 {
		t.Errorf("the cell is %v, and the spacing %g", cell, spacing)
	}
}
