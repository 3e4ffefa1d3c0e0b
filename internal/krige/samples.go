package krige

import (
	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/varcalc"
)

// Samples are the data of one variable. A Kriger needs them distinct: see Merge. Only Points and Values must be set.
type Samples struct {
	Points   []geom.Vec
	Values   []float64
	Holes    []int32       // numbered from 0
	Reach    []geom.Vec    // of samples that are segments: from the middle, which Points holds, to one end
	Errors   []float64     // the variances of measurement errors
	External [][]float64   // the external drift: by variable of the drift, then by sample
	Angles   []geom.Angles // of the samples as targets, under local angles; Merge drops them
}

func (s *Samples) isPoint(i int32) bool { return s.Reach == nil || s.Reach[i] == geom.Vec{} }

// Target returns sample i as something to estimate.
func (s *Samples) Target(i int) Target {
	t := Target{Centre: s.Points[i]}
	if s.Reach != nil {
		t.Reach = s.Reach[i]
	}
	if s.Angles != nil {
		t.Angles = s.Angles[i]
	}
	for _, external := range s.External {
		t.External = append(t.External, external[i])
	}
	return t
}

func (s *Samples) support(i int32, origin geom.Vec) varcalc.Support {
	middle := s.Points[i].Sub(origin)
	if s.isPoint(i) {
		return varcalc.Point(middle)
	}
	return varcalc.Segment(middle.Sub(s.Reach[i]), middle.Add(s.Reach[i]))
}

// Merge averages the samples at one place, or for segments between the same ends. The merged sample keeps the first
// sample's place and hole ID, and has the error variance of a mean. Merge also returns those first samples.
func (s *Samples) Merge() (merged Samples, first []int) {
	group, first := s.coincidences()
	counts := make([]float64, len(first))
	for _, g := range group {
		counts[g]++
	}
	average := func(values []float64) []float64 {
		means := make([]float64, len(first))
		for i, g := range group {
			means[g] += values[i]
		}
		return floats.DivTo(means, means, counts)
	}
	merged.Points, merged.Values = sample.Pick(s.Points, first), average(s.Values)
	merged.Holes, merged.Reach = sample.Pick(s.Holes, first), sample.Pick(s.Reach, first)
	for _, external := range s.External {
		merged.External = append(merged.External, average(external))
	}
	if s.Errors != nil {
		merged.Errors = average(s.Errors)
		floats.Div(merged.Errors, counts)
	}
	return merged, first
}

// coincidences is sample.Coincidences, but separates the segments that only share their middle.
func (s *Samples) coincidences() (group []int32, first []int) {
	if s.Reach == nil {
		return sample.Coincidences(s.Points)
	}
	middles, _ := sample.Coincidences(s.Points)
	seen := map[int32][]int32{}
next:
	for i, reach := range s.Reach {
		for _, g := range seen[middles[i]] {
			if other := s.Reach[first[g]]; min(reach.Sub(other).Norm(), reach.Add(other).Norm()) <= coincident {
				group = append(group, g)
				continue next
			}
		}
		seen[middles[i]] = append(seen[middles[i]], int32(len(first)))
		group, first = append(group, int32(len(first))), append(first, i)
	}
	return group, first
}
