package drawing

import (
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

var corner = geom.Vec{512000, 7145000, 100}

// cube returns n × n × n blocks of 10 m, from the corner.
func cube(n int, azimuth float64) *Deposit {
	b := &blockmodel.Blocks{Dim: 3, Rotation: grid.NewRotation(azimuth)}
	for i := range n * n * n {
		local := geom.Vec{float64(i%n) + 0.5, float64(i/n%n) + 0.5, float64(i/n/n) + 0.5}.Scale(10)
		b.Centres = append(b.Centres, corner.Add(b.Rotation.ToWorld(local)))
		b.Sizes = append(b.Sizes, geom.Vec{10, 10, 10})
	}
	e := &blockmodel.Estimate{Blocks: *b, Model: &blockmodel.Weighed{Blocks: b}}
	e.Grades, e.Tonnes = make([]float64, n*n*n), slices.Repeat([]float64{1}, n*n*n)
	return &Deposit{Estimate: e, LengthUnit: "m"}
}

func given(values []float64) Values { return func(*blockmodel.Estimate) []float64 { return values } }

func crossed(c *Cut) (blocks []int) {
	for _, own := range c.crossed() {
		blocks = append(blocks, own...)
	}
	return blocks
}

// area returns that of the blocks that a plane cuts, which counts twice where they overlap.
func area(d *Deposit, p Plane) (area float64) {
	c := d.Cut(p)
	r := newRaster(c.frame)
	for _, i := range crossed(c) {
		d.cover(r, &c.view, blockOf(d.Estimate, i), func(int) { area += r.pixel * r.pixel })
	}
	return area
}

// A cube of 40 m has a square for a section, even on the faces of its blocks, and √2 times that along its diagonal.
func TestSectionsHaveTheAreasOfGeometry(t *testing.T) {
	for _, azimuth := range []float64{0, 30, 135} {
		d := cube(4, azimuth)
		middle := corner.Add(d.Rotation.ToWorld(geom.Vec{20, 20, 20}))
		for plane, want := range map[Plane]float64{
			{Origin: middle, Level: true}:           1600,
			{Origin: middle, Azimuth: azimuth}:      1600,
			{Origin: middle, Azimuth: azimuth + 90}: 1600,
			{Origin: middle, Azimuth: azimuth + 45}: 1600 * math.Sqrt2,
			{Origin: middle, Azimuth: azimuth + 30}: 1600 / math.Cos(math.Pi/6),
			// From the middle, half of it.
			{Origin: middle, Azimuth: azimuth + 90, Length: 100}: 800,
		} {
			if got := area(d, plane); math.Abs(got/want-1) > 0.01 {
				t.Errorf("grid at %g°, %+v: the area is %g, want %g", azimuth, plane, got, want)
			}
		}
	}
}

func TestASectionRunsFromLeftToRightAlongItsAzimuth(t *testing.T) {
	p := corner.Add(geom.Direction(30, 0).Scale(50))
	for azimuth, want := range map[float64]float64{30: 50, 210: -50, 0: p[1], 90: p[0]} {
		v := Plane{Origin: corner, Azimuth: azimuth}.view()
		if at, _ := v.project(p); math.Abs(at[0]-want) > 1e-6 || at[1] != 100 {
			t.Errorf("azimuth %g: the point is at %v, want %g, 100", azimuth, at, want)
		}
	}
}

// The centre of mass is in waste; the planes must go through the one rich block.
func TestDefaultPlanesGoThroughTheOre(t *testing.T) {
	for _, azimuth := range []float64{0, 30, 250} {
		d, metal, rich := cube(9, azimuth), make([]float64, 729), 7+9*1+81*6
		metal[rich], metal[0] = 5, 1
		planes := d.ThroughOre(given(metal))
		for _, plane := range planes {
			if c := d.Cut(plane); len(planes) != 3 || c.Blocks != 81 || !slices.Contains(crossed(c), rich) {
				t.Errorf("grid at %g°: %+v cuts %d blocks, or misses the ore", azimuth, plane, c.Blocks)
			}
		}
	}
}

// An octahedron of radius 10 meets a plane 4 from its centre in a square whose half diagonal is 6.
func TestOutlinesHaveThePerimeterOfGeometry(t *testing.T) {
	var triangles []geom.Triangle
	for n := range 8 {
		side := func(k int) float64 { return float64(20*(n>>k&1) - 10) }
		triangles = append(triangles, geom.Triangle{{side(0)}, {0, side(1)}, {0, 0, side(2)}})
	}
	for plane, half := range map[Plane]float64{
		{Level: true, Origin: geom.Vec{0, 0, 4}}: 6, {Origin: geom.Vec{4}}: 6, {Azimuth: 90}: 10,
	} {
		v, perimeter := plane.view(), 0.0
		for _, s := range v.cut(triangles) {
			perimeter += math.Hypot(s[1][0]-s[0][0], s[1][1]-s[0][1])
		}
		if want := 4 * half * math.Sqrt2; math.Abs(perimeter-want) > 1e-9 {
			t.Errorf("%+v: the outline is %g long, want %g", plane, perimeter, want)
		}
	}
}

func TestHolesAreCutAtTheSlab(t *testing.T) {
	d := &Deposit{Traces: []Trace{
		{Top: geom.Vec{0, -20, 40}, Bottom: geom.Vec{0, 20, 0}}, {Top: geom.Vec{0, 6, 40}, Bottom: geom.Vec{0, 6, 0}},
	}}
	v := Plane{Azimuth: 90, Width: 10}.view()
	if got := d.near(&v); len(got) != 1 || got[0].ends != [2]point{{0, 25}, {0, 15}} {
		t.Errorf("got %v, want the first hole from 25 down to 15", got)
	}
}

func TestFiguresShowAllTheyAreGivenAndDoNotGrowWithTheBlocks(t *testing.T) {
	d := cube(58, 0)
	classes := Classes{Names: []string{"Indicated"}, Colours: []color.NRGBA{{0, 0, 255, 255}}}
	var grades []float64
	for i := range d.Centres {
		grades = append(grades, math.Sin(float64(i*i%9973)))
	}
	classes.Of = func(*blockmodel.Estimate) []int { return make([]int, len(grades)) }
	at := func(x, y, z float64) geom.Vec { return corner.Add(geom.Vec{x, y, z}) }
	slope := []geom.Triangle{{at(0, 0, 600), at(580, 0, 650), at(0, 580, 600)}}
	d.Ground, d.Solids = slope, []Solid{{"lens", &geom.Solid{Triangles: []geom.Triangle{
		{at(100, 0, 100), at(400, 0, 300), at(100, 500, 100)},
	}}}}
	d.Traces = []Trace{{at(300, 105, 620), at(300, 105, 0), "DH-7"}}
	cut := d.Cut(Plane{Origin: at(0, 105, 0), Azimuth: 90})
	var out strings.Builder
	if err := cut.GradeFigure(d.NewGrade("Cu (%)", given(grades), []float64{1}), 500).Write(&out, "svg"); err != nil {
		t.Fatal(err)
	}
	if err := cut.ClassFigure(classes, 300).Write(&out, "svg"); err != nil || out.Len() > 300_000 {
		t.Errorf("%d bytes: %v", out.Len(), err)
	}
	for _, want := range []string{">DH-7<", ">lens<", ">topography<", ">Indicated<", ">Cu (%)<", ">east, m<"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the figures lack %s", want)
		}
	}
	if top := corner[2] + 640; cut.frame.high[1] < top {
		t.Errorf("the frame ends at %g, below the ground at %g", cut.frame.high[1], top)
	}
}

func TestAFarSpeckDoesNotShrinkThePlan(t *testing.T) {
	for tonnes, want := range map[float64]bool{1: true, 100: false} {
		d := cube(10, 0)
		d.Centres[0][1] += 5000
		d.Tonnes[0] = tonnes
		if _, cropped := d.Overview(d.NewGrade("", given(d.Tonnes), nil), nil, nil, 400); cropped != want {
			t.Errorf("with %g of 1,000 t far off, the plan is cropped: %t", tonnes, cropped)
		}
	}
}
