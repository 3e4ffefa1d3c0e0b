package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/format/table"
	"geostat/internal/numeric"
)

// accumulator sums batches of blocks by group, realisation and cut-off. It holds nothing but those sums.
type accumulator struct {
	columns         []string // of the realisations, or the one of an estimate
	by              string
	cutoffs, sorted []float64
	groups          map[string]*Group // by table.Key of the label
}

func newAccumulator(columns []string, by string, cutoffs []float64) *accumulator {
	return &accumulator{columns, by, cutoffs, slices.Sorted(slices.Values(cutoffs)), map[string]*Group{}}
}

func (a *accumulator) add(w *blockmodel.Weighed) error {
	labels, groups := w.Labels[a.by], make([]*Group, len(w.Estimated))
	for n, i := range w.Estimated {
		if n > 0 && (a.by == "" || labels[i] == labels[w.Estimated[n-1]]) {
			groups[n] = groups[n-1]
		} else if a.by == "" {
			groups[n] = a.group("")
		} else {
			groups[n] = a.group(labels[i])
		}
	}
	count := len(a.cutoffs)
	if rows := len(a.groups) * count; rows > maxRows {
		return TooManyRows.Invalidf("the table would have %d rows, over the limit of %d", rows, maxRows)
	} else if rows*len(a.columns) > maxTotals {
		return TooManyRows.Invalidf("%d rows times %d realisations is over the limit of %d",
			rows, len(a.columns), maxTotals)
	}
	for _, g := range a.groups {
		if g.bands == nil {
			g.bands = make(bands, len(a.columns)*count)
		}
	}
	for r, name := range a.columns {
		grades := w.Values[name]
		for n, i := range w.Estimated {
			groups[n].bands[r*count:].add(a.sorted, w.Volumes[i], w.Tonnes[i], grades[i])
		}
	}
	return nil
}

func (a *accumulator) group(label string) *Group {
	key := table.Key(label)
	if a.groups[key] == nil {
		a.groups[strings.Clone(key)] = &Group{Label: strings.Clone(label)} // not to hold on to the batch's text
	}
	return a.groups[key]
}

// finish returns the groups in the order of their labels.
func (a *accumulator) finish(source blockmodel.Source) (groups []Group, err error) {
	for _, key := range slices.SortedFunc(maps.Keys(a.groups), table.CompareLabels) {
		group, totals := Group{Label: a.groups[key].Label}, make([][]Total, len(a.cutoffs))
		if key == "" {
			group.Label = ""
		}
		for realisation := range slices.Chunk(a.groups[key].bands, len(a.cutoffs)) {
			for c, total := range realisation.finish(a.sorted, a.cutoffs) {
				totals[c] = append(totals[c], total)
			}
		}
		for _, atCutoff := range totals {
			sum := newSpread(atCutoff)
			if all := sum.Mean.Volume + sum.Mean.Tonnes + sum.Mean.Content; math.IsNaN(all) || math.IsInf(all, 0) {
				return nil, fmt.Errorf("%s: the totals are too large to hold; "+
					"is a size, a density or a grade a code for missing?", source.Name())
			}
			group.Sums = append(group.Sums, sum)
		}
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

func percentiles(values []float64) Percentiles {
	slices.Sort(values)
	return Percentiles{numeric.Quantile(values, 0.1), numeric.Quantile(values, 0.5), numeric.Quantile(values, 0.9)}
}
