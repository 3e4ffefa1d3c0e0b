package input

import (
	"io"
	"math"
	"strings"
	"testing"

	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/region"
)

func TestASurfaceComesFromPointsOrTriangles(t *testing.T) {
	for _, content := range []string{
		"East;North;RL\n0;0;0\n10;0;4,5\n10;0;5,5\n10;10;5\n0;10;0\n",
		"v 0 0 0\nv 10 0 5\nv 10 10 5\nv 0 10 0\nf 1 3 2\nf 1 3 4\n",
	} {
		a := cli.New("test", nil, strings.NewReader(content), io.Discard, io.Discard)
		surface, err := ReadSurface(a, "-", &TableFlags{})
		if err != nil {
			t.Fatal(err)
		}
		got := region.New(region.Shapes{Surface: surface}).Fraction(geom.Vec{5, 5, 5}, geom.Vec{10, 10, 10})
		if !(math.Abs(got-0.25) <= 1e-12) {
			t.Errorf("%q: %v of the block is below, want 0.25", content, got)
		}
	}
}
