package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/sample"
)

func assays() (grades, lengths []float64) {
	return []float64{.12, .5, .31, .5, 2.4, .08, 9.7, 1.1, .5, .77, 0}, []float64{1, 2, .5, 1.5, 1, 3, .25, 2, 1, 1, 4}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-11) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// The figures are R's: quantile(type = 5) and cov.wt(method = "ML").
func TestAgainstR(t *testing.T) {
	grades, lengths := assays()
	for share, want := range map[float64]float64{.01: 0, .1: .048, .25: .1675, .5: .5, .75: 1.0175, .9: 5.32, .99: 9.7} {
		near(t, "a quantile", New(grades, nil).Quantile(share), want)
	}
	d := New(grades, lengths)
	near(t, "the mean", d.Moments().Mean, 0.6121739130435)
	near(t, "the variance", d.Moments().Variance, 1.5673909262760)
	cut := d.Cut(1)
	near(t, "the capped mean", cut.Mean, 0.3933333333333)
	near(t, "the capped variance", cut.Variance, 0.1380164251208)
	near(t, "the metal lost", cut.MetalLost, 0.3574810606061)
	near(t, "the share below", cut.Below, 14/17.25)
	near(t, "the number capped", float64(cut.Capped), 3)
}

func TestWeightedQuantiles(t *testing.T) {
	near(t, "the median", New([]float64{10, 20}, []float64{3, 1}).Quantile(0.5), 12.5) // the middles are 3/8 and 7/8
	grades, lengths := assays()
	forward := New(grades, lengths)
	slices.Reverse(grades)
	slices.Reverse(lengths)
	for share := 0.01; share < 1; share += 0.01 {
		near(t, "a quantile of the reversed samples", New(grades, lengths).Quantile(share), forward.Quantile(share))
	}
}

func TestConstantAndHistogram(t *testing.T) {
	if m := New([]float64{.1, .1, .1}, []float64{1, 3, 7}).Moments(); m != (Moments{.1, 0}) {
		t.Errorf("a constant has moments %v", m)
	}
	got := New([]float64{0, .0399999991, .08, 5}, nil).Histogram([]float64{0, .04, .08})
	if !slices.Equal(got, []float64{.25, .5}) {
		t.Errorf("the histogram is %v", got)
	}
}

func TestDeclusteringByLength(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s := Samples{Dim: 3}
	for range 200 {
		s.Points = append(s.Points, geom.Vec{random.NormFloat64(), random.NormFloat64(), random.Float64()})
		s.Values, s.Lengths = append(s.Values, random.ExpFloat64()), append(s.Lengths, 2)
	}
	cell := geom.Vec{1, 0.7, 0.3}
	set := sample.Set{Dim: 3, Points: s.Points, Values: [][]float64{s.Values}}
	weights, err := set.Decluster(0, cell)
	if err != nil {
		t.Fatal(err)
	}
	want := floats.Dot(weights, s.Values)
	for i := range 50 { // cutting samples in two changes nothing
		s.Lengths[i] = 0.5
		s.Points, s.Values, s.Lengths = append(s.Points, s.Points[i]), append(s.Values, s.Values[i]), append(s.Lengths, 1.5)
	}
	d, err := s.Declustered(cell)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the declustered mean", d.Moments().Mean, want)
}

func TestSearchFindsTheMesh(t *testing.T) {
	for _, grade := range []float64{0, 2} {
		s := Samples{Dim: 1}
		for i := range 21 {
			s.Points, s.Values = append(s.Points, geom.Vec{10 * float64(i)}), append(s.Values, 1)
		}
		s.Values[10] = grade
		for range 20 { // a cluster, poor or rich, on one node
			s.Points, s.Values = append(s.Points, s.Points[10]), append(s.Values, grade)
		}
		search, err := s.SearchCells([]float64{10, 40, 100}, geom.Vec{1}, 2)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the mean", search.Means[search.Chosen], (20+grade)/21)
		near(t, "the direction", float64(search.Direction()), 1-grade)
	}
}
