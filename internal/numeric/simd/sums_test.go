package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSumsMatchTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func() (l Lanes) {
		for i := range l {
			l[i] = r.NormFloat64()
		}
		return l
	}
	var groups []Points
	var a, b []Lanes
	for range 20 {
		got, to := [2]Lanes{draw(), draw()}, [3]float64{r.Float64(), r.Float64(), r.Float64()}
		want := got
		AddProducts(&got[0], a, b)
		addProductsGo(&want[0], a, b)
		AddDistances(&got[1], groups, a, &to)
		addDistancesGo(&want[1], groups, a, &to)
		for k := range got {
			for i := range Width {
				if !(math.Abs(got[k][i]-want[k][i]) < 1e-13) {
					t.Fatalf("%d groups: got %v, want %v", len(a), got, want)
				}
			}
		}
		groups, a, b = append(groups, Points{draw(), draw(), draw()}), append(a, draw()), append(b, draw())
	}
}
