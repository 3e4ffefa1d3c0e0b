package sample

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// declusterOffsets is the number of places that the grid of cells takes along each axis, by the dimension.
var declusterOffsets = [...]int{1: 32, 2: 8, 3: 4}

// HistogramWeights returns the weights of variable v in its histogram, by sample, with 0 where it is missing: the
// set's Weights, declustered unless the cell is zero. They are nil if the samples weigh alike. It warns where it
// declusters without Weights, and the set's Lengths would move the declustered mean by over 1%.
func (s *Set) HistogramWeights(v int, cell geom.Vec) ([]float64, diag.Log, error) {
	if cell == (geom.Vec{}) {
		return s.Weights, nil, nil
	}
	present := s.Variable(v)
	shares, err := Decluster(present.Points, present.Weights, s.Dim, cell)
	if err != nil {
		return nil, nil, err
	}
	var log diag.Log
	if s.Weights == nil && s.Lengths != nil {
		byLength, err := Decluster(present.Points, present.Lengths, s.Dim, cell)
		if err != nil {
			return nil, nil, err
		}
		mean, other := floats.Dot(shares, present.Values[0]), floats.Dot(byLength, present.Values[0])
		if math.Abs(other-mean) > 0.01*math.Abs(mean) {
			log.Warnf(LengthsIgnored, "%s: the samples are declustered without their lengths, which would move the "+
				"declustered mean from %.6g to %.6g", s.Names[v], mean, other)
		}
	}
	weights := make([]float64, s.Len())
	for i, x := range s.Values[v] {
		if isPresent(x) {
			weights[i], shares = shares[0], shares[1:]
		}
	}
	return weights, log, nil
}

// Decluster returns the cell-declustering weights of some points, which add up to 1. The points in a cell share its
// weight in proportion to their lengths, or to any other positive weights; nil makes them equal. Only the first dim
// sides of the cell are used.
func Decluster(points []geom.Vec, lengths []float64, dim int, cell geom.Vec) ([]float64, error) {
	if len(points) == 0 || dim < 1 || dim > 3 {
		return nil, errors.New("there are no samples with coordinates to decluster")
	}
	if slices.ContainsFunc(lengths, unusableWeight) {
		return nil, errors.New("declustering needs a positive weight for every sample, or none")
	}
	low, high := geom.Bounds(points)
	steps, offsets := declusterOffsets[dim], 1
	var perCell geom.Vec
	for axis := range dim {
		if !(cell[axis] > 0) || (high[axis]-low[axis])/cell[axis] > 1e9 {
			return nil, fmt.Errorf(
				"a declustering cell needs sides above 0 and a billionth of the samples' extent, not %g", cell[axis])
		}
		offsets, perCell[axis] = offsets*steps, 1/cell[axis]
	}
	weights := make([]float64, len(points))
	numbers := map[[3]int32]int{}     // of the occupied cells
	homes := make([]int, len(points)) // the number of each point's cell
	var totals []float64              // the length that each cell holds
	for offset := range offsets {
		var shift geom.Vec
		for axis, rest := 0, offset; axis < dim; axis, rest = axis+1, rest/steps {
			shift[axis] = (float64(rest%steps) + 0.5001) / float64(steps)
		}
		clear(numbers)
		totals = totals[:0]
		last, home := [3]int32{-1}, 0
		for i := range points {
			var key [3]int32
			for axis := range key {
				key[axis] = int32(float64((points[i][axis]-low[axis])*perCell[axis]) + shift[axis])
			}
			if key != last { // neighbours down a hole mostly share a cell
				var known bool
				if home, known = numbers[key]; !known {
					home, numbers[key], totals = len(totals), len(totals), append(totals, 0)
				}
			}
			last, homes[i] = key, home
			if lengths == nil {
				totals[home]++
			} else {
				totals[home] += lengths[i]
			}
		}
		for i, home := range homes {
			weights[i] += 1 / (totals[home] * float64(len(totals)*offsets))
		}
	}
	for i, length := range lengths {
		weights[i] *= length
	}
	return weights, nil
}

func unusableWeight(w float64) bool { return !(w > 0) || math.IsInf(w, 1) }
