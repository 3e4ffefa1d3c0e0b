package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/sample"
)

func correlation(t *testing.T, s *sample.Set, cell geom.Vec) Pair {
	t.Helper()
	r, _, err := Describe(s, nil, Options{Study: Correlations, Cell: cell})
	if err != nil {
		t.Fatal(err)
	}
	return r.Pairs[0]
}

// A weight of n counts as n samples, in any unit of weight, and declustering undoes the copies.
func TestWeightsCountAsCopies(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, unit := range []float64{1, 1e-9, 1e9} {
		weighted := &sample.Set{Dim: 1, Names: []string{"a", "b"}, Values: make([][]float64, 2)}
		var copies []int
		for i := range 60 {
			a, n := float64(random.IntN(9)), 1+random.IntN(4)
			b := math.Round(a*a*random.Float64()) + []float64{0, 0, 0, math.NaN()}[random.IntN(4)]
			weighted.Values[0], weighted.Values[1] = append(weighted.Values[0], a), append(weighted.Values[1], b)
			weighted.Points = append(weighted.Points, geom.Vec{10 * float64(i)})
			weighted.Weights = append(weighted.Weights, unit*float64(n))
			for range n {
				copies = append(copies, i)
			}
		}
		plain := *weighted
		plain.Weights = nil
		for name, both := range map[string][2]Pair{
			"weighted":    {correlation(t, weighted, geom.Vec{}), correlation(t, plain.Subset(copies), geom.Vec{})},
			"declustered": {correlation(t, plain.Subset(copies), geom.Vec{1}), correlation(t, &plain, geom.Vec{})},
		} {
			got, want := both[0], both[1]
			if !(math.Abs(got.Pearson-want.Pearson)+math.Abs(got.Spearman-want.Spearman) < 1e-12) {
				t.Errorf("%s: got %g and %g, want %g and %g",
					name, got.Pearson, got.Spearman, want.Pearson, want.Spearman)
			}
		}
	}
}

func TestSkewedGradesGetALogAxis(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   bool
	}{
		{[]float64{0.01, 0.1, 0.2, 0.4, 9}, true},
		{[]float64{0, 0, 0, 0.4, 9}, true},
		{[]float64{2.5, 2.6, 2.7, 2.8, 3.1}, false},
		{[]float64{-3, -1, 0.1, 0.2, 40}, false},
		{[]float64{0, 0}, false},
	} {
		if d, _ := sample.NewDistribution(c.values, nil); skewed(d) != c.want {
			t.Errorf("%v: want %t", c.values, c.want)
		}
	}
}
