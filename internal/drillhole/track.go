package drillhole

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"
)

// Overlaps says what to do where two rows give a value of one variable. Any but these two makes that an error.
type Overlaps string

const (
	OverlapsAverage Overlaps = "average" // their plain mean, over the length they share
	OverlapsFirst   Overlaps = "first"   // the one that comes first in the table
)

// maxPile is the most rows that may cover one depth of a hole.
const maxPile = 100

// piece is a length of hole with one value, and the assay row that it comes from.
type piece struct {
	from, to, value float64
	row             int32
}

// track is a step function down a hole: pieces in order, which do not overlap.
type track []piece

// pieces returns, in scratch, the rows of a hole that are selected and have a value. If either column is nil, it
// leaves no row out.
func (d *database) pieces(h *hole, selected []bool, values []float64, scratch []piece) []piece {
	pieces := scratch[:0]
	for _, row := range h.rows {
		value := 0.0
		if values != nil {
			value = values[row]
		}
		if !math.IsNaN(value) && (selected == nil || selected[row]) {
			pieces = append(pieces, piece{d.Assays.From[row], d.Assays.To[row], value, row})
		}
	}
	return pieces
}

// trimSlivers takes pieces in order of their starts. Where one starts within a sliver of the end of an earlier one,
// and that is less than half of either, it is made to start at that end. Every overlap is shown to found, unless it
// is nil. The result says whether any are left.
func trimSlivers(pieces []piece, sliver float64, found func(upper, lower piece, sliver bool)) (left bool) {
	var upper piece // the one that reaches deepest so far
	for i := range pieces {
		p := &pieces[i]
		if shared := upper.to - p.from; shared > 0 {
			shorter := min(p.to-p.from, upper.to-upper.from)
			slight := shared <= tolerance || shared <= sliver+tolerance && 2*shared < shorter
			if found != nil && shared > tolerance {
				found(upper, *p, slight)
			}
			if slight {
				p.from = upper.to
			} else {
				left = true
			}
		}
		if p.to > upper.to {
			upper = *p
		}
	}
	if left {
		slices.SortStableFunc(pieces, func(p, q piece) int { return cmp.Compare(p.from, q.from) })
	}
	return left
}

// sweep cuts a hole wherever a piece starts or ends, and visits each covered length with the pieces that cover it,
// until visit returns false.
func sweep(pieces []piece, visit func(from, to float64, cover []piece) bool) {
	var cover []piece
	var depth float64
	for len(pieces) > 0 || len(cover) > 0 {
		if len(cover) == 0 {
			depth = pieces[0].from
		}
		for len(pieces) > 0 && pieces[0].from <= depth {
			cover, pieces = append(cover, pieces[0]), pieces[1:]
		}
		next := math.Inf(1)
		if len(pieces) > 0 {
			next = pieces[0].from
		}
		for _, p := range cover {
			next = min(next, p.to)
		}
		if !visit(depth, next, cover) {
			return
		}
		depth = next
		cover = slices.DeleteFunc(cover, func(p piece) bool { return p.to <= depth })
	}
}

// settle converts a variable's pieces to a track, by the rule for overlaps. It may reuse their memory.
func (d *database) settle(pieces []piece) track {
	if !trimSlivers(pieces, d.options.Sliver, nil) {
		return pieces
	}
	var t track
	sweep(pieces, func(from, to float64, cover []piece) bool {
		p := slices.MinFunc(cover, func(p, q piece) int { return cmp.Compare(p.row, q.row) })
		if d.options.Overlaps == OverlapsAverage {
			p.value = 0
			for _, q := range cover {
				p.value += q.value
			}
			p.value /= float64(len(cover))
		}
		t = append(t, piece{from, to, p.value, p.row})
		return true
	})
	return t
}

// leadingRow picks, among rows that cover one depth, the one whose domain counts: labelled before blank, then
// selected before not, then the first in the table.
func (d *database) leadingRow(cover []piece) int32 {
	rank := func(p piece) (rank int) {
		if d.domain[p.row] == 0 {
			rank += 2
		}
		if !d.Assays.selected(int(p.row)) {
			rank++
		}
		return rank
	}
	return slices.MinFunc(cover, func(p, q piece) int { return cmp.Or(rank(p)-rank(q), cmp.Compare(p.row, q.row)) }).row
}

// union returns the lengths that any of the pieces covers. They must be in order of their starts, and are overwritten.
func union(pieces []piece) track {
	t := pieces[:0]
	for _, p := range pieces {
		if n := len(t); n > 0 && p.from <= t[n-1].to {
			t[n-1].to = max(t[n-1].to, p.to)
		} else {
			t = append(t, p)
		}
	}
	return t
}

// below returns the pieces that reach below a depth.
func (t track) below(depth float64) track {
	return t[sort.Search(len(t), func(i int) bool { return t[i].to > depth }):]
}

// integrate returns the length that the track covers between two depths, and the integral of its value there.
func (t track) integrate(from, to float64) (sum Amount) {
	for p := range t.within(from, to) {
		sum.addPiece(p.to-p.from, p.value)
	}
	return sum
}

// sum is integrate over every piece of a window.
func (t track) sum(window track) (sum Amount) {
	for _, p := range window {
		sum.add(t.integrate(p.from, p.to))
	}
	return sum
}

// within yields the parts of the pieces that lie between two depths, however short.
func (t track) within(from, to float64) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		for _, p := range t.below(from) {
			if p.from >= to || !yield(piece{max(p.from, from), min(p.to, to), p.value, p.row}) {
				return
			}
		}
	}
}

// clip returns a copy of the part of the track between two depths.
func (t track) clip(from, to float64) (part track) {
	for _, p := range t.below(from + tolerance) {
		if p.from >= to-tolerance {
			break
		}
		p.from, p.to = max(p.from, from), min(p.to, to)
		part = append(part, p)
	}
	return part
}
