// Package quadrature holds fixed Gauss-Legendre rules, with gonum's nodes, and adaptive Gauss-Kronrod integration
// (Kronrod, 1965), which gonum lacks.
//
// One adaptive driver serves two rules. Integrate has 21 points, and is the quicker on smooth functions.
// IntegrateSingular has 15, which crowd towards the breaks, and is the quicker on functions with cusps there.
// BenchmarkRules counts the evaluations of each on both kinds.
package quadrature
