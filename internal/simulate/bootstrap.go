package simulate

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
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

// newCentring returns the map of the given scores that makes the draws of the histogram right on average. Correlated
// samples seldom reach as far into a tail as independent ones would, so the draws alone give the extreme grades more
// than their share, and a skewed deposit more metal than its samples have.
func newCentring(m model.Model, dim int, points []geom.Vec, weights []float64, threads int) (*warp, error) {
	const trials, bands, reach, step = 128, 200, 4.5, 0.25
	field, err := NewField(slices.Repeat([]*model.Set{model.Single(m)}, trials), dim, bands, 1, threads)
	if err != nil {
		return nil, err
	}
	values, warps := make([]float64, len(points)*trials), make([]*warp, trials)
	parallel.Runs(threads, len(points), 256, func(_, first, end int) {
		field.At(values[first*trials:], points[first:end], true)
	})
	parallel.For(threads, trials, func(_, r int) {
		warps[r] = newWarp((&Nodes{Points: points, Values: values, Count: trials}).realisation(r), weights, m.Sill())
	})
	centring := &warp{}
	for y := -reach; y <= reach; y += step {
		share := 0.0 // of the deposit that lies under that score, on average
		for _, w := range warps {
			share += distuv.UnitNormal.CDF(w.forth(y)) / trials
		}
		centring.given = append(centring.given, y)
		centring.drawn = append(centring.drawn, numeric.NormalQuantile(share))
	}
	return centring, nil
}

// centre puts a draw through newCentring's map.
func (w *warp) centre(centring *warp) {
	for i, y := range w.given {
		w.given[i] = centring.forth(y)
	}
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
