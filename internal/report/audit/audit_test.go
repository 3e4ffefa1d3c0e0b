package audit

import (
	"math"
	"strings"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/format/manifest"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

func TestRounding(t *testing.T) {
	for _, c := range [][2]string{
		{Round(1234567), "1,230,000"}, {Round(999.6), "1,000"}, {Round(0.09996), "0.100"}, {Round(-0.002734), "-0.00273"}, {Round(12), "12.0"},
		{Round(math.NaN()), "–"}, {Round(1e40), "1.00e+40"}, {Fixed(-0.04, 1), "0.0"}, {Count(123456), "123,456"},
		{Change(0.04), "0.0%"}, {Change(2.26), "+2.3%"}, {Change(math.Inf(1)), "–"}, {UnitFor("oz", 2e4).Text(514.4), "0.514 koz"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestTrace(t *testing.T) {
	file := func(name, sum string) manifest.File { return manifest.File{Name: name, Path: name, SHA256: sum} }
	p := Page{
		Files: []File{{File: file("renamed.csv", "a")}, {File: file("model.yaml", "edited")}, {File: file("stray.csv", "z")}},
		Runs: []Run{
			{&manifest.Manifest{Command: "fit", Inputs: []manifest.File{file("v.csv", "old")}, Outputs: []manifest.File{file("out/model.yaml", "m")}, Warnings: []string{"doubt"}}, "1.json"},
			{&manifest.Manifest{Command: "krige", Inputs: []manifest.File{file("v.csv", "new")}, Outputs: []manifest.File{file("b.csv", "a")}}, "2.json"},
		},
	}
	p.Trace()
	for i, want := range []string{"matches", "does not match", "not recorded"} {
		if p.Files[i].Status != want {
			t.Errorf("%s: %s, want %s", p.Files[i].Name, p.Files[i].Status, want)
		}
	}
	wanted := []string{"model.yaml does not match the SHA-256 in 1.json", "stray.csv is in none", "v.csv has one SHA-256 in 1.json", "doubt"}
	if len(p.Warnings) != len(wanted) {
		t.Fatal(p.Warnings)
	}
	for i, want := range wanted {
		if !strings.HasPrefix(p.Warnings[i].Text, want) {
			t.Errorf("got %q, want %q", p.Warnings[i].Text, want)
		}
	}
}

// A block keeps its area and its heading on a plan, however it is turned.
func TestTurnedBlocksKeepTheirShape(t *testing.T) {
	for _, azimuth := range []float64{0, 30, 135} {
		centre, size := geom.Vec{512000, 7145000, 5}, geom.Vec{10, 40, 10}
		d := Deposit{Blocks: blockmodel.Blocks{Centres: []geom.Vec{centre}, Sizes: []geom.Vec{size}, Rotation: grid.NewRotation(azimuth)}, Dim: 3}
		plan := cut{axis: planAxis, at: 5}
		r, area := newRaster(d.frame(plan), palette(nil)), 0.0
		d.cover(r, plan, centre, size, func(at int) { r.Pix[at], area = blackInk, area+r.pixel*r.pixel })
		tip := centre.Add(geom.Direction(azimuth, 0).Scale(19))
		if ink := r.ColorIndexAt(int((tip[0]-r.left)/r.pixel), int((r.top-tip[1])/r.pixel)); math.Abs(area-400) > 3 || ink != blackInk {
			t.Errorf("azimuth %g: the area is %g, and the tip has ink %d", azimuth, area, ink)
		}
	}
}

func TestThePageDoesNotGrowWithTheBlocks(t *testing.T) {
	d := Deposit{Dim: 3}
	for i := range 200_000 {
		d.Centres = append(d.Centres, geom.Vec{float64(i % 200), float64(i / 200 % 200), float64(i / 40_000)})
		d.Sizes, d.Grades, d.Tonnes = append(d.Sizes, geom.Vec{1, 1, 1}), append(d.Grades, math.Sin(float64(i*i%9973))), append(d.Tonnes, 1)
	}
	var p Page
	var out strings.Builder
	d.Draw(p.Section("maps"))
	if err := p.Write(&out); err != nil || out.Len() > 1e6 || strings.Count(out.String(), "data:image/png") != 4 {
		t.Errorf("%d bytes: %v", out.Len(), err)
	}
}
