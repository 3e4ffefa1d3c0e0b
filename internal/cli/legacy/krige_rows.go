package legacy

import (
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/krige"
)

var resultSuffixes = []string{"", "_variance", "_efficiency", "_slope", "_samples", "_holes", "_pass", "_mean_distance", "_negative_weights"}

// suffixed returns the columns of each variable.
func suffixed(names, suffixes []string) (columns []string) {
	for _, name := range names {
		for _, suffix := range suffixes {
			columns = append(columns, name+suffix)
		}
	}
	return columns
}

// holes returns the number of holes behind an estimate, if the samples have holes.
func (e *estimate) holes() float64 {
	if e.by.Samples[e.own].Holes == nil {
		return math.NaN()
	}
	return float64(e.Holes)
}

// krigeRows writes a row for each target.
func (o *krigeOptions) krigeRows(a *cli.App, data *krigingData, estimators [][]*estimator, ts *targets) error {
	suffixes := resultSuffixes
	if o.noVariance {
		suffixes = suffixes[:1]
	}
	kriged := len(suffixes)
	if o.checks {
		suffixes = slices.Concat(suffixes, []string{"_nearest", "_idw"})
	}
	crew, tallies, columns := newCrew(a, estimators), make(krigingTallies, len(data.set.Names)), suffixed(data.set.Names, suffixes)
	err := streamTargets(a, ts, targetJob[[]outcome]{
		label: "kriging", columns: columns, tileSize: crew.tileSize(), dropEmpty: o.dropEmpty,
		compute: func(worker int, t *tile[[]outcome]) {
			t.extra = t.extra[:0]
			crew.krige(worker, t.targets, t.domains, func(e estimate) {
				t.extra = append(t.extra, e.outcome())
				if e.Status != krige.Estimated {
					return
				}
				values := t.values[e.target*len(columns)+e.variable*len(suffixes):]
				copy(values[:kriged], []float64{e.Value, e.Variance, e.Efficiency, e.Slope, float64(e.Samples), e.holes(), float64(e.Pass), e.MeanDistance, e.NegativeWeights})
				if o.checks {
					values[kriged], values[kriged+1] = e.by.NearestAndIDW(e.own, e.Terms[e.own].Samples, t.targets[e.target].Centre, o.idwPower)
				}
			})
		},
		collect: func(t *tile[[]outcome]) { tallies.add(t.extra, t.targets) },
	})
	if err != nil {
		return err
	}
	return tallies.report(a, data.set, ts)
}
