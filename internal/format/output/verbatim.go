package output

import (
	"strings"

	"geostat/internal/format/table"
)

// Spelt returns the cell of a number that keeps its spelling in the input, where every format can hold that.
func Spelt(x float64, text string) Cell {
	digits := strings.TrimPrefix(text, "-")
	whole, decimals, pointed := strings.Cut(digits, ".")
	if whole == "" || whole[0] == '0' && len(whole) > 1 || pointed && decimals == "" ||
		strings.Trim(whole, "0123456789") != "" || strings.Trim(decimals, "0123456789") != "" {
		return Num(x)
	}
	return Cell{text: text, number: x, isNumber: true}
}

// Copy adds a cell of a table to a batch of CSV as it came: byte for byte from CSV, and else with its spelling. It
// still changes a decimal comma to a point, and guards a text that a spreadsheet could run.
func (b *Batch) Copy(t *table.Table, row, col int) {
	cell, comma, ok := t.Verbatim(row, col)
	if !ok || cell == "" || cell[0] < '0' || cell[0] == '=' || cell[0] == '@' {
		text := t.Pointed(row, col)
		if !ok || cell == "" || looksLikeFormula(text) && !table.IsMissing(text) {
			b.Text(text)
			return
		}
	}
	start := len(b.text) + len(b.writer.keys[b.column])
	b.Add(Cell{text: cell, isNumber: true}) // which is written as it is
	if comma >= 0 {
		b.text[start+comma] = '.'
	}
}
