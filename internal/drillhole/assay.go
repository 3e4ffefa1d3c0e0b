package drillhole

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/sample"
)

// maxDepth is the greatest depth along a hole, in any unit: eight times the deepest hole ever drilled, in centimetres.
const maxDepth = 10_000_000

func (d *database) checkIntervals() {
	var scratch []piece
	for _, h := range d.holes {
		h.rows = slices.DeleteFunc(h.rows, func(row int32) bool { return !d.checkInterval(h, int(row)) })
		d.sortIntervals(h)
		d.checkEnd(h)
		seen := make(map[[2]int32]bool) // rows that overlap in many variables are one problem
		for v, values := range d.Assays.Values {
			scratch = d.pieces(h, d.Assays.Selected, values, scratch)
			d.checkOverlaps(h, v, scratch, seen)
		}
		if covered := d.checkLogs(h); d.domain != nil {
			scratch = d.labels(h, scratch)
			d.checkDomains(h, scratch, !covered)
		}
	}
}

// checkInterval reports whether a row has a length and a place in its hole.
func (d *database) checkInterval(h *hole, row int) bool {
	from, to, place := d.Assays.From[row], d.Assays.To[row], at(AssayTable, row)
	switch {
	case d.Assays.valid(int32(row)):
		return true
	case !d.Assays.selected(row):
	case math.IsNaN(from + to):
		d.report(Error, MissingNumber, h, place, "the interval has no %s", lacking("from-depth to-depth", from, to))
	case min(from, to) < 0 || max(from, to) > maxDepth:
		d.report(Error, DepthRange, h, place, "the interval %.10g to %.10g is outside 0 to %d", from, to, maxDepth)
	case from-to > tolerance:
		d.report(Error, Reversed, h, place, "the interval %.10g to %.10g ends above its start", from, to)
	default:
		d.report(Warning, ZeroLength, h, place, "the interval at %.10g has zero length, and is left out", from)
	}
	return false
}

func (d *database) sortIntervals(h *hole) {
	a := &d.Assays
	for i := 1; i < len(h.rows); i++ {
		if above, row := h.rows[i-1], h.rows[i]; a.From[row] < a.From[above] && a.logOf(row) == a.logOf(above) {
			d.report(Note, Unsorted, h, at(AssayTable, row), "the intervals are out of order, and are sorted by depth")
			break
		}
	}
	slices.SortStableFunc(h.rows, func(p, q int32) int { return cmp.Compare(a.From[p], a.From[q]) })
}

// checkEnd warns of the first interval that goes past the drilled length by more than its rounding.
func (d *database) checkEnd(h *hole) {
	if d.Collars.Length == nil || h.collar < 0 {
		return
	}
	length := d.Collars.Length[h.collar]
	for _, row := range h.rows {
		if to := d.Assays.To[row]; length > 0 && to > length+0.5 {
			d.report(Warning, PastEnd, h, at(AssayTable, row),
				"an interval ends at %.10g, past the end of the hole at %.10g", to, length)
			return
		}
	}
}

func (d *database) checkOverlaps(h *hole, v int, pieces []piece, seen map[[2]int32]bool) {
	overlaps := trimSlivers(pieces, d.options.Sliver, func(upper, lower piece, sliver bool) {
		pair := [2]int32{upper.row, lower.row}
		if seen[pair] {
			return
		}
		seen[pair] = true
		place := at(AssayTable, lower.row).against(int(upper.row)).in(d.Assays.Names[v])
		from, to := lower.from, min(upper.to, lower.to)
		switch {
		case sliver:
			d.report(Note, Sliver, h, place,
				"an overlap of %.3g at %.10g is put down to rounding, and trimmed", to-from, to)
		case d.options.Overlaps == OverlapsAverage:
			d.report(Note, Overlap, h, place, "assays overlap from %.10g to %.10g, and are averaged", from, to)
		case d.options.Overlaps == OverlapsFirst:
			d.report(Note, Overlap, h, place,
				"assays overlap from %.10g to %.10g; the first in the table is used", from, to)
		default:
			d.report(Error, Overlap, h, place, "assays overlap from %.10g to %.10g", from, to)
		}
	})
	if overlaps {
		d.checkPile(h, pieces)
	}
}

// checkPile reports whether few enough pieces cover any one depth.
func (d *database) checkPile(h *hole, pieces []piece) bool {
	ok := true
	sweep(pieces, func(from, _ float64, cover []piece) bool {
		if ok = len(cover) <= maxPile; !ok {
			d.report(Error, PileUp, h, at(AssayTable, cover[0].row),
				"more than %d rows cover the depth %.10g", maxPile, from)
		}
		return ok
	})
	return ok
}

func (d *database) hasValue(row int32) bool {
	return slices.ContainsFunc(d.Assays.Values[:d.variables], func(values []float64) bool {
		return !math.IsNaN(values[row])
	})
}

func (d *database) numberDomains() {
	if d.Assays.Domain == nil {
		return
	}
	d.domain = make([]int32, len(d.Assays.Domain))
	numbers, spellings := map[string]int32{"": 0}, make(map[string]string)
	for row, label := range d.Assays.Domain {
		label = strings.TrimSpace(label)
		number, known := numbers[label]
		if !known {
			number = int32(len(d.domains))
			numbers[label], d.domains = number, append(d.domains, label)
			if other, ok := spellings[strings.ToUpper(label)]; ok {
				d.report(Warning, DomainSpelling, nil, at(AssayTable, row),
					"%q and %q are taken as two domains", other, label)
			}
			spellings[strings.ToUpper(label)] = label
		}
		d.domain[row] = number
	}
}

// checkDomains reports the labels that conflict, and the first assay with none, unless a warning has told of that.
func (d *database) checkDomains(h *hole, pieces []piece, blankSeen bool) {
	if !d.checkPile(h, pieces) {
		return
	}
	seen := make(map[[2]int32]bool)
	sweep(pieces, func(from, to float64, cover []piece) bool {
		first, sliver := d.leadingRow(cover), len(d.Logs) > 0 && to-from <= d.options.Sliver+tolerance
		for _, p := range cover {
			if !d.Assays.selected(int(p.row)) {
				continue
			}
			inLog := d.Assays.logOf(p.row) > 0
			if d.domain[first] == 0 && !blankSeen && !inLog && !sliver && d.hasValue(p.row) {
				blankSeen = true
				d.report(Warning, NoDomain, h, at(AssayTable, p.row),
					"assays at %.10g have no domain, and are kept apart under an empty one", from)
			}
			pair := [2]int32{first, p.row}
			if d.domain[p.row] != 0 && d.domain[p.row] != d.domain[first] && !seen[pair] {
				seen[pair] = true
				severity, outcome := Error, ""
				if d.options.Overlaps == OverlapsFirst {
					severity, outcome = Note, "; the first in the table is used"
				} else if d.options.Overlaps == OverlapsAverage && inLog {
					severity, outcome = Warning, "; labels have no average, so the first in the table is used"
				}
				d.report(severity, DomainOverlap, h, at(AssayTable, p.row).against(int(first)),
					"domains %q and %q overlap from %.10g to %.10g%s",
					d.domains[d.domain[first]], d.domains[d.domain[p.row]], from, to, outcome)
			}
		}
		return true
	})
}

// reportValues reports some rows of variable v, if any, at the first of them. The format takes their highest few
// values and their number.
func (d *database) reportValues(severity diag.Severity, kind diag.Code, v int, rows []int, format string) {
	const shown = 5
	if len(rows) == 0 {
		return
	}
	values := sample.Pick(d.Assays.Values[v], rows)
	slices.Sort(values)
	var texts []string
	for _, value := range slices.Backward(slices.Compact(values)) {
		if len(texts) == shown {
			texts = append(texts, "...")
			break
		}
		texts = append(texts, strconv.FormatFloat(value, 'g', 10, 64))
	}
	d.report(severity, kind, d.hole(d.Assays.Hole[rows[0]]), at(AssayTable, rows[0]).in(d.Assays.Names[v]),
		format, strings.Join(texts, ", ")+" in "+diag.Count(len(rows), "row"))
}
