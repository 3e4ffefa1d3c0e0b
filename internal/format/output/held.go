package output

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// MaxHeldCells limits the fields of a GSLIB or VTK file, which are held in memory at 8 bytes each.
const MaxHeldCells = 500_000_000

// heldRows keeps a result by columns, for the formats that must know all of it before they write any.
type heldRows struct {
	columns []heldColumn
	rows    int
}

// heldColumn is a column of numbers, with NaN for a missing one. From its first text on, all its values are codes.
type heldColumn struct {
	name   string
	values []float64
	codes  map[string]int
	labels []string // of the codes 1, 2, ..., after sortCodes
}

func holdRows(names []string) heldRows {
	h := heldRows{columns: make([]heldColumn, len(names))}
	for i, name := range names {
		h.columns[i].name = name
	}
	return h
}

func (h *heldRows) row(cells []Cell) error {
	if h.rows++; h.rows*len(cells) > MaxHeldCells {
		return fmt.Errorf("the result has more than %d fields, the limit of this format; write it as CSV, or in parts", MaxHeldCells)
	}
	for i, cell := range cells {
		h.columns[i].add(cell)
	}
	return nil
}

func (c *heldColumn) add(cell Cell) {
	if cell.text != "" && c.codes == nil {
		c.codes = map[string]int{}
		for i, x := range c.values {
			c.values[i] = c.value(Num(x))
		}
	}
	c.values = append(c.values, c.value(cell))
}

func (c *heldColumn) value(cell Cell) float64 {
	switch {
	case cell == Cell{}:
		return math.NaN()
	case c.codes == nil:
		return cell.number
	}
	text := cell.exact()
	if c.codes[text] == 0 {
		c.codes[text] = len(c.codes) + 1
	}
	return float64(c.codes[text])
}

// sortCodes numbers each column's texts in their sorted order, so that the order of the rows does not matter.
func (h *heldRows) sortCodes() {
	for i := range h.columns {
		c := &h.columns[i]
		if c.codes == nil {
			continue
		}
		c.labels = slices.Sorted(maps.Keys(c.codes))
		sorted := make([]float64, len(c.labels)+1)
		for rank, label := range c.labels {
			sorted[c.codes[label]] = float64(rank + 1)
		}
		for row, code := range c.values {
			if !math.IsNaN(code) {
				c.values[row] = sorted[int(code)]
			}
		}
	}
}

// notedCodes is the most codes of a column that a note lists.
const notedCodes = 12

// legend words the first codes of a column.
func (c *heldColumn) legend(most int) string {
	var entries []string
	for i, label := range c.labels[:min(most, len(c.labels))] {
		entries = append(entries, fmt.Sprintf("%d=%s", i+1, Printable(label)))
	}
	if len(c.labels) > most {
		entries = append(entries, fmt.Sprintf("and %d more", len(c.labels)-most))
	}
	return strings.Join(entries, ", ")
}

// exact returns the cell as a text, with all the digits that CSV would have.
func (c Cell) exact() string {
	switch {
	case !c.isNumber:
		return c.text
	case math.IsInf(c.number, 1):
		return "inf"
	case math.IsInf(c.number, -1):
		return "-inf"
	}
	return string(AppendNumber(nil, c.number))
}
