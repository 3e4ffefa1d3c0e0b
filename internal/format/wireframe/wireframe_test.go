package wireframe_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"
	"unicode/utf16"

	"geostat/internal/format/table"
	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
	"geostat/internal/testutil/shapetest"
)

// An L-shaped prism of volume 3, with faces that are not convex, and every way to name a vertex.
const objPrism = `# an L
o ore
v 2 1 0
v 1 1 0
v 1 2 0
v 0 2 0
v 0 0 0
v 2 0 0
v 2 1 1
v 1 1 1
v 1 2 1
v 0 2 1
v 0 0 1
v 2 0 1 1.0
vn 0 0 1
f 1 2 3 4 5 6 # the floor
f -6 -5 -4 \
  -3 -2 -1
f 1/1 2/1 8/1 7/1
f 2//1 3//1 9//1 8//1
f 3/1/1 4/1/1 10/1/1 9/1/1
f 4 5 11 10
f 5 6 12 11
f 6 1 7 12
`

// files returns a box of volume 3, or that prism, in each format.
func files() map[string]string {
	box := shapetest.Box(geom.Vec{10, 20, 30}, geom.Vec{11, 21.5, 32})
	packed := binary.LittleEndian.AppendUint32(fmt.Appendf(nil, "%-80s", "solid facet"), uint32(len(box)))
	text, faces, mesh := "solid ore\n", "", "0\nPOLYLINE\n70\n64\n"
	for i, t := range box {
		packed = append(packed, make([]byte, 12)...)
		text, faces = text+" facet normal 0 0 0\n  outer loop\n", faces+"  0\n3DFACE\n  8\n\n"
		for k, v := range t {
			for _, c := range v {
				packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(float32(c)))
			}
			text += fmt.Sprintf("   vertex %e %g %g\n", v[0], v[1], v[2])
			faces += fmt.Sprintf(" 1%d\n%g\n 2%d\n%g\n 3%d\n%g\n", k, v[0], k, v[1], k, v[2])
			mesh += fmt.Sprintf("0\nVERTEX\n10\n%g\n20\n%g\n30\n%g\n70\n192\n", v[0], v[1], v[2])
		}
		packed, text = append(packed, 0, 0), text+"  endloop\n endfacet\n"
		mesh += fmt.Sprintf("0\nVERTEX\n70\n128\n71\n%d\n72\n-%d\n73\n%d\n", 3*i+1, 3*i+2, 3*i+3)
	}
	drawing := func(entities string) string {
		return "0\nSECTION\n2\nBLOCKS\n0\n3DFACE\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n" + entities +
			"0\nTEXT\n0\nENDSEC\n0\nEOF\n"
	}
	return map[string]string{"binary": string(packed), "stl": text + "endsolid ore\n", "obj": objPrism,
		"3dface": drawing(faces), "polyface": drawing(mesh + "0\nSEQEND\n")}
}

func TestEveryFormatGivesTheSameVolume(t *testing.T) {
	for name, content := range files() {
		variants := []string{content}
		if name != "binary" {
			wide, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(content)))
			variants = append(variants, "\xef\xbb\xbf"+strings.ReplaceAll(strings.ToUpper(content), "\n", "\r\n"),
				strings.ReplaceAll(content, "\n", "\r"), "\xff\xfe"+string(wide))
		}
		for i, variant := range variants {
			s, log, err := wireframe.File{Name: name}.Solid(strings.NewReader(variant))
			if err != nil {
				t.Fatalf("%s %d: %v", name, i, err)
			}
			if math.Abs(s.Volume()-3) > 1e-12 || strings.Contains(fmt.Sprint(log), "patched") {
				t.Errorf("%s %d: volume %v, %v", name, i, s.Volume(), log)
			}
		}
	}
}

func TestBadFilesAreNamed(t *testing.T) {
	all := files()
	for _, c := range [][2]string{
		{all["binary"][:400], "announces 12 triangles and holds 6"},
		{strings.TrimSuffix(all["stl"], "endsolid ore\n"), "no endsolid"},
		{strings.Replace(all["stl"], " 20 ", " NaN ", 1), `line 4: "NaN" is not a coordinate`},
		{"v 0 0 0\nf 1 2 3\n", `line 2: the face names vertex "2"`},
		{"v 0 0\n", "line 1: a vertex needs x, y and z"},
		{all["3dface"][:300], "cut short"},
		{"0\nSECTION\n2\nENTITIES\n0\nINSERT\n0\nENDSEC\n0\nEOF\n", "leaves out 1 INSERT"},
		{"x,y,z\n1,2,3\n", "not an STL, OBJ or DXF wireframe"},
		{"AutoCAD Binary DXF\r\n\x1a\x00", "save it as a text"},
		{"", "not an STL, OBJ or DXF wireframe"},
	} {
		_, _, err := wireframe.File{Name: "f"}.Solid(strings.NewReader(c[0]))
		if err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("want %q, got %v", c[1], err)
		}
	}
}

func TestOverlappingShellsAreAWarning(t *testing.T) {
	var obj strings.Builder
	for _, lo := range []geom.Vec{{}, {1, 1, 1}} {
		for _, triangle := range shapetest.Box(lo, lo.Add(geom.Vec{2, 2, 2})) {
			for _, v := range triangle {
				fmt.Fprintln(&obj, "v", v[0], v[1], v[2])
			}
			obj.WriteString("f -3 -2 -1\n")
		}
	}
	_, log, err := wireframe.File{Name: "two.obj"}.Solid(strings.NewReader(obj.String()))
	if err != nil || len(log) != 2 || log[0].Text != "two.obj: 2 shells and 0 inner voids" ||
		log[1].Code != wireframe.Overlap {
		t.Errorf("got %v, %v", log, err)
	}
}

func readOutline(text string) (geom.Polygon, error) {
	t, err := table.Read(strings.NewReader(text), "o.csv", table.Options{})
	if err != nil {
		return geom.Polygon{}, err
	}
	polygon, _, err := wireframe.Outline(t)
	return polygon, err
}

var outlines = [][2]string{
	{"East,North,Ring\n0,0,a\n0,9,a\n9,0,a\n1,1,b\n3,1,b\n1,3,b\n", "area 38.5"},
	{"x,y\n0,0\n2,0\n0,2\n0,0\n5,5\n7,5\n5,7\n5,5\n", "area 4"},
	{"x,y\n0,0\n2,2\n2,0\n0,2\n", "o.csv: line 2: the outline crosses or overlaps itself, " +
		"at the edges that start here and at line 4"},
	{"x,y,ring\n0,0,1\n1,0,1\n0,1,1\n5,5,2\n", "line 5: the ring that starts here encloses no area"},
	{"x,y,ring\n0,0,1\n1,0,2\n0,1,1\n", `ring "1" goes on after another ring`},
	{"x,y\n0,0\n1,\n0,1\n", "line 3, column y: a vertex needs a coordinate"},
}

func TestOutlines(t *testing.T) {
	for _, c := range outlines {
		p, err := readOutline(c[0])
		if got := fmt.Sprint("area ", p.Area(), " ", err); !strings.Contains(got, c[1]) {
			t.Errorf("want %q, got %q", c[1], got)
		}
	}
}

func FuzzOutline(f *testing.F) {
	for _, c := range outlines {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := readOutline(text); err == nil && !(p.Area() > 0) {
			t.Errorf("area %v", p.Area())
		}
	})
}

func FuzzTriangles(f *testing.F) {
	for _, content := range files() {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		file := wireframe.File{Name: "f"}
		s, _, err := file.Solid(bytes.NewReader(content))
		if err == nil && (!(s.Volume() > 0) || math.IsNaN(s.Overlap)) {
			t.Errorf("volume %v, overlap %v", s.Volume(), s.Overlap)
		}
		if s, _, err := file.Surface(bytes.NewReader(content)); err == nil && len(s.Triangles) == 0 {
			t.Error("an empty surface")
		}
	})
}

func TestFewDigitsForAThinBodyAreAWarning(t *testing.T) {
	for _, c := range []struct {
		north, thickness float64
		warns            bool
	}{{7e6, 1.3, true}, {7e6, 150, false}, {7000, 1.3, false}} {
		box := shapetest.Box(geom.Vec{5e5, c.north, 0}, geom.Vec{5e5 + 300, c.north + c.thickness, 100})
		packed := binary.LittleEndian.AppendUint32(make([]byte, 80), uint32(len(box)))
		text := func(number string) string {
			stl := "solid\n"
			for _, t := range box {
				stl += "facet\n"
				for _, v := range t {
					stl += fmt.Sprintf("vertex"+strings.Repeat(" "+number, 3)+"\n", v[0], v[1], v[2])
				}
				stl += "endfacet\n"
			}
			return stl + "endsolid\n"
		}
		for _, t := range box {
			packed = append(packed, make([]byte, 12)...)
			for k := range 9 {
				packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(float32(t[k/3][k%3])))
			}
			packed = append(packed, 0, 0)
		}
		for i, file := range []string{string(packed), text("%e"), text("%.15e"), text("%.2f")} {
			_, log, err := wireframe.File{Name: "f"}.Solid(strings.NewReader(file))
			if warns := len(log) == 1 && log[0].Code == wireframe.Rounded; err != nil || warns != (c.warns && i < 2) {
				t.Errorf("%v, file %d: %v, %v", c, i, log, err)
			}
		}
	}
}
