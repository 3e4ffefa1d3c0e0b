package table

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// Table is a header and rows of text. Its methods are safe for concurrent use.
type Table struct {
	Name   string   // what messages call the file
	Header []string // a column with no name has ""
	Notes  diag.Log // what Read skipped or inferred, each beginning with Name
	// Axes has the directions of the sides dx, dy and dz in its rows, if the file is a grid that records them. They are
	// unit vectors in the mine's axes, and right-handed.
	Axes *geom.Mat

	units []string // by column, as far as a row of units goes
	text  string
	// bounds has len(Header)+1 offsets into text a row: where each cell starts,
	// and where one more would. A cell stops one byte short of the next.
	bounds   []uint32
	lines    []uint32
	marks    []decimalMark // by column
	storage  []Storage     // by column, if the file gives types
	missing  []string      // the user's own words for a missing value
	commas   bool          // they separate the cells
	exported bool          // a GSLIB file that geostat wrote, in which exportedMissing is an empty cell
	more     bool          // it is a batch, and not the last

	// Only for a table that Streams:
	file      *file
	kept      *keptLines       // nil if all are
	spellings map[int]spelling // by column, as far as they were asked for
}

// Len returns the number of rows below the header that are in memory.
func (t *Table) Len() int { return len(t.lines) }

// Unit returns what a row of units says of a column, or "".
func (t *Table) Unit(col int) string {
	if col < len(t.units) {
		return t.units[col]
	}
	return ""
}

// Line returns the line of the file, or the row of the sheet, where a row starts.
func (t *Table) Line(row int) int { return int(t.lines[row]) }

// Text returns a cell without its padding and quotes, and without the apostrophe that keeps a spreadsheet from running
// it as a formula. The result shares the table's memory: clone it if it is to outlive a large table.
func (t *Table) Text(row, col int) string { return unguard(t.cell(row, col)) }

// Label is Text, but "" for one of the user's own words for a missing value, and with a point for a decimal comma.
func (t *Table) Label(row, col int) string {
	if text := t.Pointed(row, col); t.missing == nil || !containsFold(t.missing, text) || looksNumeric(text) {
		return text
	}
	return ""
}

// Verbatim returns a cell with its padding and quotes, if it can stand so in CSV once a point is put for its decimal
// comma. comma is the place of that, or -1.
func (t *Table) Verbatim(row, col int) (cell string, comma int, ok bool) {
	cell, mark := between(t.text, t.bounds[row*(len(t.Header)+1)+col:]), t.marks[col].char
	if t.commas && mark == '.' && !t.marks[col].stored || t.exported {
		return cell, -1, !t.exported
	}
	comma = -1
	for i := range len(cell) {
		if c := cell[i]; c == ',' && c == mark && comma < 0 && len(cell) > 2 {
			comma = i
		} else if !isDigit(c) && (c != '.' || mark != '.') && (c != '-' || i > 0) {
			return cell, -1, false
		}
	}
	return cell, comma, true
}

// Texts returns the Text of every row of a column.
func (t *Table) Texts(col int) []string {
	texts := make([]string, t.Len())
	for row := range texts {
		texts[row] = t.Text(row, col)
	}
	return texts
}

// Subset returns a table of the given rows, which keep their line numbers.
func (t *Table) Subset(rows []int) *Table {
	stride := len(t.Header) + 1
	sub := *t
	sub.bounds = make([]uint32, 0, len(rows)*stride)
	sub.lines = make([]uint32, len(rows))
	for i, row := range rows {
		sub.bounds = append(sub.bounds, t.bounds[row*stride:][:stride]...)
		sub.lines[i] = t.lines[row]
	}
	return &sub
}

// Mask marks the rows that a subset of the table has. The subset must keep their order, as Where does.
func (t *Table) Mask(subset *Table) []bool {
	mask, stride, next := make([]bool, t.Len()), len(t.Header)+1, 0
	for row := range mask {
		if mask[row] = next < subset.Len() && t.bounds[row*stride] == subset.bounds[next*stride]; mask[row] {
			next++
		}
	}
	return mask
}

// Errorf returns an error that begins "file: line N, column C: ". A row or a column of -1 is left out.
func (t *Table) Errorf(row, col int, format string, args ...any) error {
	place, separator := t.Name, ": "
	if row >= 0 {
		place, separator = place+": line "+strconv.Itoa(t.Line(row)), ", "
	}
	if col >= 0 {
		place += separator + "column " + t.label(col)
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// label is what messages call a column: its name, or else its number.
func (t *Table) label(col int) string {
	return cmp.Or(shorten(t.Header[col]), strconv.Itoa(col+1))
}

func (t *Table) notef(format string, args ...any) {
	t.Notes.Notef("%v", t.Errorf(-1, -1, format, args...))
}

func (t *Table) warnf(format string, args ...any) {
	t.Notes.Warnf("", "%v", t.Errorf(-1, -1, format, args...))
}

func (t *Table) cell(row, col int) string {
	cell := clean(between(t.text, t.bounds[row*(len(t.Header)+1)+col:]))
	if t.exported && cell == exportedMissing {
		return ""
	}
	return cell
}

// between returns the cell that the first two bounds enclose.
func between(text string, bounds []uint32) string {
	if bounds[1] <= bounds[0] {
		return ""
	}
	return text[bounds[0] : bounds[1]-1]
}

// unguard takes off the one apostrophe that geostat's CSV writer puts before
// text that starts, after any apostrophes, as a formula does.
func unguard(s string) string {
	rest := strings.TrimLeft(s, "'")
	if len(rest) < len(s) && rest != "" && strings.IndexByte("=+-@\t\r\n", rest[0]) >= 0 {
		return s[1:]
	}
	return s
}

// shorten cuts users' text to a length fit for a message.
func shorten(s string) string {
	const most = 60
	if utf8.RuneCountInString(s) <= most {
		return s
	}
	return fmt.Sprintf("%.*s...", most, s)
}

// A Tally counts rows, and remembers the line of the first.
type Tally struct{ Count, FirstLine int }

// Add counts one more, at the given line.
func (c *Tally) Add(line int) {
	if c.Count == 0 {
		c.FirstLine = line
	}
	c.Count++
}

// Join adds the count of later rows.
func (c *Tally) Join(later Tally) {
	if c.Count == 0 {
		c.FirstLine = later.FirstLine
	}
	c.Count += later.Count
}

// Of words the count: "1 row (line 4)" or "3 rows (the first at line 4)".
func (c Tally) Of(noun string) string {
	if c.Count == 1 {
		return fmt.Sprintf("1 %s (line %d)", noun, c.FirstLine)
	}
	return fmt.Sprintf("%d %ss (the first at line %d)", c.Count, noun, c.FirstLine)
}
