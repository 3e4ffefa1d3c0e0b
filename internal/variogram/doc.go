// Package variogram computes experimental variograms: half the mean squared difference between samples, by class of
// distance and by direction (Matheron, Les variables régionalisées et leur estimation, 1965, chapters VII and XIII).
//
// Over the n pairs of a class, with the values u and u' of one variable at their ends, and v and v' of another,
//
//	gamma = Σ (u - u')(v - v') / 2n
//
// Each pair counts once in each direction that holds it. A cross variogram uses the samples that have both variables.
// Samples at one place are not merged. A pair on the edge of a class goes to the upper one, wherever the origin is.
//
// A k-d tree sorts the samples into groups of 32, and finds the groups within reach of each other. No pair is stored,
// so time grows with the pairs within reach, and memory only with the samples. A comparison with a model takes every
// two samples. In a fan, the pairs between two groups fall into few bins: the groups' boxes say which edges of classes
// and directions may part them, only those are tested, and each bin's pairs are summed together.
//
// In drillholes, the short classes of most directions come from a few holes, and with skewed grades their gamma mostly
// shows how rich those holes are. That is why a 3-D fan takes the correlogram.
//
// The fluctuation band assumes gaussian increments, and is too narrow for skewed grades. The variogram of residuals
// from a least-squares drift is somewhat too low at long distances.
//
// ComputeGroups pairs each domain's samples among themselves, and each variable alone, so that no model depends on what
// else was asked for.
//
// To compare with gstat, pass it boundaries = c(0, (0:N + 0.5) * D). It puts a pair on an edge in the lower class, and
// counts the pairs of a cross variogram twice; its cressie, PR and trend options give the same figures. GSLIB's gamv
// needs a lag tolerance of D/2, and in 3-D its separate horizontal and vertical tolerances hold other pairs.
package variogram

import "geostat/internal/diag"

// The kinds of note, warning and error.
const (
	ChosenLag           diag.Code = "chosen-lag"
	EmptyVariogram      diag.Code = "empty-variogram"
	MissingCovariate    diag.Code = "missing-covariate"
	NoPairs             diag.Code = "no-pairs"
	NoPairsInDirections diag.Code = "no-pairs-in-directions"
	NoVariation         diag.Code = "no-variation"
	NoHoles             diag.Code = "downhole-without-holes"
	NoNorthing          diag.Code = "direction-without-y"
	NoElevation         diag.Code = "dip-without-z"
	NoLogarithm         diag.Code = "no-logarithm" // its Value is the variable, and it wraps a SampleError
	NegativeValues      diag.Code = "relative-of-negative-values"
	CutoffCount         diag.Code = "indicator-cutoff-count"
	ConstantIndicator   diag.Code = "constant-indicator"
	UnsuitableModel     diag.Code = "unsuitable-model"
	FanClasses          diag.Code = "fan-classes"
	TooManyDomains      diag.Code = "too-many-domains"
	MixedDomains        diag.Code = "mixed-domains"
	PickVariables       diag.Code = "pick-variables"
)
