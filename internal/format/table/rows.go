package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
)

// A rowReader cuts the text below the header into rows, all at once or a batch at a time, and counts the unusual ones.
type rowReader struct {
	keepTotals bool
	layout     // its body is at the next row
	pad        bool
	own        string   // the text of a batch's rows
	lines      int      // the line ends in that, or 0 if they are not counted
	room       []uint32 // for the bounds, from an earlier batch
	rowTallies
}

type rowTallies struct {
	count                                                   int
	empty, repeats, padded, overlong, folded, quoted, coded Tally
}

func (r *rowTallies) add(later rowTallies) {
	r.count += later.count
	r.empty.Join(later.empty)
	r.repeats.Join(later.repeats)
	r.padded.Join(later.padded)
	r.overlong.Join(later.overlong)
	r.folded.Join(later.folded)
	r.quoted.Join(later.quoted)
	r.coded.Join(later.coded)
}

// split returns the reader of a batch's rows, and moves past them. If a row may run over several lines, only cutting
// them shows where they end, and that is then done already.
func (r *rowReader) split(t *Table, room []uint32) (_ *rowReader, err error) {
	batch := *r
	batch.room = room
	if batch.own = r.body.rest(); r.wrapped || strings.Contains(batch.own, `"`) {
		err = batch.read(t)
		r.body = batch.body
	} else {
		batch.lines, batch.body.unquoted = strings.Count(batch.own, "\n"), true
		r.body.pos, r.body.line = len(r.body.text), r.body.line+batch.lines
	}
	if err == nil && int64(r.body.line) >= math.MaxUint32 {
		err = fmt.Errorf("more than the limit of %d lines; split the table", uint32(math.MaxUint32))
	}
	return &batch, err
}

// read records in t where the cells lie, unless it has. A row that may run on in the next batch is left for that.
func (r *rowReader) read(t *Table) error {
	if t.bounds != nil {
		return nil
	}
	s, width := &r.body, len(t.Header)
	t.text = s.text
	rest := s.rest()
	// A row has a byte a cell at least, so empty lines cannot claim much room.
	if r.lines == 0 {
		r.lines = strings.Count(rest, "\n")
	}
	rows := min(r.lines, len(rest)/(width+1), MaxCells/(width+1)) + 1
	if t.bounds = r.room[:0]; cap(r.room) < rows*(width+1)+8 {
		t.bounds = make([]uint32, 0, (rows+rows/32)*(width+1)+8)
	}
	t.lines = make([]uint32, 0, rows)

	for !s.done() {
		at, start, line := len(t.bounds), s.pos, s.line
		var bounds []uint32
		var err error
		switch {
		case r.tagged:
			bounds, err = s.nextTagged(t.bounds)
		case r.wrapped:
			bounds, err = s.nextWrapped(t.bounds, width)
		default:
			bounds, err = s.next(t.bounds)
		}
		if t.more && (err != nil && len(s.text)-start < MaxLineBytes && errors.Is(err, errOpenQuote) ||
			err == nil && r.wrapped && s.done()) {
			s.pos, s.line = start, line
			break
		} else if err != nil {
			return err
		}
		if len(bounds) == at {
			continue
		}
		record, cells := bounds[at:], len(bounds)-at-1
		switch {
		case allEmpty(s.text, record):
			r.empty.Add(line)
			continue
		case width > 1 && strings.TrimPrefix(s.text[start:s.pos-1], "\ufeff") == r.headerText:
			r.repeats.Add(line) // where files were joined end to end
			continue
		case cells == width, cells == r.span:
		case cells > width && allEmpty(s.text, record[width:]):
			r.overlong.Add(line)
		case cells < width && r.pad:
			r.padded.Add(line)
			for range width - cells {
				bounds = append(bounds, record[cells])
			}
		default:
			return r.raggedError(line, cells)
		}
		if s.line > line+1 {
			r.countFolded(s.text[start:s.pos-1], line)
		}
		t.bounds = bounds[:at+width+1]
		t.lines = append(t.lines, uint32(line))
		if len(t.bounds) > MaxCells {
			return fmt.Errorf("line %d: more than the limit of %d cells; split the table", line, MaxCells)
		}
	}
	if r.count += t.Len(); r.exported {
		t.emptyExportedMissing(&r.coded)
	}
	return nil
}

// countFolded counts a row of several lines. If its quotes hold the separators of a whole row, they may be stray ones.
func (r *rowReader) countFolded(text string, line int) {
	separators := len(r.names) - 1
	if r.wrapped || r.body.separator == blanks || separators == 0 ||
		strings.Count(text, string(r.body.separator)) < 2*separators {
		r.folded.Add(line)
		return
	}
	for n := range strings.Count(text, "\n") {
		r.quoted.Add(line + 1 + n)
	}
}

// finish drops the totals at the foot of the last batch, and gives it the notes on all the rows. above, if
// not nil, tells whether an earlier batch has a label in a column.
func (r *rowReader) finish(t *Table, above func(col int, label string) bool) {
	if r.overlong.Count == r.count {
		r.overlong = Tally{} // every row ends in a separator
	}
	t.noteRows("skipped %s", r.empty, "empty row")
	t.noteRows("skipped %s of the column names", r.repeats, "repeat")
	t.noteRows("filled %s with empty cells", r.padded, "short row")
	t.noteRows("ignored empty cells beyond the last column in %s", r.overlong, "row")
	if r.wrapped {
		t.noteRows("joined the lines of %s", r.folded, "wrapped record")
	} else {
		t.noteRows("quotes hold a line break in %s", r.folded, "row")
	}
	if r.quoted.Count > 0 {
		t.warnf("quotes make part of one cell of what look like rows, in %s; if the quote on the line above is a "+
			"stray one, remove it", r.quoted.Of("line"))
	}
	if !r.keepTotals {
		t.dropTotals(above)
	}
	t.noteRows("%s of "+exportedMissing+", read as missing, as in geostat's GSLIB files", r.coded, "value")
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
func (t *Table) dropTotals(above func(col int, label string) bool) {
	for t.Len() > 1 && len(t.Header) > 1 {
		last, col := t.Len()-1, 0
		for t.cell(last, col) == "" && col < len(t.Header)-1 {
			col++
		}
		label := t.cell(last, col)
		if !slices.Contains(totalLabels, strings.TrimSuffix(Key(label), ":")) {
			return
		}
		if t.hasAbove(last, col, label) || above != nil && above(col, label) {
			return // a name like any other
		}
		t.notef("skipped 1 row of totals (line %d, %q)", t.Line(last), label)
		t.lines = t.lines[:last]
	}
}

func (t *Table) hasAbove(end, col int, label string) bool {
	for row := range end {
		if strings.EqualFold(t.cell(row, col), label) {
			return true
		}
	}
	return false
}
