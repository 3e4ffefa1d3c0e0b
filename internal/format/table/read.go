package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unsafe"

	"geostat/internal/diag"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	Sheet      string   // a workbook's sheet, by name or by number from 1
	Encoding   string   // a name such as windows-1251 or gbk
	Separator  byte     // ' ' stands for any run of spaces and tabs
	Decimal    byte     // '.' or ','
	HeaderLine int      // the line that holds the column names, from 1
	PadRows    bool     // a short row ends in empty cells, and is no error
	Missing    []string // words that mean a missing value; codes that are numbers belong in GradeOptions
}

// The codes of the notes and errors that an option can remedy.
const (
	NotWorkbook     diag.Code = "table-not-workbook"
	NotForWorkbook  diag.Code = "table-not-for-workbook"
	NotForJSON      diag.Code = "table-not-for-json"
	BadSheet        diag.Code = "table-bad-sheet"
	SeveralSheets   diag.Code = "table-several-sheets"
	UnknownEncoding diag.Code = "table-unknown-encoding"
	GuessedEncoding diag.Code = "table-guessed-encoding"
	NoHeader        diag.Code = "table-no-header"
	BadHeaderLine   diag.Code = "table-bad-header-line"
	UnusualHeader   diag.Code = "table-unusual-header"
	ShortRow        diag.Code = "table-short-row"
	LongRow         diag.Code = "table-long-row"
	GuessedDecimal  diag.Code = "table-guessed-decimal"
	UnclearDecimal  diag.Code = "table-unclear-decimal"
	WrongDecimal    diag.Code = "table-wrong-decimal"
	ThousandsPoints diag.Code = "table-thousands-points"
	NotGrade        diag.Code = "table-not-grade"
	CodedMissing    diag.Code = "table-coded-missing"
	KeptSentinel    diag.Code = "table-kept-sentinel" // Value lists the numbers
	BadChoice       diag.Code = "table-bad-choice"    // of a role's column; Value is the role's What
	UnclearRole     diag.Code = "table-unclear-role"  // no column has its names, or several; Value is its What
	BadCondition    diag.Code = "table-bad-condition"
)

// Read reads a whole table. Messages call it name.
func Read(r io.Reader, name string, opts Options) (*Table, error) {
	t := &Table{Name: name}
	for _, code := range opts.Missing {
		t.missing = append(t.missing, trim(code))
	}
	if err := t.read(r, opts); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return t, nil
}

func (t *Table) read(r io.Reader, opts Options) error {
	data, err := slurp(r, MaxBytes, true)
	if err != nil {
		return err
	}
	if bytes.HasPrefix(data, zipMagic) {
		return t.readWorkbook(data, opts)
	}
	if opts.Sheet != "" {
		return NotWorkbook.Invalidf("a sheet cannot apply: the file is not an .xlsx workbook")
	}
	data, guessed, err := decode(data, opts.Encoding)
	if err != nil {
		return err
	}
	if guessed {
		t.Notes.Hintf(GuessedEncoding, "%s: not UTF-8, so read as Windows-1252", t.Name)
	}
	if len(data) > MaxBytes {
		return tooLarge(MaxBytes)
	}
	text := unsafe.String(unsafe.SliceData(data), len(data)) // nothing writes to data from here on
	if looksLikeJSON(text) {
		return t.readJSON(text, opts)
	}
	body, err := t.readText(text, opts)
	if err == nil {
		t.findMarks(opts.Decimal, body)
	}
	return err
}

// readText reads delimited text or GSLIB's format, and returns where its rows start.
func (t *Table) readText(text string, opts Options) (body scanner, err error) {
	if strings.TrimFunc(text, isPadding) == "" {
		return body, errors.New("the file is empty; check the step that wrote it")
	}
	t.text = unfence(text)
	lay, err := findLayout(t.text, opts)
	if err != nil {
		return body, err
	}
	if len(lay.names) > MaxColumns {
		return body, tooManyColumns(lay.headerLine)
	}
	t.Header = lay.names
	if lay.titles.Count > 0 {
		t.notef("skipped %s above the column names at line %d", lay.titles.Of("title row"), lay.headerLine)
	}
	if lay.unitsLine > 0 {
		t.notef("skipped 1 row of units (line %d)", lay.unitsLine)
	}
	if err := t.readRows(&lay, opts.PadRows); err != nil {
		return body, err
	}
	t.dropTotals()
	if lay.exported {
		t.emptyExportedMissing()
	}
	return lay.body, nil
}

// unfence drops the closing fence of a table copied from Markdown. The opening
// one passes as a title.
func unfence(text string) string {
	if !strings.HasPrefix(text, "```") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, " \n"), "\n```")
}
