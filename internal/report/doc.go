// Package report turns a block model into grade-tonnage tables, and validates it: against its samples (Swath), against
// a change of support (Smoothing) and against another model (Compare).
//
// # Tonnage
//
// A block counts at a cut-off that its grade meets or exceeds. Volume is Σ dx dy dz fraction, tonnes are Σ volume ×
// density, and the grade is weighted by tonnes. The sums are compensated, so millions of blocks lose no printed digit.
//
// With several metals, one variable decides which blocks count. A metal's grade and content are those of the blocks
// that have it: a missing grade is not taken for 0, nor for the mean of the others.
//
// Realisations are summed one by one. Their mean grade is mean metal over mean tonnes, so that the three agree.
// Percentile p of N values is interpolated at rank 1 + p (N - 1), and each quantity is ranked on its own.
// Probability takes them block by block instead. An Equivalent grade is worked out in each realisation.
//
// # Swaths
//
// Slices start on the model's lowest face. A block counts whole in the slice of its centre, so a width that is no
// multiple of the blocks' gives slices of uneven size. Where the blocks differ in length along the axis, as merged
// sub-blocks do, each is shared among the slices that it reaches into. A sample on a face goes to the higher slice.
//
// # Domains
//
// Swaths and smoothing take Parts: each variable in each domain, with its own samples and model. They check each as a
// model of its own, and stack the tables.
package report

import "geostat/internal/diag"

// The kinds of message of the reports.
const (
	Finding          diag.Code = "finding" // a note that puts the result in words
	InMetres         diag.Code = "in-metres"
	TooManyRows      diag.Code = "too-many-rows"
	TooManyCurves    diag.Code = "too-many-curves"
	NoRealisations   diag.Code = "no-realisations"
	FewRealisations  diag.Code = "few-realisations"
	Above100Percent  diag.Code = "above-100-percent"
	OtherUnit        diag.Code = "other-grade-unit"
	NoCutoffGrade    diag.Code = "no-cutoff-grade"
	PartlyEstimated  diag.Code = "partly-estimated"
	TooManySlices    diag.Code = "too-many-slices"
	OtherDimension   diag.Code = "samples-of-other-dimension"
	NoSampleInBlocks diag.Code = "no-sample-in-blocks"
	NoDomain         diag.Code = "blocks-of-no-domain"
	NoSharedDomain   diag.Code = "no-shared-domain"
	NoPartSamples    diag.Code = "part-without-samples"
	PartUnchecked    diag.Code = "part-unchecked"
	NoHistogram      diag.Code = "no-histogram" // the Value is the column that could serve
	CannotRescale    diag.Code = "cannot-rescale"
	SwathsDiffer     diag.Code = "swaths-differ"
	MeansDiffer      diag.Code = "means-differ"
	VariancesDiffer  diag.Code = "variances-differ"
	MixedSizes       diag.Code = "mixed-sizes"
	UnmatchedBlocks  diag.Code = "unmatched-blocks"
	NothingToCompare diag.Code = "nothing-to-compare" // the Value is the variable
)
