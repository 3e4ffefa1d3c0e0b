// Package transitive computes the variance of a total that is estimated from a regular mesh with a random origin:
//
//	σ² = |a| Σ g(k a) - ∫ g(h) dh
//
// where g(h) = ∫ f(x) f(x + h) dx is the covariogram and |a| the size of a cell. Nothing is assumed stationary. See
// Matheron's Calcul des variances d'estimation transitives (note 45, 1963) and Les variables régionalisées (1965), IV.
//
// On a fine mesh the two sides cancel to many digits. Mixtures of gaussians are therefore summed by theta functions,
// and Bessel J by Poisson's sum over the reciprocal mesh. A finite range takes the expansion plus the fluctuating term
// (Zitterbewegung), from Poisson's sum or from the nodes near the range. The relative error is below 1e-6, except for
// the spherical type in 3-D on a mesh under a thousandth of the range, where it may reach 1e-5.
//
// The covariogram must be integrable. That rules out a type with no sill, a structure that is zonal within the mesh,
// the hole effect, and Cauchy and Bessel J types that near their sills too slowly.
//
// # The expansion
//
// Even powers of r in g add nothing. Each other term adds its coefficient times a number that depends on the mesh:
//
//	term     line       rectangle, a₂ ≤ a₁ (note 45, 49)
//	r        -a²/6      -(0.0609 a₁³ + a₁ a₂²/6)
//	r² ln r  0.0609 a³  0.0349 a₁⁴ + 0.0609 a₁ a₂³
//	r³       a⁴/60      0.0120 a₁⁵ + a₁ a₂⁴/60
//
// The last column leaves out a remainder, of 0.5% for r on a square. The package keeps it by using Epstein's zeta
// function, which also serves oblique meshes and 3-D.
//
// The tests reproduce the tables of note 45 but for these misprints: B of order 7/2 is 0.026291, not 0.026921; A₇ is
// 0.002251, not 0.002507; and Φ(1) for μ from 1 to 6 is 0.811161, 0.194374, 0.069467, 0.030449, 0.015290 and 0.008505,
// not 0.81047, 0.19376, 0.06896, 0.03004, 0.01461 and 0.00826.
package transitive
