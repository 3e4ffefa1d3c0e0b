package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"geostat/internal/lazy"
)

// maxWorkbook limits the unpacked size of a workbook, which is held in memory.
const maxWorkbook = 1 << 30

// Sheets lists the visible sheets and the hidden ones of a workbook, and nothing for a file of another kind.
func Sheets(data []byte) (visible, hidden []string, err error) {
	if !bytes.HasPrefix(data, zipMagic) {
		return nil, nil, nil
	}
	err = withWorkbook(data, func(book *excelize.File) error {
		for _, sheet := range book.GetSheetList() {
			if shown, _ := book.GetSheetVisible(sheet); shown {
				visible = append(visible, sheet)
			} else {
				hidden = append(hidden, sheet)
			}
		}
		return nil
	})
	return visible, hidden, err
}

// readWorkbook reads the chosen sheet, or else the only one that holds a table.
func (t *Table) readWorkbook(data []byte, opts Options) error {
	if opts.Separator != 0 || opts.Encoding != "" {
		return NotForWorkbook.Invalidf("a separator and an encoding cannot apply to a workbook")
	}
	return withWorkbook(data, func(book *excelize.File) error { return t.readSheet(book, opts) })
}

func withWorkbook(data []byte, use func(*excelize.File) error) (err error) {
	if err := checkArchive(data); err != nil {
		return err
	}
	defer func() {
		// The library trusts the indices and references that it finds in a file.
		if fault := recover(); fault != nil {
			err = damagedWorkbook(fmt.Errorf("%v", fault))
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook, // and so no temporary files
	})
	if err != nil {
		return damagedWorkbook(err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	return use(book)
}

func (t *Table) readSheet(book *excelize.File, opts Options) error {
	markUncalculated(book)
	sheet, err := chooseSheet(book, opts.Sheet)
	if err != nil {
		return err
	}
	showFormats(book, sheet, opts)
	text, err := sheetText(book, sheet, excelize.TotalRows)
	if err != nil {
		return err
	}
	if len(book.GetSheetList()) > 1 && opts.Sheet == "" {
		t.notef("read sheet %q, the only one with a table", sheet)
	}
	if n := strings.Count(text, uncalculated); n > 0 {
		t.notef("formulas that were saved without their results (%d) are read as %s", n, uncalculated)
	}
	opts.Separator = ','
	if strings.Trim(text, "\n") == "" {
		return BadSheet.Errorf("sheet %q is empty", sheet)
	}
	_, err = t.readText(text, opts)
	t.markAll(opts.Decimal, true)
	if err == nil && opts.Decimal == 0 && strings.Contains(text, `"`) {
		t.findStoredMarks()
	}
	return err
}

func damagedWorkbook(err error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w); save it again", err)
}

// checkArchive refuses a zip file that is no workbook or would unpack too far.
// The sizes that it declares bind the reader later.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damagedWorkbook(err)
	}
	var size uint64
	isWorkbook := false
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, maxWorkbook+1)
		isWorkbook = isWorkbook || strings.HasSuffix(strings.ToLower(f.Name), "workbook.xml")
	}
	if size > maxWorkbook {
		return fmt.Errorf("the workbook unpacks past the limit of %d MiB; save the sheet as CSV", maxWorkbook>>20)
	}
	if !isWorkbook {
		return errors.New("the file is a zip archive but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	return checkUnpacked(int64(len(data)), int64(size))
}

func chooseSheet(book *excelize.File, chosen string) (string, error) {
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return "", damagedWorkbook(errors.New("it has no sheets"))
	}
	if chosen != "" {
		if i := slices.IndexFunc(sheets, func(name string) bool { return Key(name) == Key(chosen) }); i >= 0 {
			return sheets[i], nil
		}
		if n, err := strconv.Atoi(chosen); err == nil && n >= 1 && n <= len(sheets) {
			return sheets[n-1], nil
		}
		return "", BadSheet.Errorf("no sheet is called %q; the sheets are %q", chosen, sheets)
	}
	if len(sheets) == 1 {
		return sheets[0], nil
	}
	tables := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool { return !holdsTable(book, sheet) })
	if len(tables) != 1 {
		return "", SeveralSheets.Errorf("the workbook has the sheets %q", sheets)
	}
	return tables[0], nil
}

// holdsTable tells a visible sheet with numbers under a header from a cover or a page of notes.
func holdsTable(book *excelize.File, sheet string) bool {
	if visible, err := book.GetSheetVisible(sheet); err != nil || !visible {
		return false
	}
	text, err := sheetText(book, sheet, surveyRecords)
	if err != nil {
		return true // so that the fault is reported
	}
	lay, err := findLayout(text, Options{Separator: ','})
	return err == nil && lay.numbers > 0
}

var oneLine = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")

// sheetText writes a sheet's first rows as CSV, a line a row. Cells have the
// values that are stored, not the rounded ones that are shown.
func sheetText(book *excelize.File, sheet string, maxRows int) (string, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return "", damagedWorkbook(err)
	}
	const most = maxWorkbook / 4
	var lines []string
	var widths []int
	width, size := 1, 0
	for len(lines) < maxRows && rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return "", damagedWorkbook(err)
		}
		for i, cell := range cells {
			if _, plain := parsePlain(cell, '.'); !plain && cell != "" {
				cells[i] = quote(oneLine.Replace(cell))
			}
			// Cells can share one long text, and a stray cell widens every row.
			if size += len(cells[i]); size+max(width, len(cells))*len(lines) > most {
				return "", fmt.Errorf("sheet %q is over the limit of %d MiB of text; save as CSV", sheet, most>>20)
			}
		}
		lines, widths = append(lines, strings.Join(cells, ",")), append(widths, max(len(cells), 1))
		width = max(width, len(cells))
	}
	if err := errors.Join(rows.Error(), rows.Close()); err != nil {
		return "", damagedWorkbook(err)
	}
	var text strings.Builder
	commas := strings.Repeat(",", width)
	for i, line := range lines {
		text.WriteString(line)
		if line != "" {
			text.WriteString(commas[widths[i]:])
		}
		text.WriteByte('\n')
	}
	return text.String(), nil
}

// uncalculated stands in a cell whose formula has no result. Programs that write workbooks without calculating them
// leave such cells, which would otherwise pass for missing values.
const uncalculated = "#UNCALCULATED"

// bareFormula matches a cell of a worksheet's XML that has a formula and an
// empty value or none. Its groups are the cell's opening tag and that value.
var bareFormula = lazy.Regexp(`(<c(?: [^>]*)?>)\s*<f(?: [^>]*)?(?:/>|>[^<]*</f>)\s*(<v\s*/>|<v></v>)?\s*</c>`)

// markUncalculated gives those cells the value uncalculated, in the copy of the
// sheets that the book holds in memory. A result of "" is a true one, and stays.
func markUncalculated(book *excelize.File) {
	mark := func(cell []byte) []byte {
		groups := bareFormula().FindSubmatch(cell)
		if tag, value := groups[1], groups[2]; value == nil || !bytes.Contains(tag, []byte(`t="str"`)) {
			return slices.Concat(tag, []byte("<v>"+uncalculated+"</v></c>"))
		}
		return cell
	}
	for key, part := range book.Pkg.Range {
		name, _ := key.(string)
		if xml, _ := part.([]byte); strings.Contains(name, "worksheets/") && bytes.Contains(xml, []byte("</f>")) {
			book.Pkg.Store(name, bareFormula().ReplaceAllFunc(xml, mark))
		}
	}
}
