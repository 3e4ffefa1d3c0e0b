package table

import "slices"

// headerSearch walks down from the top of a file to the first row of data. It
// prefers the earlier of two like candidates, so that a faulty first row stays
// among the rows and is reported there.
type headerSearch struct {
	filled, numbers int // cells of each kind in a typical row
	best            *record
	roles           int // usual column names in best
}

// findHeader returns the record that best names the columns, or -1.
func findHeader(records []record) int {
	h := headerSearch{
		filled:  typical(records, func(r record) int { return r.filled }),
		numbers: typical(records, func(r record) int { return r.numbers }),
	}
	at := -1
	for i := range records {
		r, roles := &records[i], countRoles(records[i].cells)
		if h.isData(r, roles) {
			break
		}
		if h.isCandidate(r, roles) && h.beatsBest(r, roles) {
			at, h.best, h.roles = i, r, roles
		}
	}
	if top := records[0]; at < 0 && top.numbers < min(h.numbers, top.filled) && top.filled >= h.filled {
		return 0 // some names are numbers, such as years or sieve sizes
	}
	return at
}

// convinced tells whether the best record so far would do as the header.
func (h *headerSearch) convinced() bool {
	return h.best != nil && (h.roles > 1 || h.best.filled >= h.filled)
}

// isData needs less proof below a likely header than among titles, which may hold dates and counts.
func (h *headerSearch) isData(r *record, roles int) bool {
	full := r.numbers > 0 && r.numbers >= h.numbers && r.filled >= h.filled
	if h.convinced() {
		return full || 2*r.numbers > h.numbers || r.numbers > 0 && h.roles > 1
	}
	return full && roles < 2
}

func (h *headerSearch) isCandidate(r *record, roles int) bool {
	if r.numbers > 0 && (roles == 0 || h.convinced() && h.roles > 0) {
		return false
	}
	return roles > 1 || 2*r.filled > h.filled
}

func (h *headerSearch) beatsBest(r *record, roles int) bool {
	switch {
	case h.best == nil:
		return true
	case roles > 0 || h.roles > 0:
		// In a table of words, one "East" does not make a header.
		return roles > h.roles && (h.numbers > 0 || roles > 1 || !h.convinced())
	case isUnitsRow(*r, nil):
		return false
	case h.best.filled < h.filled:
		return r.filled > h.best.filled
	}
	setApart := r.line > h.best.after.line && r.filled >= h.filled
	wordyTitle := r.after.separator == blanks && h.best.filled > h.filled && r.filled == h.filled
	return setApart || wordyTitle
}

// typical returns the median of a count over the later half of the records,
// which is clear of titles.
func typical(records []record, count func(record) int) int {
	var counts []int
	for _, r := range records[len(records)/2:] {
		counts = append(counts, count(r))
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}
