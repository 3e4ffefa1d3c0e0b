package sample

import (
	"fmt"
	"math"

	"geostat/internal/geom"
)

// declusterOffsets is the number of places that the grid of cells takes along each axis, by the dimension.
var declusterOffsets = [...]int{1: 32, 2: 8, 3: 4}

// Decluster returns the cell-declustering weights of variable v, which add up to 1, with 0 where it is missing. Every
// occupied cell of a grid weighs alike, and its samples share that weight (Journel, 1983). The weights are averaged over
// evenly spread offsets of the grid, counted from the samples' lowest corner, so they do not depend on the origin.
// Only the first Dim sides of the cell are used.
func (s *Set) Decluster(v int, cell geom.Vec) ([]float64, error) {
	var present []int
	var points []geom.Vec
	for i, x := range s.Values[v] {
		if !math.IsNaN(x) {
			present, points = append(present, i), append(points, s.Points[i])
		}
	}
	if len(present) == 0 {
		return nil, fmt.Errorf("%s has no values to decluster", s.Names[v])
	}
	shares, err := DeclusterLengths(points, nil, s.Dim, cell)
	if err != nil {
		return nil, err
	}
	weights := make([]float64, s.Len())
	for n, i := range present {
		weights[i] = shares[n]
	}
	return weights, nil
}

// DeclusterLengths is Set.Decluster for samples of unequal length: those of a cell share its weight in proportion to
// their lengths, so that cutting a sample in two changes nothing. The lengths must be positive; nil makes them equal.
func DeclusterLengths(points []geom.Vec, lengths []float64, dim int, cell geom.Vec) ([]float64, error) {
	low, high := geom.Bounds(points)
	steps, offsets := declusterOffsets[dim], 1
	var perCell geom.Vec
	for axis := range dim {
		if !(cell[axis] > 0) || (high[axis]-low[axis])/cell[axis] > 1e9 {
			return nil, fmt.Errorf("a declustering cell needs sides above 0 and above a billionth of the samples' extent, not %g", cell[axis])
		}
		offsets, perCell[axis] = offsets*steps, 1/cell[axis]
	}
	weights := make([]float64, len(points))
	grid := occupancy{numbers: map[[3]int32]int{}, homes: make([]int, len(points))}
	for offset := range offsets {
		var shift geom.Vec
		for axis, rest := 0, offset; axis < dim; axis, rest = axis+1, rest/steps {
			shift[axis] = (float64(rest%steps) + 0.5001) / float64(steps)
		}
		grid.fill(points, lengths, low, perCell, shift)
		for i, home := range grid.homes {
			weights[i] += 1 / (grid.totals[home] * float64(len(grid.totals)*offsets))
		}
	}
	for i, length := range lengths {
		weights[i] *= length
	}
	return weights, nil
}

// occupancy says which cell holds each sample, and what length each occupied cell holds.
type occupancy struct {
	numbers map[[3]int32]int
	homes   []int
	totals  []float64
}

func (o *occupancy) fill(points []geom.Vec, lengths []float64, low, perCell, shift geom.Vec) {
	clear(o.numbers)
	o.totals = o.totals[:0]
	last, home := [3]int32{-1}, 0
	for i := range points {
		var key [3]int32
		for axis := range key {
			key[axis] = int32(float64((points[i][axis]-low[axis])*perCell[axis]) + shift[axis])
		}
		if key != last { // neighbours down a hole mostly share a cell
			var known bool
			if home, known = o.numbers[key]; !known {
				home, o.numbers[key], o.totals = len(o.totals), len(o.totals), append(o.totals, 0)
			}
		}
		last, o.homes[i] = key, home
		if lengths == nil {
			o.totals[home]++
		} else {
			o.totals[home] += lengths[i]
		}
	}
}
