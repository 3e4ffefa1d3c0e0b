package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/format/table"
	"geostat/internal/numeric"
)

// accumulator sums batches of blocks by group, variable, realisation and cut-off. It holds nothing but those sums.
type accumulator struct {
	variables
	by              []string
	totals          bool
	cutoffs, sorted []float64
	groups          map[string]*Group // by the table.Key of each label
}

func newAccumulator(vars variables, by []string, cutoffs []float64) *accumulator {
	vars.realisations = max(1, vars.realisations)
	sorted := slices.Sorted(slices.Values(cutoffs))
	return &accumulator{variables: vars, by: by, cutoffs: cutoffs, sorted: sorted, groups: map[string]*Group{}}
}

func (a *accumulator) add(w *blockmodel.Weighed) error {
	for depth := len(a.by); depth == len(a.by) || a.totals && depth >= 0; depth-- {
		groups, err := a.place(w, a.by[:depth])
		if err != nil {
			return err
		}
		for v := range a.names {
			for r := range a.realisations {
				first := (v*a.realisations + r) * len(a.cutoffs)
				cut, grades := w.Values[a.column(0, r)], w.Values[a.column(v, r)]
				for n, i := range w.Estimated {
					if !math.IsNaN(grades[i]) {
						groups[n].bands[first:].add(a.sorted, cut[i], w.Volumes[i], w.Tonnes[i], grades[i])
					}
				}
			}
		}
	}
	return nil
}

// place returns the group of each estimated block, by its labels in some columns.
func (a *accumulator) place(w *blockmodel.Weighed, by []string) ([]*Group, error) {
	groups, labels, columns := make([]*Group, len(w.Estimated)), make([]string, len(by)), make([][]string, len(by))
	for k, name := range by {
		columns[k] = w.Labels[name]
	}
	for n, i := range w.Estimated {
		changed := n == 0
		for k, column := range columns {
			if column[i] == labels[k] {
				continue
			}
			if changed, labels[k] = true, column[i]; a.totals && strings.EqualFold(labels[k], TotalLabel) {
				return nil, w.Errorf(i, by[k], "the label %s is that of the rows of totals; rename it", labels[k])
			}
		}
		if changed {
			groups[n] = a.group(labels)
		} else {
			groups[n] = groups[n-1]
		}
	}
	sums := len(a.names) * a.realisations
	if rows := len(a.groups) * len(a.cutoffs); rows > maxRows {
		return nil, TooManyRows.Invalidf("the table would have %d rows, over the limit of %d", rows, maxRows)
	} else if rows*sums > maxTotals {
		return nil, TooManyRows.Invalidf("%d rows times %d realisations is over the limit of %d", rows, sums, maxTotals)
	}
	for _, g := range a.groups {
		if g.bands == nil {
			g.bands = make(bands, sums*len(a.cutoffs))
		}
	}
	return groups, nil
}

func (a *accumulator) group(labels []string) *Group {
	key := ""
	for _, label := range labels {
		key += table.Key(label) + "\x00"
	}
	if a.groups[key] == nil {
		a.groups[key] = &Group{Labels: make([]string, len(labels))}
		for k, label := range labels {
			if table.Key(label) != "" {
				a.groups[key].Labels[k] = strings.Clone(label) // not to hold on to the batch's text
			}
		}
	}
	return a.groups[key]
}

// compareGroups goes by the labels, and puts a total after its parts.
func compareGroups(g, h *Group) int {
	n := min(len(g.Labels), len(h.Labels))
	byKey := func(a, b string) int { return table.CompareLabels(table.Key(a), table.Key(b)) }
	return cmp.Or(slices.CompareFunc(g.Labels[:n], h.Labels[:n], byKey), len(h.Labels)-len(g.Labels))
}

// finish returns the groups in their order.
func (a *accumulator) finish(source blockmodel.Source) (groups []Group, err error) {
	for _, summed := range slices.SortedFunc(maps.Values(a.groups), compareGroups) {
		group := Group{Labels: summed.Labels}
		for variable := range slices.Chunk(summed.bands, a.realisations*len(a.cutoffs)) {
			totals, sums := make([][]Total, len(a.cutoffs)), make([]Spread, len(a.cutoffs))
			for realisation := range slices.Chunk(variable, len(a.cutoffs)) {
				for c, total := range realisation.finish(a.sorted, a.cutoffs) {
					totals[c] = append(totals[c], total)
				}
			}
			for c := range sums {
				sums[c] = newSpread(totals[c])
				mean := sums[c].Mean
				if all := mean.Volume + mean.Tonnes + mean.Content; math.IsNaN(all) || math.IsInf(all, 0) {
					return nil, fmt.Errorf("%s: the totals are too large to hold; "+
						"is a size, a density or a grade a code for missing?", source.Name())
				}
			}
			group.byVariable = append(group.byVariable, sums)
		}
		group.Sums = group.byVariable[0]
		groups = append(groups, group)
	}
	return groups, nil
}

// Percentiles are the values that 10%, 50% and 90% of the realisations fall below: P10 is the low one.
type Percentiles struct{ P10, P50, P90 float64 }

// Spread sums up the Totals that several realisations give at one cut-off.
type Spread struct {
	// Mean holds the mean volume, tonnes and content. Its Grade therefore weighs each realisation by its tonnes.
	Mean Total
	// A realisation with nothing above the cut-off counts as 0 in Tonnes and Content, and not at all in Grade.
	Tonnes, Grade, Content Percentiles
	// Above counts the realisations that have tonnes above the cut-off.
	Above int
}

// newSpread sums up one or more realisations.
func newSpread(totals []Total) Spread {
	var all band
	var tonnes, grades, contents []float64
	for _, t := range totals {
		all.add(t.Volume, t.Tonnes, t.Content)
		tonnes, contents = append(tonnes, t.Tonnes), append(contents, t.Content)
		if t.Tonnes > 0 {
			grades = append(grades, t.Grade())
		}
	}
	n := float64(len(totals))
	return Spread{
		Mean:   Total{totals[0].Cutoff, all.volume.Value() / n, all.tonnes.Value() / n, all.content.Value() / n},
		Tonnes: percentiles(tonnes), Grade: percentiles(grades), Content: percentiles(contents),
		Above: len(grades),
	}
}

// orUnknown returns a metal's sums, with no content in place of 0 if there are tonnes in all and none has that metal.
func (s Spread) orUnknown(all Spread) Spread {
	if s.Above == 0 && all.Above > 0 {
		s.Mean.Content, s.Content = math.NaN(), percentiles(nil)
	}
	return s
}

func percentiles(values []float64) Percentiles {
	slices.Sort(values)
	return Percentiles{numeric.Quantile(values, 0.1), numeric.Quantile(values, 0.5), numeric.Quantile(values, 0.9)}
}
