package output

import (
	"strings"

	"geostat/internal/format/table"
)

// Carried is a column of an input that goes on into the result.
type Carried struct {
	col             int
	isHole, numeric bool
}

// Carry returns a column of a table, to be written again.
func Carry(t *table.Table, col int) Carried {
	isHole := t.Plays(col, table.Hole)
	return Carried{col, isHole, !isHole && t.IsNumeric(col)}
}

// Cell returns the column's cell in a row.
func (c Carried) Cell(t *table.Table, row int) Cell {
	text := t.Text(row, c.col)
	// A leading zero or more digits than a result keeps mark a code, which stays as it was written.
	isCode := len(text) > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9' ||
		len(text) > Digits && !strings.ContainsAny(text, ".,")
	if x, ok := t.Number(row, c.col); c.numeric && ok && !isCode {
		return Num(x)
	}
	// Results have decimal points, so a limit, or a number among words, cannot keep its comma.
	switch side, x, ok := t.CommaNumber(row, c.col); {
	case !ok || c.isHole:
		return Text(text)
	case side == 0:
		return Num(x)
	default:
		return Text(string(AppendNumber([]byte{side}, x)))
	}
}
