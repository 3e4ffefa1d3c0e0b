package table

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"math"
	"sync"

	"geostat/internal/diag"
	"geostat/internal/format/parquet"
	"geostat/internal/spill"
)

const pipeMemory = 16 << 20 // bytes of a pipe that are not copied to disk

// Stream says how a table that stays in its file is read.
type Stream struct {
	Threads int
	Report  func(diag.Log) // receives the table's notes, once all its rows have been seen
	// BatchBytes is the size of a batch, and of the largest table that is read whole. 0 chooses them.
	BatchBytes int
}

// Open is Read for a table of any length. A small one comes whole, as do all but delimited text, GSLIB and Parquet.
//
// Any other stays in its file, and Streams. It has the header and no rows: its Len is 0, and Batches and Convert give
// the rows, as often as needed, with the cells and errors that Read would give. The methods that ask about a whole
// column, such as IsNumeric, read the file to answer, and leave any error for the next Batches. A pipe is copied to a
// temporary file as it is read. The table is for one goroutine at a time, and r must stay open until its Close.
func Open(r io.Reader, name string, opts Options, stream Stream) (*Table, error) {
	f := &file{Stream: stream, name: name, opts: opts, source: r}
	t, err := f.open()
	if t != nil {
		return t, nil
	}
	defer f.close()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	} else if t, err = Read(f.section(), name, opts); err == nil {
		f.Report(t.Notes)
	}
	return t, err
}

// Streams tells whether the rows have stayed in the file: see Open.
func (t *Table) Streams() bool { return t.file != nil }

// More tells whether a table is a batch that others follow.
func (t *Table) More() bool { return t.more }

// Close frees what Open holds, and closes its reader if that can be closed.
func (t *Table) Close() {
	if t.file != nil {
		t.file.close()
	}
}

// A file holds the rows of a table that streams.
type file struct {
	Stream
	name   string
	opts   Options
	source io.Reader
	info   fs.FileInfo // as it was opened
	in     io.ReaderAt
	pipe   *pipe
	stored bool // it is Parquet, and in has its bytes unpacked
	size   int64

	// What is known once all the rows have been seen:
	settled bool
	rows    int
	marks   []decimalMark // nil if no cell has a comma
	err     error
}

// open returns the table with no rows, or nil if it is to be read whole.
func (f *file) open() (*Table, error) {
	in, canSeek := f.source.(io.ReaderAt)
	if f.in, f.size, f.info = in, sizeOf(f.source), f.stat(); !canSeek || f.size == 0 {
		f.pipe = &pipe{in: f.source, kept: spill.Buffer{Memory: pipeMemory}}
		f.in, f.size, f.info = f.pipe, math.MaxInt64, nil
	}
	if err := f.findParquet(); err != nil {
		return nil, err
	}
	b := f.reader([]int{})
	first, _, err := b.next()
	if err != nil {
		return nil, b.source.blame(err)
	} else if b.done {
		return nil, nil
	}
	t := newTable(f.name, f.opts)
	t.Header, t.units, t.storage, t.commas = first.Header, first.units, first.storage, first.commas
	t.file, t.spellings = f, map[int]spelling{}
	t.markAll(f.opts.Decimal, f.stored)
	return t, nil
}

// findParquet looks for a Parquet file, and copies one that is packed or piped, since its index is at its end.
func (f *file) findParquet() error {
	if f.stored = f.pipe == nil && parquetFile(f.source) != nil; f.stored {
		return nil
	}
	content, head := &source{limit: math.MaxInt64}, make([]byte, 5)
	if err := content.open(f.section()); err != nil {
		return err
	}
	if _, err := io.ReadFull(content, head); err != nil || !parquet.Is(head) {
		return nil //nolint:nilerr // the reader of text meets it again
	}
	if first := f.pipe; content.packed {
		if first != nil {
			defer first.kept.Close()
		}
		f.pipe = &pipe{in: io.MultiReader(bytes.NewReader(head), content), kept: spill.Buffer{Memory: pipeMemory}}
	}
	f.in, f.size, f.stored = f.pipe, math.MaxInt64, true
	size, err := io.Copy(io.Discard, f.section())
	f.size = size
	return err
}

func (f *file) section() io.Reader {
	section := io.NewSectionReader(f.in, 0, f.size)
	if f.size == math.MaxInt64 {
		return struct{ io.Reader }{section} // whose size is unknown
	}
	return section
}

func (f *file) stat() (info fs.FileInfo) {
	if own, ok := f.source.(interface{ Stat() (fs.FileInfo, error) }); ok {
		info, _ = own.Stat()
	}
	return info
}

func (f *file) close() {
	if closer, ok := f.source.(io.Closer); ok {
		_ = closer.Close()
	}
	if f.pipe != nil {
		f.pipe.kept.Close()
	}
	f.err = cmp.Or(f.err, fmt.Errorf("%s: %w", f.name, fs.ErrClosed))
}

// reader starts on the file again.
func (f *file) reader(columns []int) *batchReader {
	b := &batchReader{in: f.section(), name: f.name, opts: f.opts, columns: columns}
	b.headSize, b.size = cmp.Or(f.BatchBytes, 2*MaxLineBytes), f.BatchBytes
	return b
}

// A pipe lets what can be read only once be read again.
type pipe struct {
	mu   sync.Mutex
	in   io.Reader
	kept spill.Buffer
	err  error // with which in ended
}

// ReadAt takes no offset beyond what has been read.
func (p *pipe) ReadAt(data []byte, offset int64) (n int, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if old := min(int64(len(data)), p.kept.Size()-offset); old > 0 {
		if n, err = p.kept.ReadAt(data[:old], offset); err != nil {
			return n, err
		}
	}
	old := n
	for n < len(data) && p.err == nil {
		more, err := p.in.Read(data[n:])
		n, p.err = n+more, err
	}
	if p.kept.Append(data[old:n]); n < len(data) {
		return n, p.err
	}
	return n, nil
}
