// Package pattern gives the variance with which samples on a mesh estimate the mean of a field, exactly and by the
// approximations of Matheron's Les variables régionalisées et leur estimation (1965), chapters XII and XIV.
// [Engine.Vein] does the same for a vein that is known from drives and raises.
//
// With γ̄ a mean variogram, V the field, s the N samples, K the field's geometric covariogram, and
// E(g) = |a| Σ g(k a) - ∫ g for a cell of size |a|, the variances are
//
//	centred, closed  2 γ̄(s,V) - γ̄(s,s) - γ̄(V,V)
//	stratified       γ̄(cell,cell) / N
//	random           γ̄(V,V) / N
//	floating         -E(K γ) / V², plus the border term γ̄(V,V) E(K) / V² if the outline is unknown
//
// The floating formulas take the variable as independent of its field, and the first leaves out that the number of
// holes inside varies. It can be too low, or negative, above all for straight sides along the rows.
//
// # Accuracy
//
// On a large mesh the variance is a millionth or less of the mean variograms whose difference it is. For a box, the
// distributions of the lags are therefore subtracted first, axis by axis and in 32 digits, and the variogram is
// integrated once. The tests hold 1,000 by 1,000 holes to a relative 1e-6, and to 1e-5 for a gaussian whose variance
// is 2e-14 of its sill. A floating mesh in an outline is a plain difference, and keeps fewer digits when very fine.
// The slowest cases are a 3-D mesh far finer than a spherical range that lies inside the field, and one that is
// oblique to a structure with two zonal axes.
package pattern
