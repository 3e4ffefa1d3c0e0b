package output

import (
	"fmt"
	"io"
	"math"
	"strings"

	"geostat/internal/diag"
)

// Format is a way to write rows.
type Format string

// The formats.
const (
	Aligned Format = "table"
	CSV     Format = "csv"
	JSON    Format = "json"
	XLSX    Format = "xlsx"
	GSLIB   Format = "gslib"
	VTK     Format = "vtk"
)

// Binary reports whether the format is not text.
func (f Format) Binary() bool { return f == XLSX || f == VTK }

// FormatLimit is the code of a warning that a format cannot hold all of a result.
const FormatLimit diag.Code = "format-limit"

// ErrUnsuitable marks a format that cannot apply to a result.
var ErrUnsuitable = diag.Invalidf("cannot apply")

// Options say how a Writer writes.
type Options struct {
	Format Format
	// Terminal keeps the control characters of texts out of CSV as well.
	Terminal bool
	// Title heads a GSLIB or VTK file.
	Title  string
	Layout Layout
	// Report, if set, hears what a format did to the rows.
	Report func(diag.Log)
	log    *diag.Log
}

// A sink takes rows as cells, for the formats that cannot be written a field at a time.
type sink interface {
	row(cells []Cell) error
	close() error
}

// Writer writes rows that arrive in batches. Batches may be filled by several threads at once,
// which is where the text of CSV and JSON is made; Write and Close belong to one thread at a time.
type Writer struct {
	out     io.Writer
	options Options
	keys    []string // what stands before each field, in CSV and JSON
	sink    sink
	head    []byte // not yet written
	rows    int
}

// NewWriter returns a writer of rows under the given columns. It writes nothing before the first row.
func NewWriter(out io.Writer, columns []string, options Options) (*Writer, error) {
	if options.Terminal && options.Format.Binary() {
		return nil, fmt.Errorf("the format %s %w to a terminal; send it to a file", options.Format, ErrUnsuitable)
	}
	options.log = new(diag.Log)
	w := &Writer{out: out, options: options, keys: make([]string, len(columns))}
	seen := make(map[string]bool)
	for _, column := range columns {
		if seen[column] {
			return nil, fmt.Errorf("the result would have two columns named %q; rename that column in the input", column)
		}
		seen[column] = true
	}
	var err error
	switch options.Format {
	case XLSX:
		w.sink, err = newWorkbookSink(out, columns)
	case GSLIB:
		w.sink = &gslibSink{out: out, options: options, heldRows: holdRows(columns)}
	case VTK:
		w.sink, err = newVTKSink(out, columns, options)
	case CSV:
		var header Batch
		w.Reset(&header)
		for i, column := range columns {
			w.keys[i] = strings.Repeat(",", min(i, 1))
			header.Add(Text(column))
		}
		w.head = header.text
	case JSON:
		for i, column := range columns {
			w.keys[i] = "," + string(appendJSONText(nil, column)) + ":"
		}
		w.keys[0], w.head = ",\n{"+w.keys[0][1:], []byte("[")
	default:
		w.sink = &alignedSink{out: out, columns: columns}
	}
	return w, err
}

// Reset empties a batch and ties it to the writer.
func (w *Writer) Reset(b *Batch) { *b = Batch{writer: w, text: b.text[:0], cells: b.cells[:0]} }

// Write writes a batch of whole rows.
func (w *Writer) Write(b *Batch) error {
	if b.column != 0 {
		panic("report: a batch ends within a row")
	}
	if w.sink != nil {
		for n, cells := len(w.keys), b.cells; len(cells) > 0; cells = cells[n:] {
			if err := w.sink.row(cells[:n]); err != nil {
				return err
			}
		}
		return nil
	}
	if b.rows == 0 {
		return nil
	}
	text := b.text
	if w.rows == 0 {
		if w.options.Format == JSON {
			text = text[1:] // no comma before the first object
		}
		text, w.head = append(w.head, text...), nil
	}
	w.rows += b.rows
	_, err := w.out.Write(text)
	return err
}

// Close writes what remains. It does not close the underlying writer.
func (w *Writer) Close() error {
	if w.sink != nil {
		err := w.sink.close()
		if w.options.Report != nil {
			w.options.Report(*w.options.log)
		}
		return err
	}
	if w.options.Format == JSON {
		w.head = append(w.head, "\n]\n"...)
	}
	_, err := w.out.Write(w.head)
	return err
}

// Batch collects rows for a Writer, field by field. A row ends with its last column.
type Batch struct {
	writer *Writer
	text   []byte
	cells  []Cell
	column int
	rows   int
}

// Num adds a number; NaN is a missing value.
func (b *Batch) Num(x float64) { b.Add(Num(x)) }

// Text adds a text.
func (b *Batch) Text(s string) { b.Add(Text(s)) }

// Add adds the next field.
func (b *Batch) Add(c Cell) {
	w := b.writer
	switch {
	case w.sink != nil:
		b.cells = append(b.cells, c)
	case c.isNumber && !math.IsInf(c.number, 0):
		b.text = AppendNumber(append(b.text, w.keys[b.column]...), c.number)
	default:
		b.text = w.appendOther(append(b.text, w.keys[b.column]...), c)
	}
	if b.column++; b.column < len(w.keys) {
		return
	}
	b.column = 0
	b.rows++
	switch w.options.Format {
	case CSV:
		b.text = append(b.text, '\n')
	case JSON:
		b.text = append(b.text, '}')
	}
}

// appendOther appends a cell that is not a finite number.
func (w *Writer) appendOther(buf []byte, c Cell) []byte {
	text := c.text
	if c.isNumber {
		if text = "inf"; c.number < 0 {
			text = "-inf"
		}
	}
	if w.options.Terminal {
		text = Printable(text)
	}
	switch json := w.options.Format == JSON; {
	case json && text == "":
		return append(buf, "null"...)
	case json:
		return appendJSONText(buf, text)
	case text != "":
		return appendCSVText(buf, text)
	case len(w.keys) == 1:
		return append(buf, `""`...) // a bare empty line would be no row
	}
	return buf
}
