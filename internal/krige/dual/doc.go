// Package dual kriges from all the samples at once, in the dual form: the estimate is a function of place, a sum of
// covariances with the samples and of a drift, whose coefficients are solved for once (Matheron, Splines et krigeage,
// 1980). The matrix is never formed, and time and memory grow about as N log N.
//
// # The system
//
// As in package krige, a few samples, the anchors, carry the drift, and every other is replaced by its difference from
// the drift through them. These increments have a positive definite covariance, so conjugate gradients solve for their
// coefficients. A residual is then the misfit of the function at a sample.
//
// # The preconditioner
//
// The samples are ordered from coarse to fine, each the farthest from those before it. The first thousand are the
// coarse level, which is solved exactly. Each later level is cut into subdomains, which overlap their neighbours and
// every coarser level. A subdomain gives the errors of kriging its own samples from that overlap. Those errors are
// nearly independent, so the sum of their squares is nearly the inverse of the matrix.
//
// # The fast sum
//
// Each structure has a k-d tree in its own reduced coordinates. Seen from far enough, a node's samples are replaced by
// a grid of Chebyshev points, which needs nothing of a covariance but its values. A node that the range of a compact
// model cuts through is summed sample by sample, and one beyond it is skipped. Each place walks the tree by itself.
//
// The iterations use a rough sum. Between rounds of them the residuals are taken afresh with a fine one, whose order
// is raised until it agrees with the plain sum at some hundreds of samples. The result keeps that fine sum.
package dual
