package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

// The limits on a table. Memory is about the size of the text, and four bytes a cell.
const (
	MaxBytes     = 2000 << 20 // of text, unpacked
	MaxLineBytes = 1 << 20
	MaxColumns   = 20000
	MaxCells     = 500_000_000

	// A packed file may grow to FreeUnpackBytes, or by MaxUnpackRatio if that is
	// more. Real tables grow 3 to 20 times.
	FreeUnpackBytes = 64 << 20
	MaxUnpackRatio  = 200
)

var (
	gzipMagic = []byte{0x1f, 0x8b}
	zipMagic  = []byte("PK\x03\x04")
)

func tooLarge(limit int64) error {
	if limit < 1<<20 {
		return fmt.Errorf("the file is larger than the limit of %d bytes", limit)
	}
	return fmt.Errorf("the file is larger than the limit of %d MiB", limit>>20)
}

func tooLong(line int) error {
	return fmt.Errorf("line %d: longer than the limit of %d MiB a line; check that the file is a table", line, MaxLineBytes>>20)
}

func tooManyColumns(line int) error {
	return fmt.Errorf("line %d: more than the limit of %d columns; export only those that are needed", line, MaxColumns)
}

// checkUnpacked refuses a packed file that grows beyond all likelihood.
func checkUnpacked(packed, unpacked uint64) error {
	if unpacked > max(FreeUnpackBytes, MaxUnpackRatio*packed) {
		return fmt.Errorf("the file unpacks to more than the limit of %d times its size; if it is sound, give it as plain text",
			MaxUnpackRatio)
	}
	return nil
}

// slurp reads all of r, through gzip if need be, and stops as soon as it passes
// limit or, with watchLines, finds text with no line end in sight.
func slurp(r io.Reader, limit int64, watchLines bool) ([]byte, error) {
	const step = 1 << 20
	size := sizeOf(r)
	if size > limit {
		return nil, tooLarge(limit)
	}
	r, packed, err := unpack(r)
	if err != nil {
		return nil, err
	}
	// The first piece is small, so that a huge file that is no table is refused
	// before room is made for it. Input of unknown size is joined once, at the end.
	var pieces [][]byte
	piece := make([]byte, 0, min(max(size+1, 64<<10), 4*step))
	total, unbroken := int64(0), 0
	for {
		n, err := r.Read(piece[len(piece):min(cap(piece), len(piece)+step)])
		fresh := piece[len(piece) : len(piece)+n]
		piece = piece[:len(piece)+n]
		if total += int64(n); total > limit {
			return nil, tooLarge(limit)
		}
		if unbroken += n; bytes.IndexByte(fresh, '\n') >= 0 || bytes.IndexByte(fresh, '\r') >= 0 {
			unbroken = 0
		}
		if watchLines && unbroken > 2*MaxLineBytes {
			if err := checkEndless(append(pieces, piece)); err != nil {
				return nil, err
			}
			watchLines = false
		}
		switch {
		case err == io.EOF && pieces == nil:
			return piece, nil
		case err == io.EOF:
			return bytes.Join(append(pieces, piece), nil), nil
		case err != nil:
			return nil, err
		case len(piece) < cap(piece):
		case !packed && total <= size:
			piece = append(make([]byte, 0, size+1), piece...)
		default:
			pieces = append(pieces, piece)
			piece = make([]byte, 0, min(total, 8*step))
		}
	}
}

// checkEndless refuses input that ends in an overlong line, unless it is of a
// kind that needs no line ends.
func checkEndless(pieces [][]byte) error {
	head := pieces[0][:min(len(pieces[0]), 256)]
	if text, _, err := decode(bytes.Clone(head), ""); bytes.HasPrefix(head, zipMagic) || err == nil && looksLikeJSON(string(text)) {
		return nil
	}
	line := 1
	for _, piece := range pieces {
		line += bytes.Count(piece, []byte{'\n'})
	}
	return tooLong(line)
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
	}
	return 0
}

// unpack returns a reader of what r holds, unpacked if it is gzip.
func unpack(r io.Reader) (content io.Reader, packed bool, err error) {
	counted := &countingReader{r: r}
	buffered := bufio.NewReader(counted)
	head, err := buffered.Peek(len(gzipMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, false, err
	}
	if !bytes.Equal(head, gzipMagic) {
		return buffered, false, nil
	}
	z, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, false, damagedGzip(err)
	}
	return &gzipReader{packed: counted, unpacked: countingReader{r: z}}, true, nil
}

func damagedGzip(err error) error {
	return fmt.Errorf("the gzip file is damaged or cut short (%w); copy or pack it again", err)
}

type countingReader struct {
	r io.Reader
	n uint64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += uint64(n)
	return n, err
}

// gzipReader holds a gzip stream to checkUnpacked as it goes.
type gzipReader struct {
	packed   *countingReader
	unpacked countingReader
}

func (g *gzipReader) Read(p []byte) (int, error) {
	n, err := g.unpacked.Read(p)
	if err == nil {
		return n, checkUnpacked(g.packed.n, g.unpacked.n)
	}
	if errors.Is(err, io.EOF) {
		return n, io.EOF
	}
	return n, damagedGzip(err)
}
