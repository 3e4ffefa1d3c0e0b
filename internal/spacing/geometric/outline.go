package geometric

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
)

// MaxPieces limits the pieces into which a mesh's lines or sections cut a shape's boundary.
const MaxPieces = 2_000_000

func checkPieces(pieces float64) error {
	if pieces > MaxPieces {
		return fmt.Errorf("the mesh cuts the shape's boundary into %.2g pieces, over the limit of %d; take a wider mesh or a simpler shape", pieces, MaxPieces)
	}
	return nil
}

// Outline is a polygon as a Shape.
type Outline struct{ Polygon geom.Polygon }

func (o Outline) Dim() int      { return 2 }
func (o Outline) Size() float64 { return o.Polygon.Area() }

func (o Outline) Width(u geom.Vec) float64 { return width(slices.Concat(o.Polygon.Rings...), u) }

func (o Outline) Variation(u geom.Vec) (variation float64) {
	for a, b := range o.Polygon.Edges() {
		variation += math.Abs(b.Sub(a).Cross(u)[2]) / 2
	}
	return variation
}

func (o Outline) Covariogram(h geom.Vec) Value {
	edges := o.edges(geom.Mat{{1}, {0, 1}})
	return Value{Value: remainder(o.Size(), unshared(edges, edges, h[0], h[1]))}
}

// remainder is a size less what was lost of it, and exactly 0 when that is all.
func remainder(size, lost float64) float64 {
	if lost > size*(1-1e-12) {
		return 0
	}
	return size - lost
}

// edges returns the boundary under a linear map. A reflection changes every sign, which no result depends on.
func (o Outline) edges(linear geom.Mat) (edges []edge) {
	origin := o.Polygon.Rings[0][0]
	for a, b := range o.Polygon.Edges() {
		a, b = linear.Apply(a.Sub(origin)), linear.Apply(b.Sub(origin))
		edges = appendEdge(edges, a[0], a[1], b[0], b[1], math.Copysign(1, a[0]-b[0]))
	}
	return edges
}

func (o Outline) variance(f frame) (Value, error) {
	edges, pieces := o.edges(f.dual), 0.0
	for _, e := range edges {
		pieces += 1 + e.x1 - e.x0
	}
	if err := checkPieces(pieces); err != nil {
		return Value{}, err
	}
	var v Value
	if f.spaced == 2 {
		v = countVariance(edges, f.effort.of(4e8), f.effort.of(4e6), 0.5)
	}
	v.Value += chordVariance(edges)
	return v, nil
}
