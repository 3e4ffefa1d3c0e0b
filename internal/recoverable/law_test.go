package recoverable

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/report/changeofsupport"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

func lawOf(t *testing.T, values, weights []float64, q float64) law {
	t.Helper()
	a, err := changeofsupport.NewAnamorphosis(values, weights)
	if err != nil {
		t.Fatal(err)
	}
	return newLaw(a.Blocks(1), q)
}

// Under lognormal samples, the units of a panel are lognormal about its grade, and their logarithms have the deviation
// s = σ √(r² - R²). The slice from a to b then holds the share Φ(b - s) - Φ(a - s) of the metal.
func TestLognormalClosedForm(t *testing.T) {
	normal := distuv.UnitNormal
	for _, sigma := range []float64{0.4, 1.5} {
		var values, weights []float64
		for y := -7.5; y < 7.5; y += 0.005 {
			values, weights = append(values, math.Exp(sigma*y-sigma*sigma/2)), append(weights, normal.Prob(y))
		}
		l := lawOf(t, values, weights, 0.85)
		for _, n := range []int{2, 9, 500} {
			for _, c := range [][2]float64{{0.3, 0.6}, {1, 0.2}, {3, 0.5}, {1, -0.4}} {
				panel, s, grades := c[0], sigma*c[1], make([]float64, n)
				l.split(grades, sliceNormal(n), panel, c[1])
				for k, grade := range grades {
					a, b := normal.Quantile(float64(k)/float64(n)), normal.Quantile(float64(k+1)/float64(n))
					want := panel * float64(n) * (normal.CDF(b-s) - normal.CDF(a-s))
					near(t, fmt.Sprintf("σ %g, %v: slice %d of %d", sigma, c, k, n), grade/want, 1, 1e-3)
				}
			}
		}
	}
}

// With ties, zeros and an outlier, the slices keep the metal, rise, and stay within the samples' grades.
func TestRoughHistograms(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 1))
	for range 40 {
		values := make([]float64, 60)
		for i := range values {
			values[i] = math.Round(4*max(0, math.Exp(random.NormFloat64())-1.5)) / 4
		}
		values[0] = 30
		q, n := 0.05+0.949*random.Float64(), 1+random.IntN(70)
		l, grades := lawOf(t, values, slices.Repeat([]float64{1}, 60), q), make([]float64, n)
		for _, panel := range []float64{-0.2, 0, 1e-200, 1e-9, random.Float64(), 29.999, 30, 45} {
			l.split(grades, sliceNormal(n), panel, q*random.Float64())
			near(t, "mean", stat.Mean(grades, nil), panel, 1e-13*math.Abs(panel))
			for k, grade := range grades {
				if grade < min(0, panel) || grade > max(30, panel)+1e-6 || grade < grades[max(0, k-1)]-1e-12 {
					t.Fatalf("a panel of %g has the units %g", panel, grades)
				}
			}
		}
	}
}
