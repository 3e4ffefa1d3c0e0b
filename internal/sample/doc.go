// Package sample holds located values, takes them from tables, and caps, declusters and transforms them.
//
// Cell declustering (Journel, 1983) gives every occupied cell of a grid the same weight, which its samples share in
// proportion to their own weights. With lengths as weights, cutting a sample in two changes nothing. The result is
// averaged over evenly spread offsets of the grid (32 in 1-D, 8 by 8 in 2-D, 4 by 4 by 4 in 3-D), counted from the
// samples' lowest corner, so it does not depend on the origin of the coordinates.
package sample

import "geostat/internal/diag"

// The kinds of warning and error about samples.
const (
	BadVariable       diag.Code = "bad-variable"       // its column is absent or empty
	BadCoordinates    diag.Code = "bad-coordinates"    // the wrong columns were taken for x, y and z
	MissingCoordinate diag.Code = "missing-coordinate" // some rows lack one
	NoNorthing        diag.Code = "no-northing"        // there is no y column, nor a z column
	ElevationOnly     diag.Code = "elevation-only"     // there is a z column but no y column
	NoElevation       diag.Code = "no-elevation"       // there is no z column, but the samples seem to need one
	NegativeValues    diag.Code = "negative-values"
	HugeValue         diag.Code = "huge-value" // the Value is the number
	BadLengths        diag.Code = "bad-lengths"
	LengthsIgnored    diag.Code = "lengths-ignored"
	UnknownKey        diag.Code = "unknown-key" // a setting is for a domain or a variable that is not there
)
