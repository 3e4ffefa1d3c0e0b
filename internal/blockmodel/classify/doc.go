// Package classify sorts blocks into resource classes, such as Measured, Indicated and Inferred, by the user's rules.
// JORC and NI 43-101 set no thresholds, and neither does this package. Each block is judged alone, so classes can
// form rings around single holes.
//
// A hole is as far from a block's centre as its nearest sample, with no anisotropy. With d₁, d₂ and d₃ the distances
// of the three nearest holes, the drillhole spacing is √2 (d₁ + d₂ + d₃) / 3. Inside a square pattern of side 50 that
// is 50 at the centre of a square, 47.1 on a hole, and never more than 50. Twin holes count as two.
package classify
