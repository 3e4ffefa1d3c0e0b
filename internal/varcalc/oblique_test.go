package varcalc

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

func rotatedModel(shape string) string {
	return "structures: [{type: " + shape + ", scale: [3, 2, 1], angles: [40, -20, 10]}]"
}

// awkwardPair returns the size of a box on the origin, and a rotated box. They may be thin, nearly parallel or both
// level, and concentric, overlapping, touching or near.
func (d random) awkwardPair(length float64) (vec, Support) {
	var sizes [2]vec
	for i := range sizes {
		sizes[i] = vec{d.between(0.3, 1), d.between(0.3, 1), d.between(0.1, 1)}.Scale(length)
		for k, odds := range [2]int{10, 4} {
			if d.IntN(odds) == 0 {
				sizes[i][k+1] *= d.between(1e-4, 0.3)
			}
		}
	}
	a, b, tilt, azimuth := sizes[0], sizes[1], d.between(1e-6, 5), 360*d.Float64()
	axes := []geom.Angles{
		{azimuth, 90 * d.Float64(), 90 * d.Float64()}, {azimuth}, {azimuth, tilt}, {90 + tilt, tilt / 2, tilt / 3},
	}[d.IntN(4)].Axes()
	lag := []vec{
		{}, d.vec(length / 2), {(a[0] + b[0]) / 2}, {length / 4, 0, (a[2] + b[2]) / 2}, d.vec(2 * length),
	}[d.IntN(5)]
	return a, Cell(lag, axes[0].Scale(b[0]), axes[1].Scale(b[1]), axes[2].Scale(b[2]))
}

func TestObliqueBoxesAreSymmetricAndAdditive(t *testing.T) {
	forShapes(t, func(t *testing.T, d random, m *model.Model) {
		e := New(m)
		size, other := d.awkwardPair(d.length(m))
		whole, cut := mean(t, e, Box(vec{}, size), other), mean(t, e, other, cutBox(vec{}, size))
		agree(t, m, whole, cut, "%v and %v", size, other)
	})
}

// The mean of a squared distance is that between the centres, and a twelfth of the square of each edge.
func TestObliqueBoxesUnderAParabola(t *testing.T) {
	d, g := random{rand.New(rand.NewPCG(6, 7))}, &radial{
		gamma: func(r float64) float64 { return r * r }, rules: quadrature.GaussRules(),
		flat: math.Inf(1), limit: maxScales, startPower: 1,
	}
	g.prepareTables()
	for range 40 {
		size, other := d.awkwardPair(1)
		p := other.parts[0]
		want, axes := p.centre.Dot(p.centre), []axis(nil)
		for _, edge := range append(Box(vec{}, size).parts[0].edges, p.edges[:2+d.IntN(2)]...) {
			want, axes = want+edge.Dot(edge)/12, append(axes, rampAxis(edge, 1, 1))
		}
		if got := g.betweenSolids(p.centre, axes); !(math.Abs(got.Gamma-want) <= min(got.Error, 1e-8*want)) {
			t.Errorf("got %v, want %v, for %v and %v", got, want, size, other)
		}
	}
}

// Aligned boxes have a method of their own, so a tiny rotation checks the oblique method against it.
func TestObliqueBoxesAgreeWithAlignedOnes(t *testing.T) {
	d := random{rand.New(rand.NewPCG(8, 9))}
	for _, shape := range []string{
		"spherical, sill: 1", "exponential, sill: 1", "gaussian, sill: 1", "power, slope: 1, exponent: 0.2",
	} {
		e := New(parse(t, rotatedModel(shape)))
		centre, size := d.vec(1), vec{d.between(0.5, 2), d.between(0.5, 2), 0.4}
		axes := geom.Angles{90 + 1e-7, 1e-7, 1e-7}.Axes()
		rotated := Cell(centre, axes[0].Scale(size[0]), axes[1].Scale(size[1]), axes[2].Scale(size[2]))
		got := mean(t, e, box(3, 2, 1), rotated)
		if want := mean(t, e, box(3, 2, 1), Box(centre, size)); !(math.Abs(got.Gamma/want.Gamma-1) < 1e-8) {
			t.Errorf("%s: got %v, want %v", shape, got, want)
		}
	}
}
