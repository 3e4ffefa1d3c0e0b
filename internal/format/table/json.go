package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// looksLikeJSON recognises an array of objects by its start.
func looksLikeJSON(text string) bool {
	rest, ok := strings.CutPrefix(strings.TrimLeft(text, " \t\n"), "[")
	rest = strings.TrimLeft(rest, " \t\n")
	return ok && (strings.HasPrefix(rest, "{") || strings.TrimSpace(rest) == "]")
}

// readJSON reads an array of flat objects. Columns come in the order in which
// keys first appear; null, or a key left out, is a missing value.
func (t *Table) readJSON(text string, opts Options) error {
	if opts.Separator != 0 || opts.HeaderLine != 0 {
		return NotForJSON.Invalidf("a separator and a header line cannot apply to JSON")
	}
	r := jsonReader{text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1, columns: map[string]int{}}
	r.decoder.UseNumber()
	if err := r.readArray(); err != nil {
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errors.New("the JSON ends early; check that the file is not cut short")
		} else if _, ok := errors.AsType[*json.SyntaxError](err); ok {
			err = fmt.Errorf("not valid JSON (%w); correct it, and write null for a missing value", err)
		}
		return fmt.Errorf("line %d: %w", r.currentLine(), err)
	}
	t.Header, t.text, t.lines = r.names, r.cells.String(), r.lines
	t.bounds = make([]uint32, 0, len(r.lines)*(len(r.names)+1))
	for s := (scanner{text: t.text, separator: ','}); !s.done(); {
		full := len(t.bounds) + len(r.names) + 1
		var err error
		if t.bounds, err = s.next(t.bounds); err != nil {
			return tooLong(t.Line(full/(len(r.names)+1) - 1))
		}
		for len(t.bounds) < full {
			t.bounds = append(t.bounds, uint32(s.pos))
		}
		t.bounds = t.bounds[:full]
	}
	t.markAll(opts.Decimal, true)
	return nil
}

// jsonReader rewrites objects as lines of CSV.
type jsonReader struct {
	text          string
	decoder       *json.Decoder
	counted, line int // the line at an offset already passed

	names   []string
	columns map[string]int
	row     []string
	cells   strings.Builder
	lines   []uint32
}

func (r *jsonReader) currentLine() int {
	offset := int(r.decoder.InputOffset())
	r.line += strings.Count(r.text[r.counted:offset], "\n")
	r.counted = offset
	return r.line
}

func (r *jsonReader) readArray() error {
	_, _ = r.decoder.Token() // the bracket that looksLikeJSON saw
	for {
		token, err := r.decoder.Token()
		if err != nil {
			return err
		}
		if token == json.Delim(']') {
			break
		}
		if token != json.Delim('{') {
			return errors.New("a table in JSON is an array of objects, one a row")
		}
		r.lines = append(r.lines, uint32(r.currentLine()))
		if err := r.readObject(); err != nil {
			return err
		}
		cells := len(r.lines) * len(r.names)
		if len(r.names) > MaxColumns || cells > min(MaxCells, 16*len(r.text)) || r.cells.Len() > MaxBytes {
			return errors.New("the objects have too many different keys to be the rows of a table")
		}
	}
	if strings.TrimSpace(r.text[r.decoder.InputOffset():]) != "" {
		return errors.New("more text follows the array; give one table a file")
	}
	return nil
}

func (r *jsonReader) readObject() error {
	clear(r.row)
	for {
		token, err := r.decoder.Token()
		if err != nil {
			return err
		}
		key, isKey := token.(string)
		if !isKey {
			break
		}
		col, known := r.columns[key]
		if !known {
			col, r.columns[key] = len(r.names), len(r.names)
			r.names, r.row = append(r.names, key), append(r.row, "")
		}
		if r.row[col] != "" {
			return fmt.Errorf("the key %q comes twice in one object; keep one", shorten(key))
		}
		if r.row[col], err = r.readValue(key); err != nil {
			return err
		}
	}
	r.cells.WriteString(strings.Join(r.row, ","))
	return r.cells.WriteByte('\n')
}

func (r *jsonReader) readValue(key string) (cell string, err error) {
	token, err := r.decoder.Token()
	switch value := token.(type) {
	case json.Number:
		return value.String(), err
	case string:
		return quote(value), err
	case bool:
		return fmt.Sprint(value), err
	case json.Delim:
		return "", fmt.Errorf("%q holds a list or an object; a cell takes a number, a text or null", shorten(key))
	}
	return `""`, err
}

// quote writes text as a CSV cell that Text gives back.
func quote(text string) string {
	if unguard(text) != text {
		text = "'" + text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}
