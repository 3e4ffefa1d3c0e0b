// Package spill holds data that may not fit in memory: the start of it in memory, and the rest in a temporary file.
//
// The file is in the system's folder for those, which TMPDIR sets. If none can be made there, all stays in memory.
package spill

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"unsafe"
)

const pageBytes = 1 << 20

// A Buffer holds the bytes that are appended to it. The zero Buffer keeps 1 MiB of them in memory.
type Buffer struct {
	Memory int64 // the bytes to keep in memory

	pages [][]byte
	held  int64 // in those
	file  *os.File
	size  int64
	err   error
}

// Size returns the number of bytes that were appended.
func (b *Buffer) Size() int64 { return b.size }

// Append adds bytes. If the disk is full they are lost, and to read them is an error.
func (b *Buffer) Append(p []byte) {
	b.size += int64(len(p))
	for len(p) > 0 && b.file == nil {
		if b.held%pageBytes == 0 {
			if b.held >= max(b.Memory, pageBytes) && b.create() {
				break
			}
			b.pages = append(b.pages, make([]byte, pageBytes))
		}
		n := copy(b.pages[len(b.pages)-1][b.held%pageBytes:], p)
		p, b.held = p[n:], b.held+int64(n)
	}
	if len(p) > 0 && b.err == nil {
		if _, b.err = b.file.Write(p); b.err != nil {
			_ = b.file.Truncate(0) // to leave room for the result
		}
	}
}

func (b *Buffer) create() bool {
	file, err := os.CreateTemp("", "geostat-")
	if err == nil {
		b.file, _ = file, os.Remove(file.Name()) // where an open file may lose its name, a crash then leaves nothing
	}
	return err == nil
}

// ReadAt is that of io.ReaderAt.
func (b *Buffer) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) && offset < b.held {
		more := copy(p[n:min(int64(len(p)), int64(n)+b.held-offset)], b.pages[offset/pageBytes][offset%pageBytes:])
		n, offset = n+more, offset+int64(more)
	}
	if n == len(p) {
		return n, nil
	} else if offset >= b.size {
		return n, io.EOF
	}
	more, err := b.file.ReadAt(p[n:], offset-b.held)
	if err = cmp.Or(b.err, err); err != nil && !errors.Is(err, io.EOF) {
		return n, fmt.Errorf("cannot keep a temporary file (%w); make room, or name another folder in TMPDIR", err)
	}
	return n + more, err
}

// Close frees the memory and the file, and empties the Buffer.
func (b *Buffer) Close() {
	if b.file != nil {
		_, _ = b.file.Close(), os.Remove(b.file.Name())
	}
	*b = Buffer{Memory: b.Memory}
}

// Bytes returns the memory of some values, which must hold no pointer, string or slice.
func Bytes[T any](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(values[0])))
}

const pageLength = 4096

// A List holds values with no pointer, string or slice in them. The zero List is empty.
type List[T any] struct {
	// Err is the first failure of At, whose values are then wrong.
	Err error

	stored Buffer
	last   []T // those that do not yet fill a page
	length int
	cache  [2]struct { // the page of the last call comes first
		page   int
		values []T
	}
}

// Len returns the number of values.
func (l *List[T]) Len() int { return l.length }

// Add appends a value.
func (l *List[T]) Add(x T) {
	if l.last, l.length = append(l.last, x), l.length+1; len(l.last) == pageLength {
		l.stored.Append(Bytes(l.last))
		l.last = l.last[:0]
	}
}

// At returns value i, until the next call. It is quick near the last one.
func (l *List[T]) At(i int) *T {
	page := i / pageLength
	if page == l.length/pageLength {
		return &l.last[i%pageLength]
	}
	c := &l.cache[0]
	if c.page != page {
		l.cache[0], l.cache[1] = l.cache[1], l.cache[0]
	}
	if c.values == nil {
		c.page, c.values = -1, make([]T, pageLength)
	}
	if c.page != page {
		data := Bytes(c.values)
		_, err := l.stored.ReadAt(data, int64(page)*int64(len(data)))
		c.page, l.Err = page, cmp.Or(l.Err, err)
	}
	return &c.values[i%pageLength]
}

// Close frees the memory and the file, and empties the List.
func (l *List[T]) Close() {
	l.stored.Close()
	*l = List[T]{Err: l.Err}
}
