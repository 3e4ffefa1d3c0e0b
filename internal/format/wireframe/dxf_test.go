package wireframe_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
	"geostat/internal/testutil/shapetest"
)

// drawing takes codes and values with spaces between them. Layer OLD is frozen.
func drawing(blocks, entities string) *strings.Reader {
	return strings.NewReader(strings.Join(strings.Fields(
		"0 SECTION 2 TABLES 0 LAYER 2 OLD 70 1 0 LAYER 2 ORE 70 0 0 ENDSEC 0 SECTION 2 BLOCKS "+blocks+
			" 0 ENDSEC 0 SECTION 2 ENTITIES "+entities+" 0 ENDSEC 0 EOF"), "\n"))
}

func faces(codes string, triangles []geom.Triangle) (text string) {
	for _, t := range triangles {
		text += " 0 3DFACE " + codes
		for k, v := range t {
			text += fmt.Sprintf(" 1%d %g 2%d %g 3%d %g ", k, v[0], k, v[1], k, v[2])
		}
	}
	return text
}

func cube(from, to float64) []geom.Triangle {
	return shapetest.Box(geom.Vec{from, from, from}, geom.Vec{to, to, to})
}

func TestDrawnSolids(t *testing.T) {
	ore := faces("8 ORE", cube(0, 10))
	nested := ore + faces("8 HIGH", cube(2, 4))
	blocks := "0 BLOCK 2 Pod 10 1 20 1 30 1" + faces("8 0", cube(1, 2)) + "0 ENDBLK " +
		"0 BLOCK 2 TWO 0 INSERT 2 POD 70 2 44 3 0 ENDBLK 0 BLOCK 2 LOOP 0 INSERT 2 LOOP 0 ENDBLK"
	for _, c := range []struct {
		entities, layer, want string
		warnings              int
	}{
		{nested, "", "volume 992 .*ORE, HIGH nest", 1},
		{nested, "high", "volume 8 ", 0},
		{nested, "LOW", "those that do are HIGH, ORE", 0},
		{ore + faces("8 ORE", cube(2, 4)), "", "volume 992 ", 0},
		{ore + faces("8 FAR", cube(20, 22)), "", "volume 1008 .*ORE, FAR are taken together", 0},
		{faces("8 TOP", cube(0, 10)[:5]) + faces("8 BASE", cube(0, 10)[5:]), "", "volume 1000 ", 0},
		{ore + faces("8 TOPO", cube(-50, 50)[:2]), "", "not closed.*ORE, TOPO", 0},
		{ore + faces("8 old", cube(2, 4)), "", "volume 1000 .*frozen layers: old", 0},
		{ore + faces("8 OLD", cube(2, 4)), "OLD", "volume 8 ", 0},
		{ore + faces("67 1", cube(2, 4)), "", "volume 1000 .*12 entities in paper space", 0},
		{ore + "0 INSERT 8 OLD 2 POD 10 3 20 3 30 3", "", "volume 1000 .*frozen", 0},
		{"0 INSERT 8 A 2 TWO 10 100 20 200 30 5 41 2 43 3 50 90", "A", `volume 12 \[99 200 5\] \[100 208 8\]`, 0},
		{"0 INSERT 2 POD 10 100 230 -1", "", `volume 1 \[-101 0 -1\]`, 0},
		{"0 INSERT 2 LOOP", "", "inserted in itself", 0},
	} {
		s, log, err := wireframe.File{Name: "f", Layer: c.layer}.Solid(drawing(blocks, c.entities))
		got := fmt.Sprint(err)
		if err == nil {
			lo, hi := s.Bounds()
			got = fmt.Sprintf("volume %.9g %v %v %v", s.Volume(), lo, hi, log)
		}
		if !regexp.MustCompile(c.want).MatchString(got) || len(log.Texts(diag.Warning)) != c.warnings {
			t.Errorf("want %q, got %q", c.want, got)
		}
	}
}

func TestDrawnOutlines(t *testing.T) {
	square := " 0 LWPOLYLINE 8 LEASE 70 1 10 0 20 0 10 10 20 0 10 10 20 10 10 0 20 10 "
	inner := " 0 POLYLINE 8 PIT 70 8 0 VERTEX 10 1 20 1 0 VERTEX 10 3 20 1 30 7 0 VERTEX 10 1 20 3 " +
		"0 VERTEX 10 1 20 1 0 SEQEND "
	for _, c := range []struct {
		entities, layer string
		area, east      float64
		warnings        int
	}{
		{square + "0 TEXT", "", 100, 10, 0},
		{square + "230 -1", "", 100, 0, 0},
		{square + inner, "", 98, 10, 1},
		{square + inner, "PIT", 2, 3, 0},
		{square + "0 LWPOLYLINE 10 20 20 0 10 30 20 0 10 30 20 9", "", 100, 10, 1},
		{strings.Replace(square, "10 10 20 0", "10 10 20 0 42 1", 1), "", 100 + 12.5*math.Pi, 15, 0},
		{"0 POLYLINE 70 1 0 VERTEX 10 0 20 0 0 VERTEX 10 4 20 0 42 0.41421356 0 VERTEX 10 0 20 4",
			"", 4 * math.Pi, 4, 0},
	} {
		p, log, err := wireframe.File{Name: "f", Layer: c.layer}.Outline(drawing("", c.entities))
		if _, hi := p.Bounds(); err != nil || math.Abs(p.Area()/c.area-1) > 1e-4 || math.Abs(hi[0]-c.east) > 1e-6 ||
			len(log.Texts(diag.Warning)) != c.warnings {
			t.Errorf("%s: area %v to %v, %v, %v", c.entities, p.Area(), hi, log, err)
		}
	}
}
