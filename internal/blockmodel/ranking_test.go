package blockmodel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/numeric"
	"geostat/internal/sample"
)

func TestRankingAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		values := make([]float64, []int{1, 2, 3, 10, 500, 70_000}[trial%6])
		weights := make([]float64, len(values))
		e := &Estimate{gathered: &gathered{}}
		plain, weighted := e.NewRanking(), e.NewRanking()
		for i := range values {
			x := random.NormFloat64()
			values[i], weights[i] = []float64{x, math.Round(2 * x), math.Exp(20 * x), 7}[trial/6%4], random.Float64()
			plain.Add(values[i], 1)
			weighted.Add(values[i], weights[i])
		}
		plain.Add(math.NaN(), 1)
		d, _ := sample.NewDistribution(values, weights)
		if got, want := weighted.Median(), d.Quantile(0.5); !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
			t.Errorf("trial %d: the median is %g, want %g", trial, got, want)
		}
		sorted := slices.Sorted(slices.Values(values))
		stat.SortWeighted(values, weights)
		for _, p := range []float64{0, 0.01, 0.5, 0.99} {
			got := [2]float64{plain.Quantile(p), weighted.Reaching(p)}
			want := [2]float64{numeric.Quantile(sorted, p), stat.Quantile(p, stat.Empirical, values, weights)}
			if got != want {
				t.Errorf("trial %d, share %g: got %g, want %g", trial, p, got, want)
			}
		}
		plain.Close()
		weighted.Close()
	}
	if none := new(Estimate).NewRanking(); !math.IsNaN(none.Median()) || !math.IsNaN(none.Quantile(0.5)) {
		t.Error("no values have a quantile")
	}
}
