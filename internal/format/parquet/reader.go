package parquet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	magic          = "PAR1"
	maxFooterBytes = 256 << 20
	maxSchemaNodes = 100_000
)

// Is tells a Parquet file by its start. In a text that starts with the same letters, no control character follows.
func Is(head []byte) bool {
	rest, ok := bytes.CutPrefix(head, []byte(magic))
	return ok && len(rest) > 0 && rest[0] < ' ' && bytes.IndexByte([]byte("\t\r\n"), rest[0]) < 0
}

// Column is a column of a file, which holds numbers or else text.
type Column struct {
	Name   string
	IsText bool
}

// Reader reads the rows of a file in order.
type Reader struct {
	Columns []Column
	LeftOut []string // the columns that are lists, records, geometries or the like
	Rows    int64

	file    *parquet.File
	checker pageChecker
	columns []column
	group   int    // the next to open
	left    int64  // rows of the open one
	text    []byte // of the latest cell
}

// column is the place that has been reached in a column.
type column struct {
	*parquet.Column
	optional bool
	spell    speller
	skipped  bool

	pages   parquet.Pages
	page    parquet.Page
	values  parquet.ValueReader
	buffer  []parquet.Value
	pending []parquet.Value
}

func damaged(err error) error {
	if err == nil || errors.Is(err, errLargePages) {
		return err
	}
	return fmt.Errorf("the Parquet file is damaged or cut short (%w); copy or export it again", err)
}

// contain turns a panic of the library into an error.
func contain(err *error) {
	if fault := recover(); fault != nil {
		*err = damaged(fmt.Errorf("%v", fault))
	}
}

// Open reads the footer of a file of this size.
func Open(in io.ReaderAt, size int64) (r *Reader, err error) {
	defer contain(&err)
	r = &Reader{checker: pageChecker{in: in}}
	if err := r.checkFooter(size); err != nil {
		return nil, damaged(err)
	}
	r.file, err = parquet.OpenFile(in, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, damaged(err)
	}
	for _, c := range r.file.Root().Columns() {
		var spell speller
		var isText bool
		if c.Leaf() && !c.Repeated() {
			spell, isText = spellerOf(c.Type())
		}
		if spell == nil {
			r.LeftOut = append(r.LeftOut, c.Name())
			continue
		}
		r.Columns = append(r.Columns, Column{c.Name(), isText})
		r.columns = append(r.columns, column{Column: c, optional: c.Optional(), spell: spell})
	}
	if r.Columns == nil {
		return nil, errors.New("the Parquet file has no plain columns of numbers or text")
	}
	return r, r.checkGroups(size)
}

func (r *Reader) checkFooter(size int64) error {
	p := &r.checker
	if size < 12 || p.read(size-8, 8) != nil || string(p.packed[4:]) != magic {
		return errors.New("it has no footer")
	}
	length := int64(binary.LittleEndian.Uint32(p.packed))
	if length > min(size-12, maxFooterBytes) {
		return fmt.Errorf("its footer claims %d bytes", length)
	}
	if err := p.read(size-8-length, int(length)); err != nil {
		return err
	}
	if _, ok := structSize(p.packed); !ok {
		return errors.New("its footer is not sound")
	}
	return checkSchema(p.packed)
}

// checkSchema checks the counts from which the library builds the tree of columns.
func checkSchema(footer []byte) error {
	var meta format.FileMetaData
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), footer, &meta); err != nil {
		return err
	}
	children := 0
	for _, node := range meta.Schema {
		children += max(0, int(node.NumChildren.V))
		if node.TypeLength.V < 0 || node.TypeLength.V > 1<<20 {
			return errors.New("a column has values of an impossible length")
		}
	}
	if len(meta.Schema) > maxSchemaNodes || children != len(meta.Schema)-1 {
		return errors.New("its list of columns is not sound")
	}
	return nil
}

func (r *Reader) checkGroups(size int64) error {
	meta := r.file.Metadata()
	for _, group := range meta.RowGroups {
		if r.Rows += group.NumRows; group.NumRows < 0 || r.Rows < 0 {
			return damaged(errors.New("a row group has an impossible number of rows"))
		}
		for _, c := range r.columns {
			chunk := &group.Columns[c.Index()]
			m := &chunk.MetaData
			start := cmp.Or(m.DictionaryPageOffset, m.DataPageOffset)
			if chunk.FilePath != "" {
				return errors.New("the Parquet file only points to others; name one of those")
			} else if err := checkCodec(m.Codec); err != nil {
				return err
			} else if m.Codec != meta.RowGroups[0].Columns[c.Index()].MetaData.Codec { // the library takes the first
				return fmt.Errorf("column %s is packed in two ways; write the Parquet file again", c.Name())
			} else if start < 0 || m.TotalCompressedSize < 0 || m.TotalCompressedSize > size-start {
				return damaged(fmt.Errorf("column %s lies outside it", c.Name()))
			}
		}
	}
	if r.Rows != meta.NumRows {
		return damaged(fmt.Errorf("it announces %d rows, and its row groups have %d", meta.NumRows, r.Rows))
	}
	return nil
}

// Skip leaves a column unread, as if it held nulls. It must come before the first row.
func (r *Reader) Skip(col int) { r.columns[col].skipped = true }

// ReadRow gives the text of each cell of the next row to a function, which may not keep it. A null has none.
// It must be called no more than Rows times.
func (r *Reader) ReadRow(cell func(col int, text []byte)) (err error) {
	defer contain(&err)
	for r.left == 0 {
		if err := r.openGroup(); err != nil {
			return damaged(err)
		}
	}
	r.left--
	for col := range r.columns {
		c := &r.columns[col]
		if c.skipped {
			cell(col, nil)
			continue
		} else if len(c.pending) == 0 {
			if err := c.fill(); err != nil {
				return damaged(fmt.Errorf("column %s: %w", c.Name(), err))
			}
		}
		text := r.text[:0]
		if v := c.pending[0]; !v.IsNull() {
			text = c.spell(text, v)
		}
		c.pending, r.text = c.pending[1:], text
		cell(col, text)
	}
	return nil
}

func (r *Reader) openGroup() error {
	group, memory := &r.file.Metadata().RowGroups[r.group], int64(0)
	chunks := r.file.RowGroups()[r.group].ColumnChunks()
	for col := range r.columns {
		c := &r.columns[col]
		if c.skipped {
			continue
		}
		needed, err := r.checker.checkChunk(c, &group.Columns[c.Index()].MetaData, group.NumRows)
		if err != nil {
			return fmt.Errorf("column %s: %w", c.Name(), err)
		} else if memory += needed; memory > maxOpenBytes {
			return errLargePages
		}
		if c.pages != nil {
			parquet.Release(c.page)
			_ = c.pages.Close() // it only frees buffers
		}
		c.pages, c.page, c.values, c.pending = chunks[c.Index()].Pages(), nil, nil, nil
	}
	r.group, r.left = r.group+1, group.NumRows
	return nil
}

// fill reads a column's next few values.
func (c *column) fill() (err error) {
	if c.buffer == nil {
		c.buffer = make([]parquet.Value, 128)
	}
	for {
		if c.values != nil {
			n, err := c.values.ReadValues(c.buffer)
			if c.pending = c.buffer[:n]; err != nil && !errors.Is(err, io.EOF) {
				return err
			} else if n > 0 {
				return nil
			}
			parquet.Release(c.page)
		}
		if c.page, err = c.pages.ReadPage(); err != nil {
			return err
		}
		c.values = c.page.Values()
	}
}

// leastBits returns the least size of a value that is written plainly.
func (c *column) leastBits() int64 {
	switch t := c.Type(); t.Kind() {
	case parquet.Boolean:
		return 1
	case parquet.Int64, parquet.Double:
		return 64
	case parquet.Int96:
		return 96
	case parquet.FixedLenByteArray:
		return 8 * int64(t.Length())
	}
	return 32
}
