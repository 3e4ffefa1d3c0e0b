package classify

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
)

// Measure is Spacing, or else n for the distance to the n-th nearest hole.
type Measure int

// Spacing is the drillhole spacing: √2 times the mean distance to the three nearest holes.
const Spacing Measure = 0

// MaxDistance is the last Measure that rules can name.
const MaxDistance Measure = 9

// String returns the measure's name in rules: spacing, or distance_N.
func (m Measure) String() string {
	if m == Spacing {
		return "spacing"
	}
	return "distance_" + strconv.Itoa(int(m))
}

// measureNamed returns the measure of a name, or -1.
func measureNamed(name string) Measure {
	for m := range MaxDistance + 1 {
		if strings.EqualFold(name, m.String()) {
			return m
		}
	}
	return -1
}

// holes returns the number of holes that the measure needs.
func (m Measure) holes() int { return cmp.Or(int(m), 3) }

// of takes increasing distances. It rounds to a millionth, so that a value written as 50 meets "<= 50".
func (m Measure) of(distances []float64) float64 {
	if len(distances) < m.holes() {
		return math.NaN()
	}
	x := distances[m.holes()-1]
	if m == Spacing {
		x = math.Sqrt2 * (distances[0] + distances[1] + distances[2]) / 3
	}
	return math.Round(x*1e6) / 1e6
}

// measure returns each measure at each place. It is NaN at a place that has a NaN, and where there are too few holes.
func (t *holeTree) measure(places []geom.Vec, measures []Measure, threads int) [][]float64 {
	results, most := make([][]float64, len(measures)), 1
	for k, m := range measures {
		results[k], most = make([]float64, len(places)), max(most, m.holes())
	}
	parallel.Runs(threads, len(places), 4096, func(_, first, end int) {
		list := make([]float64, most)
		for i := first; i < end; i++ {
			var distances []float64
			if p := &places[i]; !math.IsNaN(p[0] + p[1] + p[2]) {
				distances = t.distances(p, list)
			}
			for k, m := range measures {
				results[k][i] = m.of(distances)
			}
		}
	})
	return results
}
