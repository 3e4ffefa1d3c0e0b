package wireframe

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/testutil/omffile"
)

// A pyramid of volume 24 on a square base, with properties and an element that do not matter.
const pyramidHeader = `ply
format %s 1.0
comment end_header is not here
element vertex 5
property uchar red
property float x
property double y
property short z
element edge 1
property list uint8 int32 ends
element face 5
property list uchar uint vertex_index
property float quality
end_header
`

var (
	pyramidVertices = [][3]float64{{0, 0, -2}, {3, 0, -2}, {3, 4, -2}, {0, 4, -2}, {1, 1, 4}}
	pyramidFaces    = [][]uint32{{3, 2, 1, 0}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}
)

func textPyramid() string {
	text := fmt.Sprintf(pyramidHeader, "ascii")
	for _, v := range pyramidVertices {
		text += fmt.Sprintln(255, v[0], v[1], v[2])
	}
	text += "2 0 1\n"
	for _, f := range pyramidFaces {
		text += fmt.Sprintln(len(f), strings.Trim(fmt.Sprint(f), "[]"), 0.5)
	}
	return text
}

func binaryPyramid(name string, order binary.AppendByteOrder) string {
	data := fmt.Appendf(nil, pyramidHeader, name)
	for _, v := range pyramidVertices {
		data = order.AppendUint32(append(data, 255), math.Float32bits(float32(v[0])))
		data = order.AppendUint16(order.AppendUint64(data, math.Float64bits(v[1])), uint16(int16(v[2])))
	}
	data = append(data, 1, 0, 0, 0, 0)
	for _, f := range pyramidFaces {
		data = append(data, byte(len(f)))
		for _, vertex := range f {
			data = order.AppendUint32(data, vertex)
		}
		data = order.AppendUint32(data, 0)
	}
	return string(data)
}

// The same pyramid. Its apex is record 7, after the closed base and the record that ends that segment.
const (
	pyramidStrings = `pyramid,01-May-24,,ssi_styles:styles.ssi
0, 0.000, 0.000, 0.000, 0.000, 0.000, 0.000
8, 0, 0, -2, floor
8, 0, 3, -2,
8, 4, 3, -2,
8, 4, 0, -2,
8, 0, 0, -2,
0, 0.000, 0.000, 0.000,
9, 1, 1, 4,
0, 0.000, 0.000, 0.000,
0, 0.000, 0.000, 0.000, END
`
	pyramidDTM = `C:\old\pyramid.str,0123456789;algorithm=standard;fields=x,y
0, 0.000, 0.000, 0.000, END
OBJECT, 2,
TRISOLATION, 1, neighbours=no,validated=true,closed=yes,direction=solid
1, 1, 3, 2, 0, 0, 0,
2, 5, 4, 3, 0, 0, 0,
3, 2, 7, 1, 0, 0, 0,
4, 3, 7, 2, 0, 0, 0,
5, 4, 7, 3, 0, 0, 0,
6, 5, 7, 4, 0, 0, 0,
END
`
)

func withStrings(points, part string) File {
	return File{Name: "f", Layer: part, OpenStrings: func(given string) (io.ReadCloser, string, error) {
		return io.NopCloser(strings.NewReader(points)), given, nil
	}}
}

func TestThePyramidInEachFormat(t *testing.T) {
	for name, data := range map[string]string{
		"text": textPyramid(), "CR LF": strings.ReplaceAll(textPyramid(), "\n", "\r\n"), "dtm": pyramidDTM,
		"little": binaryPyramid("binary_little_endian", binary.LittleEndian),
		"big":    binaryPyramid("binary_big_endian", binary.BigEndian),
	} {
		solid, log, err := withStrings(pyramidStrings, "").Solid(strings.NewReader(data))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		lo, hi := geom.TriangleBounds(solid.Triangles)
		if math.Abs(solid.Volume()-24) > 1e-12 || lo != (geom.Vec{0, 0, -2}) || hi != (geom.Vec{3, 4, 4}) ||
			log.Texts(diag.Warning) != nil || strings.Contains(fmt.Sprint(log), "flipped") {
			t.Errorf("%s: volume %g from %v to %v, %v", name, solid.Volume(), lo, hi, log)
		}
		for end := range len(strings.TrimRight(data, "\r\n.5")) - 1 {
			if _, _, err := withStrings(pyramidStrings, "").Solid(strings.NewReader(data[:end])); err == nil {
				t.Errorf("%s: no error when cut at %d", name, end)
			}
		}
	}
}

// Surpac writes a surface of spot heights with each point as a segment, and its boundary before the triangles.
func TestASurfaceOfSpotHeightsFacesUp(t *testing.T) {
	const end = "0, 0.000, 0.000, 0.000,\r\n"
	points := "topo,02-Mar-21,Reformat of topo.csv, \r\n0,   0.000,   0.000,   0.000,   0.000,   0.000,   0.000\r\n" +
		"1, 70.000, 10.000, 5.000, \r\n" + end + "1, 70.000, 30.000, 6.000, \r\n" + end +
		"1, 80.000, 10.000, 7.000, \r\n" + end + "0, 0.000, 0.000, 0.000, END\r\n"
	dtm := "topo.str,0000000000;algorithm=standard;fields=x,y\r\n1, 70.000, 10.000, 5.000, \r\n" + end +
		"0, 0.000, 0.000, 0.000, END\r\nOBJECT, 1, \r\nTRISOLATION, 1, neighbours=yes,closed=no\r\n" +
		"1, 3, 5, 1, 0, 0, 0, \r\nEND\r\n"
	c, _, err := withStrings(points, "").read(strings.NewReader(dtm), false, new(diag.Log))
	if err != nil || len(c.triangles) != 1 || c.triangles[0] != (geom.Triangle{{30, 70, 6}, {10, 80, 7}, {10, 70, 5}}) {
		t.Errorf("got %v, %v", c.triangles, err)
	}
}

func TestFaultsOfTheExchangeFormats(t *testing.T) {
	ply := func(old, now string) string { return strings.Replace(textPyramid(), old, now, 1) }
	for _, c := range []struct{ data, points, part, want string }{
		{ply("vertex 5", "vertex 4000000000"), "", "", "cut short"},
		{ply("face 5", "face 4"), "", "", "more than its header announces"},
		{ply("vertex 5", "vertex 4"), "", "", "line 19: the line has fewer values"},
		{ply("3 0 1 4", "3 0 1 5"), "", "", "face 2 names vertex 5, and they are 0 to 4"},
		{ply("255 3 0", "255 nan 0"), "", "", "line 16: NaN is not a coordinate"},
		{ply("short z", "short w"), "", "", "need the properties x, y and z"},
		{textPyramid(), "", "1", "no layers"},
		{pyramidDTM, pyramidStrings, "1", `no object "1"; the file has 2`},
		{strings.ReplaceAll(pyramidDTM, ", 7,", ", 6,"), pyramidStrings, "", `line 7: the triangle names record "6"`},
		{pyramidDTM, strings.TrimSuffix(pyramidStrings, "END\n"), "",
			"pyramid.str: the Surpac string file has no record END"},
		{pyramidDTM, strings.Replace(pyramidStrings, "4, 3", "4, x", 1), "", `line 5: field 3: "x"`},
		{"a.str,12;algorithm=standard\r\n" + strings.Repeat("\x00", 200), "", "", "binary form"},
		{pyramidStrings, "", "", "the .dtm beside it"},
		{string(omffile.Assorted()), "", "Collars", "is points, not a wireframe"},
	} {
		_, _, err := withStrings(c.points, c.part).Solid(strings.NewReader(c.data))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestOutlinesAndSurfacesOfOMFAndSurpac(t *testing.T) {
	elements := string(omffile.Assorted())
	for _, c := range []struct {
		data, part string
		area       float64
		open       int
	}{{pyramidStrings, "", 12, 1}, {pyramidStrings, "8", 12, 0}, {elements, "lease: 2026", 18, 1}} {
		polygon, log, err := File{Layer: c.part}.Outline(strings.NewReader(c.data))
		if err != nil || polygon.Area() != c.area || len(log.Texts(diag.Warning)) != c.open {
			t.Errorf("%q: area %g, %v, %v", c.part, polygon.Area(), log, err)
		}
	}
	if solid, _, err := (File{Layer: "lens"}).Solid(strings.NewReader(elements)); err != nil || solid.Volume() != 36 {
		t.Errorf("the solid: %v", err)
	}
	for part, data := range map[string]string{"ground": elements, "collars": elements, "": pyramidStrings} {
		_, log, err := File{Layer: part}.Surface(strings.NewReader(data))
		if warned := log.Texts(diag.Warning) != nil; err != nil || warned != (part == "ground") {
			t.Errorf("the surface %q: %v, %v", part, log, err)
		}
	}
}

func checkCoordinates(t *testing.T, f File, data []byte) {
	triangles, _, _, _ := f.Triangles(bytes.NewReader(data))
	for _, triangle := range triangles {
		if size := triangle[0].Norm() + triangle[1].Norm() + triangle[2].Norm(); !(size <= 6*MaxCoordinate) {
			t.Errorf("triangle %v", triangle)
		}
	}
}

func FuzzPLY(f *testing.F) {
	f.Add([]byte(textPyramid()))
	f.Add([]byte(binaryPyramid("binary_big_endian", binary.BigEndian)))
	f.Fuzz(func(t *testing.T, data []byte) { checkCoordinates(t, File{}, data) })
}

func FuzzSurpacAndOMF(f *testing.F) {
	f.Add([]byte(pyramidDTM), pyramidStrings, "")
	f.Add([]byte(pyramidStrings), "", "8")
	f.Add(omffile.Assorted(), "", "2")
	f.Fuzz(func(t *testing.T, data []byte, points, part string) {
		checkCoordinates(t, withStrings(points, part), data)
		polygon, _, err := withStrings(points, part).Outline(bytes.NewReader(data))
		if err == nil && !(polygon.Area() > 0) {
			t.Errorf("an outline of area %g", polygon.Area())
		}
	})
}
