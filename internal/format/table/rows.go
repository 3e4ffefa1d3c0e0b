package table

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/diag"
)

// readRows records where every cell below the header lies.
func (t *Table) readRows(lay *layout, pad bool) error {
	s, width := lay.body, len(t.Header)
	rest := s.rest()
	// A row has a byte a cell at least, so empty lines cannot claim much room.
	rows := min(strings.Count(rest, "\n"), len(rest)/(width+1), MaxCells/(width+1)) + 1
	t.bounds = make([]uint32, 0, rows*(width+1)+8)
	t.lines = make([]uint32, 0, rows)

	var empty, repeats, padded, overlong, folded Tally
	for !s.done() {
		at, start, line := len(t.bounds), s.pos, s.line
		bounds, err := s.next(t.bounds)
		if err != nil {
			return err
		}
		record, cells := bounds[at:], len(bounds)-at-1
		switch {
		case allEmpty(s.text, record):
			empty.Add(line)
			continue
		case lay.repeatsHeader(s.text[start : s.pos-1]):
			repeats.Add(line)
			continue
		case cells == width, cells == lay.span:
		case cells > width && allEmpty(s.text, record[width:]):
			overlong.Add(line)
		case cells < width && pad:
			padded.Add(line)
			for range width - cells {
				bounds = append(bounds, record[cells])
			}
		default:
			return lay.raggedError(line, cells)
		}
		if s.line > line+1 {
			folded.Add(line)
		}
		t.bounds = bounds[:at+width+1]
		t.lines = append(t.lines, uint32(line))
		if len(t.bounds) > MaxCells {
			return fmt.Errorf("line %d: more than the limit of %d cells; split the table", line, MaxCells)
		}
	}
	if overlong.Count == t.Len() {
		overlong = Tally{} // every row ends in a separator
	}
	t.noteRows("skipped %s", empty, "empty row")
	t.noteRows("skipped %s of the column names", repeats, "repeat")
	t.noteRows("filled %s with empty cells", padded, "short row")
	t.noteRows("ignored empty cells beyond the last column in %s", overlong, "row")
	t.noteRows("quotes hold a line break in %s", folded, "row")
	return nil
}

func (t *Table) noteRows(format string, rows Tally, noun string) {
	if rows.Count > 0 {
		t.notef(format, rows.Of(noun))
	}
}

func allEmpty(text string, bounds []uint32) bool {
	for ; len(bounds) > 1; bounds = bounds[1:] {
		if clean(between(text, bounds)) != "" {
			return false
		}
	}
	return true
}

// repeatsHeader finds the seams of files that were joined end to end.
func (l *layout) repeatsHeader(line string) bool {
	return len(l.names) > 1 && strings.TrimPrefix(line, "\ufeff") == l.headerText
}

func (l *layout) raggedError(line, cells int) error {
	err := fmt.Errorf("line %d: the row has %s, but the header (line %d) names %d columns",
		line, diag.Count(cells, "cell"), l.headerLine, len(l.names))
	switch separator := l.body.separator; {
	case cells < len(l.names) && separator == blanks:
		return fmt.Errorf("%w; where spaces separate the cells, write NA for a missing value", err)
	case cells < len(l.names):
		return ShortRow.Errorf("%w; check that the file is not cut short", err)
	case separator == ',':
		return fmt.Errorf("%w; a comma in a number or a text splits it: put such cells in quotes, "+
			"or save with semicolons", err)
	}
	return LongRow.Wrap(err)
}

var totalLabels = []string{"total", "totals", "grand total", "sum", "average", "mean"}

// dropTotals takes off the rows of totals that spreadsheets grow at the foot.
// Beside a column of hole names they would pass for samples.
func (t *Table) dropTotals() {
	for t.Len() > 1 && len(t.Header) > 1 {
		last, col := t.Len()-1, 0
		for t.cell(last, col) == "" && col < len(t.Header)-1 {
			col++
		}
		label := t.cell(last, col)
		if !slices.Contains(totalLabels, strings.TrimSuffix(Key(label), ":")) {
			return
		}
		for row := range last {
			if strings.EqualFold(t.cell(row, col), label) {
				return // a name like any other
			}
		}
		t.notef("skipped 1 row of totals (line %d, %q)", t.Line(last), label)
		t.lines = t.lines[:last]
	}
}
