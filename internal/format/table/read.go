package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unsafe"

	"geostat/internal/diag"
	"geostat/internal/format/omf"
	"geostat/internal/format/parquet"
	"geostat/internal/format/surpac"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	Sheet      string   // a workbook's sheet or an OMF element, by name or by number from 1; a Surpac string
	Encoding   string   // a name such as windows-1251 or gbk
	Separator  byte     // ' ' means any run of spaces and tabs
	Decimal    byte     // '.' or ','
	HeaderLine int      // the line that holds the column names, from 1
	PadRows    bool     // a short row ends in empty cells, and is no error
	KeepTotals bool     // a row of totals at the foot is a row like the others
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
	NegativeCode    diag.Code = "table-negative-code"
	BadChoice       diag.Code = "table-bad-choice"   // of a role's column; Value is the role's What
	UnclearRole     diag.Code = "table-unclear-role" // no column has its names, or several; Value is its What
	NoRowsLeft      diag.Code = "table-no-rows-left"
	BadCondition    diag.Code = "table-bad-condition"
)

var errNoSheets = NotWorkbook.Invalidf("a sheet cannot apply: the file is not an .xlsx workbook")

// Read reads a whole table. Messages call it name.
func Read(r io.Reader, name string, opts Options) (*Table, error) {
	t := newTable(name, opts)
	in := &source{limit: MaxBytes, needsLines: true}
	var data []byte
	var err error
	if file := parquetFile(r); file != nil {
		err = t.readParquet(file, opts)
	} else if data, err = in.readAll(r); err == nil {
		err = t.read(data, opts)
	} else {
		err = in.blame(err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return t, nil
}

func newTable(name string, opts Options) *Table {
	t := &Table{Name: name}
	for _, code := range opts.Missing {
		t.missing = append(t.missing, trim(code))
	}
	return t
}

func (t *Table) read(data []byte, opts Options) error {
	switch {
	case bytes.HasPrefix(data, zipMagic):
		return t.readWorkbook(data, opts)
	case omf.Is(data):
		return t.readOMF(data, opts)
	case parquet.Is(data):
		return t.readParquet(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), opts)
	}
	data, guessed, err := decode(data, opts.Encoding)
	text := unsafe.String(unsafe.SliceData(data), len(data)) // nothing writes to data from here on
	isStrings := surpac.IsStrings(text)
	if opts.Sheet != "" && !isStrings {
		return errNoSheets
	} else if err != nil {
		return err
	}
	if guessed {
		t.noteGuessedEncoding()
	}
	if len(data) > MaxBytes {
		return tooLarge(MaxBytes)
	}
	if isStrings {
		return t.readStrings(text, opts)
	} else if looksLikeJSON(text) {
		return t.readJSON(text, opts)
	}
	body, err := t.readText(text, opts)
	if err == nil {
		t.findMarks(opts.Decimal, body.rest())
	}
	return err
}

func (t *Table) noteGuessedEncoding() {
	t.Notes.Hintf(GuessedEncoding, "%s: not UTF-8, so read as Windows-1252", t.Name)
}

// readText reads delimited text or GSLIB's format, and returns where its rows start.
func (t *Table) readText(text string, opts Options) (body scanner, err error) {
	if strings.TrimFunc(text, isPadding) == "" {
		return body, errors.New("the file is empty; check the step that wrote it")
	}
	if strings.HasPrefix(text, "```") { // copied from Markdown; the opening fence passes as a title
		text = strings.TrimSuffix(strings.TrimRight(text, " \n"), "\n```")
	}
	rows, err := t.readHeader(text, opts)
	if err != nil {
		return body, err
	}
	body = rows.body
	if err := rows.read(t); err != nil {
		return body, err
	}
	rows.finish(t, nil)
	return body, nil
}

// readHeader finds the layout at the top of a text, and returns the reader of the rows below.
func (t *Table) readHeader(text string, opts Options) (*rowReader, error) {
	lay, err := findLayout(text, opts)
	if err != nil {
		return nil, err
	}
	if len(lay.names) > MaxColumns {
		return nil, fmt.Errorf("line %d: more than the limit of %d columns; export only those that are needed",
			lay.headerLine, MaxColumns)
	}
	t.Header, t.units, t.commas = lay.names, lay.units, lay.body.separator == ','
	if lay.titles.Count > 0 {
		t.notef("skipped %s above the column names at line %d", lay.titles.Of("title row"), lay.headerLine)
	}
	if lay.unitsLine > 0 {
		t.notef("skipped 1 row of units (line %d)", lay.unitsLine)
	}
	if lay.tagged {
		t.notef("read as an Australian statutory table, with the column names at line %d", lay.headerLine)
	}
	lay.wrapped = lay.wrapped && !opts.PadRows
	return &rowReader{layout: lay, pad: opts.PadRows, keepTotals: opts.KeepTotals}, nil
}
