// Package geometric gives the error of an area or a volume that is estimated on a regular mesh (Matheron 1965, Les
// variables régionalisées et leur estimation, ch. IV and VI). It needs no variogram.
//
// # A known shape
//
// A body's geometric covariogram K(h) is what it has in common with its shift by h. A mesh of cell size c, placed at
// random, estimates the body's size V with variance c Σ K(lag) - V², summed over the mesh's lags. [FromShape] takes
// that sum for an ellipse, and closed forms over pairs of edges for an outline, or samples lines past some 10⁸ pairs.
// For a solid the error of the sections is exact, and the rest comes from 16 to about 8,000 placings of them. Nothing
// is drawn at random, so a run repeats to the last digit. The approximation keeps the slope of K at the origin, and
// for an ellipse the next term: 0.2276 a³ + 0.00477 a⁵ for the disc of diameter 1.
//
// # Holes
//
// [FromHoles] applies the approximation to the outline of the positive cells, around inner waste and separate lenses
// too. It is the trend for meshes that are fine beside the body: it misses detail smaller than a cell, and understates
// the error where long straight sides follow the mesh.
package geometric

import "geostat/internal/diag"

// The codes of warnings and errors.
const (
	BadMesh          diag.Code = "geometric-mesh"     // the mesh does not suit the shape or the holes
	SeveralRows      diag.Code = "several-rows"       // the holes have several rows each, and are on no mesh
	NoTonnes         diag.Code = "no-tonnes"          // a density is given for holes along a line
	NeedsThickness   diag.Code = "needs-thickness"    // a density is given for holes in plan, with no thickness
	ThicknessInSpace diag.Code = "thickness-in-space" // a thickness is given for a 3-D mesh
	NoThickness      diag.Code = "zero-thickness"     // every positive hole has a thickness of 0
	RoughSize        diag.Code = "rough-size"         // the holes are few, or off the mesh, or missing from it
	OpenBody         diag.Code = "open-body"          // positive cells have no hole beyond them
)
