package table

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"geostat/internal/diag"
)

// rowsOf repeats a format of a row, which takes the row's number.
func rowsOf(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func describeRows(t *Table) (rows []string) {
	for row := range t.Len() {
		text := fmt.Sprint(t.Line(row), t.Header)
		for col := range t.Header {
			x, ok := t.Number(row, col)
			text += fmt.Sprintf(" %q %v %v", t.Text(row, col), x, ok)
		}
		rows = append(rows, text)
	}
	return rows
}

func packed(text string) string {
	var buffer bytes.Buffer
	w := gzip.NewWriter(&buffer)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return buffer.String()
}

func TestBatchesEqualTheWholeTable(t *testing.T) {
	plain := "x,au,rock\n" + rowsOf("%d,0.5,é\n", 900)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	for name, text := range map[string]string{
		"plain": plain, "gzip": packed(plain), "UTF-16": wide, "marked": "\ufeff" + plain + "\x1a",
		"CR LF":          strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":             strings.ReplaceAll(plain, "\n", "\r"),
		"CR CR LF":       strings.ReplaceAll(plain, "\n", "\r\r\n"),
		"late code page": plain + "1,2,\xe9",
		"untidy":         "Blocks\n" + plain + "\n" + plain + "1,2,a,,\nTotal,3,\n",
		"line breaks":    "x,note\n" + rowsOf("%d,\"a\nb,\"\"c\"\n", 900),
		"stray quotes":   plain + "1,2,\"a\n" + rowsOf("%d,0.5,b\n", 5) + "1,2,c\"\n" + plain,
		"decimal comma":  "x;au;t\n" + rowsOf("%d;0,5;1.200\n", 900),
		"late commas":    "x;au\n" + rowsOf("%d;1\n", 900) + "1;0,5\n2;1,234\n",
		"late thousand":  plain + "1,\"1,234\",a\n",
		"GSLIB":          "geostat krige\n3\nx\nau\nag\n" + rowsOf("%d -999\n2\n", 900),
	} {
		whole := mustRead(t, text, Options{})
		want := describeRows(whole)
		for size := 2000; size < 2020; size++ {
			var rows []string
			var notes diag.Log
			batches := 0
			err := readBatches(iotest.HalfReader(strings.NewReader(text)), whole.Name, Options{}, size,
				func(b *Table) error {
					rows, notes, batches = append(rows, describeRows(b)...), append(notes, b.Notes...), batches+1
					return nil
				})
			if err != nil || batches < 3 || !slices.Equal(rows, want) || !slices.Equal(notes, whole.Notes) {
				t.Fatalf("%s, by %d bytes: %d rows of %d in %d batches, %v, notes %v for %v",
					name, size, len(rows), whole.Len(), batches, err, notes, whole.Notes)
			}
		}
	}
}

func TestFaultsInLaterBatches(t *testing.T) {
	plain := "x,au,ag\n" + rowsOf("%d,0.5,1\n", 900)
	for want, text := range map[string]string{
		"line 902: the row has 2 cells":    plain + "1,2",
		"line 902: a cell's opening":       plain + "1,2,\"3\n" + plain,
		"cut short":                        packed(plain)[:len(packed(plain))-20],
		"line 902: the command that wrote": plain + Unfinished + "\n",
		"another decimal mark":             "x;au\n" + rowsOf("%d;1.234\n", 900) + "1;0,5\n",
	} {
		err := readBatches(strings.NewReader(text), "t", Options{}, 2000, func(*Table) error { return nil })
		wantError(t, err, want)
	}
}

// Damage that spoils a row is found only by the check at the end of the file.
func TestDamagedGzipIsBlamedForItsRows(t *testing.T) {
	text := []byte(packed("x,au,ag\n" + rowsOf("%d,0.5,1\n", 900) + "1,2\n" + rowsOf("%d,0.5,1\n", 90000)))
	for _, want := range []string{"line 902: the row has 2 cells", "the gzip file is damaged"} {
		wantError(t, readBatches(bytes.NewReader(text), "t", Options{}, 2000, func(*Table) error { return nil }), want)
		opened, err := Open(bytes.NewReader(text), "t", Options{}, Stream{Threads: 2, BatchBytes: 2000})
		if err == nil {
			_, err = opened.Count()
			opened.Close()
		}
		wantError(t, err, want)
		text[len(text)-6]++ // in the check sum
	}
}

func TestSignsOfLostRows(t *testing.T) {
	plain := "x,au,rock\n" + rowsOf("%d,0.5,a\n", 1000)
	for _, c := range []struct {
		text     string
		severity diag.Severity
		want     string
	}{
		{plain + "1,2,\"a\n3,4,b\n5,6,c\"\n", diag.Warning, "like rows, in 2 lines (the first at line 1003)"},
		{plain + "1,2,\"a,\nb\"\n", diag.Note, "quotes hold a line break in 1 row (line 1002)"},
	} {
		notes := mustRead(t, c.text, Options{}).Notes
		if len(notes) != 1 || notes[0].Severity != c.severity || !strings.Contains(notes[0].Text, c.want) {
			t.Errorf("got %v, want %q", notes, c.want)
		}
	}
}

// Exported files often lack their last line end. A long pipe that does was more likely cut.
func TestAPipeMustEndItsLastLine(t *testing.T) {
	text := "x,au\n" + rowsOf("%d,0.5\n", 900) + "1,0."
	for in, want := range map[io.Reader]string{
		strings.NewReader(text): "[]", iotest.HalfReader(strings.NewReader(text + "\n")): "[]",
		iotest.HalfReader(strings.NewReader(text)): "[t: line 902 has no line end; was its writer stopped?]",
	} {
		var notes diag.Log
		stream := Stream{Threads: 2, BatchBytes: 2000, Report: func(l diag.Log) { notes = l }}
		opened, err := Open(in, "t", Options{}, stream)
		if err != nil {
			t.Fatal(err)
		}
		_, err = opened.Count()
		if got := fmt.Sprint(notes.Texts(diag.Warning)); err != nil || got != want {
			t.Errorf("got %s, %v", got, err)
		}
		opened.Close()
	}
}

func TestGradesCountOverBatches(t *testing.T) {
	var r GradeReader
	text := "x,au\n" + rowsOf("%d,<0.2\n", 500) + "1,-99\n" + rowsOf("%d,<0.2\n", 500) + "1,-3\n1,-99\n"
	err := readBatches(strings.NewReader(text), "t", Options{}, 2000, func(b *Table) error {
		_, err := r.Read(b, 1)
		return err
	})
	got := fmt.Sprint(r.Notes().Texts(diag.Warning), r.Notes().Texts(diag.Note))
	want := "[t: column au: 1 value (line 502) of -99 read as missing, before other negative values came] " +
		"[t: column au: 1 value (line 1004) of -99 kept, since other values are negative too " +
		"t: column au: 1000 values (the first at line 2) below the detection limit, read as half the limit]"
	if err != nil || got != want {
		t.Errorf("got %s, %v", got, err)
	}
}
