// Package drillhole checks the collar, survey and assay tables of a drilling campaign, desurveys the holes by minimum
// curvature, and averages their assays into composites and intercepts.
//
// Composites are cut at multiples of a length from the collar, or from each contact if there are domains. Each
// variable is averaged over its own assayed length, and a Balance accounts for all its length and metal.
//
// Logs of rock types, weathering or density are further rows of the assay table, each with the values and the labels
// of its own table alone. A selection that spans the tables is made on the pieces of Tables.Cut.
//
// Where rows are selected or have domains, the geologist's log bounds an intercept, and its thickness is the length
// of its rows, assayed or not. Otherwise the assays bound it, and its thickness is the length that has any, so that
// no grade spreads over core that was not sampled.
package drillhole
