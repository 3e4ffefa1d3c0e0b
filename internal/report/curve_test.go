package report

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/blockmodel"
)

func TestCurve(t *testing.T) {
	e := &blockmodel.Estimate{
		Volumes: []float64{1, 1, 2, 1}, Tonnes: []float64{2, 3, 5, 11}, Grades: []float64{2, 4, 0.5, -1},
	}
	got := Curve(e, []float64{2, 0, 9, 2, -1})
	want := []Total{{2, 2, 5, 16}, {0, 4, 10, 18.5}, {9, 0, 0, 0}, {2, 2, 5, 16}, {-1, 5, 21, 7.5}}
	if !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	if got[0].Grade() != 3.2 || !math.IsNaN(got[2].Grade()) {
		t.Errorf("grades %v and %v, want 3.2 and none", got[0].Grade(), got[2].Grade())
	}
}

func TestManySmallBlocksLoseNoDigit(t *testing.T) {
	const n = 1_000_000
	tenths := slices.Repeat([]float64{0.1}, n)
	e := &blockmodel.Estimate{Volumes: tenths, Tonnes: tenths, Grades: tenths}
	// A plain sum gives 100000.00000133.
	if got := Curve(e, []float64{0})[0].Tonnes; got != n/10 {
		t.Errorf("%v tonnes, want %v", got, n/10)
	}
}

// Exponential grades of mean 1 have the tonnage exp(-c) and the mean grade c + 1 above a cut-off c.
func TestExponentialGrades(t *testing.T) {
	const n = 100_000
	grades, shares := make([]float64, n), slices.Repeat([]float64{1.0 / n}, n)
	for i, rank := range rand.New(rand.NewPCG(1, 2)).Perm(n) {
		grades[i] = -math.Log((float64(rank) + 0.5) / n)
	}
	e := &blockmodel.Estimate{Volumes: shares, Tonnes: shares, Grades: grades}
	for _, total := range Curve(e, []float64{0, 0.5, 1, 3}) {
		if math.Abs(total.Tonnes-math.Exp(-total.Cutoff)) > 1e-5 || math.Abs(total.Grade()-total.Cutoff-1) > 1e-3 {
			t.Errorf("%+v, grade %v", total, total.Grade())
		}
	}
}

func TestUnits(t *testing.T) {
	for name, c := range map[string]struct{ got, want float64 }{
		"a cubic yard":           {blockmodel.Foot.CubicMetres(27), 0.764554857984},
		"a cubic metre":          {blockmodel.Metre.CubicMetres(1), 1},
		"1000 t at 2 percent":    {Percent.Metal(2000), 20},
		"1000 t at 500 ppm":      {PPM.Metal(500_000), 0.5},
		"a kilogram of gold":     {GramsPerTonne.Metal(1000), 32.15074656863},
		"a grade without a unit": {GradeUnit("").Metal(7), 7},
	} {
		if math.Abs(c.got/c.want-1) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
