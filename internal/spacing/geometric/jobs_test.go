package geometric

import (
	"math"
	"slices"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/testutil/shapetest"
)

// A block of 3 by 2 positive holes has 2 runs one way and 3 the other.
func TestFromHoles(t *testing.T) {
	set := &sample.Set{Dim: 2, Names: []string{"cu"}, Values: [][]float64{{1, 1, 1, 1, 1, 1, 0, 0, 0}}}
	for n := range 9 {
		set.Points = append(set.Points, geom.Vec{float64(n % 3 * 50), float64(n / 3 * 40)})
	}
	holes := Holes{Set: set, Density: slices.Repeat([]float64{3}, 9), Thickness: slices.Repeat([]float64{2}, 9)}
	r, log, err := FromHoles(holes, HolesOptions{Cutoff: 1})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "tonnes", r.Tonnes.Value, 6*2000*2*3, 1e-12)
	near(t, "relative variance", r.RelativeVariance, (2.0/6+0.0609*9/2)/36, 1e-12)
	if !slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == OpenBody }) {
		t.Errorf("no warning that the body is open: %v", log)
	}
}

// A 10 by 7 rectangle holds 3 or 4 columns of nodes, and 3 or 4 rows.
func TestFromShapeAndCovariogram(t *testing.T) {
	rectangle := Outline{geom.Polygon{Rings: [][]geom.Vec{shapetest.Rectangle(0, 0, 10, 7)}}}
	r, _, err := FromShape(rectangle, ShapeOptions{Meshes: []Mesh{spaced(3, 2)}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "variance", r.Rows[0].Variance.Value, 200, 1e-12)
	near(t, "covariogram", Covariogram(rectangle, []geom.Vec{{4, -2}}, 0).Values[0].Value, 6*5, 1e-12)
	if _, _, err := FromShape(rectangle, ShapeOptions{Meshes: []Mesh{{}}}); !diag.IsInvalid(err) {
		t.Errorf("a mesh with no spacing: %v", err)
	}
}

// The sweep that serves polygons agrees with the formula that serves a solid's sections.
func TestRowOfAPolygonCovariogram(t *testing.T) {
	outline := lenses(t)
	var edges []edge
	for a, b := range outline.Polygon.Edges() {
		edges = appendEdge(edges, a[0], a[1], b[0], b[1], math.Copysign(1, a[0]-b[0]))
	}
	for _, h := range []geom.Vec{{}, {0.3, 2}, {-9, -5.5}, {14, 12}} {
		for i, got := range NewPolygonCovariogram(outline.Polygon).Row(h, 4) {
			near(t, "area", got, outline.Size()-unshared(edges, edges, h[0]+float64(i-4), h[1]), 1e-11)
		}
	}
}
