package implicit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/region"
	"geostat/internal/testutil/shapetest"
)

var (
	lens  = geom.Ellipsoid{Radii: geom.Vec{100, 60, 20}, Angles: geom.Angles{40, -10, 25}}
	round = geom.Sphere(1)
)

func TestALensWithNoDirectionGiven(t *testing.T) {
	body, volume := ellipsoid(lens)
	composites := body.campaign(upright, geom.Vec{3, 7}, 6, 20, 140)
	r, log := build(t, composites, Options{Resolution: 4, Threads: 3})
	near(t, "volume", r.Volume, volume, 0.04)
	found := r.Options.Anisotropy
	near(t, "flattening", found.Radii[2], 0.2, 0.6)
	near(t, "cosine of the poles", math.Abs(found.Angles.Axes()[2].Dot(lens.Angles.Axes()[2])), 1, 0.005)
	if r.Bodies != 1 || r.WrongSide > 0.002 || log.Texts("warning") != nil {
		t.Errorf("%+v\n%v", r.Check, log)
	}
	slices.Reverse(composites)
	again, _ := build(t, composites, Options{Resolution: 4, Anisotropy: found, Threads: 1})
	if !slices.Equal(again.Solid.Triangles, r.Solid.Triangles) {
		t.Error("the wireframe depends on the threads or the order of the rows, or the anisotropy is not the one used")
	}
	for i := range composites {
		composites[i].Ends = nil
	}
	again, _ = build(t, composites, Options{Resolution: 4, Anisotropy: found})
	near(t, "volume with no ends", again.Volume, r.Volume, 1e-4)
}

func TestATorusKeepsItsHole(t *testing.T) {
	torus := known(func(p geom.Vec) bool { return math.Hypot(math.Hypot(p[0], p[1])-50, p[2]) < 20 })
	r, _ := build(t, torus.campaign(upright, geom.Vec{1, 2}, 8, 10, 70), Options{Resolution: 3, Anisotropy: round})
	near(t, "volume", r.Volume, 2*math.Pi*math.Pi*50*20*20, 0.04)
	if vertices, faces := geom.ShareVertices(r.Solid.Triangles); 2*len(vertices) != len(faces) {
		t.Errorf("Euler's characteristic is %d", len(vertices)-len(faces)/2)
	}
}

func TestAHollowBallWithACore(t *testing.T) {
	nested := known(func(p geom.Vec) bool { return p.Norm() < 15 || p.Norm() > 35 && p.Norm() < 55 })
	composites, o := nested.campaign(upright, geom.Vec{1, 2}, 6, 10, 130), Options{Resolution: 4, Anisotropy: round}
	r, _ := build(t, composites, o)
	near(t, "volume", r.Volume, 4*math.Pi/3*(55*55*55-35*35*35+15*15*15), 0.03)
	for least, want := range map[float64][3]int{0: {2, 1, 0}, 2e4: {1, 1, 1}, 3e5: {1, 0, 2}} {
		o.MinVolume = least
		if r, _ = build(t, composites, o); [3]int{r.Bodies, r.Voids, r.Tiny} != want {
			t.Errorf("above %g: %+v", least, r.Shells)
		}
	}
}

// Sides at random, in crossing holes, give every kind of cube.
func TestNoiseGivesASoundSurface(t *testing.T) {
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 1))
		var composites []Composite
		for h := range 25 {
			at := geom.Vec{random.Float64(), random.Float64(), random.Float64()}.Scale(30)
			down := geom.Direction(360*random.Float64(), -90*random.Float64())
			for _, c := range known(func(geom.Vec) bool { return true }).drill(fmt.Sprint(h), at, down, 30, 3) {
				c.Inside = random.Float64() < 0.6
				composites = append(composites, c)
			}
		}
		o := Options{Resolution: 2 + 3*random.Float64(), Anisotropy: round}
		if o.Vein = seed%3 == 0; seed%2 == 0 {
			star := geom.Polygon{Rings: [][]geom.Vec{shapetest.Star(utm, 25, 0.4, 9)}}
			o.Within = region.New(region.Shapes{Outline: &star})
		}
		build(t, composites, o)
	}
}

func TestAnOpenBodyIsBounded(t *testing.T) {
	floor := known(func(p geom.Vec) bool { return p[2] < 10 })
	composites := floor.campaign(upright, geom.Vec{}, 2, 20, 60)
	o := Options{Resolution: 3, Anisotropy: round}
	r, log := build(t, composites, o)
	_, hi := r.Solid.Bounds()
	if near(t, "reach", hi[0]-utm[0], 40+20, 0.005); !warns(log, Extrapolated) {
		t.Error("no warning:", log)
	}
	o.Extrapolation = 30
	r, log = build(t, composites, o)
	if _, hi = r.Solid.Bounds(); math.Abs(hi[0]-utm[0]-70) > 0.3 || warns(log, Extrapolated) {
		t.Error(hi, log)
	}

	ground, _, err := geom.Triangulate([]geom.Vec{
		utm.Add(geom.Vec{-99, -99, -5}), utm.Add(geom.Vec{99, -99, 5}), utm.Add(geom.Vec{99, 99, 5}),
		utm.Add(geom.Vec{-99, 99, -5}),
	})
	if err != nil {
		t.Fatal(err)
	}
	outline := geom.Polygon{Rings: [][]geom.Vec{shapetest.Rectangle(utm[0]-30, utm[1]-25, utm[0]+30, utm[1]+25)}}
	o.Within = region.New(region.Shapes{Outline: &outline, Surface: ground})
	r, _ = build(t, composites, o)
	near(t, "clipped volume", r.Volume, 60*50*58.8, 0.01) // the limit dips from 60 under the holes to 56.5 between
}

func TestAnOutlineBetweenTheHoles(t *testing.T) {
	slab := known(func(p geom.Vec) bool { return math.Abs(p[2]) < 10 })
	outline := geom.Polygon{Rings: [][]geom.Vec{shapetest.Rectangle(utm[0]+5, utm[1]+5, utm[0]+15, utm[1]+15)}}
	for _, vein := range []bool{false, true} {
		r, _ := build(t, slab.campaign(upright, geom.Vec{}, 1, 20, 60), Options{
			Resolution: 1.5, Anisotropy: round, Vein: vein, Within: region.New(region.Shapes{Outline: &outline}),
		})
		near(t, "volume", r.Volume, 2000, 0.1)
	}
}

func TestFencesDoNotHideTheirSpacing(t *testing.T) {
	var composites []Composite
	for i := range 40 {
		at := geom.Vec{float64(i%10) * 10, float64(i/10) * 80}
		composites = append(composites, known(func(geom.Vec) bool { return true }).
			drill(fmt.Sprint(i), at, geom.Vec{0, 0, -1}, 20, 4)...)
	}
	holes, _ := newHoles(composites)
	d := measureDrilling(holes)
	near(t, "along", d.along, 10, 1e-6)
	near(t, "across", d.wide, 80, 1e-6)
}

func TestShortRunsAndTheCheck(t *testing.T) {
	// From the top: waste, 12 of ore, 2 of waste, 8 of ore, 8 of waste, 2 of ore, waste.
	beds := known(func(p geom.Vec) bool { z := p[2]; return z < 22 && z > 10 || z < 8 && z > 0 || z < -8 && z > -10 })
	composites := beds.campaign(upright, geom.Vec{}, 1, 20, 60)
	for i, c := range composites {
		if composites[i].Grade = 0; c.Inside {
			composites[i].Grade = map[bool]float64{true: 1, false: 5}[c.Middle[2] > utm[2]]
		}
	}
	r, _ := build(t, composites, Options{Resolution: 2, Anisotropy: round, InternalWaste: 3, MinIntercept: 3})
	if r.WasteRuns != 9 || r.ShortIntercepts != 9 || r.Bodies != 1 {
		t.Errorf("%+v", r.Check)
	}
	near(t, "dilution", r.Dilution, 2.0/22, 1e-6)
	near(t, "left outside", r.LeftOutside, 2.0/22, 1e-6)
	near(t, "metal outside", r.MetalOutside, 10.0/30, 1e-6)
	near(t, "grade", r.Grade, 20.0/22, 1e-6)
	near(t, "wrong side", r.WrongSide, 18/float64(len(composites)), 1e-9)
}

func TestContradictoryTwins(t *testing.T) {
	body, volume := ellipsoid(lens)
	composites := body.campaign(upright, geom.Vec{}, 6, 20, 140)
	twin := known(func(geom.Vec) bool { return false }).drill("twin", geom.Vec{}, geom.Vec{0, 0, -1}, 140, 4)
	r, log := build(t, append(composites, twin...), Options{Resolution: 5, Anisotropy: lens})
	if near(t, "volume", r.Volume, volume, 0.1); !warns(log, Twins) {
		t.Error(log)
	}
}

// The mesh is dropped at random on a known lens, and the volumes scatter by their true error.
func TestTheErrorsAgainstRepeatedDrilling(t *testing.T) {
	const repeats = 8
	body, volume := ellipsoid(lens)
	random := rand.New(rand.NewPCG(2, 2))
	var squares, jackknife, geometric, mean float64
	for range repeats {
		composites := body.campaign(upright, geom.Vec{random.Float64(), random.Float64()}.Scale(35), 4, 35, 140)
		r, _ := build(t, composites, Options{Resolution: 8, Anisotropy: lens, Folds: DefaultFolds})
		ratio := r.Volume / volume
		mean, squares = mean+ratio/repeats, squares+ratio*ratio/repeats
		jackknife, geometric = jackknife+r.VolumeError/repeats, geometric+r.GeometricError/repeats
	}
	scatter, whole := math.Sqrt(squares-mean*mean), math.Sqrt(squares-2*mean+1)
	t.Logf("mean %.3f, scatter %.3f, error %.3f; estimates %.3f and %.3f", mean, scatter, whole, jackknife, geometric)
	near(t, "jackknife", jackknife, whole, 0.5)
	near(t, "scatter", scatter, geometric, 0.6)
}

func BenchmarkResolution(b *testing.B) {
	body, _ := ellipsoid(lens)
	composites := body.campaign(upright, geom.Vec{}, 6, 20, 140)
	for _, resolution := range []float64{4, 2, 1} { // the time goes with the area, so four times at each step
		b.Run(fmt.Sprint(resolution), func(b *testing.B) {
			for b.Loop() {
				if _, _, err := Model(composites, Options{Resolution: resolution, Anisotropy: lens}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
