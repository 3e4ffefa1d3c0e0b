package geom

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAxesAreRightHandedAndLedByTheDirection(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		a := Angles{360 * rng.Float64(), 178*rng.Float64() - 89, 720*rng.Float64() - 360}
		axes := a.Axes()
		if axes[0].Sub(Direction(a[0], a[1])).Norm() > 1e-14 || axes[0].Cross(axes[1]).Sub(axes[2]).Norm() > 1e-14 {
			t.Fatalf("angles %v give axes %v", a, axes)
		}
		if azimuth, dip := AzimuthDip(axes[0].Scale(7)); math.Abs(azimuth-a[0])+math.Abs(dip-a[1]) > 1e-10 {
			t.Fatalf("angles %v come back as %g, %g", a, azimuth, dip)
		}
	}
}

func TestRightAnglesAreExact(t *testing.T) {
	for angles, want := range map[[2]float64]Vec{{90, 0}: {1, 0, 0}, {-180, 0}: {0, -1, 0},
		{630, 0}: {-1, 0, 0}, {37, -90}: {0, 0, -1}} {
		if got := Direction(angles[0], angles[1]); got != want {
			t.Errorf("Direction(%v) = %v, want %v", angles, got, want)
		}
	}
}

func TestMetricIgnoresAZonalAxis(t *testing.T) {
	m := Ellipsoid{Radii: Vec{math.Inf(1), 10, 2}, Angles: Angles{90}}.Metric()
	if got := m.Apply(Vec{1e9, 30, 8}).Norm(); got != 5 {
		t.Errorf("reduced distance = %g, want 5", got)
	}
}

func TestHugeAnglesAreTakenModuloATurn(t *testing.T) {
	if got, want := Direction(360*0x1p60+0x1p18, 0), Direction(0x1p18, 0); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
