package sample

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// Set is a list of samples, in the order of their file.
type Set struct {
	Dim       int // 1, 2 or 3; 0 from Unplaced
	Points    []geom.Vec
	Names     []string    // of the variables
	Values    [][]float64 // by variable, then by sample; NaN is missing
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
	return alone.Subset(indices)
}

// Cap returns the samples with each variable capped (top-cut) at its own top, which is +Inf for no cap. Its notes
// say what that did to the means. The result shares with s all that it leaves unchanged.
func Cap(s *Set, tops []float64) (*Set, diag.Log, error) {
	if len(tops) > len(s.Values) || slices.ContainsFunc(tops, math.IsNaN) {
		return nil, nil, diag.Invalidf("the caps %v are not one number for each of %q", tops, s.Names)
	}
	var log diag.Log
	capped := *s
	capped.Values = slices.Clone(s.Values)
	for v, top := range tops {
		if math.IsInf(top, 1) {
			continue
		}
		capped.Values[v] = slices.Clone(s.Values[v])
		var present, count int
		var before, after float64
		for i, x := range s.Values[v] {
			if x > top {
				capped.Values[v][i] = top
				count++
			}
			if isPresent(x) {
				present, before, after = present+1, before+x, after+min(x, top)
			}
		}
		effect := ""
		if n := float64(present); count > 0 {
			effect = fmt.Sprintf(", which takes their mean from %.6g to %.6g", before/n, after/n)
		}
		log.Notef("%s: capped %d of %d values at %g%s", s.Names[v], count, present, top, effect)
	}
	return &capped, log, nil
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
