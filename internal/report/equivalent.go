package report

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
)

// Equivalent names the sum of the metals' grades times their factors.
const Equivalent = "equivalent"

// equivalentSource adds the equivalent grade to a source, in each realisation if the metals have them.
type equivalentSource struct {
	blockmodel.Source
	metals  variables
	factors []float64
	added   []string
}

func withEquivalent(source blockmodel.Source, metals []Metal, factors []float64) (blockmodel.Source, error) {
	if len(factors) != len(metals) {
		return nil, diag.Invalidf("an equivalent grade needs a factor for each of the %d metals", len(metals))
	} else if name := blockmodel.Find(source, Equivalent) + blockmodel.Find(source, Equivalent+"_1"); name != "" {
		return nil, diag.Invalidf("%s has a column %s; rename it, or put the cut-off on it", source.Name(), name)
	}
	vars, err := findVariables(source, metals[0].Name, metals)
	s := equivalentSource{source, vars, factors, nil}
	for r := range vars.realisations {
		s.added = append(s.added, fmt.Sprint(Equivalent, "_", r+1))
	}
	if s.added == nil {
		s.added = []string{Equivalent}
	}
	return s, err
}

func (s equivalentSource) Columns() []string { return slices.Concat(s.Source.Columns(), s.added) }

// Batches needs a request that holds the metals.
func (s equivalentSource) Batches(request blockmodel.Request) iter.Seq2[*blockmodel.Blocks, error] {
	isAdded := func(name string) bool { return slices.Contains(s.added, name) }
	request.Grades = slices.DeleteFunc(slices.Clone(request.Grades), isAdded)
	return func(yield func(*blockmodel.Blocks, error) bool) {
		for batch, err := range s.Source.Batches(request) {
			if err == nil {
				batch, err = s.add(*batch)
			}
			if !yield(batch, err) {
				return
			}
		}
	}
}

func (s equivalentSource) add(b blockmodel.Blocks) (*blockmodel.Blocks, error) {
	b.Values = maps.Clone(b.Values)
	for r, name := range s.added {
		sum := make([]float64, len(b.Values[s.metals.column(0, r)]))
		for v, factor := range s.factors {
			grades, err := b.Grades(s.metals.column(v, r))
			if err != nil {
				return nil, err
			}
			floats.AddScaled(sum, factor, grades)
		}
		b.Values[name] = sum
	}
	return &b, nil
}
