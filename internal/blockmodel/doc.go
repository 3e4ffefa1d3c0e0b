// Package blockmodel holds the one type and the one reader of block models.
//
// A job takes a [Source], asks it for the columns that it needs, and gets them in batches of [Blocks]. A [Reader] is
// the source of a table; Blocks built from plain slices are a source of one batch. A job that needs every block at
// once calls [Collect], or [ReadEstimate] to have the blocks weighed as well.
//
// A block's volume is dx dy dz times its fraction, with a thickness for dz in 2-D. Sides, fractions and densities
// are checked only in estimated blocks, since other programs leave them empty in air and waste.
package blockmodel
