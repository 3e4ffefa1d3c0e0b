package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
)

func scattered(t testing.TB, n int) (m *model.Model, points []geom.Vec, weights []float64) {
	text := "nugget: 0.1\nstructures: [{type: spherical, sill: 0.9, range: [60, 30, 10], angles: [30, 10, 0]}]"
	set, err := model.Parse([]byte(text), "model")
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(7, 8))
	for range n {
		points = append(points, geom.Vec{80 * random.Float64(), 80 * random.Float64(), 9 * random.Float64()})
		weights = append(weights, random.ExpFloat64())
	}
	return &set.Pairs[0][0], points, weights
}

// A variance is a form z'Az. For Gaussian values of covariance C, its mean is tr(AC) and its variance 2 tr(ACAC).
func TestFluctuationIsThatOfAQuadraticForm(t *testing.T) {
	const n = 150
	m, points, weights := scattered(t, n)
	a, c, total := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), floats.Sum(weights)
	for i := range n {
		for j := range n {
			a.Set(i, j, -weights[i]*weights[j]/total/total)
			c.Set(i, j, m.Sill()-m.Gamma(points[i].Sub(points[j])))
		}
		a.Set(i, i, a.At(i, i)+weights[i]/total)
	}
	var ac, square mat.Dense
	ac.Mul(a, c)
	square.Mul(&ac, &ac)
	got, want := fluctuation(m, points, weights, 1), Fluctuation{ac.Trace(), math.Sqrt(2 * square.Trace())}
	if !(math.Abs(got.Mean-want.Mean)+math.Abs(got.Std-want.Std) < 1e-10) {
		t.Errorf("got %v, want %v", got, want)
	}
	if again := fluctuation(m, points, weights, 3); again != got {
		t.Errorf("three threads give %v, and one %v", again, got)
	}
}

func BenchmarkFluctuation(b *testing.B) {
	m, points, weights := scattered(b, 10_000)
	b.ReportAllocs()
	for b.Loop() {
		fluctuation(m, points, weights, 1)
	}
}
