package example

import (
	"bytes"
	"fmt"
	"math"

	"geostat/internal/geom"
)

// The wireframe has rings of vertices across the strike of the lens, as if drawn on sections.
const (
	rings           = 24
	verticesPerRing = 32
)

// lensVertex returns a point of the surface of the lens. Rings 0 and rings are its two tips.
func lensVertex(ring, k int) geom.Vec {
	girth, along := math.Sincos(math.Pi * float64(ring) / rings)
	if ring == rings {
		girth = 0
	}
	across, down := math.Sincos(2 * math.Pi * float64(k%verticesPerRing) / verticesPerRing)
	return fromLens(geom.Vec{along * lensRadii[0], girth * down * lensRadii[1], girth * across * lensRadii[2]})
}

// lensFacets returns the closed surface of the lens, with the triangles anticlockwise from outside.
func lensFacets() (facets []geom.Triangle) {
	for ring := range rings {
		for k := range verticesPerRing {
			a, b, c, d := lensVertex(ring, k), lensVertex(ring, k+1), lensVertex(ring+1, k+1), lensVertex(ring+1, k)
			if ring > 0 {
				facets = append(facets, geom.Triangle{a, b, c})
			}
			if ring < rings-1 {
				facets = append(facets, geom.Triangle{a, c, d})
			}
		}
	}
	return facets
}

// wireframe returns the lens as an STL file in text, since the binary kind has too few digits for these northings.
func wireframe() []byte {
	var stl bytes.Buffer
	stl.WriteString("solid lens\n")
	for _, t := range lensFacets() {
		n := t[1].Sub(t[0]).Cross(t[2].Sub(t[0]))
		n = n.Scale(1 / n.Norm())
		fmt.Fprintf(&stl, "facet normal %.4f %.4f %.4f\nouter loop\n", n[0], n[1], n[2])
		for _, v := range t {
			fmt.Fprintf(&stl, "vertex %.2f %.2f %.2f\n", v[0], v[1], v[2])
		}
		stl.WriteString("endloop\nendfacet\n")
	}
	stl.WriteString("endsolid lens\n")
	return stl.Bytes()
}
