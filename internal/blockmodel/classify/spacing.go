package classify

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
)

// Measure is Spacing, or else n for the distance to the n-th nearest hole.
type Measure int

const (
	Spacing     Measure = 0 // the drillhole spacing: √2 times the mean distance to the three nearest holes
	MaxDistance Measure = 9 // the last that rules can name
)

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

// of takes increasing squared distances. It rounds to a millionth, so that a value written as 50 meets "<= 50".
func (m Measure) of(squares []float64) float64 {
	x := math.Sqrt(squares[m.holes()-1])
	if math.IsInf(x, 1) {
		return math.NaN()
	} else if m == Spacing {
		x = math.Sqrt2 * (math.Sqrt(squares[0]) + math.Sqrt(squares[1]) + x) / 3
	}
	return math.Round(x*1e6) / 1e6
}

// measure returns each measure at each place. It is NaN at a place that has a NaN, and where there are too few holes.
func (t *holeTree) measure(places []geom.Vec, measures []Measure, threads int) [][]float64 {
	results, most := make([][]float64, len(measures)), 1
	for k, m := range measures {
		results[k], most = make([]float64, len(places)), max(most, m.holes())
	}
	parallel.Runs(threads, len(places), 512, func(_, first, end int) {
		best, none := make([]float64, most), slices.Repeat([]float64{math.Inf(1)}, most)
		for i := first; i < end; i++ {
			copy(best, none)
			if p := &places[i]; !math.IsNaN(p[0] + p[1] + p[2]) {
				t.search(0, p, best, false)
			}
			for k, m := range measures {
				results[k][i] = m.of(best)
			}
		}
	})
	return results
}
