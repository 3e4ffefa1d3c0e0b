package sample

import (
	"math"
	"slices"
	"testing"
)

func assays() (grades, lengths []float64) {
	return []float64{.12, .5, .31, .5, 2.4, .08, 9.7, 1.1, .5, .77, 0},
		[]float64{1, 2, .5, 1.5, 1, 3, .25, 2, 1, 1, 4}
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
	quantiles := map[float64]float64{.01: 0, .1: .048, .25: .1675, .5: .5, .75: 1.0175, .9: 5.32, .99: 9.7}
	for share, want := range quantiles {
		near(t, "a quantile", distribution(t, grades, nil).Quantile(share), want)
	}
	d := distribution(t, grades, lengths)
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
	// The middles of the steps are 3/8 and 7/8.
	near(t, "the median", distribution(t, []float64{10, 20}, []float64{3, 1}).Quantile(0.5), 12.5)
	grades, lengths := assays()
	forward := distribution(t, grades, lengths)
	slices.Reverse(grades)
	slices.Reverse(lengths)
	for share := 0.01; share < 1; share += 0.01 {
		near(t, "a quantile in reverse", distribution(t, grades, lengths).Quantile(share), forward.Quantile(share))
	}
}

func TestConstantAndHistogram(t *testing.T) {
	if m := distribution(t, []float64{.1, .1, .1}, []float64{1, 3, 7}).Moments(); m != (Moments{.1, 0}) {
		t.Errorf("a constant has moments %v", m)
	}
	got := distribution(t, []float64{0, .0399999991, .08, 5}, nil).Histogram([]float64{0, .04, .08})
	if !slices.Equal(got, []float64{.25, .5}) {
		t.Errorf("the histogram is %v", got)
	}
}

func distribution(t *testing.T, values, weights []float64) *Distribution {
	t.Helper()
	d, err := NewDistribution(values, weights)
	if err != nil {
		t.Fatal(err)
	}
	return d
}
