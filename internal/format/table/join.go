package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Cell is where a cell of a joined table comes from: a cell of another table, or else a number, of which NaN is empty.
type Cell struct {
	From     *Table
	Row, Col int
	Number   float64
}

// Joined is a table made of the cells of others. Its lines are the numbers of its rows.
type Joined struct {
	*Table
	origin func(row, col int) Cell
}

// Join returns a table of so many rows, given the origin of each cell. A column has the decimal mark of its first
// cell from a table, and other numbers are rewritten to suit.
func Join(name string, header []string, rows int, origin func(row, col int) Cell) (*Joined, error) {
	t := &Table{Name: name, Header: header, lines: make([]uint32, rows)}
	t.markAll('.', false)
	for col := range header {
		for row := range rows {
			if c := origin(row, col); c.From != nil {
				t.marks[col], t.missing = c.From.marks[c.Col], c.From.missing
				break
			}
		}
	}
	var text strings.Builder
	t.bounds = make([]uint32, 0, min(rows*(len(header)+1), MaxBytes))
	for row := range rows {
		for col := range header {
			t.bounds = append(t.bounds, uint32(text.Len()))
			text.WriteString(origin(row, col).text(t.marks[col]))
			text.WriteByte(',')
		}
		if t.bounds, t.lines[row] = append(t.bounds, uint32(text.Len())), uint32(row+1); text.Len() > MaxBytes {
			return nil, fmt.Errorf("%s: %w", name, tooLarge(MaxBytes))
		}
	}
	t.text = text.String()
	return &Joined{t, origin}, nil
}

// text returns the cell as a column with that mark would write it.
func (c Cell) text(mark decimalMark) string {
	bound, x := "", c.Number
	if t := c.From; t != nil {
		cell, own := t.cell(c.Row, c.Col), t.marks[c.Col]
		_, limit := cutBound(cell)
		var isNumber bool
		if own != mark && strings.ContainsAny(limit, ".,") {
			x, isNumber = own.parse(limit)
			if y, ok := mark.parse(limit); ok && y == x {
				isNumber = false // it reads alike, and may be a label
			}
		}
		if !isNumber && strings.HasPrefix(cell, `"`) {
			return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		} else if !isNumber {
			return cell
		}
		bound = strings.TrimSuffix(cell, limit)
	} else if math.IsNaN(x) {
		return ""
	}
	return bound + strings.Replace(strconv.FormatFloat(x, 'f', -1, 64), ".", string(rune(mark.char)), 1)
}

// Relocate takes a message that begins with the place of a cell, as Errorf writes it, and gives instead the place that
// the cell comes from. It reports whether the message began so.
func (j *Joined) Relocate(message string) (string, bool) {
	var line int
	if _, err := fmt.Sscanf(strings.TrimPrefix(message, j.Name), ": line %d", &line); err != nil || line > j.Len() {
		return message, false
	}
	for col := range j.Header {
		rest, ok := strings.CutPrefix(message, j.Errorf(line-1, col, "").Error())
		if c := j.origin(line-1, col); ok && c.From != nil {
			return c.From.Errorf(c.Row, c.Col, "%s", rest).Error(), true
		}
	}
	return message, false
}
