package special

import (
	"math"
	"testing"
)

func TestOneF2(t *testing.T) {
	// ₁F₂(α; α + ½, 2α; -z²/4) is the square of Λ of order α - ½ at z/2.
	for _, alpha := range []float64{1, 1.5, 4.3} {
		f := NewOneF2(alpha, 0.5, alpha)
		for z := 0.1; z < 1e4; z *= 1.7 {
			root, _ := BesselLambda(alpha-0.5, z/2)
			if got := f.At(z); math.Abs(got-root*root) > 1e-11*min(1, f.Smooth(z, 0, 1)) {
				t.Errorf("α = %g, z = %g: %.14g, want %.14g", alpha, z, got, root*root)
			}
		}
	}
	for _, p := range [][3]float64{
		{0.51, 0.5, 1}, {11.5, 20, 20}, {11.5, 0.5, 11.5}, {0.6, 19.5, 1.2}, {2.2, 1.3, 1.4},
	} {
		f := NewOneF2(p[0], p[1], p[2])
		if got, want := f.At(f.Far), f.series(f.Far); math.Abs(got-want) > 1e-11*f.Smooth(f.Far, 0, 1) {
			t.Errorf("%v: the asymptotic series gives %.14g, and the power series %.14g", p, got, want)
		}
	}
}

func TestLogStableDensityIsLevyAtOneHalf(t *testing.T) {
	for y := -7.0; y < 60; y += 0.7 {
		want := math.Exp(-y/2-math.Exp(-y)/4) / (2 * math.SqrtPi)
		if got := LogStableDensity(0.5, y); math.Abs(got-want) > 1e-11*want {
			t.Errorf("at %g: %.14g, want %.14g", y, got, want)
		}
	}
}
