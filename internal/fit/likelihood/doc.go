// Package likelihood fits a variogram model to the samples themselves.
//
// Grades are taken as an increasing function φ of a Gaussian field of variance 1, where φ is the anamorphosis of their
// declustered histogram. The field's model maximises the restricted likelihood of the normal scores, times a prior.
// The covariance of the grades is then Σ φₙ² ρ(h)ⁿ, which a few nested structures approximate.
//
// The likelihood is Vecchia's (1988), by groups: each group of close samples is conditioned on some of those before it,
// the nearest and then ever fewer of the farther ones, so that one hole does not screen the others. A constant added to
// the covariances frees the mean, as in ordinary kriging. The maximum is found by Fisher scoring.
//
// Tied grades stand for an interval of scores. They take its mean, which is a known function of the field, and so has a
// known covariance, again by Hermite's expansion. The Gaussian likelihood with that covariance has unbiased equations.
//
// An ellipsoid is searched as the logarithm of its matrix, which is smooth at isotropy and has no angles to wrap round.
// The prior is normal there, and pulls the logarithms of the ranges together. Around each maximum the posterior is
// taken as normal (Laplace), which gives the evidence that chooses among models, and the draws. Where the groups'
// gradients vary more than the information says, as they do if the scores are not Gaussian, the likelihood counts
// for as much less.
package likelihood

import "geostat/internal/diag"

// The kinds of note and warning.
const (
	Undetermined diag.Code = "fit-undetermined-anisotropy"
	Clustered    diag.Code = "fit-clustered"
	NoHoles      diag.Code = "fit-no-holes"
	MostlyNugget diag.Code = "fit-samples-mostly-nugget"
)
