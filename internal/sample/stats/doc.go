// Package stats describes samples by variable and domain: weighted and declustered statistics, the choice of a
// declustering cell, the effect of capping (top-cuts), histograms, probability plots, box plots and correlations.
//
// The mean and the variance divide by the total weight, like R's cov.wt(method = "ML"). Very small and very large
// declustering cells both give back the plain mean, so the search takes the cell that moves the mean most. That is
// a rule of thumb: large cells also favour the samples at the edge of the deposit.
package stats
