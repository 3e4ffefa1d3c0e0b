// Package extension computes how well samples give the grade of a panel, from the mean variograms of package varcalc
// (Matheron, Les variables régionalisées et leur estimation, 1965, chapters VIII, IX and XIV).
//
// Geometry.Panels gives each panel its samples, and Study returns their extension, kriging and dispersion variances.
// For a pair of variables each is a covariance; that of kriging is between two separate krigings, not a cokriging.
// The kriging variance is the true one of the weights found, and never above the extension variance.
//
// Auxiliary and Chart give the auxiliary functions and charts of Matheron and Formery's note 52 (1964);
// the tests hold them to its two Bessel series within 1e-7. The note misprints the median drive's χ(h/2, l) as
// χ(h/2, l/2). LinearEquivalent gives the equivalents of De Wijs's model.
package extension
