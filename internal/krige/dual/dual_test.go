package dual

import (
	"math"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
)

func TestLinearModelJoinsSamplesOnALine(t *testing.T) {
	linear := &model.Model{Structures: []model.Structure{{Shape: model.Power{Exponent: 1}, Sill: 1, Scale: geom.Sphere(1)}}}
	f, err := Fit(Problem{Points: []geom.Vec{{0}, {4}, {6}}, Values: []float64{1, 3, 0}, Model: linear})
	if err != nil {
		t.Fatal(err)
	}
	for x, want := range map[float64]float64{-5: 1, 1: 1.5, 5: 1.5, 9: 0} {
		if got := f.At(geom.Vec{x}); math.Abs(got-want) > 1e-5 {
			t.Errorf("at %g: %g, want %g", x, got, want)
		}
	}
}
