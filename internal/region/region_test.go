package region

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/testutil/shapetest"
)

func solid(t testing.TB, triangles ...[]geom.Triangle) *geom.Solid {
	s, _, err := geom.NewSolid(slices.Concat(triangles...))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// slope is the plane z = level + rise x, over a square of side 200 about the origin.
func slope(t testing.TB, level, rise float64) *geom.Surface {
	points := shapetest.Rectangle(-100, -100, 100, 100)
	for i, p := range points {
		points[i][2] = level + rise*p[0]
	}
	s, _, err := geom.Triangulate(points)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// gridVolume sums the fractions of a grid, on several threads, and counts the blocks that are neither in nor out.
func gridVolume(r *Region, corner, size geom.Vec, count [3]int) (volume float64, partial int) {
	fractions := make([]float64, count[0]*count[1]*count[2])
	parallel.For(3, len(fractions), func(_, i int) {
		centre := corner
		for axis, k := range [3]int{i % count[0], i / count[0] % count[1], i / count[0] / count[1]} {
			centre[axis] += (float64(k) + 0.5) * size[axis]
		}
		fractions[i] = r.Fraction(centre, size)
	})
	for _, f := range fractions {
		if volume += f * size[0] * size[1]; f != 0 && f != 1 {
			partial++
		}
	}
	if size[2] > 0 {
		volume *= size[2]
	}
	return volume, partial
}

func TestABoxSharesItsOverlapWithABlock(t *testing.T) {
	lo, hi := geom.Vec{500010, 7000020, -30}, geom.Vec{500090, 7000075, 12}
	r, rng := New(Shapes{Solid: solid(t, shapetest.Box(lo, hi))}), rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		var centre, size geom.Vec
		want := 1.0
		for k := range 3 {
			centre[k], size[k] = lo[k]+float64(rng.IntN(120)-20), float64(2+2*rng.IntN(20))
			want *= max(0, min(hi[k], centre[k]+size[k]/2)-max(lo[k], centre[k]-size[k]/2)) / size[k]
		}
		if got := r.Fraction(centre, size); math.Abs(got-want) > 1e-13 || (got != want && want == math.Round(want)) {
			t.Fatalf("block %v at %v: %v, want %v", size, centre, got, want)
		}
	}
}

func TestFractionsAddUp(t *testing.T) {
	shell := solid(t, shapetest.Ball(geom.Vec{1, 2, 3}, 40, 3), shapetest.Ball(geom.Vec{5, 0, 0}, 20, 2))
	star := geom.Polygon{Rings: [][]geom.Vec{shapetest.Star(geom.Vec{3, 1}, 30, 0.4, 90)}}
	cube := solid(t, shapetest.Box(geom.Vec{-25, -25, -25}, geom.Vec{25, 25, 25}))
	square := geom.Polygon{Rings: [][]geom.Vec{shapetest.Rectangle(-25, -25, 25, 25)}}
	corner := geom.Polygon{Rings: [][]geom.Vec{{{-40, -40}, {40, -40}, {-40, 40}}}}
	for _, c := range []struct {
		name            string
		shapes          Shapes
		want, tolerance float64
	}{
		{"nothing", Shapes{}, 1e6, 0},
		{"a ball with a void", Shapes{Solid: shell}, shell.Volume(), 1e-12},
		{"an outline", Shapes{Outline: &star}, 100 * star.Area(), 1e-12},
		{"a slope", Shapes{Surface: slope(t, 7, 0.3)}, 57e4, 1e-12},
		{"a cube under a slope", Shapes{Solid: cube, Surface: slope(t, 7, 0.3)}, 32 * 2500, 1e-10},
		{"all three", Shapes{Solid: cube, Outline: &corner, Surface: slope(t, 7, 0)}, 32 * 1250, 1e-10},
		{"boundaries that coincide", Shapes{Solid: cube, Outline: &square, Surface: slope(t, 25, 0)}, 125e3, 1e-10},
		{"shells that overlap", Shapes{Solid: solid(t, cube.Triangles,
			shapetest.Box(geom.Vec{}, geom.Vec{40, 40, 40}))}, 125e3 + 64e3 - 15625, 1e-10},
	} {
		size := geom.Vec{100.0 / 7, 100.0 / 6, 20}
		got, _ := gridVolume(New(c.shapes), geom.Vec{-50, -50, -50}, size, [3]int{7, 6, 5})
		if math.Abs(got/c.want-1) > c.tolerance+1e-14 {
			t.Errorf("%s: %v, want %v", c.name, got, c.want)
		}
	}
	for _, shapes := range []Shapes{{Outline: &square}, {Solid: cube}} {
		got, _ := gridVolume(New(shapes), geom.Vec{-50, -50}, geom.Vec{10, 10}, [3]int{10, 10, 1})
		if math.Abs(got-2500) > 1e-6 {
			t.Errorf("flat blocks: %v, want 2500", got)
		}
	}
}

func TestSeveralBoundariesAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 12 {
		x, y, z := rng.Float64(), rng.Float64(), rng.Float64()
		outline := geom.Polygon{Rings: [][]geom.Vec{shapetest.Rectangle(-5, -5, x, y)}}
		box := solid(t, shapetest.Box(geom.Vec{-5, -5, -5}, geom.Vec{x, y, 5}))
		r := New(Shapes{Solid: box, Outline: &outline, Surface: slope(t, z, 0)})
		if got := r.Fraction(geom.Vec{0.5, 0.5, 0.5}, geom.Vec{1, 1, 1}); math.Abs(got-x*y*z) > 1e-10 {
			t.Errorf("%v, want %v", got, x*y*z)
		}
	}
}

func TestARotatedGridAsksInItsOwnFrame(t *testing.T) {
	origin, north, east := geom.Vec{512345.6, 7012345.7, 100}, geom.Direction(35, 0), geom.Direction(125, 0)
	place := func(v geom.Vec) geom.Vec {
		return origin.Add(east.Scale(v[0])).Add(north.Scale(v[1])).Add(geom.Vec{0, 0, v[2]})
	}
	box := solid(t, geom.MapTriangles(shapetest.Box(geom.Vec{10, 20, 5}, geom.Vec{40, 30, 15}), place))
	r := New(Shapes{Solid: box}).Transformed(origin, 35)
	volume, partial := gridVolume(r, geom.Vec{}, geom.Vec{5, 5, 5}, [3]int{10, 10, 4})
	if volume != 3000 || partial != 0 {
		t.Errorf("volume %v with %d partial blocks, want 3000 and none", volume, partial)
	}
}

func TestTheGroundEndsAtItsRim(t *testing.T) {
	r, size := New(Shapes{Surface: slope(t, 7, 0.3)}), geom.Vec{10, 10, 10}
	for _, c := range []struct {
		centre   geom.Vec
		fraction float64
		covered  bool
	}{
		{geom.Vec{95, 0, -5000}, 1, true}, {geom.Vec{98, 0, -5000}, 0.7, false},
		{geom.Vec{120, 0, -50}, 0, false}, {geom.Vec{0, 0, 900}, 0, true},
	} {
		got := r.Fraction(c.centre, size)
		if math.Abs(got-c.fraction) > 1e-12 || r.Covers(c.centre, size) != c.covered {
			t.Errorf("%v: fraction %v, covered %v", c.centre, got, r.Covers(c.centre, size))
		}
	}
	if !r.Contains(geom.Vec{10, 3, 10}) || r.Contains(geom.Vec{10, 3, 10.001}) || r.Contains(geom.Vec{101, 0, -99}) {
		t.Error("Contains is wrong on, above or beyond the surface")
	}
}

func TestContainsAgreesWithTheShapes(t *testing.T) {
	star := geom.Polygon{Rings: [][]geom.Vec{shapetest.Star(geom.Vec{}, 30, 0.4, 90)}}
	r := New(Shapes{Solid: solid(t, shapetest.Ball(geom.Vec{}, 35, 0)), Outline: &star})
	rng := rand.New(rand.NewPCG(3, 3))
	for range 20000 {
		// Whole coordinates are often under edges.
		p := geom.Vec{float64(rng.IntN(81) - 40), float64(rng.IntN(81) - 40), float64(rng.IntN(80)) - 39.5}
		if want := star.Contains(p) && math.Abs(p[0])+math.Abs(p[1])+math.Abs(p[2]) < 35; r.Contains(p) != want {
			t.Fatalf("%v: want %v", p, want)
		}
	}
}

func TestSelect(t *testing.T) {
	r := New(Shapes{Surface: slope(t, 7, 0)})
	points := []geom.Vec{{0, 0, 6}, {0, 0, 8}, {500, 0, 6}, {math.NaN(), 0, 0}}
	above, log := r.Select(points, true, "points", func(i int) int { return i + 1 })
	if !slices.Equal(above, []bool{false, true, true, false}) || log[0].Code != BeyondSurface {
		t.Error(above, log)
	}
}

func TestBabbittsBlocksAddUpToItsVolume(t *testing.T) {
	s := shapetest.Babbitt(t)
	origin := geom.Vec{2289000, 415000, -700}
	got, _ := gridVolume(New(Shapes{Solid: s}), origin, geom.Vec{250, 250, 50}, [3]int{57, 37, 48})
	if math.Abs(got/s.Volume()-1) > 1e-9 {
		t.Errorf("%v, want %v", got, s.Volume())
	}
}

func BenchmarkBabbitt(b *testing.B) {
	s := shapetest.Babbitt(b)
	for b.Loop() {
		gridVolume(New(Shapes{Solid: s}), geom.Vec{2289000, 415000, -700}, geom.Vec{50, 50, 25}, [3]int{285, 185, 96})
	}
}

func BenchmarkBlockAwayFromTheBoundary(b *testing.B) {
	r := New(Shapes{Solid: solid(b, shapetest.Ball(geom.Vec{}, 1000, 6))})
	for i := 0; b.Loop(); i++ {
		centre := geom.Vec{float64(i%100*10 - 500), float64(i/100%100*10 - 500), float64(i/10000%100*10 - 500)}
		r.Fraction(centre, geom.Vec{10, 10, 10})
	}
}

// The rim of a rotated grid of points is straight only to rounding, so its triangles are slivers.
func TestTheGroundOfARotatedGrid(t *testing.T) {
	origin := geom.Vec{512345.6, 7012345.7}
	var points []geom.Vec
	for i := range 21 * 21 {
		u, v := float64(i%21*5), float64(i/21*5)
		plan := origin.Add(geom.Direction(113, 0).Scale(u)).Add(geom.Direction(23, 0).Scale(v))
		points = append(points, plan.Add(geom.Vec{0, 0, 10 + u/5}))
	}
	surface, _, err := geom.Triangulate(points)
	if err != nil {
		t.Fatal(err)
	}
	r := New(Shapes{Surface: surface})
	rotated, _ := gridVolume(r.Transformed(origin, 23), geom.Vec{-10, -10}, geom.Vec{10, 10, 10}, [3]int{12, 12, 4})
	square, _ := gridVolume(r, origin.Sub(geom.Vec{10, 50}), geom.Vec{10, 10, 10}, [3]int{16, 16, 4})
	if math.Abs(rotated/2e5-1) > 1e-7 || math.Abs(square/2e5-1) > 1e-7 {
		t.Errorf("%v and %v, want 200000", rotated, square)
	}
}

func TestAThinVeinUnderTheGround(t *testing.T) {
	for _, azimuth := range []float64{0, 37, 90} {
		along, across := geom.Direction(azimuth, 0), geom.Direction(azimuth+90, 0)
		vein := geom.MapTriangles(shapetest.Box(geom.Vec{-0.05, -30, -20}, geom.Vec{0.05, 30, 40}),
			func(v geom.Vec) geom.Vec { return across.Scale(v[0]).Add(along.Scale(v[1])).Add(geom.Vec{0, 0, v[2]}) })
		r := New(Shapes{Solid: solid(t, vein), Surface: slope(t, 7, 0.3)})
		got, _ := gridVolume(r, geom.Vec{-41, -43, -47}, geom.Vec{25, 25, 25}, [3]int{4, 4, 4})
		if want := 0.1 * 60 * 27; math.Abs(got/want-1) > 1e-9 {
			t.Errorf("azimuth %v: %v, want %v", azimuth, got, want)
		}
	}
}

// The ball has many triangles to a block, and a plane through its centre halves it.
func TestAFineShellUnderTheGround(t *testing.T) {
	shell := solid(t, shapetest.Ball(geom.Vec{}, 40, 4), shapetest.Ball(geom.Vec{}, 39.9, 4))
	r := New(Shapes{Solid: shell, Surface: slope(t, 0, 0.3)}).Transformed(geom.Vec{-5e5, -7e6}, 0)
	got, _ := gridVolume(r, geom.Vec{5e5 - 47, 7e6 - 43, -41}, geom.Vec{50, 50, 50}, [3]int{2, 2, 2})
	if math.Abs(2*got/shell.Volume()-1) > 1e-6 {
		t.Errorf("%v, want %v", got, shell.Volume()/2)
	}
}

func TestBabbittsHalvesAddUpToItsVolume(t *testing.T) {
	s, sum := shapetest.Babbitt(t), 0.0
	for _, corner := range []geom.Vec{{2.2e6, 5e5}, {2.4e6, 3.4e5}} {
		half, _ := geom.NewPolygon([][]geom.Vec{{{2246000, 389000}, {2346000, 449100}, corner}})
		got, _ := gridVolume(New(Shapes{Solid: s, Outline: &half}),
			geom.Vec{2289000, 415000, -700}, geom.Vec{750, 750, 200}, [3]int{19, 13, 12})
		sum += got
	}
	if math.Abs(sum/s.Volume()-1) > 1e-8 {
		t.Errorf("%v, want %v", sum, s.Volume())
	}
}
