package drillhole

import (
	"cmp"
	"math"
	"slices"
)

// Log is a further table of intervals, such as rock types or densities, whose rows are stacked under the assays.
type Log struct {
	Name string
	// Required says that the domains or the selection depend on it, so that it should cover every assay once.
	Required bool
}

// logOf returns the number of a row's log, or 0 for a row of the assay table.
func (a *Assays) logOf(row int32) int {
	if a.Log == nil {
		return 0
	}
	return int(a.Log[row])
}

// rowsOf returns, in scratch, the rows that one log has in a hole, or for 0 those of the assay table.
func (d *database) rowsOf(h *hole, log int, scratch []piece) []piece {
	return slices.DeleteFunc(d.pieces(h, nil, nil, scratch), func(p piece) bool { return d.Assays.logOf(p.row) != log })
}

// dropUnassayedHoles leaves out the holes that only logs name, unless those give them a value.
func (d *database) dropUnassayedHoles() {
	lookalikes := map[string]*hole{}
	for _, h := range d.holes {
		if h.assayed {
			lookalikes[looseName(h.name)] = h
		}
	}
	d.holes = slices.DeleteFunc(d.holes, func(h *hole) bool {
		if h.assayed {
			return false
		}
		place, hasValue := at(AssayTable, h.rows[0]), slices.ContainsFunc(h.rows, d.hasValue)
		switch like := lookalikes[looseName(h.name)]; {
		case h.collar < 0 && like != nil:
			d.report(Error, HoleSpelling, like, place, "the log spells it %s", h.name)
		case hasValue && h.collar >= 0:
			d.report(Warning, NoAssays, h, place, "it has no row in the assay table, so only its logs give it values")
			return false
		case hasValue:
			return false
		case h.collar < 0:
			d.report(Warning, NoCollar, h, place, "it has a log but no collar and no assays, and is left out")
		}
		h.rows, h.used = nil, false
		return true
	})
}

// checkLogs compares each log of a hole with its assays, and reports whether the required logs cover them.
func (d *database) checkLogs(h *hole) (covered bool) {
	if len(d.Logs) == 0 {
		return true
	}
	assays := union(slices.DeleteFunc(d.rowsOf(h, 0, nil), func(p piece) bool { return !d.hasValue(p.row) }))
	covered = true
	for i, log := range d.Logs {
		switch rows := d.rowsOf(h, i+1, nil); {
		case len(assays) == 0:
		case len(rows) == 0 && log.Required:
			d.report(Warning, NoLog, h, at(AssayTable, assays[0].row), "it has assays but no row in %s", log.Name)
			covered = false
		case len(rows) == 0:
			d.report(Note, NoLog, h, at(AssayTable, assays[0].row), "it has assays but no row in %s", log.Name)
		case log.Required:
			d.checkRivals(h, rows)
			covered = d.checkGaps(h, rows, assays) && covered
		}
	}
	return covered
}

// checkRivals warns where the selection keeps one row of a log and rejects another at the same depth.
func (d *database) checkRivals(h *hole, rows []piece) {
	trimSlivers(rows, d.options.Sliver, func(upper, lower piece, sliver bool) {
		if !sliver && d.Assays.selected(int(upper.row)) != d.Assays.selected(int(lower.row)) {
			d.report(Warning, LogOverlap, h, at(AssayTable, lower.row).against(int(upper.row)),
				"rows overlap from %.10g to %.10g, and only one is selected; that one is used",
				lower.from, min(upper.to, lower.to))
		}
	})
}

// checkGaps reports whether the rows of a log cover the assays of a hole, but for slivers.
func (d *database) checkGaps(h *hole, rows []piece, assays track) (covered bool) {
	covered = true
	reached := piece{row: rows[0].row}
	for _, p := range append(rows, piece{from: math.Inf(1)}) {
		if gap := assays.clip(reached.to, p.from); p.from > reached.to {
			if length := gap.integrate(0, math.Inf(1)).Length; length > d.options.Sliver+tolerance {
				d.report(Warning, LogGap, h, at(AssayTable, reached.row),
					"the log leaves out %.6g of assayed length, from %.10g to %.10g",
					length, gap[0].from, gap[len(gap)-1].to)
				covered = false
			}
		}
		if p.to > reached.to {
			reached = p
		}
	}
	return covered
}

// labels returns, in scratch, every row of a hole, with the slivers between domains trimmed. A contact never moves
// to suit a row of another table.
func (d *database) labels(h *hole, scratch []piece) []piece {
	pieces := d.pieces(h, nil, nil, scratch)
	if len(d.Logs) == 0 {
		trimSlivers(pieces, d.options.Sliver, nil)
		return pieces
	}
	pieces = slices.DeleteFunc(pieces, func(p piece) bool { return d.domain[p.row] == 0 })
	trimSlivers(pieces, d.options.Sliver, nil)
	for _, row := range h.rows {
		if d.domain[row] == 0 {
			pieces = append(pieces, piece{from: d.Assays.From[row], to: d.Assays.To[row], row: row})
		}
	}
	slices.SortStableFunc(pieces, func(p, q piece) int { return cmp.Compare(p.from, q.from) })
	return pieces
}

// closeRuns removes the runs with no domain that arise only from cutting one table into another: a sliver joins the
// run beside it, and a gap in the assays between two runs of one domain is no contact.
func (l *profile) closeRuns() {
	l.scratch = l.rowsOf(l.hole, 0, l.scratch)
	assays, runs := union(l.scratch), l.runs[:0]
	for i, r := range l.runs {
		above, below := run{to: math.Inf(-1)}, run{from: math.Inf(1)}
		if len(runs) > 0 {
			above = runs[len(runs)-1]
		}
		if i+1 < len(l.runs) {
			below = l.runs[i+1]
		}
		switch sliver := r.to-r.from <= l.options.Sliver+tolerance; {
		case r.domain != 0:
		case sliver && above.to == r.from,
			above.domain == below.domain && assays.integrate(r.from, r.to).Length <= tolerance:
			r.domain = above.domain
		case sliver && below.from == r.to:
			r.domain = below.domain
		}
		if len(runs) > 0 && above.domain == r.domain {
			runs[len(runs)-1].to = r.to
		} else {
			runs = append(runs, r)
		}
	}
	l.runs = runs
}

// trimRuns takes off the ends of each run the core that was logged and never sampled. Composites over it would have
// no value, or be misplaced, and the last assays could be lost for low coverage.
func (l *profile) trimRuns() {
	l.scratch = slices.DeleteFunc(l.pieces(l.hole, nil, nil, l.scratch), func(p piece) bool {
		return l.Assays.logOf(p.row) > 0 && !l.hasValue(p.row)
	})
	sampled, runs := union(l.scratch), l.runs[:0]
	for _, r := range l.runs {
		if part := sampled.clip(r.from, r.to); len(part) > 0 {
			if r.to = part[len(part)-1].to; l.domain != nil {
				r.from = part[0].from
			}
			runs = append(runs, r)
		}
	}
	l.runs = runs
}
