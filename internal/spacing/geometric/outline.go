package geometric

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric"
)

// checkPieces limits the pieces into which a mesh's lines or sections cut a shape's boundary.
func checkPieces(pieces float64) error {
	const maxPieces = 2_000_000
	if pieces > maxPieces {
		return fmt.Errorf("the mesh cuts the shape's boundary into %.2g pieces, over the limit of %d; "+
			"take a wider mesh or a simpler shape", pieces, maxPieces)
	}
	return nil
}

// Outline is a polygon as a Shape.
type Outline struct{ Polygon geom.Polygon }

func (o Outline) Dim() int      { return 2 }
func (o Outline) Size() float64 { return o.Polygon.Area() }

// local returns the polygon about its first vertex.
func (o Outline) local() geom.Polygon {
	return o.Polygon.Mapped(func(v geom.Vec) geom.Vec { return v.Sub(o.Polygon.Rings[0][0]) })
}

func (o Outline) Width(u geom.Vec) float64 {
	lo, hi := o.local().Mapped((&geom.Mat{u}).Apply).Bounds()
	return hi[0] - lo[0]
}

func (o Outline) Variation(u geom.Vec) (variation float64) {
	for a, b := range o.Polygon.Edges() {
		variation += math.Abs(b.Sub(a).Cross(u)[2]) / 2
	}
	return variation
}

func (o Outline) Covariogram(h geom.Vec) Value {
	if shared := NewPolygonCovariogram(o.local()).Row(h, 0)[0]; shared > 1e-12*o.Size() {
		return Value{Value: shared}
	}
	return Value{}
}

// PolygonCovariogram gives the area that a polygon shares with its shifts.
type PolygonCovariogram struct{ edges []edge } // with x and y exchanged, in the order of their low ends

// NewPolygonCovariogram prepares a polygon, which should lie near the origin.
func NewPolygonCovariogram(polygon geom.Polygon) (k PolygonCovariogram) {
	for a, b := range polygon.Edges() {
		k.edges = appendEdge(k.edges, a[1], a[0], b[1], b[0], math.Copysign(1, b[1]-a[1]))
	}
	slices.SortStableFunc(k.edges, func(a, b edge) int { return cmp.Compare(a.x0, b.x0) })
	return k
}

// Row returns K at h + (i, 0), for i from -reach to reach. Along a level line, two sets of chords shifted by i share
// -Σ ± max(d - i, 0), over the gaps d between an end of each. A pair of edges thus adds a linear function of i below
// its gaps, and a quadratic one among them.
func (k PolygonCovariogram) Row(h geom.Vec, reach int) []float64 {
	shared := make([]float64, 2*reach+1)
	linear := make([][2]float64, len(shared)) // weight and weighted gap of the pairs that are linear from here down
	rest := slices.Clone(k.edges)             // the shifted edges that the sweep has not yet passed
	for _, a := range k.edges {
		for j := 0; j < len(rest) && rest[j].x0+h[1] < a.x1; j++ {
			b := rest[j]
			from, to := max(a.x0, b.x0+h[1]), min(a.x1, b.x1+h[1])
			if to <= from { // b has ended: close the few edges before it over its place
				copy(rest[1:], rest[:j])
				rest, j = rest[1:], j-1
				continue
			}
			first, second := a.at(from)-b.at(from-h[1])-h[0], a.at(to)-b.at(to-h[1])-h[0]
			least, most, weight := min(first, second), max(first, second), -a.sign*b.sign*(to-from)
			below := min(int(math.Floor(least)), reach)
			if below >= -reach {
				linear[below+reach][0] += weight
				linear[below+reach][1] += weight * (least + most) / 2
			}
			for i := max(below+1, -reach); i <= reach && float64(i) < most; i++ {
				shared[i+reach] += weight * (most - float64(i)) * (most - float64(i)) / (2 * (most - least))
			}
		}
	}
	var weight, gap numeric.Sum
	for i := reach; i >= -reach; i-- {
		weight.Add(linear[i+reach][0])
		gap.Add(linear[i+reach][1])
		// gap - i × weight cancels, so it takes in what the weight and the product lose to rounding.
		total, low, high, x := gap, weight, weight.Value(), float64(-i)
		low.Add(-high)
		product := float64(high * x)
		total.Add(product)
		total.Add(math.FMA(high, x, -product) + low.Value()*x)
		shared[i+reach] += total.Value()
	}
	return shared
}

func (o Outline) variance(f frame) (Value, error) {
	var edges []edge // a reflection changes every sign, which no result depends on
	for a, b := range o.local().Mapped(f.dual.Apply).Edges() {
		edges = appendEdge(edges, a[0], a[1], b[0], b[1], math.Copysign(1, a[0]-b[0]))
	}
	pieces := 0.0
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
