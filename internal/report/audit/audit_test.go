package audit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/format/manifest"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

func TestRounding(t *testing.T) {
	for _, c := range [][2]string{
		{round(1234567), "1,230,000"}, {round(999.6), "1,000"}, {round(0.09996), "0.100"},
		{round(-0.002734), "-0.00273"}, {round(12), "12.0"}, {round(math.NaN()), "–"},
		{round(1e40), "1.00e+40"}, {fixed(-0.04, 1), "0.0"}, {count(123456), "123,456"},
		{change(0.04), "0.0%"}, {change(2.26), "+2.3%"}, {change(math.Inf(1)), "–"},
		{multipleFor("oz", 2e4).text(514.4), "0.514 koz"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestTrace(t *testing.T) {
	file := func(name, sum string) manifest.File { return manifest.File{Name: name, Path: name, SHA256: sum} }
	p := Page{
		Files: []File{
			{File: file("renamed.csv", "a")}, {File: file("model.yaml", "edited")}, {File: file("stray.csv", "z")},
		},
		Runs: []Run{
			{&manifest.Manifest{Command: "fit", Inputs: []manifest.File{file("v.csv", "old")},
				Outputs: []manifest.File{file("out/model.yaml", "m")}, Warnings: []string{"few pairs"}}, "1.json"},
			{&manifest.Manifest{Command: "krige", Inputs: []manifest.File{file("v.csv", "new")},
				Outputs: []manifest.File{file("b.csv", "a")}}, "2.json"},
		},
	}
	p.trace()
	for i, want := range []string{"matches", "does not match", "not recorded"} {
		if p.Files[i].Status != want {
			t.Errorf("%s: %s, want %s", p.Files[i].Name, p.Files[i].Status, want)
		}
	}
	wanted := []string{
		"model.yaml does not match the SHA-256 in 1.json", "stray.csv is in none", "v.csv has one SHA-256 in 1.json",
		"few pairs",
	}
	if len(p.Warnings) != len(wanted) {
		t.Fatal(p.Warnings)
	}
	for i, want := range wanted {
		if !strings.HasPrefix(p.Warnings[i].Text, want) {
			t.Errorf("got %q, want %q", p.Warnings[i].Text, want)
		}
	}
}

// A block keeps its area and its heading on a plan, however it is rotated.
func TestRotatedBlocksKeepTheirShape(t *testing.T) {
	for _, azimuth := range []float64{0, 30, 135} {
		centre, size := geom.Vec{512000, 7145000, 5}, geom.Vec{10, 40, 10}
		d := deposit{Estimate: &blockmodel.Estimate{Blocks: blockmodel.Blocks{
			Dim: 3, Centres: []geom.Vec{centre}, Sizes: []geom.Vec{size}, Rotation: grid.NewRotation(azimuth),
		}}}
		plan := plane{axis: planAxis, at: 5}
		r, area := newRaster(d.frame(plan), palette(0)), 0.0
		d.cover(r, plan, centre, size, func(at int) { r.Pix[at], area = blackColour, area+r.pixel*r.pixel })
		tip := centre.Add(geom.Direction(azimuth, 0).Scale(19))
		colour := r.ColorIndexAt(int((tip[0]-r.left)/r.pixel), int((r.top-tip[1])/r.pixel))
		if math.Abs(area-400) > 3 || colour != blackColour {
			t.Errorf("azimuth %g: the area is %g, and the tip has colour %d", azimuth, area, colour)
		}
	}
}

func TestThePageDoesNotGrowWithTheBlocks(t *testing.T) {
	d := deposit{Estimate: &blockmodel.Estimate{Blocks: blockmodel.Blocks{Dim: 3}}}
	for i := range 200_000 {
		d.Centres = append(d.Centres, geom.Vec{float64(i % 200), float64(i / 200 % 200), float64(i / 40_000)})
		d.Sizes = append(d.Sizes, geom.Vec{1, 1, 1})
		d.Grades, d.Tonnes = append(d.Grades, math.Sin(float64(i*i%9973))), append(d.Tonnes, 1)
	}
	var p Page
	var out strings.Builder
	p.section("maps", d.draw, true, "")
	if err := p.Write(&out); err != nil || out.Len() > 1e6 || strings.Count(out.String(), "data:image/png") != 4 {
		t.Errorf("%d bytes: %v", out.Len(), err)
	}
}

// Measured is 1,000 m³ at 2 g/t and as much at 4 g/t.
func TestBuildCollectsTheWarningsOfItsJobs(t *testing.T) {
	blocks := &blockmodel.Blocks{
		Dim: 3, Centres: []geom.Vec{{5}, {15}, {25}}, Sizes: slices.Repeat([]geom.Vec{{10, 10, 10}}, 3),
		Values: map[string][]float64{"au": {2, 4, 1}},
		Labels: map[string][]string{"class": {"Measured", "measured", ""}},
	}
	mass := blockmodel.Mass{Density: blockmodel.Attribute{Value: 25}}
	e, _, err := blockmodel.ReadEstimate(blocks, "au", mass, blockmodel.Request{})
	if err != nil {
		t.Fatal(err)
	}
	page, log, err := Build(Data{Estimate: e}, Options{By: "class"})
	if err != nil {
		t.Fatal(err)
	}
	if want := []Headline{{Label: "Measured", Value: "50.0 kt at 3.00 au"}}; !slices.Equal(page.Headlines, want) {
		t.Errorf("got %v, want %v", page.Headlines, want)
	}
	if log[0].Code != blockmodel.HighDensity || len(page.Warnings) != 1 || page.Warnings[0].Text != log[0].Text {
		t.Errorf("the log has %v, and the page %v", log, page.Warnings)
	}
}
