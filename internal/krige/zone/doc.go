// Package zone averages a covariance over a body of up to millions of blocks.
//
// Within the body it sums over lags rather than pairs, by a Fourier transform of the blocks' weights. Between a sample
// and a body of over 500 blocks, 6 by 6 by 6 points represent each distant part, which changes a covariance by about
// 1e-7 of the sill.
package zone
