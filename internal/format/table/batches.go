package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"unsafe"

	"geostat/internal/format/surpac"
)

const (
	batchBytes    = 4 << 20  // how much of a file ReadBatches reads for each batch
	maxEmptyBytes = 32 << 20 // of the empty rows below a row of totals
	emptyRows     = ",;|\t \"\r\n"
)

// ReadBatches reads a table of any length in little memory. It calls each with one batch of rows after another, and at
// least once. Every batch has the header, the file's line numbers, and the notes that are new; it may be kept, and may
// have no rows. Batches depend on the file alone. Delimited text, GSLIB and Parquet stream; other formats and small
// files come whole, as Read gives them.
//
// A column's decimal mark is settled from the rows so far, and it is an error if later rows overturn it.
func ReadBatches(r io.Reader, name string, opts Options, each func(*Table) error) error {
	return readBatches(r, name, opts, batchBytes, each)
}

func readBatches(r io.Reader, name string, opts Options, size int, each func(*Table) error) error {
	b := batchReader{in: r, name: name, opts: opts, headSize: size, size: size}
	var marks runningMarks
	var unusual rowTallies
	for {
		t, rows, err := b.next()
		if err == nil && t == nil {
			t, err = b.readWhole()
		} else if err == nil && rows != nil {
			if err = rows.read(t); err == nil {
				if unusual.add(rows.rowTallies); b.done {
					rows.rowTallies = unusual
					rows.finish(t, nil)
				}
				err = marks.settle(t, rows, opts.Decimal)
			}
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, b.source.blame(err))
		}
		if err := each(t); err != nil || b.done {
			return err
		}
	}
}

// A batchReader takes a file's batches in order. It leaves their text uncut where it can, for any thread to cut.
type batchReader struct {
	in       io.Reader
	name     string
	opts     Options
	headSize int   // the bytes in which the header is looked for; a smaller file is read whole
	size     int   // the bytes to read at a time after those; 0 suits them to the width of the table
	columns  []int // if not nil, the only ones that are needed

	source        *source // under in, once that is open as text
	spare         []room  // of batches that are done with
	room          room    // of the last batch
	unended       []byte  // what was read after the last line end of a batch
	done, guessed bool
	rows          *rowReader // at the first row of the next batch

	parquet *parquetRows // in place of all that, with its columns
	header  []string
	storage []Storage
}

// room is the memory of a batch's text and bounds.
type room struct {
	text   []byte
	bounds []uint32
}

// next returns the next batch, and the reader that cuts its text into rows, if it is of text. It returns no table for
// a file that is to be read whole.
func (b *batchReader) next() (t *Table, rows *rowReader, err error) {
	if b.room = (room{}); len(b.spare) > 0 {
		b.room, b.spare = b.spare[0], b.spare[1:]
	}
	switch t = newTable(b.name, b.opts); {
	case b.parquet != nil:
		return t, nil, b.fillFromParquet(t)
	case b.rows != nil:
		t.Header, t.commas = b.rows.names, b.rows.body.separator == ','
		b.rows.body.text, err = b.readLines(t, b.rows.body.rest(), b.size)
		b.rows.body.pos = 0
	case parquetFile(b.in) != nil:
		return t, nil, b.firstOfParquet(t)
	default:
		if err = b.readHeader(t); b.rows == nil {
			return nil, nil, err
		}
	}
	if err != nil {
		return nil, nil, err
	}
	t.markAll(b.opts.Decimal, false)
	t.more = !b.done
	rows, err = b.rows.split(t, b.room.bounds)
	return t, rows, err
}

func (b *batchReader) readHeader(t *Table) error {
	in := &source{limit: math.MaxInt64, needsLines: true}
	likely := min(int64(b.headSize), max(16*sizeOf(b.in), 64<<10)) // a packed file grows
	if err := in.open(b.in); err != nil {
		return err
	}
	b.source = in
	buffer := bytes.NewBuffer(make([]byte, 0, likely+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(in, int64(b.headSize))); err != nil {
		return err
	}
	head, unread := buffer.Bytes(), 0
	if b.in = io.MultiReader(bytes.NewReader(head), in); len(head) < b.headSize || !b.streams(head) {
		in.limit, b.done = MaxBytes, true
		return nil
	}
	if enc, _ := findEncoding(head, b.opts.Encoding); enc != nil {
		b.in, unread = enc.NewDecoder().Reader(b.in), b.headSize
	} else {
		b.in, b.unended = in, head
	}
	text, err := b.readLines(t, "", unread)
	if err == nil {
		b.rows, err = t.readHeader(text, b.opts)
	}
	b.size = cmp.Or(b.size, fittingBytes(len(t.Header)))
	return err
}

// fittingBytes returns the size of a batch that stays in a processor's cache, unless it would have few rows.
func fittingBytes(columns int) int { return min(max(256<<10, columns<<12), 8<<20) }

func (b *batchReader) readWhole() (*Table, error) {
	t := newTable(b.name, b.opts)
	data, err := io.ReadAll(b.in)
	if err != nil {
		return nil, err
	}
	return t, t.read(data, b.opts)
}

// streams tells from its start whether a file is lines of text, and not a short table with many empty rows below. For
// any other, Table.read knows the way or the fault.
func (b *batchReader) streams(head []byte) bool {
	text, _, err := decode(bytes.Clone(head[:min(len(head), 4096)]), b.opts.Encoding)
	return err == nil && b.opts.Sheet == "" && !bytes.HasPrefix(head, zipMagic) && !looksLikeJSON(string(text)) &&
		!bytes.HasPrefix(text, []byte("```")) && !IsBinary(head) && !surpac.IsStrings(string(text)) &&
		2*len(bytes.TrimRight(head, emptyRows)) > len(head)
}

// readLines returns the given text and the next whole lines of the file, decoded.
func (b *batchReader) readLines(t *Table, before string, size int) (string, error) {
	data := b.unended
	if length := len(before) + len(b.unended) + size; size > 0 {
		if cap(b.room.text) < length {
			b.room.text = make([]byte, length+length/32)
		}
		data = append(append(b.room.text[:0:length], before...), b.unended...)
	}
	// io.ReadFull would take a file that is cut short for one that ends.
	for size > 0 && len(data) < cap(data) && !b.done {
		n, err := b.in.Read(data[len(data):cap(data)])
		if data, b.done = data[:len(data)+n], errors.Is(err, io.EOF); err != nil && !b.done {
			return "", err
		}
	}
	fresh := data[len(before):]
	if b.done {
		fresh = bytes.TrimSuffix(fresh, dosEnd)
	} else {
		// The last rows wait, with any empty ones below them, so that the last batch has the totals at the foot.
		filled := fresh
		if len(fresh) < maxEmptyBytes {
			filled = bytes.TrimRight(fresh, emptyRows)
		}
		filled = filled[:max(0, len(filled)-max(size, b.headSize/4)/32)]
		// A line end at the very end may be the first byte of several.
		end := bytes.LastIndexAny(bytes.TrimRight(filled, "\r"), "\r\n") + 1
		fresh, b.unended = fresh[:end], fresh[end:]
	}
	fresh, guessed := decodeLines(fresh)
	if guessed && !b.guessed {
		b.guessed = true
		t.noteGuessedEncoding()
	}
	if guessed {
		data = slices.Concat(data[:len(before)], fresh)
	} else {
		data = data[:len(before)+len(fresh)] // it was decoded in place
	}
	if b.rows == nil {
		data = bytes.TrimPrefix(data, utf8Mark)
	}
	return unsafe.String(unsafe.SliceData(data), len(data)), nil // nothing writes to data while the batch is in use
}

// runningMarks settles the decimal marks of each batch from the rows so far.
type runningMarks struct {
	evidence []evidence
	marks    []decimalMark // of the last batch
}

func (m *runningMarks) settle(t *Table, rows *rowReader, chosen byte) error {
	if chosen != 0 {
		return nil
	} else if m.evidence == nil {
		m.evidence = make([]evidence, len(t.Header))
	}
	err := m.weigh(t, rows)
	if m.marks = t.marks; !t.more {
		t.noteThousands(m.evidence)
	}
	return err
}

func (m *runningMarks) weigh(t *Table, rows *rowReader) error {
	if m.marks != nil && !t.mayHoldCommas(rows.own) && !slices.ContainsFunc(m.evidence, evidence.hasCommas) {
		return nil
	}
	before, doubts := slices.Clone(m.evidence), make([]byte, len(t.Header))
	for col, e := range before {
		doubts[col] = e.doubt()
	}
	if t.gatherEvidence(m.evidence, doubts); m.marks != nil && slices.Equal(before, m.evidence) {
		t.marks = m.marks
		return nil
	}
	t.weighEvidence(m.evidence, t.IsNumeric)
	for col, mark := range m.marks {
		if mark.char != t.marks[col].char && before[col] != (evidence{}) && t.IsNumeric(col) {
			return UnclearDecimal.Errorf("column %s: the rows from line %d on show another decimal mark than was "+
				"taken for those above", t.label(col), t.Line(0))
		}
	}
	return nil
}
