// Package spacing holds the jobs of a drillhole spacing study. Formula numbers, here and in the packages below, are
// those of G. Matheron, Les variables régionalisées et leur estimation (1965).
//
//   - [Study] gives the error on a field's mean grade for each of several meshes, and finds the widest for a target.
//   - [Transitive] gives the error on a total for each of several meshes, from a model of the covariogram.
//   - [EstimateTotals] gives a total and its error from samples on a mesh.
//
// # Totals from samples
//
// The total is |a| Σ f for cells of size |a|, and the variable is 0 beyond the samples. The experimental covariogram
// always gives a variance of 0 (IV §1), so a model is fitted to it, up to 6, 4 or 2 steps in one, two or three
// dimensions. The default model errs on the high side for a variable that is smooth between the holes.
//
// The grade m is metal over tonnage, Q / T. Its variance comes from the covariogram of the residual, accumulation -
// m × thickness (V,2,6). That is fitted directly, so the variance is never a small difference of three fits.
package spacing

import "geostat/internal/diag"

// The codes of warnings and errors.
const (
	MeshTooWide    diag.Code = "mesh-too-wide"   // the field holds less than one hole
	RoughVariance  diag.Code = "rough-variance"  // the data suit the formula poorly, or rounding takes its digits
	BorderLeftOut  diag.Code = "border-left-out" // the border term matters, and is not in the variance
	BorderIncluded diag.Code = "border-included" // a target has brought the border term in
	IncompleteHole diag.Code = "incomplete-hole" // a hole lacks its thickness or its accumulation
	NoOre          diag.Code = "no-ore"          // every sample is 0
	OffMesh        diag.Code = "off-mesh"        // the samples are off the mesh, and are taken as regular
	OpenDeposit    diag.Code = "open-deposit"    // ore reaches the edge of the drilling
	UnfilledGaps   diag.Code = "unfilled-gaps"   // undrilled nodes in the ore count as 0
	NotCovariogram diag.Code = "not-covariogram" // the given model does not match the samples
	PoorFit        diag.Code = "poor-fit"        // the fitted model misses the first step
	NoDensity      diag.Code = "no-density"      // the tonnage is a volume
	BadStructures  diag.Code = "bad-structures"  // the structures cannot be fitted
)
