// Package report sums a block model into tonnes, grade and metal above cut-off grades.
package report

import (
	"math"
	"slices"
	"sort"

	"geostat/internal/numeric"
)

// Blocks holds how much rock each block stands for.
type Blocks struct {
	Volumes []float64 // m³
	Tonnes  []float64
}

// Total is the sum of the blocks whose grade is at least Cutoff.
type Total struct {
	Cutoff         float64
	Volume, Tonnes float64
	Content        float64 // Σ tonnes × grade
}

// Grade returns the mean grade, weighted by tonnes. It is NaN when there are none.
func (t Total) Grade() float64 { return t.Content / t.Tonnes }

// Curve returns a Total for each cut-off, in the order given, over the blocks listed in members.
// Blocks whose grade is NaN count nowhere.
func (b Blocks) Curve(members []int, grades, cutoffs []float64) []Total {
	sorted := slices.Sorted(slices.Values(cutoffs))
	// A block goes to the highest cut-off that it meets; each cut-off then takes in the one above.
	bands := make([]band, len(sorted))
	for _, i := range members {
		grade := grades[i]
		met := sort.Search(len(sorted), func(k int) bool { return sorted[k] > grade })
		if met > 0 && !math.IsNaN(grade) {
			bands[met-1].add(b.Volumes[i], b.Tonnes[i], float64(b.Tonnes[i]*grade))
		}
	}
	for k := len(bands) - 1; k > 0; k-- {
		bands[k-1].add(bands[k].volume.Value(), bands[k].tonnes.Value(), bands[k].content.Value())
	}
	curve := make([]Total, len(cutoffs))
	for n, cutoff := range cutoffs {
		k, _ := slices.BinarySearch(sorted, cutoff)
		curve[n] = Total{cutoff, bands[k].volume.Value(), bands[k].tonnes.Value(), bands[k].content.Value()}
	}
	return curve
}

// band sums the blocks between two cut-offs.
type band struct{ volume, tonnes, content numeric.Sum }

func (b *band) add(volume, tonnes, content float64) {
	b.volume.Add(volume)
	b.tonnes.Add(tonnes)
	b.content.Add(content)
}
