package output

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/numeric/parallel"
)

// Options say how a Writer writes.
type Options struct {
	Format   Format
	Terminal bool   // keep the control characters of texts out of CSV and JSON too
	Title    string // heads a GSLIB or VTK file
	Name     string // of the element of an OMF file
	Texts    []bool // if not nil, the only columns that hold text; Parquet then holds no rows back
	Layout   Layout
	Report   func(diag.Log) // if set, it receives the notes and warnings on what the format did to the rows
}

// destination is where a format writes, and what it is told beside the rows.
type destination struct {
	Options
	out   io.Writer
	names []string // of the columns
	log   diag.Log
}

// Writer writes rows that arrive in batches. Batches may be filled by several threads at once,
// which is where the text of CSV and JSON is made; Write and Close belong to one thread at a time.
type Writer struct {
	to     destination
	sink   sink
	merged []bool // by column, in a format that keeps no spelling: whether two labels became one number
	syntax        // if there is no sink; its head is nil once written

	mu    sync.Mutex // for Abandon
	ended bool
}

// NewWriter returns a writer of rows under the given columns. It writes nothing before the first row.
func NewWriter(out io.Writer, columns []string, options Options) (w *Writer, err error) {
	format, known := formats[options.Format]
	if !known {
		return nil, diag.Invalidf("there is no format %q", options.Format)
	}
	if options.Terminal && format.binary {
		return nil, diag.Invalidf("the format %s cannot apply to a terminal; send it to a file", options.Format)
	}
	seen := make(map[string]bool)
	for _, column := range columns {
		if seen[column] {
			return nil, fmt.Errorf("the result would have two columns named %q; rename the input's column", column)
		}
		seen[column] = true
	}
	w = &Writer{to: destination{Options: options, out: out, names: columns}}
	if options.Format != OMF { // which knows later whether it keeps the axes
		w.to.warnOfRotation()
	}
	if format.foreign && !format.typed {
		w.merged = make([]bool, len(columns))
	}
	if format.newSink != nil {
		w.sink, err = format.newSink(&w.to)
	} else {
		w.syntax = format.newSyntax(&w.to)
	}
	return w, err
}

// Reset empties a batch and ties it to the writer.
func (w *Writer) Reset(b *Batch) { *b = Batch{writer: w, text: b.text[:0], cells: b.cells[:0]} }

// Write writes a batch of whole rows.
func (w *Writer) Write(b *Batch) error {
	if b.column != 0 {
		panic("output: a batch ends within a row")
	}
	for row := range slices.Chunk(b.cells, max(len(w.to.names), 1)) {
		if err := w.sink.row(row); err != nil {
			return err
		}
		for i, warned := range w.merged {
			if c := row[i]; c.rivalled && !warned {
				w.merged[i] = true
				w.to.log.Warnf("", "column %s has both %s and %s, which this format holds as one number; if they are "+
					"labels, end the column's name in _code, or write CSV", w.to.names[i], c.text, numberText(c.number))
			}
		}
	}
	text := b.text
	if len(text) == 0 {
		return nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.ended {
		return io.ErrClosedPipe
	} else if w.head != nil {
		text, w.head = append(w.head, text[len(w.between):]...), nil
	}
	_, err := w.to.out.Write(text)
	return err
}

// WriteRuns writes n rows in order. fill adds a run of them to a batch, and is called on so many threads at once.
func (w *Writer) WriteRuns(threads, n int, fill func(b *Batch, first, end int)) error {
	const run = 256 // rows
	return parallel.Ordered(threads, (n+run-1)/run, func(_, job int, b *Batch) error {
		w.Reset(b)
		fill(b, job*run, min((job+1)*run, n))
		return nil
	}, func(_ int, b *Batch) error { return w.Write(b) })
}

// WriteCells is WriteRuns, row by row. fill sets a row's cells, which are empty, and says whether to keep it.
func (w *Writer) WriteCells(threads, n int, fill func(row int, cells []Cell) bool) error {
	return w.WriteRuns(threads, n, func(b *Batch, first, end int) {
		cells := make([]Cell, len(w.to.names))
		for row := first; row < end; row++ {
			if clear(cells); fill(row, cells) {
				for _, cell := range cells {
					b.Add(cell)
				}
			}
		}
	})
}

// Close writes what remains. It does not close the underlying writer.
func (w *Writer) Close() (err error) {
	if w.sink == nil {
		err = w.end(func() []byte { return append(w.head, w.tail...) })
	} else {
		err = w.sink.close()
	}
	if w.to.Report != nil {
		w.to.Report(w.to.log)
	}
	return err
}

// Abandon ends CSV that has begun, and was not closed, with a line that its readers refuse. The other formats lack
// their end, or are written at once. Any thread may call it.
func (w *Writer) Abandon() {
	_ = w.end(func() []byte {
		if w.to.Format != CSV || w.head != nil {
			return nil
		}
		return []byte(table.Unfinished + "\n")
	})
}

// end writes the last bytes, once.
func (w *Writer) end(last func() []byte) (err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if text := last(); !w.ended && len(text) > 0 {
		_, err = w.to.out.Write(text)
	}
	w.ended = true
	return err
}
