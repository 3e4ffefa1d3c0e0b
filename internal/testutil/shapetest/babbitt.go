package shapetest

import (
	"os"
	"testing"

	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
	"geostat/internal/testutil/realdata"
)

// Babbitt returns the wireframe of that deposit, and skips the test if the real data is not at hand.
func Babbitt(t testing.TB) *geom.Solid {
	t.Helper()
	data, err := os.ReadFile(realdata.Path(t, "babbitt/orebody.stl"))
	if err != nil {
		t.Fatal(err)
	}
	triangles, _, err := wireframe.Triangles(data)
	if err != nil {
		t.Fatal(err)
	}
	solid, _, err := geom.NewSolid(triangles)
	if err != nil {
		t.Fatal(err)
	}
	return solid
}
