// Package blockmodel holds the one type and the one reader of block models.
//
// A job takes a [Source], asks it for the columns that it needs, and gets them in batches of [Blocks]. A [Reader] is
// the source of a table; Blocks built from plain slices are a source of one batch.
//
// A large table stays in its file (see table.Open), and a job may go through it as often as it needs:
//
//   - [Reader.Batches] yields the columns of a [Request], and [Reader.TargetBatches] the blocks to estimate. Each
//     batch has its rows' text in its Table, and [Blocks.Carry] or output.CarryAll says how to copy that.
//   - [Scale.Batches] also weighs the blocks, and checks them for overlaps. [CheckRotationOf] checks their rotation.
//   - [GatherEstimate] keeps the estimated blocks and some of their columns, in memory up to a limit and then in a
//     temporary file. [Estimate.InBatches] goes through those far faster than through the text.
//
// [Collect] and [ReadEstimate] give every block at once. They are for a table that is in memory, whose rows they keep.
//
// Numbers, notes and errors are the same in batches as in memory, save that of several faults another may come first.
//
// A block's volume is dx dy dz times its fraction, with a thickness for dz in 2-D. Sides, fractions and densities
// are checked only in estimated blocks, since other programs leave them empty in air and waste.
package blockmodel
