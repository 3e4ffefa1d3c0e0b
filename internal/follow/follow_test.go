package follow

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
)

var utm = geom.Vec{512000, 7145000, 300}

// sheet joins the points of a square of parameters, from 0 to 1, by triangles that face either way.
func sheet(n int, at func(u, v float64) geom.Vec) (triangles []geom.Triangle) {
	points := map[[2]int]geom.Vec{}
	for i := range (n + 1) * (n + 1) {
		points[[2]int{i % (n + 1), i / (n + 1)}] = utm.Add(at(float64(i%(n+1))/float64(n), float64(i/(n+1))/float64(n)))
	}
	for i := range n * n {
		p := func(a, b int) geom.Vec { return points[[2]int{i%n + a, i/n + b}] }
		a, c := p(0, 0), p(1, 1)
		triangles = append(triangles, geom.Triangle{a, p(1, 0), c}, geom.Triangle{a, p(0, 1), c})
	}
	return triangles
}

// box has three edges from one corner.
func box(a, b, c geom.Vec) (triangles []geom.Triangle) {
	for range 3 {
		for _, side := range []float64{0, 1} {
			face := func(u, v float64) geom.Vec { return a.Scale(u).Add(b.Scale(v)).Add(c.Scale(side)) }
			triangles = append(triangles, sheet(1, face)...)
		}
		a, b, c = b, c, a
	}
	return triangles
}

func TestNormalsAreThoseOfTheLayer(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	axes := geom.Angles{35, -20, 50}.Axes()
	long, wide := axes[0].Scale(400), axes[1].Scale(300)
	plane := func(u, v float64) geom.Vec { return long.Scale(u).Add(wide.Scale(v)) }
	within := func(edge geom.Vec) func(u, v float64) (geom.Vec, geom.Vec) {
		return func(u, v float64) (geom.Vec, geom.Vec) { return plane(u, v).Add(edge.Scale(rng.Float64())), axes[2] }
	}
	rough := func(u, v float64) geom.Vec { return plane(u, v).Add(axes[2].Scale(1.5 * rng.NormFloat64())) }
	radial := func(u float64) geom.Vec { return geom.Vec{math.Cos(5 * u), 0, math.Sin(5 * u)} }
	square, oblique := axes[2].Scale(20), axes[2].Scale(20).Add(axes[1].Scale(20))
	for name, c := range map[string]struct {
		triangles []geom.Triangle
		probe     func(u, v float64) (place, normal geom.Vec)
		degrees   float64
	}{
		"plane":        {sheet(1, plane), within(square), 1e-4},
		"rough":        {sheet(60, rough), within(square), 15},
		"closed":       {box(long, wide, square), within(square), 2},
		"oblique ends": {box(long, wide, oblique), within(oblique), 6},
		"overturned": {
			sheet(40, func(u, v float64) geom.Vec { return radial(u).Scale(100).Add(geom.Vec{0, 400 * v}) }),
			func(u, v float64) (geom.Vec, geom.Vec) {
				u = 0.1 + 0.8*u
				return radial(u).Scale(90 + 20*rng.Float64()).Add(geom.Vec{0, 400 * v}), radial(u)
			}, 2,
		},
	} {
		s, log, err := New(name, c.triangles, 0, 2)
		if err != nil || len(log) != 1 {
			t.Fatal(name, err, log)
		}
		worst, finder := 0.0, s.NewFinder()
		for i := range 41 * 41 { // with the rims and the corners
			place, normal := c.probe(float64(i%41)/40, float64(i/41)/40)
			worst = max(worst, math.Asin(finder.Normal(utm.Add(place)).Cross(normal).Norm())*180/math.Pi)
		}
		if t.Log(name, s.Smoothing, worst); !(worst <= c.degrees) {
			t.Errorf("%s: a normal is off by %g°", name, worst)
		}
	}
}

func TestDoubtfulShapes(t *testing.T) {
	cube := box(geom.Vec{50}, geom.Vec{0, 50}, geom.Vec{0, 0, 50})
	if _, log, err := New("cube", cube, 0, 1); err != nil || log[0].Code != NoLayer {
		t.Errorf("a cube gave %v, %v", log, err)
	}
	if _, _, err := New("cube", cube, 0.01, 1); err == nil {
		t.Error("a smoothing that needs a billion patches passed")
	}
	if _, _, err := New("line", []geom.Triangle{{{0}, {1}, {2}}}, 0, 1); err == nil {
		t.Error("a line passed")
	}
}

func TestFrameLaysTheShortestAxisAcross(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 600 {
		order := rng.Perm(3)
		e := geom.Ellipsoid{Angles: geom.Angles{360 * rng.Float64(), 180*rng.Float64() - 90, 360 * rng.Float64()}}
		if trial%2 == 0 {
			e.Angles = geom.Angles{90 * float64(rng.IntN(4)), 90 * float64(rng.IntN(3)-1)}
		}
		e.Radii[order[0]], e.Radii[order[1]], e.Radii[order[2]] = 100, 50, 10
		own, normal := e.Angles.Axes(), unit(geom.Vec{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()})
		if trial%3 == 0 {
			normal = own[rng.IntN(3)]
		}
		got, cosine := NewFrame(e).Angles(normal).Axes(), own[order[0]].Dot(normal)
		nearest := math.Sqrt(max(0, 1-cosine*cosine)) // that a direction in the plane can be to the longest axis
		if !(got[order[2]].Cross(normal).Norm() < 1e-7 && math.Abs(got[order[0]].Dot(own[order[0]])-nearest) < 1e-6) {
			t.Fatalf("%v in the plane of %v has the axes %v", e, normal, got)
		}
	}
}
