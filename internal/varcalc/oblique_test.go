package varcalc

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
)

// Aligned boxes have a method of their own, so a tiny rotation checks the oblique method against it.
func TestObliqueBoxesAgreeWithAlignedOnes(t *testing.T) {
	d := random{rand.New(rand.NewPCG(8, 9))}
	for _, shape := range []string{
		"spherical, sill: 1", "exponential, sill: 1", "gaussian, sill: 1", "power, slope: 1, exponent: 0.2",
	} {
		e := New(parse(t, "structures: [{type: "+shape+", scale: [3, 2, 1], angles: [40, -20, 10]}]"))
		centre, size := d.vec(1), vec{d.between(0.5, 2), d.between(0.5, 2), 0.4}
		axes := geom.Angles{90 + 1e-7, 1e-7, 1e-7}.Axes()
		rotated := Cell(centre, axes[0].Scale(size[0]), axes[1].Scale(size[1]), axes[2].Scale(size[2]))
		got := mean(t, e, box(3, 2, 1), rotated)
		if want := mean(t, e, box(3, 2, 1), Box(centre, size)); !(math.Abs(got.Gamma/want.Gamma-1) < 3e-7) {
			t.Errorf("%s: got %v, want %v", shape, got, want)
		}
	}
}
