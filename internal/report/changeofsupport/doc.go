// Package changeofsupport predicts the distribution of block grades from that of samples, by Matheron's discrete
// Gaussian model.
//
//  1. The grade is φ(Y), with Y standard normal and φ the step function that gives the declustered histogram. Its
//     Hermite coefficients φₙ have a closed form.
//  2. By Krige's relation, blocks v in the deposit V have 1 - γ̄(v, v) / γ̄(V, V) of the samples' variance. Only the
//     variogram's shape matters, and γ̄(v, v) holds the whole nugget.
//  3. The coefficient r solves Σ φₙ² r²ⁿ = block variance, and a block's grade is φᵣ(Y) = E φ(r Y + √(1 - r²) U) for
//     another standard normal U.
//
// The model assumes one domain whose grades pass gradually from low to high, and selection on true grades. The tests
// hold it to the lognormal closed form within 1e-5, and to simulated blocks of skewed grades, 40% of them zero, within
// 4% in tonnes and 3% in grade.
package changeofsupport
