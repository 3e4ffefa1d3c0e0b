// Package simulate draws Gaussian random fields by turning bands (Matheron, Quelques aspects de la montée, Note
// géostatistique 120), and makes them honour samples by kriging.
//
// On each band the process is a sinusoid with a random phase, whose frequency comes from the structure's spectrum.
// Drawn from the spectrum itself, a handful of bands would carry all the fine texture of a rough model, and show as
// streaks. So frequencies spread evenly over the octaves, with amplitudes that make up for it, and each octave's
// directions spread evenly over the sphere. Every shape with a sill can be simulated, and the power model, which takes
// four times the bands and is 0 at the origin of the coordinates.
//
// Several variables are sums of independent fields, by a linear model of coregionalisation. What is not known of the
// samples is drawn for each realisation: the scores of tied grades and the drift by a Gibbs sampler, and
// the histogram by the spatial bootstrap. A realisation may have a model of its own. The kriging weights are still
// those of the best one, so its departure from the estimate is an error that the estimate would make under its model.
//
// A value depends on the seed, the realisation and the position alone, not on threads, on the grid or on the number of
// realisations. Points closer than 1e-5 can share their nugget's noise.
package simulate
