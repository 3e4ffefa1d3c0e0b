package implicit

import (
	"os"
	"testing"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/testutil/realdata"
)

// Babbitt has wedged holes, unassayed gaps and coordinates in millions of feet.
func TestAShellOfBabbitt(t *testing.T) {
	in, err := os.Open(realdata.Path(t, "babbitt/composites.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = in.Close() }()
	rows, err := table.Read(in, "composites.csv", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	composites, _, err := FromTable(rows, Source{Inside: "CU >= 0.2"})
	if err != nil {
		t.Fatal(err)
	}
	r, _ := build(t, composites, Options{
		Resolution: 100, InternalWaste: 100, MinIntercept: 100, Threads: 2,
		Anisotropy: geom.Ellipsoid{Radii: geom.Vec{5, 3, 1}, Angles: geom.Angles{65, -4, 21}},
	})
	if !(r.MetalOutside < 0.2 && r.Dilution < 0.25 && r.Grade > 0.4) {
		t.Errorf("%+v", r.Check)
	}
}
