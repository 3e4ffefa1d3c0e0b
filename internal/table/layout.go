package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The layout is judged from the top of the file, up to either of these.
const (
	surveyRecords = 100
	surveyCells   = 200_000
)

// layout is what stands above the rows, and how they are cut into cells.
type layout struct {
	names      []string
	span       int // cells in the header, with the empty ones at its end
	headerText string
	headerLine int
	titles     Tally
	unitsLine  int     // 0 if there is none
	body       scanner // at the first row

	// How well the separator suits: the surveyed rows that are as wide as the
	// header, and the numbers in them.
	rows, numbers int
}

// record is a surveyed line that is not empty.
type record struct {
	cells   []string
	text    string
	line    int
	after   scanner
	filled  int // cells that are not empty
	extent  int // cells up to the last of those
	numbers int
}

// findLayout tries each separator, and keeps the one that yields the most
// numbers in rows that match a header.
func findLayout(text string, opts Options) (layout, error) {
	if opts.HeaderLine == 0 && (opts.Separator == 0 || opts.Separator == blanks) {
		if lay, ok := gslibLayout(text); ok {
			return lay, nil
		}
	}
	top := scanner{text: text, line: 1}
	separators := []byte{'\t', ';', '|', ',', blanks, oneColumn}
	if first := top; strings.HasPrefix(text, "sep=") { // a hint to Excel
		if line := first.takeLine(); len(line) == len("sep=;") {
			top, separators = first, []byte{line[len(line)-1]}
		}
	}
	if opts.Separator != 0 {
		separators = []byte{opts.Separator}
	}
	var skipped Tally
	for top.line < opts.HeaderLine && !top.done() {
		if line := top.line; trim(top.takeLine()) != "" {
			skipped.Add(line)
		}
	}

	var best layout
	var failure error
	for _, top.separator = range separators {
		records, err := survey(top)
		if failure == nil {
			failure = err
		}
		lay, ok := layOut(records, opts.HeaderLine)
		if !ok || len(separators) > 1 && !lay.plausible() {
			continue
		}
		if best.names == nil || lay.numbers > best.numbers || lay.numbers == best.numbers && lay.rows > best.rows {
			best = lay
		}
	}
	switch {
	case best.names != nil:
		if opts.HeaderLine > 0 {
			best.titles = skipped
		}
		return best, nil
	case failure != nil:
		return best, failure
	case opts.HeaderLine > 0:
		return best, fmt.Errorf("line %d holds no column names; check --header-line", opts.HeaderLine)
	}
	return best, errors.New("found no header above the data; add a line of column names, or point to it with --header-line")
}

// plausible rules out a separator that the header does not use, and readings
// as words or as one column of a header that has a better one.
func (l *layout) plausible() bool {
	switch l.body.separator {
	case oneColumn:
		return !strings.ContainsAny(l.headerText, ",;|\t") || l.headerText[0] == '"' && l.numbers > 0
	case blanks:
		return l.span > 1 && (l.numbers > 0 || !strings.ContainsAny(l.headerText, ",;|\t"))
	}
	return l.span > 1
}

// survey reads the first records. On an error, it returns those before it too.
func survey(s scanner) ([]record, error) {
	var records []record
	var bounds []uint32
	for cells := 0; !s.done() && len(records) < surveyRecords && cells < surveyCells; cells += len(bounds) {
		start, line := s.pos, s.line
		if strings.HasPrefix(s.text[start:], "# ") {
			s.pos += 2 // NumPy and gnuplot write the header as a comment
		}
		var err error
		if bounds, err = s.next(bounds[:0]); err != nil {
			return records, err
		}
		if allEmpty(s.text, bounds) {
			continue
		}
		r := record{cells: make([]string, len(bounds)-1), text: s.text[start : s.pos-1], line: line, after: s}
		for i := range r.cells {
			if r.cells[i] = clean(between(s.text, bounds[i:])); r.cells[i] != "" {
				r.filled, r.extent = r.filled+1, i+1
			}
			if looksNumeric(r.cells[i]) {
				r.numbers++
			}
		}
		records = append(records, r)
	}
	return records, nil
}

// layOut finds the header among the records, unless its line is given, and a
// row of units below it.
func layOut(records []record, headerLine int) (lay layout, ok bool) {
	at := 0
	if len(records) == 0 || headerLine > 0 && records[0].line != headerLine {
		return lay, false
	}
	if headerLine == 0 {
		if at = findHeader(records); at < 0 {
			return lay, false
		}
	}
	header, body := records[at], records[at+1:]
	lay = layout{span: len(header.cells), headerText: header.text, headerLine: header.line, body: header.after}
	for _, name := range header.cells[:header.extent] {
		lay.names = append(lay.names, strings.Clone(unguard(name)))
	}
	for _, title := range records[:at] {
		lay.titles.Add(title.line)
	}
	if len(body) > 0 && isUnitsRow(body[0], body[1:]) {
		lay.unitsLine, lay.body = body[0].line, body[0].after
	}
	for _, r := range body {
		if len(r.cells) >= header.extent && r.extent <= lay.span && lay.body.separator != oneColumn {
			lay.rows++
			lay.numbers += r.numbers
		} else if lay.body.separator == oneColumn {
			lay.numbers += r.numbers
		}
	}
	return lay, true
}

// findHeader returns the record that best names the columns, or -1. It looks
// no further than the first row of data, and prefers the earlier of two equals,
// so that a faulty first row stays among the rows and is reported there.
func findHeader(records []record) int {
	filled := typical(records, func(r record) int { return r.filled })
	numbers := typical(records, func(r record) int { return r.numbers })
	best, bestRoles := -1, 0
	for i, r := range records {
		roles := countRoles(r.cells)
		convinced := best >= 0 && (bestRoles > 1 || records[best].filled >= filled)
		if r.numbers > 0 && (convinced && 2*r.numbers > numbers || r.numbers >= numbers && r.filled >= filled) &&
			(convinced || roles < 2) {
			break
		}
		if r.numbers > 0 && (roles == 0 || convinced && bestRoles > 0) || 2*r.filled <= filled && roles < 2 {
			continue
		}
		if best < 0 || roles > bestRoles && (numbers > 0 || roles > 1 || !convinced) ||
			roles == 0 && bestRoles == 0 && outranks(r, records[best], filled) {
			best, bestRoles = i, roles
		}
	}
	return best
}

// outranks tells whether r makes a title of the line above, when neither has a
// usual column name: that line is too narrow, or an empty one sets it apart.
func outranks(r, above record, filled int) bool {
	if isUnitsRow(r, nil) {
		return false
	}
	if above.filled < filled {
		return r.filled > above.filled
	}
	return r.line > above.after.line && r.filled >= filled || above.filled > filled && r.filled == filled && r.after.separator == blanks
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
