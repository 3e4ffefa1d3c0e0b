package wireframe_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
	"geostat/internal/testutil/shapetest"
)

func written(t *testing.T, extension string, triangles []geom.Triangle) string {
	t.Helper()
	var out bytes.Buffer
	if err := wireframe.Write(&out, extension, wireframe.About{Name: "lens"}, triangles); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWhatIsWrittenReadsBackExactly(t *testing.T) {
	for _, triangles := range [][]geom.Triangle{
		shapetest.Ball(geom.Vec{512000.1, 7145000.2, -300}, 9, 3),
		shapetest.Box(geom.Vec{-1, 2, 3}, geom.Vec{4, 5.5, 6}),
	} {
		for _, extension := range wireframe.Extensions() {
			solid, log, err := wireframe.File{}.Solid(strings.NewReader(written(t, extension, triangles)))
			if err != nil || log.Texts("warning") != nil || !slices.Equal(solid.Triangles, triangles) {
				t.Errorf("%s: %v %v", extension, log, err)
			}
		}
	}
}

func TestTheLayoutOfEachFormat(t *testing.T) {
	far := []geom.Triangle{{{0, 7000000.1, 1e-7}, {2, 7000000.1, 1e-7}, {0, 7000003, 1e-7}}}
	for extension, want := range map[string]string{
		".obj": "v 0 7000000.1 0.0000001\nv 2 7000000.1 0.0000001\nv 0 7000003 0.0000001\nf 1 2 3\n",
		".stl": "solid wireframe\nfacet normal 0.000000 0.000000 1.000000\nouter loop\nvertex 0 7000000.1 0.0000001\n" +
			"vertex 2 7000000.1 0.0000001\nvertex 0 7000003 0.0000001\nendloop\nendfacet\nendsolid wireframe\n",
		".dxf": strings.ReplaceAll("0 SECTION 2 ENTITIES 0 3DFACE 8 0 10 0 20 7000000.1 30 0.0000001 "+
			"11 2 21 7000000.1 31 0.0000001 12 0 22 7000003 32 0.0000001 13 0 23 7000003 33 0.0000001 "+
			"0 ENDSEC 0 EOF ", " ", "\n"),
	} {
		if got := written(t, extension, far); got != want {
			t.Errorf("%s:\n%s", extension, got)
		}
	}
	const zero, one = "\x00\x00\x00\x00", "\x00\x00\x80\x3f"
	got := written(t, ".stl", []geom.Triangle{{{}, {1}, {0, 1}}})
	want := "\x01\x00\x00\x00" + strings.Repeat(zero+zero+one+zero, 3) + "\x00\x00" // the normal, then the corners
	if strings.HasPrefix(got, "solid") || got[80:] != want {
		t.Errorf("binary STL: %q", got)
	}
}
