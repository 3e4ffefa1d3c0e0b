package table

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"geostat/internal/format/parquet"
)

// parquetFile returns a Parquet file that can be read in place, or nil. One that comes through a pipe or gzip must be
// held in memory, since its index is at its end.
func parquetFile(r io.Reader) *io.SectionReader {
	file, ok := r.(io.ReaderAt)
	if size, head := sizeOf(r), make([]byte, 5); ok && size > 0 {
		if n, _ := file.ReadAt(head, 0); parquet.Is(head[:n]) {
			return io.NewSectionReader(file, 0, size)
		}
	}
	return nil
}

// parquetRows reads a Parquet file in batches. A row's line is its number.
type parquetRows struct {
	*parquet.Reader
	opts Options
	read int64
}

// openParquet gives a table the columns of a Parquet file.
func (t *Table) openParquet(file *io.SectionReader, opts Options) (*parquetRows, error) {
	if opts.Sheet != "" {
		return nil, errNoSheets
	}
	r, err := parquet.Open(file, file.Size())
	if err != nil {
		return nil, err
	}
	for _, c := range r.Columns {
		if c.IsText {
			t.addColumn(c.Name, StoredText)
		} else {
			t.addColumn(c.Name, StoredNumbers)
		}
	}
	if r.LeftOut != nil {
		t.warnf("left out the columns that hold neither plain numbers nor text: %s", strings.Join(r.LeftOut, ", "))
	}
	return &parquetRows{Reader: r, opts: opts}, t.checkSize(0)
}

func (t *Table) readParquet(file *io.SectionReader, opts Options) error {
	rows, err := t.openParquet(file, opts)
	if err == nil {
		err = t.checkSize(rows.Rows)
	}
	if err != nil {
		return err
	}
	return rows.fill(t, rows.Rows)
}

// fill gives a table the next rows, up to so many.
func (p *parquetRows) fill(t *Table, rows int64) error {
	rows = min(rows, p.Rows-p.read)
	b := newBuilder(t, int(rows))
	add := func(_ int, text []byte) { b.cell(text) }
	for range rows {
		if err := p.ReadRow(add); err != nil {
			return err
		}
		p.read++
		if err := b.endRow(p.read); err != nil {
			return err
		}
	}
	b.finish(p.opts)
	return nil
}

// firstOfParquet fills the first batch of a Parquet file.
func (b *batchReader) firstOfParquet(t *Table) (err error) {
	if b.parquet, err = t.openParquet(parquetFile(b.in), b.opts); err != nil {
		return err
	}
	for col, name := range t.Header { // a twin of a needed column is compared with it
		isTwin := func(needed int) bool { return needed >= 0 && looseKey(t.Header[needed]) == looseKey(name) }
		if b.columns != nil && !slices.Contains(b.columns, col) && !slices.ContainsFunc(b.columns, isTwin) {
			b.parquet.Skip(col)
		}
	}
	b.header, b.storage, b.size = t.Header, t.storage, cmp.Or(b.size, fittingBytes(len(t.Header)))
	return b.fillFromParquet(t)
}

func (b *batchReader) fillFromParquet(t *Table) error {
	const usualCell = 8 // bytes
	t.Header, t.storage = b.header, b.storage
	err := b.parquet.fill(t, int64(b.size/usualCell/len(t.Header)+1))
	b.done = b.parquet.read == b.parquet.Rows
	t.more = !b.done
	return err
}
