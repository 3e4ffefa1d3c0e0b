package sample

import "geostat/internal/geom"

// Set is a list of samples, in the order of their file.
type Set struct {
	Dim       int // 1, 2 or 3; 0 from Unplaced
	Points    []geom.Vec
	Names     []string    // of the variables
	Values    [][]float64 // by variable, then by sample; NaN is missing
	Uncapped  [][]float64 // the same before any cap; nil if there is none
	Holes     []int32     // indices into HoleNames; nil if there is no hole column
	HoleNames []string
	Rows      []int     // rows of the source table; nil if there is none
	Weights   []float64 // in the histogram, before declustering; nil if the samples weigh alike
	Lengths   []float64 // down the hole; nil if they are not known
}

func (s *Set) Len() int { return len(s.Points) }

// Subset returns a copy of the given samples. Holes keep their numbers.
func (s *Set) Subset(indices []int) *Set {
	sub := &Set{
		Dim: s.Dim, Names: s.Names, HoleNames: s.HoleNames,
		Points: Pick(s.Points, indices), Holes: Pick(s.Holes, indices), Rows: Pick(s.Rows, indices),
		Weights: Pick(s.Weights, indices), Lengths: Pick(s.Lengths, indices),
	}
	for _, values := range s.Values {
		sub.Values = append(sub.Values, Pick(values, indices))
	}
	for _, values := range s.Uncapped {
		sub.Uncapped = append(sub.Uncapped, Pick(values, indices))
	}
	return sub
}

// Variable returns a copy of variable v alone, where it has a value.
func (s *Set) Variable(v int) *Set {
	indices := make([]int, 0, s.Len())
	for i, x := range s.Values[v] {
		if isPresent(x) {
			indices = append(indices, i)
		}
	}
	alone := *s
	alone.Names, alone.Values = s.Names[v:v+1:v+1], s.Values[v:v+1]
	if s.Uncapped != nil {
		alone.Uncapped = s.Uncapped[v : v+1]
	}
	return alone.Subset(indices)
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
