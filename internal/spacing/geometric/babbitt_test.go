package geometric

import (
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/testutil/shapetest"
)

func TestAMeshDroppedOnBabbitt(t *testing.T) {
	solid := shapetest.Babbitt(t)
	lo, hi := solid.Bounds()
	tree, middle, mesh := geom.NewTriangleTree(solid.Triangles), lo.Add(hi).Scale(0.5), spaced(1000, 1000)
	var crossings []geom.Crossing
	mean, variance := stat.MeanVariance(drop(mesh, 2, 7000, 3000, func(p geom.Vec) (length float64) {
		crossings = tree.Crossings(middle[0]+p[0], middle[1]+p[1], crossings)
		for _, c := range crossings {
			length += float64(c.Sign) * c.Z
		}
		return length
	}), nil)
	shape, err := NewSolid(solid, 1)
	if err != nil {
		t.Fatal(err)
	}
	v, err := Variance(shape, mesh, Effort{Sketch: true})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "mean", mean, solid.Volume(), 0.004)
	near(t, "variance", variance, v.Value, 0.08) // three standard errors
}
