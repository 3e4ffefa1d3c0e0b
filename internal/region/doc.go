// Package region tells which points lie in a region, and how much of each block does. A region is what a solid, an
// outline in plan and the ground below a surface have in common. A surface is never extended: beyond its rim, and
// under its holes, nothing counts as below it.
//
// Where one shape's boundary enters a block, its triangles are clipped to the block, which is exact to rounding.
// Where several do, or a solid's shells overlap, the planes of the triangles cut the block into convex pieces, each
// wholly in or out. That is exact too, however thin the body, and slower.
//
// A [Partition] measures the blocks of a grid against several solids at once, in the same ways.
package region

import "geostat/internal/diag"

// The kinds of warning.
const (
	BeyondSurface diag.Code = "beyond-surface"
	BeyondGrid    diag.Code = "beyond-grid"
	CutAgain      diag.Code = "cut-again"
	NoneInside    diag.Code = "none-inside"
)
