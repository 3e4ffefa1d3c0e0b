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

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"geostat/internal/diag"
)

const cleanFile = "x,y,au\n1200.5,0,0.5\n10,-3,1.25\n20,0,2.5\n"

func mustRead(t testing.TB, text string, opts Options) *Table {
	t.Helper()
	tab, err := Read(strings.NewReader(text), "s.csv", opts)
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

// withCodes returns an error's text, followed by its codes and their values.
func withCodes(err error) string {
	text := fmt.Sprint(err)
	for _, e := range diag.Chain(err) {
		text += fmt.Sprintf(" [%s %s]", e.Code, e.Value)
	}
	return text
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(withCodes(err), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func encoded(enc encoding.Encoding, text string) string {
	out, _ := enc.NewEncoder().String(text)
	return out
}

func gzipped(text string) string {
	var b bytes.Buffer
	z, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = io.WriteString(z, text)
	_ = z.Close()
	return b.String()
}

// numbersOf prints the named columns.
func numbersOf(tab *Table, names ...string) (string, error) {
	var columns [][]float64
	for _, name := range names {
		col, err := tab.Column(name)
		if err != nil {
			return "", err
		}
		values, _, err := tab.Grades(col, GradeOptions{})
		if err != nil {
			return "", err
		}
		columns = append(columns, values)
	}
	return fmt.Sprint(columns), nil
}

func swap(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanFile) }

// savedForms all hold the numbers of cleanFile. The note is part of what Read must say; "" is silence.
var savedForms = []struct {
	name, text, note string
	opts             Options
}{
	{name: "clean", text: cleanFile},
	{name: "mark and CRLF", text: "\ufeff" + swap("\n", "\r\n")},
	{name: "CR", text: swap("\n", "\r")},
	{name: "CR CR LF", text: swap("\n", "\r\r\n")},
	{name: "no last line end", text: strings.TrimSpace(cleanFile)},
	{name: "DOS end mark", text: cleanFile + "\x1a"},
	{name: "UTF-16", text: encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t", "\n", "\r\n"))},
	{name: "UTF-16 BE, no mark", text: encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanFile)},
	{name: "UTF-32", text: encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), cleanFile)},
	{name: "Windows-1252", text: encoded(charmap.Windows1252, "Sondages, été\n\n"+cleanFile), note: "Windows-1252"},
	{name: "gzip", text: gzipped(cleanFile)},
	{name: "gzip in two parts", text: gzipped(cleanFile[:20]) + gzipped(cleanFile[20:])},
	{name: "semicolons", text: swap(",", ";")},
	{name: "pipes", text: swap(",", " | ")},
	{name: "decimal commas", text: swap(",", ";", ".", ",")},
	{name: "decimal commas and spaces", text: swap(",", " ", ".", ",")},
	{name: "quoted decimal commas", text: "x,y,au\n\"1200,5\",0,\"0,5\"\n10,-3,\"1,25\"\n20,0,\"2,5\"\n"},
	{name: "thousands commas", text: swap("1200.5", `"1,200.5"`)},
	{name: "thousands points", text: swap("1200.5", "1.200,5", ",", ";", ".", ",")},
	{name: "thousands spaces", text: swap("1200.5", "1\u00a0200,5", ",", "\t", ".", ",")},
	{name: "thousands apostrophes", text: swap("1200.5", "1'200.5")},
	{name: "exponents and a true minus", text: swap("1200.5", "1.2005D+03", "-3", "\u22123e0", "10", "+1E1")},
	{name: "aligned", text: "  x      y    au \n 1200.5  0\t0.5\n   10   -3   1.25  \n20 0 2.5\n"},
	{name: "aligned with tabs", text: "x\t\ty\tau\n1200.5\t0\t0.5\n10\t\t-3\t1.25\n20\t\t0\t2.5\n"},
	{name: "padding and case", text: " X , Y ,Au\u00a0\n" + swap("x,y,au\n", "", ",", " , ")},
	{name: "units in names", text: swap("x,y,au", "X (m),Y [m],Au (g/t)")},
	{name: "all quoted", text: `"` + strings.TrimSuffix(swap(",", `", "`, "\n", "\"\n\""), `"`)},
	{name: "trailing separators", text: swap("\n", ",,\n")},
	{name: "trailing separators on rows alone", text: strings.Replace(swap("\n", ",\n"), "au,", "au", 1)},
	{name: "a trailing separator on the header alone", text: swap("au", "au,")},
	{name: "one trailing separator", text: swap("1.25", "1.25,"), note: "1 row (line 3)"},
	{name: "an index column", text: ",x,y,au\n0,1200.5,0,0.5\n1,10,-3,1.25\n2,20,0,2.5\n"},
	{name: "empty rows", text: swap("10,", "\n  \n10,") + ",,\n", note: "3 empty rows (the first at line 3)"},
	{name: "padded title", text: "Drilling 2019,,\n,,\n" + cleanFile, note: "1 title row (line 1)"},
	{name: "title as wide as the table", text: "Site, north pit, 2019\n" + cleanFile, note: "1 title row"},
	{name: "title with an open quote", text: "\"North pit\n" + cleanFile, note: "1 title row"},
	{name: "export details", text: "Project,North,\nRows,3,\nDatum;WGS84\n\n" + cleanFile, note: "3 title rows"},
	{name: "group names", text: "Place,Place,Assay\n" + cleanFile, note: "1 title row"},
	{name: "comments", text: "# made by a script\n# x y au\n" + swap("x,y,au\n", "", ",", " "), note: "1 title row"},
	{name: "a hint to Excel", text: "sep=;\n" + swap(",", ";")},
	{name: "a code fence", text: "```csv\n" + cleanFile + "```\n", note: "1 title row"},
	{name: "units", text: swap("au\n", "au\nm,(metres),g/t\n"), note: "1 row of units (line 2)"},
	{name: "some units", text: swap("au\n", "au\n,-,%\n"), note: "1 row of units"},
	{name: "joined files", text: swap("10,", "x,y,au\n10,"), note: "1 repeat (line 3)"},
	{name: "totals", text: "id,x,y,au\na,1200.5,0,0.5\nb,10,-3,1.25\nc,20,0,2.5\nTotal,1230.5,-3,4.25\n",
		note: "totals (line 5"},
	{name: "awkward text", text: "x,y,au,note\n1200.5,0,0.5,\"a, \"\"b\"\"\nc\"\n10,-3,1.25,2\" vein; d\n" +
		"20,0,2.5,\"big\" one; e\n", note: "line break in 1 row (line 2)"},
	{name: "GSLIB", text: "samples, 2019\n3\nx\ny\nau\n" + swap("x,y,au\n", "", ",", "  ")},
	{name: "GSLIB with a grid's size", text: "\n3 3 1 1\nx\ny\nau\n" + swap("x,y,au\n", "", ",", "\t")},
	{name: "GSLIB with commas", text: "t\n3\nx\ny\nau\n" + swap("x,y,au\n", "")},
	{name: "GSLIB with units", text: "t\n3\nx      m\ny      m\nau     g/t\n" + swap("x,y,au\n", "", ",", " ")},
	{name: "GSLIB with remarks", text: "t\n3\nx    feet  F7.1\ny\tto the north\nau  by fire assay\n" +
		swap("x,y,au\n", "", ",", " ")},
	{name: "a date that starts as GSLIB does", text: "Samples\n1 March 2020\n" + cleanFile, note: "2 title rows"},
	{name: "a count that starts as GSLIB does", text: "Samples\n3 holes\n" + cleanFile, note: "2 title rows"},
	{name: "units of something", text: swap("au\n", "au\nmE,mN,g/t Au\n"), note: "1 row of units"},
	{name: "underlined names", text: swap("au\n", "au\n----,-,=====\n"), note: "1 row of units"},
	{name: "a header behind a hash", text: "#" + cleanFile},
	{name: "JSON", text: `[{"x":1200.5,"y":0,"au":0.5},` + "\n" +
		`{"y":-3,"x":1e1,"au":"1.25","n":null},{"x":20,"y":0,"au":2.5,"b":true}]`},
	{name: "a named header line", text: "1,2,3\n4,5,6\n" + cleanFile, opts: Options{HeaderLine: 3},
		note: "2 title rows"},
	{name: "short rows, allowed", text: swap("au\n", "au,cu\n", "0.5\n", "0.5,1\n"), opts: Options{PadRows: true},
		note: "2 short rows"},
}

func TestEverySavedFormReadsAlike(t *testing.T) {
	for _, c := range savedForms {
		t.Run(c.name, func(t *testing.T) {
			tab, err := Read(iotest.HalfReader(strings.NewReader(c.text)), "s.csv", c.opts)
			if err != nil {
				t.Fatal(err)
			}
			got, err := numbersOf(tab, "x", "y", "au")
			if want := "[[1200.5 10 20] [0 -3 0] [0.5 1.25 2.5]]"; got != want {
				t.Errorf("got %s, %v; want %s", got, err, want)
			}
			if notes := strings.Join(tab.Notes.Texts(diag.Note), "\n"); !strings.Contains(notes, c.note) ||
				c.note == "" && notes != "" {
				t.Errorf("got notes %q, want %q", notes, c.note)
			}
		})
	}
}

func TestSmallAndPlainTables(t *testing.T) {
	for text, want := range map[string]string{
		"x,y,au\n":                             `["x" "y" "au"] []`,
		"x y au":                               `["x" "y" "au"] []`,
		"Title\nx;y;au\nm;m;%\n":               `["x" "y" "au"] []`,
		"hole\tau\tcu\nDH 1\t\t5\nDH 2\t6\t\n": `["hole" "au" "cu"] ["DH 1" "DH 2"]`,
		"diameter\n":                           `["diameter"] []`,
		"d\n1\n2\n3\n":                         `["d"] ["1" "2" "3"]`,
		"d\n1\nNA\n3\n":                        `["d"] ["1" "NA" "3"]`,
		"d\nbad\n3\n":                          `["d"] ["bad" "3"]`,
		"d\nmm\n3\n":                           `["d"] ["3"]`,
		"d\n1,5\n2,25\n":                       `["d"] ["1,5" "2,25"]`,
		"ball size\n1.5\n2\n":                  `["ball size"] ["1.5" "2"]`,
		"Ball sizes\n\nd\n1.5\n2\n":            `["d"] ["1.5" "2"]`,
		"t\n1\nd\n1.5\n2\n":                    `["d"] ["1.5" "2"]`,
		"hole,rock\nA,M\nB,East\n":             `["hole" "rock"] ["A" "B"]`,
		"name,side\nA,North\nB,East\n":         `["name" "side"] ["A" "B"]`,
		"hole rock\n1 A\nB C\nD E\n":           `["hole" "rock"] ["1" "B" "D"]`,
		"hole x\n\"DH 1\" 2\n":                 `["hole" "x"] ["DH 1"]`,
		"x,y,2019,2020\n1,2,3,4\n":             `["x" "y" "2019" "2020"] ["1"]`,
		"size,2020\n1,2\n3,4\n":                `["size" "2020"] ["1" "3"]`,
		"a,b,c\nq,r,s\n1,2,3\n":                `["a" "b" "c"] ["q" "1"]`,
		"a,b,c\n\nq,r,s\n1,2,3\n":              `["q" "r" "s"] ["1"]`,
		"x,y,au\nNA,NA,NA\n1,2,3\n":            `["x" "y" "au"] ["NA" "1"]`,
		"x,y,au\nm,m,bad\n1,2,3\n":             `["x" "y" "au"] ["m" "1"]`,
		"x,y,au\n1O,2O,3O\n1,2,3\n":            `["x" "y" "au"] ["1O" "1"]`,
		"hole,x,au\nDH1,,%\nDH2,2,3\n":         `["hole" "x" "au"] ["DH1" "DH2"]`,
		"v,g\ntotal,1\ntotal,2\n":              `["v" "g"] ["total" "total"]`,
		"hole\tx\tnote\n007\t1\t1 2 3\n":       `["hole" "x" "note"] ["007"]`,
		"h,x\n'=1+1,1\n''-a,2\n'a,3\n'\tb,4":   `["h" "x"] ["=1+1" "'-a" "'a" "\tb"]`,
		`[{"h":"'=1"},{"h":"a\"b"},{}]`:        `["h"] ["'=1" "a\"b" ""]`,
	} {
		tab, err := Read(strings.NewReader(text), "s.csv", Options{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := fmt.Sprintf("%q %q", tab.Header, tab.Texts(0)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestLinesCountEverythingAbove(t *testing.T) {
	tab := mustRead(t, "Title\r\n\r\nx,note\r\n1,\"a\r\nb\"\r\n\r\n2,c\r\n", Options{})
	if got := []int{tab.Line(0), tab.Line(1)}; !slices.Equal(got, []int{4, 7}) {
		t.Errorf("lines %v, want 4 and 7", got)
	}
}

func TestNamedEncoding(t *testing.T) {
	tab := mustRead(t, encoded(charmap.Windows1251, "hole,x\nСкв-1,2\n"), Options{Encoding: "windows-1251"})
	if got := tab.Text(0, 0); got != "Скв-1" {
		t.Errorf("got %q", got)
	}
	for _, opts := range []Options{{Encoding: "klingon"}, {Sheet: "a"}} {
		if _, err := Read(strings.NewReader(cleanFile), "s.csv", opts); !diag.IsInvalid(err) {
			t.Errorf("%+v: got %v, want an error in the options", opts, err)
		}
	}
}

var refusals = map[string][]string{
	"":                                {"empty"},
	"\ufeff \n\n":                     {"empty"},
	"1,2,3\n4,5,6\n":                  {"no header", string(NoHeader)},
	"1.5\n2.5\n":                      {"no header"},
	cleanFile + "30,0":                {"line 5", "2 cells", string(ShortRow)},
	cleanFile + "30,0,1,5\n":          {"line 5", "4 cells", "quotes"},
	"x,y,au\n0,0,1,5\n1,0,2,5\n":      {"line 2", "4 cells"},
	"x,y,au,\n0,0,1,\n1,0,2,5,\n":     {"line 3", "5 cells"},
	"x,y,au\n0,0\n1,0,2\n2,0,3\n":     {"line 2", "2 cells"},
	"x y au\n0 0 1\n1 2\n":            {"line 3", "NA"},
	"t\n3\nx\ny\nau\n0 0 1\n1 2\n":    {"line 7", "2 cells"},
	cleanFile + "30,0,\"1\n40,0,2\n":  {"line 5", "quote"},
	gzipped(cleanFile)[:30]:           {"gzip", "cut short"},
	"\xd0\xcf\x11\xe0 and so on":      {".xls "},
	"PK\x03\x04 and so on":            {"damaged"},
	strings.Repeat("\x01\x02ab", 99):  {"not text"},
	`[{"x":1},` + "\n" + `{"x":[1]}]`: {"line 2", "list"},
	`[{"x":1,"x":2}]`:                 {"twice"},
	`[{"x":1},`:                       {"ends early"},
	`[{"x":1}][{"x":1}]`:              {"more text"},
}

func TestRefusals(t *testing.T) {
	for text, parts := range refusals {
		_, err := Read(strings.NewReader(text), "s.csv", Options{})
		wantError(t, err, append(parts, "s.csv: ")...)
	}
}

// endless repeats one byte, and counts how many it gave.
type endless struct {
	b    byte
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.b
	}
	e.read += len(p)
	return len(p), nil
}

func TestLimits(t *testing.T) {
	source := &endless{b: 'a'}
	_, err := Read(io.MultiReader(strings.NewReader(cleanFile), source), "s.csv", Options{})
	wantError(t, err, "line 5", "limit")
	if source.read > 5*MaxLineBytes {
		t.Errorf("read %d bytes of an endless line", source.read)
	}
	for text, part := range map[string]string{
		cleanFile + strings.Repeat("1", MaxLineBytes+1) + "\n":   "line 5: longer than the limit",
		strings.Repeat("a,", MaxColumns) + "a\n":                 "limit of 20000 columns",
		strings.Repeat(gzipped(strings.Repeat("\n", 1<<20)), 80): "limit of 200 times",
	} {
		_, err := Read(strings.NewReader(text), "s.csv", Options{})
		wantError(t, err, part)
	}
	_, err = DecodeText(&endless{b: '\n'}, 1<<20)
	wantError(t, err, "limit of 1 MiB")
}

func TestLargeInputArrivesWhole(t *testing.T) {
	text := strings.Repeat("0123456789abcdefghi\n", 300_000)
	for _, r := range []io.Reader{strings.NewReader(text), io.MultiReader(strings.NewReader(text))} {
		if got, err := DecodeText(r, MaxBytes); string(got) != text {
			t.Errorf("got %d bytes of %d, and %v", len(got), len(text), err)
		}
	}
}

func TestWrappedRecords(t *testing.T) {
	const head = "title\n5\nx\ny\nz\nau\ncu\n"
	tab := mustRead(t, head+" 1 2 \n 3 4\n5\n\n6 7\n\n8 9 10\n", Options{})
	if got, err := numbersOf(tab, "y", "au", "cu"); got != "[[2 7] [4 9] [5 10]]" || tab.Line(1) != 12 {
		t.Errorf("got %s, %v", got, err)
	}
	// A lost line, a file cut short, and short rows below a whole one.
	for _, rows := range []string{"1 2 3\n6 7 8\n9 10\n", "1 2 3\n4 5\n6 7 8\n", "1 2 3 4 5\n1 2 3\n4 5\n"} {
		_, err := Read(strings.NewReader(head+rows), "s.dat", Options{})
		wantError(t, err, "names 5 columns")
	}
}

func TestStatutoryTable(t *testing.T) {
	const head = "H0002\tVersion\t4\t\t\nH0900\tRemarks\t\"open\nH1000\tHole_id\tAu\tAu\tY\t\n" +
		"H1001\tNA\tppb\tppm\tppm\nH1003\t\t1\t0.01\t5\nD\tA\t900\t0.9\t12\n"
	tab := mustRead(t, head+"D\tB\t\t2\t14\t\nEOF\t\t\n", Options{})
	got, err := numbersOf(tab, "Au_ppb", "Au_ppm", "Y")
	if got != "[[900 NaN] [0.9 2] [12 14]]" || tab.Text(1, 0) != "B" || tab.Plays(3, Y) {
		t.Errorf("got %s, %v under %q", got, err, tab.Header)
	}
	_, err = Read(strings.NewReader(head+head), "s.txt", Options{})
	wantError(t, err, "line 7", "one table to a file")
}
