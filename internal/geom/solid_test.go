package geom_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/testutil/shapetest"
)

func cube(corner geom.Vec, side float64) []geom.Triangle {
	return shapetest.Box(corner, corner.Add(geom.Vec{side, side, side}))
}

func TestFaultsAreRepaired(t *testing.T) {
	ball, box := shapetest.Ball(geom.Vec{5e5, 7e6, 100}, 50, 3), cube(geom.Vec{}, 4)
	whole := (&geom.Solid{Triangles: ball}).Volume()
	rng := rand.New(rand.NewPCG(1, 1))
	shaken := geom.MapTriangles(ball, func(v geom.Vec) geom.Vec {
		return v.Add(geom.Vec{rng.Float64(), rng.Float64(), rng.Float64()}.Scale(1e-8))
	})
	first := box[0]
	middle := first[0].Add(first[1]).Scale(0.5)
	flap := geom.Triangle{first[0], first[1], {-3, -2, -1}}
	for name, c := range map[string]struct {
		parts         [][]geom.Triangle
		volume        float64
		shells, voids int
	}{
		"sound":       {[][]geom.Triangle{box}, 64, 1, 0},
		"a small gap": {[][]geom.Triangle{ball[1:]}, whole, 1, 0},
		"repeats":     {[][]geom.Triangle{ball, ball[5:40], ball[7:9]}, whole, 1, 0},
		"all twice":   {[][]geom.Triangle{box, box}, 64, 1, 0},
		"degenerate": {[][]geom.Triangle{box, {{first[0], first[0], first[1]},
			{first[0], middle, first[1]}}}, 64, 1, 0},
		"unwelded": {[][]geom.Triangle{shaken}, whole, 1, 0},
		"a T junction": {[][]geom.Triangle{box[1:], {{first[0], middle, first[2]},
			{middle, first[1], first[2]}}}, 64, 1, 0},
		"a flap": {[][]geom.Triangle{box, {flap, flap}}, 64, 1, 0},
		"void and island": {[][]geom.Triangle{cube(geom.Vec{1, 1, 1}, 2), box,
			cube(geom.Vec{1.5, 1.5, 1.5}, 1)}, 57, 2, 1},
		"a shared wall":     {[][]geom.Triangle{box, cube(geom.Vec{4, 0, 0}, 4)}, 128, 1, 0},
		"a shared edge":     {[][]geom.Triangle{box, cube(geom.Vec{4, 4, 0}, 4)}, 128, 2, 0},
		"one on top of one": {[][]geom.Triangle{box, cube(geom.Vec{1, 1, 4}, 2)}, 72, 2, 0},
	} {
		for seed := range uint64(12) {
			rng, triangles := rand.New(rand.NewPCG(seed, 2)), slices.Concat(c.parts...)
			for i, tr := range triangles {
				if rng.IntN(2) == 0 {
					triangles[i] = geom.Triangle{tr[0], tr[2], tr[1]}
				}
			}
			rng.Shuffle(len(triangles), func(i, j int) { triangles[i], triangles[j] = triangles[j], triangles[i] })
			s, r, err := geom.NewSolid(triangles)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if math.Abs(s.Volume()/c.volume-1) > 1e-8 || r.Shells != c.shells || r.Voids != c.voids || s.Overlap != 0 {
				t.Errorf("%s: volume %v, overlap %v, %+v", name, s.Volume(), s.Overlap, r)
			}
		}
	}
}

func TestOpenWireframesAreRefused(t *testing.T) {
	for _, triangles := range [][]geom.Triangle{cube(geom.Vec{}, 1)[2:], cube(geom.Vec{}, 1)[:1],
		shapetest.Ball(geom.Vec{}, 1, 3)[:400]} {
		if _, _, err := geom.NewSolid(triangles); !errors.Is(err, geom.ErrOpen) {
			t.Errorf("%d triangles: %v", len(triangles), err)
		}
	}
	if _, _, err := geom.NewSurface(cube(geom.Vec{}, 1)); err == nil {
		t.Error("a cube passes for a surface")
	}
}

func TestOverlapIsMeasured(t *testing.T) {
	s, _, err := geom.NewSolid(slices.Concat(cube(geom.Vec{}, 4), cube(geom.Vec{2, 2, 2}, 4)))
	if err != nil || math.Abs(s.Overlap-8.0/128) > 0.002 {
		t.Errorf("%v, %v", s.Overlap, err)
	}
}

// The plan of the triangles is that of the hull, and no point is inside the circle round any.
func TestTriangulationIsDelaunay(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 40 {
		points := shapetest.Rectangle(0, 0, 12, 12)
		for range 150 {
			p := geom.Vec{12 * rng.Float64(), 12 * rng.Float64(), rng.Float64()}
			if trial%2 == 0 { // in line, on circles and repeated
				p[0], p[1] = math.Round(p[0]), math.Round(p[1])
			}
			points = append(points, p)
		}
		s, merged, err := geom.Triangulate(points)
		if err != nil || len(s.Triangles) != 2*(len(points)-merged)-2-len(s.Rim) {
			t.Fatalf("trial %d: Euler's formula fails, or %v", trial, err)
		}
		area := 0.0
		for _, tr := range s.Triangles {
			area += math.Abs(tr.Normal()[2])
			for _, p := range points {
				var m geom.Mat
				for k, v := range tr {
					m[k] = v.Sub(p)
					m[k][2] = m[k][0]*m[k][0] + m[k][1]*m[k][1]
				}
				if m[0].Dot(m[1].Cross(m[2])) > 1e-5 {
					t.Fatalf("trial %d: %v is in the circle of %v", trial, p, tr)
				}
			}
		}
		if math.Abs(area-144) > 1e-9 {
			t.Fatalf("trial %d: area %v", trial, area)
		}
	}
	for _, points := range [][]geom.Vec{nil, {{1, 1}}, {{0, 0}, {1, 1}, {2, 2}}} {
		if _, _, err := geom.Triangulate(points); err == nil {
			t.Errorf("%v gives a surface", points)
		}
	}
}

func BenchmarkTriangulateRotatedGrid(b *testing.B) {
	var points []geom.Vec
	sin, cos := geom.SinCos(23)
	for i := range 500 * 500 {
		x, y := float64(i%500), float64(i/500)
		points = append(points, geom.Vec{5e5 + cos*x - sin*y, 7e6 + sin*x + cos*y, math.Sin(x / 50)})
	}
	for b.Loop() {
		if _, _, err := geom.Triangulate(points); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkTriangleTree(b *testing.B) {
	var triangles []geom.Triangle
	for i := range 100_000 {
		p := geom.Vec{float64(i % 400), float64(i / 400), math.Sin(float64(i))}
		triangles = append(triangles, geom.Triangle{p, p.Add(geom.Vec{1}), p.Add(geom.Vec{0, 1})})
	}
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			geom.NewTriangleTree(triangles)
		}
	})
	b.Run("winding", func(b *testing.B) {
		tree := geom.NewTriangleTree(triangles)
		for i := 0; b.Loop(); i++ {
			tree.Winding(geom.Vec{float64(i%400) + 0.3, float64(i/400%250) + 0.3, -2})
		}
	})
}
