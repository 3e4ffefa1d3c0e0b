package output

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"
)

// XLSX is a workbook of one sheet.
const XLSX Format = "xlsx"

func init() {
	formats[XLSX] = definition{extensions: []string{".xlsx"}, binary: true, foreign: true, newSink: newWorkbookSink}
}

// The limits of a sheet, which are Excel's. The header takes a row.
const (
	MaxSheetRows    = 1 << 20
	MaxSheetColumns = 1 << 14
	MaxCellText     = 1<<15 - 1
)

const (
	xmlHead        = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas        = "http://schemas.openxmlformats.org/"
	sheetSpace     = `xmlns="` + schemas + `spreadsheetml/2006/main"`
	relationKinds  = schemas + "officeDocument/2006/relationships"
	relationsStart = `<Relationships xmlns="` + schemas + `package/2006/relationships">` +
		`<Relationship Id="rId1" Type="` + relationKinds // up to the kind of the first
	sheetTypes = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// workbookParts are the fixed parts of a workbook of one sheet (ECMA-376).
// Style 1 is the header's, and style 2 keeps a text a text when it is edited.
var workbookParts = [...]struct{ name, text string }{
	{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + sheetTypes + `sheet.main+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + sheetTypes + `styles+xml"/>` +
		`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + sheetTypes + `worksheet+xml"/></Types>`},
	{"_rels/.rels", relationsStart + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
	{"xl/workbook.xml", `<workbook ` + sheetSpace + ` xmlns:r="` + relationKinds + `"><bookViews><workbookView/>` +
		`</bookViews><sheets><sheet name="geostat" sheetId="1" r:id="rId1"/></sheets></workbook>`},
	{"xl/_rels/workbook.xml.rels", relationsStart + `/worksheet" Target="worksheets/sheet1.xml"/>` +
		`<Relationship Id="rId2" Type="` + relationKinds + `/styles" Target="styles.xml"/></Relationships>`},
	{"xl/styles.xml", `<styleSheet ` + sheetSpace + `><fonts count="2"><font><sz val="11"/><name val="Calibri"/>` +
		`</font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">` +
		`<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border/></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
		`<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>` +
		`<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`},
}

// workbookSink streams an .xlsx file. The spreadsheet library's stream would spill into temporary files of its own,
// which neither Ctrl-C nor verify could answer for.
type workbookSink struct {
	archive *zip.Writer
	sheet   *bufio.Writer // nil before the first row
	columns []string
	letters []string
	rows    int
	line    []byte
}

func newWorkbookSink(to *destination) (sink, error) {
	width := len(to.names)
	if width > MaxSheetColumns {
		return nil, fmt.Errorf("the result has %d columns, and a sheet holds %d; choose CSV", width, MaxSheetColumns)
	}
	s := &workbookSink{archive: zip.NewWriter(to.out), columns: to.names, letters: make([]string, width)}
	fast := func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) }
	s.archive.RegisterCompressor(zip.Deflate, fast)
	for i := range width {
		for n := i + 1; n > 0; n = (n - 1) / 26 {
			s.letters[i] = string(rune('A'+(n-1)%26)) + s.letters[i]
		}
	}
	return s, nil
}

func (s *workbookSink) part(name, text string) (io.Writer, error) {
	stamp := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	w, err := s.archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: stamp})
	if err == nil {
		_, err = io.WriteString(w, xmlHead+text)
	}
	return w, err
}

// start writes all that comes before the first row, unless that is done.
func (s *workbookSink) start() error {
	if s.sheet != nil {
		return nil
	}
	for _, part := range workbookParts {
		if _, err := s.part(part.name, part.text); err != nil {
			return err
		}
	}
	var widths strings.Builder
	for i, column := range s.columns {
		width := min(60, max(14, utf8.RuneCountInString(column)+3))
		fmt.Fprintf(&widths, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, width)
	}
	sheet, err := s.part("xl/worksheets/sheet1.xml", `<worksheet `+sheetSpace+`><sheetViews>`+
		`<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>`+
		`</sheetView></sheetViews><cols>`+widths.String()+`</cols><sheetData>`)
	if err != nil {
		return err
	}
	s.sheet = bufio.NewWriterSize(sheet, 1<<16)
	return s.write(mapped(s.columns, Text), '1')
}

func (s *workbookSink) row(cells []Cell) error {
	if err := s.start(); err != nil {
		return err
	}
	if s.rows == MaxSheetRows {
		return fmt.Errorf("the result is over a sheet's limit of %d rows; write it as CSV", MaxSheetRows-1)
	}
	return s.write(cells, '2')
}

func (s *workbookSink) write(cells []Cell, textStyle byte) error {
	s.rows++
	number := strconv.Itoa(s.rows)
	line := append(append(append(s.line[:0], `<row r="`...), number...), `">`...)
	for i, c := range cells {
		if c == (Cell{}) {
			continue
		}
		line = append(append(append(line, `<c r="`...), s.letters[i]...), number...)
		if c.isNumber && !math.IsInf(c.number, 0) {
			line = append(AppendNumber(append(line, `"><v>`...), c.number), `</v></c>`...)
			continue
		}
		if len(c.text) > MaxCellText && len(utf16.Encode([]rune(c.text))) > MaxCellText {
			name := s.columns[i]
			return fmt.Errorf("row %d, column %s: a cell holds %d characters; choose CSV", s.rows, name, MaxCellText)
		}
		line = append(append(append(line, `" s="`...), textStyle), `" t="inlineStr"><is><t xml:space="preserve">`...)
		line = append(appendSheetText(line, c.exact()), `</t></is></c>`...)
	}
	s.line = append(line, "</row>\n"...)
	_, err := s.sheet.Write(s.line)
	return err
}

// appendSheetText escapes a text. What XML cannot hold becomes _xHHHH_, as does the _ of a text of that form.
func appendSheetText(buf []byte, text string) []byte {
	const hexDigits = "0123456789abcdefABCDEF"
	for i, r := range text {
		switch rest := text[i:]; {
		case strings.ContainsRune("<>&\t\n\r", r):
			buf = fmt.Appendf(buf, "&#%d;", r)
		case r < ' ' || r == 0xFFFE || r == 0xFFFF,
			len(rest) >= 7 && rest[:2] == "_x" && rest[6] == '_' && strings.Trim(rest[2:6], hexDigits) == "":
			buf = fmt.Appendf(buf, "_x%04X_", r)
		default:
			buf = utf8.AppendRune(buf, r)
		}
	}
	return buf
}

func (s *workbookSink) close() error {
	if err := s.start(); err != nil {
		return err
	}
	_, _ = s.sheet.WriteString("</sheetData></worksheet>") // Flush has the error
	if err := s.sheet.Flush(); err != nil {
		return err
	}
	return s.archive.Close()
}
