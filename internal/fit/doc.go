// Package fit fits variogram models to experimental variograms by weighted least squares.
//
// It minimises Σ pairs / distance² × (gamma - model)², as gstat does by default. The model is linear in its sills,
// which are solved for, non-negative, at every trial of the ranges, angles and shape parameters (variable projection:
// Golub and Pereyra, 1973). Those are searched by Levenberg-Marquardt descents from a fixed sequence of starts, so no
// starting values are needed and the result never varies. Very noisy points leave many minima of nearly one depth, and
// no finite search is sure to find the lowest.
//
// The points of a fan bring their own weights, since on drillholes pairs / distance² gives nearly all the weight to the
// first lags down the holes. They also bring M = mean(h hᵀ) over their separations h. Pairs lie where the holes allow,
// and across a thin ellipsoid a few degrees change the reduced lag severalfold. For any ellipsoid A, the mean squared
// reduced lag is exactly trace(A M), and a structure is evaluated at its root.
//
// An ellipsoid is a symmetric matrix A, and a direction u shows the one number uᵀAu. It therefore takes six well-spread
// directions to determine an ellipsoid, and three an ellipse. The result lists what was assumed for the rest.
//
// The variogram of grades averaged over a support v is γ̄(v, v + h) - γ̄(v, v) (Matheron 1965, ch. VIII). Exact means
// are too slow for a search, which uses a short fixed rule. What that rule misses is measured at the best trial and
// added to it, and the descent is repeated until nothing moves. The nugget stays that of the samples, assay error
// included, since no variogram of cores can tell what it would be for points.
//
// A domain with too few samples borrows the shape of the best-known one. Ordinary kriging weights depend on that shape
// alone, so the factor on the sills moves the variances and not the estimates. A variogram pooled over the domains
// would be ruled by the same domain's pairs, and blur its anisotropy.
package fit

import "geostat/internal/diag"

// The kinds of note and warning.
const (
	Assumption   diag.Code = "fit-assumption" // the directions leave a parameter undetermined
	NoDirection  diag.Code = "fit-points-without-direction"
	LagsAlong    diag.Code = "fit-lags-along-support"
	MostlyNugget diag.Code = "fit-mostly-nugget"
	PoorFit      diag.Code = "fit-poor"
	ClosePairs   diag.Code = "fit-close-pairs"
	AtBound      diag.Code = "fit-at-bound"
	Unresolved   diag.Code = "fit-unresolved-range"
	UnfitToKrige diag.Code = "fit-unfit-to-krige"

	Borrowed            diag.Code = "fit-borrowed"
	FewSamples          diag.Code = "fit-few-samples"
	NoCoregionalisation diag.Code = "fit-no-coregionalisation"
	NoLender            diag.Code = "fit-no-lender"
)
