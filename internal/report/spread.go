package report

import (
	"math"
	"slices"
)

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

// NewSpread sums up one or more realisations.
func NewSpread(totals []Total) Spread {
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
		Mean:   Total{totals[0].Cutoff, all.volume.value() / n, all.tonnes.value() / n, all.content.value() / n},
		Tonnes: percentiles(tonnes), Grade: percentiles(grades), Content: percentiles(contents),
		Above: len(grades),
	}
}

func percentiles(values []float64) Percentiles {
	slices.Sort(values)
	return Percentiles{Quantile(values, 0.1), Quantile(values, 0.5), Quantile(values, 0.9)}
}

// Quantile interpolates between sorted values at rank 1 + p (n - 1), as R and spreadsheets do. It is NaN for no values.
func Quantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(p * float64(len(sorted)-1))
	below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]
	return below + float64(part*(above-below))
}
