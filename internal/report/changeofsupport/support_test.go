package changeofsupport

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/model"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

func mustFit(t *testing.T, values, weights []float64) *Anamorphosis {
	t.Helper()
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(values))
	}
	a, err := NewAnamorphosis(values, weights)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// Lognormal points give lognormal blocks of the same mean, whose logarithms have the deviation r σ.
func TestLognormalClosedForm(t *testing.T) {
	for _, sigma := range []float64{0.5, 1, 1.6} {
		var values, weights []float64
		for y := -7.5; y < 7.5; y += 0.001 {
			values, weights = append(values, math.Exp(sigma*y-sigma*sigma/2)), append(weights, math.Exp(-y*y/2))
		}
		a := mustFit(t, values, weights)
		near(t, "variance", a.Variance/math.Expm1(sigma*sigma), 1, 1e-4)
		for _, ratio := range []float64{0.05, 0.5, 0.95} {
			blocks, s := a.Blocks(ratio), math.Sqrt(math.Log1p(ratio*math.Expm1(sigma*sigma)))
			near(t, "r", blocks.R, s/sigma, 1e-5)
			for _, cutoff := range []float64{0.3, 1, 1.5} {
				share, grade := blocks.Above(cutoff)
				near(t, "share", share, shareAbove(math.Log(cutoff)/s+s/2), 1e-5)
				near(t, "metal", share*grade, shareAbove(math.Log(cutoff)/s-s/2), 1e-5)
			}
		}
	}
}

// An indicator of the median has the block variance asin(r²) / 2π (Sheppard), and at r² = 1/2 uniform block grades.
func TestTwoGrades(t *testing.T) {
	blocks := mustFit(t, []float64{0, 1, 1, 0}, nil).Blocks(1.0 / 3)
	near(t, "r²", blocks.R*blocks.R, 0.5, 1e-12)
	for _, cutoff := range []float64{0, 0.01, 0.3, 0.9} {
		share, grade := blocks.Above(cutoff)
		near(t, "share", share, 1-cutoff, 1e-10)
		near(t, "grade", grade, (1+cutoff)/2, 1e-10)
	}
	if share, grade := blocks.Above(1.01); share != 0 || !math.IsNaN(grade) {
		t.Errorf("above the greatest grade lie %g at %g", share, grade)
	}
}

// With ties, a spike at zero and an outlier, the curve keeps the theorems: Q - z T is convex, lies between that of
// the mean and that of the samples, and integrates to half the second moment.
func TestRoughHistograms(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 3))
	for _, ratio := range []float64{0.02, 0.4, 0.9, 1} {
		values, weights := make([]float64, 150), make([]float64, 150)
		for i := range values {
			values[i], weights[i] = math.Round(10*max(0, math.Exp(random.NormFloat64())-1.2))/10, 0.1+random.Float64()
		}
		values[0] = 20
		blocks := mustFit(t, values, weights).Blocks(ratio)
		mean, variance := stat.PopMeanVariance(values, weights)
		near(t, "mean", blocks.Mean, mean, 1e-12)
		lastShare, lastGrade, integral := 1.0, mean, 0.0
		for i := range 200 {
			cutoff := 20 * math.Pow((float64(i)+0.5)/200, 2)
			share, grade := blocks.Above(cutoff)
			if share == 0 {
				break
			}
			excess := make([]float64, len(values))
			for n, value := range values {
				excess[n] = max(0, value-cutoff)
			}
			profit := share * (grade - cutoff)
			if share > lastShare || grade < lastGrade*(1-1e-9) ||
				profit < mean-cutoff-1e-9 || profit > stat.Mean(excess, weights)+1e-6 {
				t.Errorf("ratio %g, cut-off %g: %g at %g after %g at %g",
					ratio, cutoff, share, grade, lastShare, lastGrade)
			}
			lastShare, lastGrade, integral = share, grade, integral+profit*20*float64(2*i+1)/200/200
		}
		near(t, fmt.Sprint("second moment at ratio ", ratio), 2*integral/(ratio*variance+mean*mean), 1, 1e-3)
	}
}

// The points are a skewed function, zero in 40% of them, of an autoregressive Gaussian series.
func TestSimulatedBlocks(t *testing.T) {
	const count, length, correlation = 60000, 10, 0.9
	random, y := rand.New(rand.NewPCG(1, 2)), 0.0
	points, means := make([]float64, count*length), make([]float64, count)
	for i := range points {
		y = correlation*y + math.Sqrt(1-correlation*correlation)*random.NormFloat64()
		points[i] = math.Round(100*max(0, math.Exp(0.8*y)-0.82)) / 100
		means[i/length] += points[i] / length
	}
	a := mustFit(t, points, nil)
	blocks := a.Blocks(stat.PopVariance(means, nil) / a.Variance)
	for _, cutoff := range []float64{0.1, 0.3, 0.6, 1, 2, 4} {
		above := slices.DeleteFunc(slices.Clone(means), func(z float64) bool { return z < cutoff })
		share, grade := blocks.Above(cutoff)
		near(t, "share over the true one", share*count/float64(len(above)), 1, 0.04)
		near(t, "grade over the true one", grade/stat.Mean(above, nil), 1, 0.03)
	}
}

func TestNoHistogram(t *testing.T) {
	for _, values := range [][]float64{{2, 2, 5}, {0, 1e200, 1}} {
		if _, err := NewAnamorphosis(values, []float64{1, 1, 0}); err == nil {
			t.Errorf("%v gave no error", values)
		}
	}
}

// Under a linear variogram, the mean within a segment is a third of its length.
func TestMeanGammas(t *testing.T) {
	set, err := model.Parse([]byte("nugget: 1\nstructures: [{type: power, slope: 1, exponent: 1}]"), "model")
	if err != nil {
		t.Fatal(err)
	}
	deposit := &blockmodel.Blocks{Centres: []geom.Vec{{3}, {18}}, Sizes: []geom.Vec{{6}, {24}}}
	rock := &blockmodel.Estimate{Blocks: *deposit, Tonnes: []float64{6, 24}}
	g, err := MeanGammas(&set.Pairs[0][0], geom.Vec{6}, rock)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "within a block", g.Block, 3, 1e-9)
	near(t, "within the deposit", g.Deposit, 11, 0.04)
	near(t, "ratio", g.Ratio(), 8.0/11, 1e-3)
}

func TestInfluence(t *testing.T) {
	points := &blockmodel.Blocks{Centres: []geom.Vec{{-1}, {3}, {5}, {9}}}
	rock := &blockmodel.Estimate{Blocks: *points, Tonnes: []float64{1, 2, 4, 8}}
	got := Influence([]geom.Vec{{0}, {1}, {2}, {10}, {10}}, rock)
	if !slices.Equal(got, []float64{1, 0, 6, 4, 4}) {
		t.Errorf("got %v", got)
	}
}

// Two holes of ten composites through one bench: the plane between them is at x = 7.5, so they share it as 3 to 5.
// A seam of no height is shared in the same way.
func TestInfluenceOfSamplesCloserThanTheBlocks(t *testing.T) {
	var samples []geom.Vec
	for i := range 20 {
		samples = append(samples, geom.Vec{2 + 11*float64(i/10), 4, float64(i%10) + 0.5})
	}
	for _, height := range []float64{10, 0} {
		size := geom.Vec{10, 10, height}
		blocks := &blockmodel.Blocks{Centres: []geom.Vec{{5, 5, 5}, {15, 5, 5}}, Sizes: []geom.Vec{size, size}}
		for i, weight := range Influence(samples, &blockmodel.Estimate{Blocks: *blocks, Tonnes: []float64{40, 40}}) {
			near(t, "weight", weight, 3+2*float64(i/10), 0.005)
		}
	}
}
