package table

import "strings"

// CommaNumber converts a cell that is written with a decimal comma, such as 0,25 or <0,01.
// side is '<' or '>' for a limit, and otherwise 0.
func (t *Table) CommaNumber(row, col int) (side byte, x float64, ok bool) {
	side, text := cutBound(t.cell(row, col))
	if t.marks[col].char != ',' || !strings.Contains(text, ",") {
		return 0, 0, false
	}
	x, ok = t.marks[col].parse(text)
	return side, x, ok
}
