package quadrature

import (
	"math"
	"testing"
)

func TestGaussIsExactForPolynomials(t *testing.T) {
	for _, n := range []int{1, 2, 7, MaxGaussNodes, 96, 150} {
		k := float64(2 * n)
		power := func(x float64) float64 { return k * math.Pow(x, k-1) }
		want := math.Pow(1.1, k) - math.Pow(-0.3, k)
		if got := Fixed(power, -0.3, 1.1, n); !(math.Abs(got/want-1) < 1e-13) {
			t.Errorf("%d nodes give %.17g, want %.17g", n, got, want)
		}
		if n > MaxGaussNodes {
			continue
		}
		if got := 1.4 * MeanOver(power, -0.3, 1.1, GaussRules()[n]); !(math.Abs(got/want-1) < 1e-13) {
			t.Errorf("the shared rule of %d nodes gives %.17g, want %.17g", n, got, want)
		}
	}
}

func TestGaussTakesAnyInterval(t *testing.T) {
	empty, back := Fixed(math.Sin, 2, 2, 8), Fixed(math.Sin, math.Pi, 0, 16)
	if empty != 0 || math.Abs(back+2) > 1e-14 {
		t.Errorf("got %g over an empty interval and %g backwards, want 0 and -2", empty, back)
	}
}
