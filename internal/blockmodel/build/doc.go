// Package build makes a block model from solids, an outline and the topography.
//
// In a partial model a block has a row for each domain in it, with its exact fraction. In a sub-blocked model each
// sub-block goes to the domain of its centre, and those of one domain are merged into boxes within their parent: along
// x, then y, then z. The exact volumes are measured for both, so that the sub-blocks can be held against them.
package build

import "geostat/internal/diag"

// The kinds of warning and error.
const (
	NoExtent   diag.Code = "no-extent"
	Overridden diag.Code = "solid-overridden"
	Missed     diag.Code = "solid-missed"
	TooCoarse  diag.Code = "coarse-sub-blocks"
)
