package classify

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
)

// SpacingHoles is the number of holes from which the spacing is reckoned.
const SpacingHoles = 3

// Measure is Spacing, or else n for the distance to the n-th nearest hole.
type Measure int

// Spacing is √2 times the mean distance to the three nearest holes. On a square pattern it is the side of the square
// at a square's centre, and a little less elsewhere.
const Spacing Measure = 0

// Holes returns the number of holes that the measure needs.
func (m Measure) Holes() int {
	if m == Spacing {
		return SpacingHoles
	}
	return int(m)
}

// of takes increasing distances. It rounds to a millionth, so that a value written as 50 meets "<= 50".
func (m Measure) of(distances []float64) float64 {
	if len(distances) < m.Holes() {
		return math.NaN()
	}
	x := distances[m.Holes()-1]
	if m == Spacing {
		x = math.Sqrt2 * (distances[0] + distances[1] + distances[2]) / SpacingHoles
	}
	return math.Round(x*1e6) / 1e6
}

// MeasureHoles returns each measure at each place. A hole is as far as its nearest sample; with nil holes, each sample
// is one. The result is NaN at a place that has a NaN, and where there are too few holes.
func MeasureHoles(samples []geom.Vec, holes []int32, places []geom.Vec, measures []Measure, threads int) [][]float64 {
	const batch = 4096
	results, most := make([][]float64, len(measures)), 1
	for k, m := range measures {
		results[k], most = make([]float64, len(places)), max(most, m.Holes())
	}
	tree := newHoleTree(samples, holes)
	parallel.For(threads, (len(places)+batch-1)/batch, func(_, job int) {
		list := make([]float64, most)
		for i := job * batch; i < min((job+1)*batch, len(places)); i++ {
			var distances []float64
			if p := &places[i]; !math.IsNaN(p[0] + p[1] + p[2]) {
				distances = tree.distances(p, list)
			}
			for k, m := range measures {
				results[k][i] = m.of(distances)
			}
		}
	})
	return results
}
