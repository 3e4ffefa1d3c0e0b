// Package montee computes Matheron's montée, which integrates a covariance along k of its dimensions, with its inverse
// the descente, the line covariances of turning bands, and spectra.
//
// For an order k > 0 and the volume ω of the unit k-ball,
//
//	M_k C(r) = k ω ∫ C(u) (u² - r²)^(k/2 - 1) u du, from r to ∞
//
// Orders add, and that defines the negative ones: M₋₂ C(r) = -C'(r) / 2πr. The montée keeps the scale and the spectrum,
// so an order k costs k valid dimensions. It adds k/2 to a smoothness, and takes k/2 from Cauchy's decay or a Bessel
// order. Values are closed forms, or integrals good to 1e-6. See Les variables régionalisées et leur estimation (1965),
// ch. I and II, and Quelques aspects de la montée (Note géostatistique 120).
package montee
