// Package stereology finds sizes in space from what sections show of them, after Matheron, "Quelques aspects de la
// montée" (note 120), §6. The jobs are Balls and its forward direction Profiles, Doublets and Segments.
//
// The observations are a montée of the unknown size distribution. The note's inverse, a descente, differentiates the
// data, and on real ones gives negative numbers. So the montée is only computed forward, and the result is the
// positive, smooth distribution whose montée fits best (see problem), on 8 to 40 cells that are narrow where the
// measurements crowd. It is near lognormal unless the data show more, and sharp corners come out rounded.
//
// On synthetic samples of 300 measurements, the root-mean-square error of the mean size is 1% to 6% and that of the
// number 6% to 9%, and the 90% limits hold the truth 72% to 100% of the time (BenchmarkAccuracy). They cover the
// sampling of objects that lie independently: not clustering, nor shapes that are not round.
package stereology
