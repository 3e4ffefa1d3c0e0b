package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
)

// The limits on a table. Memory is about the size of the text, and four bytes a cell.
const (
	MaxBytes     = 2000 << 20 // of text, unpacked
	MaxLineBytes = 1 << 20
	MaxColumns   = 20000
	MaxCells     = 500_000_000

	// A packed file may grow to freeUnpackBytes, or by maxUnpackRatio if that is more. Real tables grow 3 to 20 times.
	freeUnpackBytes = 64 << 20
	maxUnpackRatio  = 200
)

var gzipMagic, zipMagic = []byte("\x1f\x8b\x08"), []byte("PK\x03\x04")

// ErrTooLarge is wrapped by the error for a file that holds more bytes than its limit.
var ErrTooLarge = errors.New("the file is larger than the limit")

func tooLarge(limit int64) error { return fmt.Errorf("%w of %d MiB", ErrTooLarge, limit>>20) }

func tooLong(line int) error {
	return fmt.Errorf("line %d: longer than the limit of %d MiB; is the file a table?", line, MaxLineBytes>>20)
}

// checkUnpacked refuses a packed file that grows beyond all likelihood.
func checkUnpacked(packed, unpacked int64) error {
	if unpacked > max(freeUnpackBytes, maxUnpackRatio*packed) {
		return fmt.Errorf("the file unpacks past the limit of %d times its size; if it is sound, give it as plain text",
			maxUnpackRatio)
	}
	return nil
}

// ReadAll reads a file of at most limit bytes, unpacked if it is gzip. Its errors do not name the file.
func ReadAll(r io.Reader, limit int64) ([]byte, error) { return (&source{limit: limit}).readAll(r) }

// source reads a file's content, and fails as soon as that breaks a limit.
type source struct {
	limit      int64
	needsLines bool // refuse text with no line end in sight

	file            io.LimitedReader // never at its limit: it counts the bytes before they are unpacked
	content         io.Reader
	packed          bool
	head            []byte // the first bytes of the content
	total           int64
	lines, unbroken int // the line ends so far, and the bytes since the last
}

func (s *source) open(r io.Reader) error {
	s.file = io.LimitedReader{R: r, N: math.MaxInt64}
	buffered := bufio.NewReaderSize(&s.file, 64<<10)
	magic, err := buffered.Peek(len(gzipMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if s.content, s.packed = buffered, bytes.Equal(magic, gzipMagic); s.packed {
		if s.content, err = gzip.NewReader(buffered); err != nil {
			return damagedGzip(err)
		}
	}
	return nil
}

func (s *source) readAll(r io.Reader) (data []byte, err error) {
	size := sizeOf(r)
	if size > s.limit {
		return nil, tooLarge(s.limit)
	}
	if err := s.open(r); err != nil {
		return nil, err
	}
	if s.packed || size == 0 {
		return io.ReadAll(s)
	}
	// The start of a huge file comes first, so that one that is no table is refused before room is made for it.
	if size > 64*MaxLineBytes {
		if data, err = io.ReadAll(io.LimitReader(s, 4*MaxLineBytes)); err != nil {
			return nil, err
		}
	}
	whole := bytes.NewBuffer(append(make([]byte, 0, size+bytes.MinRead), data...))
	_, err = whole.ReadFrom(s)
	return whole.Bytes(), err
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.content.Read(p[:min(len(p), MaxLineBytes)])
	lines := bytes.Count(p[:n], []byte{'\n'})
	s.head = append(s.head, p[:min(n, 256-len(s.head))]...)
	s.total, s.lines, s.unbroken = s.total+int64(n), s.lines+lines, s.unbroken+n
	if lines > 0 || bytes.IndexByte(p[:n], '\r') >= 0 {
		s.unbroken = 0
	}
	if s.needsLines && s.unbroken > 2*MaxLineBytes {
		// Binary formats and JSON need no line ends.
		text, _, fault := decode(bytes.Clone(s.head), "")
		if !bytes.HasPrefix(s.head, zipMagic) && !IsBinary(s.head) && (fault != nil || !looksLikeJSON(string(text))) {
			return n, tooLong(s.lines + 1)
		}
		s.needsLines = false
	}
	switch {
	case s.total > s.limit:
		return n, tooLarge(s.limit)
	case !s.packed || err == io.EOF:
		return n, err
	case err != nil:
		return n, damagedGzip(err)
	}
	return n, checkUnpacked(math.MaxInt64-s.file.N, s.total)
}

// blame returns the damage in the rest of a packed file, which may be the cause of a fault in its rows, or else that
// fault. gzip has its check at the end.
func (s *source) blame(fault error) error {
	if s != nil && s.packed && !errors.Is(fault, errDamagedGzip) {
		s.needsLines = false
		if _, err := io.Copy(io.Discard, s); errors.Is(err, errDamagedGzip) {
			return err
		}
	}
	return fault
}

// sizeOf returns how much r holds, or 0 if it cannot tell.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Stat() (fs.FileInfo, error) }:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	case interface{ Len() int }:
		return int64(r.Len())
	case *io.SectionReader:
		return r.Size()
	}
	return 0
}

var errDamagedGzip = errors.New("the gzip file is damaged or cut short")

func damagedGzip(err error) error {
	return fmt.Errorf("%w (%w); copy or pack it again", errDamagedGzip, err)
}
