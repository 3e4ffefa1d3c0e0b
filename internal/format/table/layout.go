package table

import (
	"cmp"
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
	units      []string // by column, from a row of units
	unitsLine  int      // 0 if there is none
	body       scanner  // at the first row
	exported   bool     // the title is that of geostat's own GSLIB files
	wrapped    bool     // GSLIB's records run over several lines
	tagged     bool     // a statutory table, whose lines begin with a tag

	// How well the separator suits: the surveyed rows that are as wide as the
	// header, the numbers in them, and the other rows.
	rows, numbers, misfits int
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

// findLayout finds the separator, the header and the first row.
func findLayout(text string, opts Options) (layout, error) {
	if lay, ok := statutoryLayout(text); ok && opts.HeaderLine == 0 {
		return lay, nil
	}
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

	best, failure := bestLayout(top, separators, opts.HeaderLine)
	switch {
	case len(best.headerText) > MaxLineBytes:
		return best, tooLong(best.headerLine)
	case best.names != nil:
		if opts.HeaderLine > 0 {
			best.titles = skipped
		}
		return best, nil
	case failure != nil:
		return best, failure
	case opts.HeaderLine > 0:
		return best, BadHeaderLine.Errorf("line %d holds no column names", opts.HeaderLine)
	}
	return best, NoHeader.Errorf("found no header above the data")
}

// bestLayout tries each separator, and keeps the one that yields the most
// numbers in rows that match a header. It also returns the first fault it met.
func bestLayout(top scanner, separators []byte, headerLine int) (best layout, fault error) {
	open := len(separators) > 1
	for _, top.separator = range separators {
		if top.separator == blanks && best.numbers > 0 && best.misfits == 0 {
			break // blanks would split names and close up empty cells, and might still fit
		}
		if open && top.separator != oneColumn && !top.seesSeparator() {
			continue
		}
		records, err := survey(top)
		fault = cmp.Or(fault, err)
		lay, ok := layOut(records, headerLine)
		if !ok || open && !lay.plausible() {
			continue
		}
		if best.names == nil || lay.numbers > best.numbers || lay.numbers == best.numbers && lay.rows > best.rows {
			best = lay
		}
	}
	return best, fault
}

// seesSeparator tells whether the separator occurs in the lines that a survey would read.
func (s scanner) seesSeparator() bool {
	for records := 0; records < surveyRecords && !s.done(); {
		line := s.takeLine()
		if strings.IndexByte(line, s.separator) >= 0 || s.separator == blanks && strings.Contains(line, "\t") {
			return true
		}
		if strings.Trim(line, ",;| \t") != "" {
			records++
		}
	}
	return false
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

// survey reads the first records. A line that cannot be cut into cells counts as
// one, since it may be a title; the first such fault is returned too.
func survey(s scanner) (records []record, fault error) {
	var bounds []uint32
	for cells := 0; !s.done() && len(records) < surveyRecords && cells < surveyCells; cells += len(bounds) {
		start, line := s.pos, s.line
		if strings.HasPrefix(s.text[start:], "# ") {
			s.pos += 2 // NumPy and gnuplot write the header as a comment
		}
		var err error
		if bounds, err = s.next(bounds[:0]); err != nil {
			fault = cmp.Or(fault, err)
			s.takeLine()
			bounds = append(bounds[:0], uint32(start), uint32(s.pos))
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
	return records, fault
}

// layOut finds the header among the records, unless its line is given, and a row of units below it.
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
	lay = layout{span: len(header.cells), headerLine: header.line, body: header.after}
	lay.headerText = strings.Clone(header.text)
	for _, name := range header.cells[:header.extent] {
		lay.names = append(lay.names, strings.Clone(unguard(name)))
	}
	for _, title := range records[:at] {
		lay.titles.Add(title.line)
	}
	if len(body) > 0 && isUnitsRow(body[0], body[1:]) {
		lay.unitsLine, lay.body = body[0].line, body[0].after
		for _, unit := range body[0].cells {
			lay.units = append(lay.units, strings.Clone(unit))
		}
	}
	for _, r := range body {
		if len(r.cells) < header.extent || r.extent > lay.span {
			lay.misfits++
			continue
		}
		if lay.numbers += r.numbers; lay.body.separator != oneColumn { // which any row would match
			lay.rows++
		}
	}
	return lay, true
}
