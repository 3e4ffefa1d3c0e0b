// Package sample holds located values, and takes them from tables.
package sample

import (
	"math"

	"geostat/internal/geom"
)

// Set is a list of samples, in the order of their file.
type Set struct {
	Dim       int // 1, 2 or 3
	Points    []geom.Vec
	Names     []string    // of the variables
	Values    [][]float64 // by variable, then by sample; NaN is missing
	Holes     []int32     // indices into HoleNames; nil if there is no hole column
	HoleNames []string
	Rows      []int // rows of the source table; nil if there is none
}

// Len returns the number of samples.
func (s *Set) Len() int { return len(s.Points) }

// Subset returns a copy of the given samples. Holes keep their numbers.
func (s *Set) Subset(indices []int) *Set {
	sub := &Set{
		Dim: s.Dim, Names: s.Names, HoleNames: s.HoleNames,
		Points: Pick(s.Points, indices), Holes: Pick(s.Holes, indices), Rows: Pick(s.Rows, indices),
	}
	for _, values := range s.Values {
		sub.Values = append(sub.Values, Pick(values, indices))
	}
	return sub
}

// Variable returns a copy of variable v alone, where it has a value.
func (s *Set) Variable(v int) *Set {
	indices := make([]int, 0, s.Len())
	for i, x := range s.Values[v] {
		if !math.IsNaN(x) {
			indices = append(indices, i)
		}
	}
	alone := *s
	alone.Names, alone.Values = s.Names[v:v+1:v+1], s.Values[v:v+1]
	return alone.Subset(indices)
}

// Cap lowers the values of variable v that exceed top to top. It returns how
// many it lowered, and by how much in all.
func (s *Set) Cap(v int, top float64) (count int, removed float64) {
	for i, x := range s.Values[v] {
		if x > top {
			s.Values[v][i] = top
			count, removed = count+1, removed+(x-top)
		}
	}
	return count, removed
}

// Pick returns the given elements, or nil from nil.
func Pick[T any](from []T, indices []int) []T {
	if from == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = from[index]
	}
	return picked
}
