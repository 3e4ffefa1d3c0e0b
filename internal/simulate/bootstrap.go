package simulate

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/sample"
)

// warp is one draw of the spatial bootstrap: a rising map from the normal scores that the samples were given to those
// that they may truly have. It is a broken line, with a slope of 1 beyond its ends.
type warp struct{ given, drawn []float64 }

// newWarp takes an unconditional realisation at the samples, their weights, and its model's sill. Its histogram misses
// the normal one as theirs misses that of the deposit. Its mean is taken off, since that is drawn with the drift.
func newWarp(field, weights []float64, sill float64) *warp {
	const step = 0.25
	w := &warp{}
	d, err := sample.NewDistribution(field, weights)
	if err != nil || d.Min() == d.Max() {
		return &warp{[]float64{0}, []float64{0}}
	}
	drawn, given := d.Scores(step)
	mean := stat.Mean(field, weights)
	for i, y := range drawn {
		if y = (y - mean) / math.Sqrt(sill); i == 0 || y > w.drawn[len(w.drawn)-1] && given[i] > given[i-1] {
			w.given, w.drawn = append(w.given, given[i]), append(w.drawn, y)
		}
	}
	return w
}

func (w *warp) forth(y float64) float64 { return brokenLine(w.given, w.drawn, y) }
func (w *warp) back(y float64) float64  { return brokenLine(w.drawn, w.given, y) }

func brokenLine(from, to []float64, x float64) float64 {
	i := sort.SearchFloat64s(from, x)
	if i == 0 || i == len(from) {
		i = min(i, len(from)-1)
		return to[i] + x - from[i]
	}
	return to[i-1] + (to[i]-to[i-1])*(x-from[i-1])/(from[i]-from[i-1])
}
