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
	low, high := geom.Bounds(points)
	steps, offsets := declusterOffsets[s.Dim], 1
	for axis := range s.Dim {
		if offsets *= steps; !(cell[axis] > 0) || (high[axis]-low[axis])/cell[axis] > 1e9 {
			return nil, fmt.Errorf("a declustering cell needs sides above 0 and above a billionth of the samples' extent, not %g", cell[axis])
		}
	}
	weights, homes := make([]float64, s.Len()), make([]int, len(points))
	numbers, counts := map[[3]int32]int{}, []float64{}
	for offset := range offsets {
		clear(numbers)
		counts = counts[:0]
		for n, p := range points {
			var key [3]int32
			for axis, rest := 0, offset; axis < s.Dim; axis, rest = axis+1, rest/steps {
				// The odd fraction keeps the cells' faces off the nodes of a mesh.
				key[axis] = int32((p[axis]-low[axis])/cell[axis] + (float64(rest%steps)+0.5001)/float64(steps))
			}
			home, ok := numbers[key]
			if !ok {
				home, numbers[key], counts = len(counts), len(counts), append(counts, 0)
			}
			homes[n] = home
			counts[home]++
		}
		for n, home := range homes {
			weights[present[n]] += 1 / (counts[home] * float64(len(counts)*offsets))
		}
	}
	return weights, nil
}
