// Package krige estimates points, blocks and segments by simple, ordinary and universal kriging, kriging with an
// external drift, cokriging and indicator kriging. It also does cross-validation, and the total of a zone.
//
// # One system
//
// The constraints on the weights are eliminated first. A few samples, the anchors, carry the mean or the drift, and
// every other sample, like the target, is replaced by its difference from the drift through the anchors. These
// increments have a positive definite covariance under any valid model, with or without a sill, and simple kriging of
// them is the kriging asked for. So one Cholesky factorisation serves every variant. A spline is kriging with a
// generalised covariance, and a smoothing spline has an error variance (Matheron, Splines et krigeage, 1980).
//
// In ordinary cokriging a variable's own weights add up to 1 and each other's to 0. Variables measured at one place
// share the cross nugget. A point has the nugget in its variance; a block or a segment has none. A block is the
// mid-points of its cells, which suits estimates but can overstate the variance of a large block, or else a true
// average. Segments always take true averages, and are searched for by their middles.
//
// # Failures
//
// A system is IllConditioned if its least eigenvalue is so small that rounding would reach the weights, or if its
// negative weights sum to less than -1 and put the estimate outside the data by over a tenth of their range. Sound
// systems have large weights too, so with a drift, segments, an error variance or a nugget of 0.1% of the sill, the
// second rule holds only for a system that is near singular; with no sill, never. Negative estimates are kept, since
// setting them to zero would bias the total.
//
// # The hot path
//
// A worker searches for a run of blocks first, and keeps a factor for as long as a later block has the same samples.
// A new matrix is filled in strips of eight columns, and package linalg factors it in tiles of eight by eight. A unique
// neighbourhood is factored once and solved for 48 targets at a time; with ValueOnly its dual form makes each target
// one sum over the samples. Over MaxSamples, package dual finds that form without a matrix.
//
// A [Team] takes several krigers through the same targets. Those with the same samples and search share the
// neighbourhoods, and with the same model the weights too.
package krige
