package document

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"geostat/internal/lazy"
)

// The rows of a sheet: the caption is in the first.
const headerRow = 3

// escapes are the texts that a spreadsheet would read as the code of a letter.
var escapes = lazy.Regexp(`_x[0-9a-fA-F]{4}_`)

// WriteWorkbook writes a sheet for each table, after one with the title, the warnings and a list of the sheets.
// Numbers are not rounded, and no text is a formula.
func (p *Page) WriteWorkbook(w io.Writer) error {
	b := &workbook{File: excelize.NewFile(), styles: map[cellStyle]int{}}
	defer func() { _ = b.Close() }() // it has no file of its own
	contents := NewTable("", "Sheet", "Table")
	const first = "Summary"
	b.note(b.SetSheetName(b.GetSheetName(0), first))
	for _, s := range slices.Concat(p.Sections, p.Appendices) {
		for _, part := range s.Parts {
			if part.Table == nil {
				continue
			}
			n := len(contents.Rows) + 1
			name := fmt.Sprintf("%d %s", n, part.Table.Name)
			contents.Add(Text(name), Text(part.Text))
			_, err := b.NewSheet(name)
			b.note(err)
			b.set(name, 0, 1, Text(fmt.Sprintf("Table %d. %s", n, part.Text)), false)
			b.table(name, part.Table, headerRow)
			b.note(b.SetPanes(name, &excelize.Panes{
				Freeze: true, YSplit: headerRow, TopLeftCell: fmt.Sprint("A", headerRow+1), ActivePane: "bottomLeft",
			}))
		}
	}
	b.summary(first, p, contents)
	if b.err != nil {
		return fmt.Errorf("the workbook cannot be made: %w", b.err)
	}
	return b.Write(w)
}

// workbook keeps the first error of its writing.
type workbook struct {
	*excelize.File
	styles map[cellStyle]int
	err    error
}

type cellStyle struct {
	format string
	bold   bool
}

func (b *workbook) note(err error) { b.err = cmp.Or(b.err, err) }

func (b *workbook) summary(sheet string, p *Page, contents *Table) {
	lines := []string{p.Title, p.Subtitle, p.Caveat, "The tables hold their figures before rounding. " +
		"A statement should quote the rounded ones of the report."}
	lines = slices.DeleteFunc(lines, func(line string) bool { return line == "" })
	for i, line := range lines {
		b.set(sheet, 0, i+1, Text(line), i == 0)
	}
	warnings := NewTable("", "Warning", "")
	for _, text := range p.Assumed {
		warnings.Add(Text("Assumed"), Text(text))
	}
	for _, m := range p.Warnings {
		warnings.Add(Text(m.Source), Text(m.Text))
	}
	row := len(lines) + 2
	if len(warnings.Rows) > 0 {
		b.table(sheet, warnings, row)
		row += len(warnings.Rows) + 2
	}
	b.table(sheet, contents, row)
}

// table writes a table with its header in a row, and sizes the columns for it.
func (b *workbook) table(sheet string, t *Table, top int) {
	for col, heading := range t.Columns {
		b.set(sheet, col, top, Text(heading), true)
		width := utf8.RuneCountInString(heading)
		for i, row := range t.Rows {
			b.set(sheet, col, top+1+i, row.Cells[col], row.Bold)
			width = max(width, utf8.RuneCountInString(row.Cells[col].text))
		}
		letter, err := excelize.ColumnNumberToName(col + 1)
		b.note(cmp.Or(err, b.SetColWidth(sheet, letter, letter, float64(min(width+3, 80)))))
	}
	for i, note := range t.Notes {
		b.set(sheet, 0, top+len(t.Rows)+2+i, Text(note), false)
	}
}

func (b *workbook) set(sheet string, col, row int, c Cell, bold bool) {
	if c.IsEmpty() {
		return
	}
	name, err := excelize.CoordinatesToCellName(col+1, row)
	b.note(err)
	style := cellStyle{"@", bold} // which keeps a text a text when it is edited
	if c.kind == number {
		b.note(b.SetCellFloat(sheet, name, c.value, -1, 64))
		style.format = numberFormat(c)
	} else {
		b.note(b.SetCellStr(sheet, name, escapes().ReplaceAllString(printable(c.text), "_x005F$0")))
	}
	if c.kind != number && len(c.text) > 255 {
		style.format = "General" // Excel shows a longer text in the format of texts as ###
	}
	if _, known := b.styles[style]; !known {
		font := &excelize.Font{Bold: bold, Family: "Calibri", Size: 11}
		b.styles[style], err = b.NewStyle(&excelize.Style{CustomNumFmt: &style.format, Font: font})
		b.note(err)
	}
	b.note(b.SetCellStyle(sheet, name, name, b.styles[style]))
}

// numberFormat shows a number with the decimals that it has on the page, and with the sign of its footnote.
func numberFormat(c Cell) string {
	if c.decimals < 0 {
		return "0.00E+00"
	}
	format := strings.TrimSuffix("#,##0."+strings.Repeat("0", min(c.decimals, 20)), ".")
	if sign := c.text[strings.LastIndexAny(c.text, "0123456789")+1:]; sign != "" {
		format += `"` + sign + `"`
	}
	return format
}
