package table

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"
)

// Two separators have a special meaning.
const (
	blanks    = ' '  // any run of spaces and tabs
	oneColumn = '\n' // none at all
)

// Unfinished is the last line of a table whose writer failed part of the way. Its quote is never closed, so that any
// strict reader of CSV stops there too.
const Unfinished = `"geostat failed here and the table above is incomplete`

var (
	errOpenQuote  = errors.New(`a cell's opening quote (") is never closed; close or remove it`)
	errUnfinished = errors.New("the command that wrote the table failed or was stopped here; run it again")
)

// A scanner cuts text into records: lines, save where quotes hold a line end.
type scanner struct {
	text      string
	separator byte
	pos       int  // where the next record starts
	line      int  // and its line, from 1
	unquoted  bool // the text is known to have no quote
}

func (s *scanner) done() bool { return s.pos >= len(s.text) }

func (s *scanner) rest() string { return s.text[min(s.pos, len(s.text)):] }

// lineEnd returns where the line that holds pos ends.
func (s *scanner) lineEnd(pos int) int {
	if n := strings.IndexByte(s.text[pos:], '\n'); n >= 0 {
		return pos + n
	}
	return len(s.text)
}

// takeLine returns the next line whole.
func (s *scanner) takeLine() string {
	if s.done() {
		return ""
	}
	start, end := s.pos, s.lineEnd(s.pos)
	s.pos, s.line = end+1, s.line+1
	return s.text[start:end]
}

// next appends the bounds of the next record's cells, as Table keeps them.
func (s *scanner) next(bounds []uint32) ([]uint32, error) {
	start, end := s.pos, s.lineEnd(s.pos)
	if end-start > MaxLineBytes {
		return bounds, tooLong(s.line)
	}
	if s.separator == blanks || !s.unquoted && strings.IndexByte(s.text[start:end], '"') >= 0 {
		return s.nextByCell(bounds, end)
	}
	bounds = appendCuts(append(bounds, uint32(start)), s.text, start, end, s.separator)
	s.pos, s.line = end+1, s.line+1
	return append(bounds, uint32(end+1)), nil
}

// appendCuts appends the offset that follows each separator in a part of a text. It tests eight bytes at once, and
// gathers 64 results before it branches on them.
func appendCuts(bounds []uint32, text string, start, end int, separator byte) []uint32 {
	const ones, low7, gather = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x0002040810204081
	pattern := ones * uint64(separator)
	for ; start < end && start+64 <= len(text); start += 64 {
		block := (*[64]byte)(unsafe.Slice(unsafe.StringData(text[start:]), 64)) // only to read
		test := func(at int) uint64 {
			w := pattern ^ binary.LittleEndian.Uint64(block[at:])
			return ^(w&low7 + low7 | w | low7) * gather >> 56 << at
		}
		found := test(0) | test(8) | test(16) | test(24) | test(32) | test(40) | test(48) | test(56)
		for found &= 1<<uint(end-start) - 1; found != 0; found &= found - 1 {
			bounds = append(bounds, uint32(start+bits.TrailingZeros64(found)+1))
		}
	}
	for ; start < end; start++ {
		if text[start] == separator {
			bounds = append(bounds, uint32(start+1))
		}
	}
	return bounds
}

// nextByCell is next for a record with quotes or blanks, whose first line stops at end.
func (s *scanner) nextByCell(bounds []uint32, end int) ([]uint32, error) {
	pos, lines := s.pos, 1
	if strings.HasPrefix(s.text[pos:], Unfinished) {
		return bounds, fmt.Errorf("line %d: %w", s.line, errUnfinished)
	}
	for first := true; ; first = false {
		start := pos
		pos = s.skipPadding(pos, end)
		if s.separator == blanks {
			if start = pos; pos == end && !first {
				break
			}
		}
		bounds = append(bounds, uint32(start))
		if pos < end && s.text[pos] == '"' {
			closed, ok := s.closeQuote(pos)
			if closed > end {
				if !ok {
					return bounds, fmt.Errorf("line %d: %w", s.line+lines-1, errOpenQuote)
				}
				lines += strings.Count(s.text[pos:closed], "\n")
				end = s.lineEnd(closed)
			}
			if ok {
				pos = closed
			}
		}
		for pos < end && !s.separates(s.text[pos]) {
			pos++
		}
		if pos == end {
			break
		}
		pos++
	}
	s.pos, s.line = end+1, s.line+lines
	return append(bounds, uint32(end+1)), nil
}

func (s *scanner) separates(b byte) bool {
	return b == s.separator || s.separator == blanks && b == '\t'
}

func (s *scanner) skipPadding(pos, end int) int {
	for pos < end && (s.text[pos] == ' ' || s.text[pos] == '\t' && s.separator != '\t') {
		pos++
	}
	return pos
}

// closeQuote returns the offset after the quote that closes the one at open,
// and whether the cell ends there, as it should.
func (s *scanner) closeQuote(open int) (after int, ok bool) {
	reach := s.text[:min(len(s.text), s.pos+MaxLineBytes)]
	for after = open + 1; ; after++ {
		n := strings.IndexByte(reach[min(after, len(reach)):], '"')
		if n < 0 {
			return len(s.text) + 1, false
		}
		if after += n + 1; after == len(s.text) || s.text[after] != '"' {
			break
		}
	}
	next := s.skipPadding(after, len(s.text))
	return after, next == len(s.text) || s.text[next] == '\n' || s.separates(s.text[next]) ||
		s.separator == blanks && next > after
}

// clean strips a cell of its padding and quotes.
func clean(s string) string {
	s = trim(s)
	if len(s) >= 2 && s[0] == '"' && s[len(s)-1] == '"' {
		return trim(strings.ReplaceAll(s[1:len(s)-1], `""`, `"`))
	}
	return s
}

func trim(s string) string {
	if s == "" || isInk(s[0]) && isInk(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, isPadding)
}

// isInk tells whether b is a visible ASCII character.
func isInk(b byte) bool { return b > ' ' && b < utf8.RuneSelf }

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\ufeff' || r == '\u200b' }
