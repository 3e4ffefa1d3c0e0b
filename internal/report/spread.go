package report

import (
	"slices"

	"geostat/internal/numeric"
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
		Mean:   Total{totals[0].Cutoff, all.volume.Value() / n, all.tonnes.Value() / n, all.content.Value() / n},
		Tonnes: percentiles(tonnes), Grade: percentiles(grades), Content: percentiles(contents),
		Above: len(grades),
	}
}

func percentiles(values []float64) Percentiles {
	slices.Sort(values)
	return Percentiles{numeric.Quantile(values, 0.1), numeric.Quantile(values, 0.5), numeric.Quantile(values, 0.9)}
}
