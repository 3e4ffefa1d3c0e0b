package geometric

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/testutil/shapetest"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s: %.12g, want %.12g", what, got, want)
	}
}

func exact(t *testing.T, s Shape, m Mesh) Value {
	t.Helper()
	v, err := Variance(s, m, Effort{})
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func spaced(spacing ...float64) (m Mesh) {
	copy(m.Spacing[:], spacing)
	return m
}

func solidOf(triangles []geom.Triangle) *Solid {
	solid, _ := NewSolid(&geom.Solid{Triangles: triangles}, 2) // it has no overlap
	return solid
}

// lenses is a star with a hole in it, and a second lens.
func lenses(t *testing.T) Outline {
	p, err := geom.NewPolygon([][]geom.Vec{shapetest.Star(geom.Vec{}, 10, 0.3, 40),
		shapetest.Star(geom.Vec{1, 0}, 3, 0, 5), shapetest.Star(geom.Vec{14, 12}, 3, 0, 3)})
	if err != nil {
		t.Fatal(err)
	}
	return Outline{p}
}

func TestTheDiscOfFigure1(t *testing.T) {
	disc := Ellipse{1, 1}
	near(t, "a = 0.23", exact(t, disc, spaced(0.23, 0.23)).Value, 0.00186867984739, 1e-10)
	near(t, "one hole at most", exact(t, disc, spaced(1.2, 1.2)).Value, 1.44*math.Pi/4-math.Pi*math.Pi/16, 1e-14)
	near(t, "one chord at most", exact(t, disc, spaced(0, 1.5)).Value, 1.5*2/3-math.Pi*math.Pi/16, 1e-12)
	near(t, "expansion", Approximation(disc, spaced(0.9, 0.9)).Sum(), 0.2276*0.729+0.00477*0.59049, 2e-4)
}

// A box's count is a product of one count an axis, each of which takes two values.
func TestBoxesHaveTheirClosedForm(t *testing.T) {
	size := geom.Vec{10, 7, 3.3}
	for _, m := range []Mesh{spaced(3, 2, 0.8), spaced(1.1, 4, 0), spaced(0, 0, 0.7),
		spaced(0, 3, 0.7), spaced(25, 30, 9), spaced(4, 0, 0)} {
		squares := []float64{1}
		for k, a := range m.Spacing {
			f := 0.0
			if a > 0 {
				f = fractional(size[k] / a)
			}
			squares = append(squares, squares[k]*(size[k]*size[k]+a*a*f*(1-f)))
		}
		near(t, "box", exact(t, solidOf(shapetest.Box(geom.Vec{}, size)), m).Value, squares[3]-231*231, 1e-9)
		if m.Spacing[2] = 0; m.Spacing != (geom.Vec{}) {
			rectangle := Outline{geom.Polygon{Rings: [][]geom.Vec{shapetest.Rectangle(0, 0, 10, 7)}}}
			near(t, "rectangle", exact(t, rectangle, m).Value, squares[2]-70*70, 1e-9)
		}
	}
	k := solidOf(shapetest.Box(geom.Vec{}, size)).Covariogram(geom.Vec{-2.5, 1, 0.3})
	near(t, "covariogram", k.Value, 7.5*6*3, 1e-12)
	near(t, "its tail", solidOf(shapetest.Box(geom.Vec{}, size)).Covariogram(geom.Vec{9, -6, 3}).Value, 0.3, 1e-10)
}

func TestVarianceIsTheSumOverLags(t *testing.T) {
	m := Mesh{Spacing: geom.Vec{4.1, 2.7}, Azimuth: 25, Stagger: 0.4}
	steps := m.steps(2)
	for _, s := range []Shape{lenses(t), Ellipse{30, 11}} {
		sum := 0.0
		for i := -16.0; i <= 16; i++ {
			for j := -16.0; j <= 16; j++ {
				sum += s.Covariogram(steps[0].Scale(i).Add(steps[1].Scale(j))).Value
			}
		}
		near(t, "variance", exact(t, s, m).Value, m.Cell()*sum-s.Size()*s.Size(), 1e-9)
		u := geom.Direction(70, 0)
		near(t, "slope at the origin", (s.Size()-s.Covariogram(u.Scale(1e-5)).Value)/1e-5, s.Variation(u), 1e-4)
	}
}

func TestAFinePolygonIsItsEllipse(t *testing.T) {
	ring := geom.Polygon{Rings: [][]geom.Vec{shapetest.Star(geom.Vec{}, 0.5, 0, 3000)}}
	outline := Outline{ring.Mapped(func(v geom.Vec) geom.Vec { return geom.Vec{30 * v[0], 11 * v[1]} })}
	for _, m := range []Mesh{spaced(2, 3), {Spacing: geom.Vec{0, 1.7}, Azimuth: 40},
		{Spacing: geom.Vec{1, 2}, Azimuth: 10, Stagger: 0.5}} {
		near(t, "variance", exact(t, outline, m).Value, exact(t, Ellipse{30, 11}, m).Value, 1e-3)
	}
	sketch, _ := Variance(outline, spaced(0.012, 0.012), Effort{Sketch: true})
	want := exact(t, outline, spaced(0.012, 0.012))
	if want.Accuracy != 0 || math.Abs(sketch.Value-want.Value) > 2*sketch.Accuracy {
		t.Errorf("sampled %v, exact %v", sketch, want)
	}
}

// Over a range of meshes, the fluctuating term averages out.
func TestTheApproximationIsTheTrend(t *testing.T) {
	ball := solidOf(geom.MapTriangles(shapetest.Ball(geom.Vec{}, 1, 3), (&geom.Mat{{2}, {1: 1}, {2: 0.5}}).Apply))
	for _, c := range []struct {
		shape Shape
		mesh  Mesh
	}{
		{Ellipse{9, 4}, spaced(0.3, 0.2)}, {Ellipse{9, 4}, spaced(0, 0.2)},
		{Ellipse{5, 5}, Mesh{Spacing: geom.Vec{0.3, 0.2}, Stagger: 0.5}},
		{ball, spaced(0.9, 0.4, 0.15)}, {ball, spaced(0.9, 0.4, 0)}, {ball, spaced(0, 0.5, 0)},
	} {
		ratio := 0.0
		for k := range 24 {
			m := c.mesh
			m.Spacing = m.Spacing.Scale(1 / (0.8 + float64(k)/24))
			v, _ := Variance(c.shape, m, Effort{Sketch: true})
			ratio += v.Value / Approximation(c.shape, m).Sum() / 24
		}
		near(t, "exact over approximate", ratio, 1, 0.15)
	}
}

// drop places a mesh at random so many times, and returns its estimates. measure is the reading at a node.
func drop(m Mesh, dim int, reach float64, times int, measure func(geom.Vec) float64) []float64 {
	rng, steps := rand.New(rand.NewPCG(7, 7)), m.steps(3)
	var count [3]float64
	for k, a := range m.Spacing[:dim] {
		if a > 0 {
			count[k] = math.Ceil(reach / a)
		}
	}
	estimates := make([]float64, times)
	for n := range estimates {
		u := geom.Vec{rng.Float64(), rng.Float64(), rng.Float64() * float64(dim-2)}
		for i := -count[0]; i <= count[0]; i++ {
			for j := -count[1]; j <= count[1]; j++ {
				for k := -count[2]; k <= count[2]; k++ {
					node := steps[0].Scale(i + u[0]).Add(steps[1].Scale(j + u[1])).Add(steps[2].Scale(k + u[2]))
					estimates[n] += m.Cell() * measure(node)
				}
			}
		}
	}
	return estimates
}

func indicator(in bool) float64 {
	if in {
		return 1
	}
	return 0
}

func TestMeshesDroppedAtRandom(t *testing.T) {
	outline := lenses(t)
	shell, _, err := geom.NewSolid(slices.Concat(shapetest.Ball(geom.Vec{}, 10, 1),
		shapetest.Box(geom.Vec{-3, -2, -1}, geom.Vec{4, 3, 2})))
	if err != nil {
		t.Fatal(err)
	}
	tree, body := geom.NewTriangleTree(shell.Triangles), solidOf(shell.Triangles)
	intercept := func(p geom.Vec) (length float64) {
		for _, c := range tree.Crossings(p[0], p[1], nil) {
			length += float64(c.Sign) * c.Z
		}
		return length
	}
	for name, c := range map[string]struct {
		shape   Shape
		mesh    Mesh
		reach   float64
		measure func(geom.Vec) float64
	}{
		"ellipse": {Ellipse{30, 12}, Mesh{Spacing: geom.Vec{4, 3}, Azimuth: 30}, 16,
			func(p geom.Vec) float64 { return indicator(math.Hypot(p[0]/15, p[1]/6) < 1) }},
		"lenses": {outline, Mesh{Spacing: geom.Vec{6, 5}, Azimuth: -20, Stagger: 0.5}, 33,
			func(p geom.Vec) float64 { return indicator(outline.Polygon.Contains(p)) }},
		"points": {body, Mesh{Spacing: geom.Vec{5, 6, 4}, Azimuth: 15}, 10,
			func(p geom.Vec) float64 { return indicator(tree.Winding(p) > 0) }},
		"intercepts": {body, Mesh{Spacing: geom.Vec{4, 5}, Azimuth: 15}, 10, intercept},
	} {
		mean, variance := stat.MeanVariance(drop(c.mesh, c.shape.Dim(), c.reach, 5000, c.measure), nil)
		near(t, name+": mean", mean, c.shape.Size(), 0.01)
		near(t, name+": variance", variance, exact(t, c.shape, c.mesh).Value, 0.06) // three standard errors
	}
}

// The octahedron's level sections have the area 2 (1 - |z|)².
func TestSectionsOfAnOctahedron(t *testing.T) {
	estimates := drop(spaced(0, 0, 0.37), 3, 1.5, 100_000,
		func(p geom.Vec) float64 { return 2 * math.Pow(max(1-math.Abs(p[2]), 0), 2) })
	octahedron := solidOf(shapetest.Ball(geom.Vec{}, 1, 0))
	near(t, "variance", stat.Variance(estimates, nil), exact(t, octahedron, spaced(0, 0, 0.37)).Value, 0.01)
}

func TestASolidsAccuracyHolds(t *testing.T) {
	ball := solidOf(shapetest.Ball(geom.Vec{}, 1, 1))
	for _, m := range []Mesh{spaced(0.7, 0.6, 0.5), {Spacing: geom.Vec{0.61, 0.4}, Azimuth: 20}} {
		fine, _ := Variance(ball, m, Effort{Threads: 2})
		rough, _ := Variance(ball, m, Effort{Sketch: true})
		again, _ := Variance(ball, m, Effort{Sketch: true, Threads: 3})
		if math.Abs(rough.Value-fine.Value) > rough.Accuracy || fine.Accuracy > 0.01*fine.Value || again != rough {
			t.Errorf("rough %v and %v, fine %v", rough, again, fine)
		}
	}
}

func TestAMeshKeepsItsAxesAtAnyAzimuth(t *testing.T) {
	if axes := (Mesh{Azimuth: 1e300}).Axes(); math.Abs(axes[0].Cross(axes[1])[2]-1) > 1e-15 {
		t.Errorf("axes %v", axes)
	}
}
