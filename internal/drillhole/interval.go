package drillhole

import (
	"cmp"
	"math"
	"slices"
)

// MaxDepth is the greatest depth along a hole, in any unit: eight times the deepest hole ever drilled, in centimetres.
const MaxDepth = 10_000_000

func (b *builder) checkIntervals() {
	var scratch []piece
	for _, h := range b.holes {
		h.rows = slices.DeleteFunc(h.rows, func(row int32) bool { return !b.checkInterval(h, int(row)) })
		b.sortIntervals(h)
		b.checkEnd(h)
		seen := make(map[[2]int32]bool) // rows that overlap in many variables are one problem
		for v := range b.assays.Values {
			scratch = b.gradePieces(h, v, scratch)
			b.checkOverlaps(h, v, scratch, seen)
		}
		if b.domain != nil {
			scratch = b.rowPieces(h, true, scratch)
			b.checkDomains(h, scratch)
		}
	}
}

// checkInterval reports whether a row has a length and a place in its hole.
func (b *builder) checkInterval(h *hole, row int) bool {
	from, to, place := b.assays.From[row], b.assays.To[row], at(AssayTable, row)
	switch {
	case from >= 0 && to-from > tolerance && to <= MaxDepth:
		return true
	case !b.assays.selected(row):
	case math.IsNaN(from + to):
		b.report(Error, MissingNumber, h, place, "the interval has no %s", lacking("from-depth to-depth", from, to))
	case min(from, to) < 0 || max(from, to) > MaxDepth:
		b.report(Error, DepthRange, h, place, "the interval %.10g to %.10g is outside 0 to %d", from, to, MaxDepth)
	case from-to > tolerance:
		b.report(Error, Reversed, h, place, "the interval %.10g to %.10g ends above its start", from, to)
	default:
		b.report(Warning, ZeroLength, h, place, "the interval at %.10g has zero length, and is left out", from)
	}
	return false
}

func (b *builder) sortIntervals(h *hole) {
	from := b.assays.From
	for i := 1; i < len(h.rows); i++ {
		if from[h.rows[i]] < from[h.rows[i-1]] {
			b.report(Note, Unsorted, h, at(AssayTable, int(h.rows[i])), "the intervals are out of order, and are sorted by depth")
			slices.SortFunc(h.rows, func(p, q int32) int { return cmp.Or(cmp.Compare(from[p], from[q]), cmp.Compare(p, q)) })
			return
		}
	}
}

// checkEnd warns of the first interval that goes past the drilled length by more than its rounding.
func (b *builder) checkEnd(h *hole) {
	if b.collars.Length == nil || h.collar < 0 {
		return
	}
	length := b.collars.Length[h.collar]
	for _, row := range h.rows {
		if to := b.assays.To[row]; length > 0 && to > length+0.5 {
			b.report(Warning, PastEnd, h, at(AssayTable, int(row)), "an interval ends at %.10g, past the end of the hole at %.10g", to, length)
			return
		}
	}
}

func (b *builder) checkOverlaps(h *hole, v int, pieces []piece, seen map[[2]int32]bool) {
	overlaps := trimSlivers(pieces, b.options.Sliver, func(upper, lower piece, sliver bool) {
		pair := [2]int32{upper.row, lower.row}
		if seen[pair] {
			return
		}
		seen[pair] = true
		place, end := at(AssayTable, int(lower.row)).against(int(upper.row)).in(b.assays.Names[v]), min(upper.to, lower.to)
		switch {
		case sliver:
			b.report(Note, Sliver, h, place, "an overlap of %.3g at %.10g is put down to rounding, and trimmed", end-lower.from, end)
		case b.options.Overlaps == OverlapsAverage:
			b.report(Note, Overlap, h, place, "assays overlap from %.10g to %.10g, and are averaged", lower.from, end)
		case b.options.Overlaps == OverlapsFirst:
			b.report(Note, Overlap, h, place, "assays overlap from %.10g to %.10g; the first in the table stands", lower.from, end)
		default:
			b.report(Error, Overlap, h, place, "assays overlap from %.10g to %.10g", lower.from, end)
		}
	})
	if overlaps {
		b.checkPile(h, pieces)
	}
}

// checkPile reports whether few enough pieces cover any one depth.
func (b *builder) checkPile(h *hole, pieces []piece) bool {
	ok := true
	sweep(pieces, func(from, _ float64, cover []piece) bool {
		if ok = len(cover) <= MaxPile; !ok {
			b.report(Error, PileUp, h, at(AssayTable, int(cover[0].row)), "more than %d rows cover the depth %.10g", MaxPile, from)
		}
		return ok
	})
	return ok
}

func (d *Database) hasValue(row int32) bool {
	return slices.ContainsFunc(d.assays.Values, func(values []float64) bool { return !math.IsNaN(values[row]) })
}
