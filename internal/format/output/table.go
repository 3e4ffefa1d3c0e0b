// Package output writes results: as aligned tables, CSV, JSON, workbooks, GSLIB or VTK files, whole or as a stream of rows.
package output

import (
	"fmt"
	"math"
)

// Cell is one field of a row: a number, a text, or missing. The zero Cell is missing.
type Cell struct {
	text     string
	number   float64
	isNumber bool
}

// Num returns a number's cell. NaN stands for a missing value.
func Num(x float64) Cell {
	if math.IsNaN(x) {
		return Cell{}
	}
	return Cell{number: x, isNumber: true}
}

// Int returns a count's cell.
func Int(n int) Cell { return Num(float64(n)) }

// Text returns a text's cell. An empty text is a missing value.
func Text(s string) Cell { return Cell{text: s} }

// Nums returns a cell for each number.
func Nums(xs ...float64) []Cell {
	cells := make([]Cell, len(xs))
	for i, x := range xs {
		cells[i] = Num(x)
	}
	return cells
}

// Number returns the cell's number, if it holds one.
func (c Cell) Number() (float64, bool) { return c.number, c.isNumber }

// String returns the cell as a person reads it, with a number rounded as Readable does.
func (c Cell) String() string {
	if c.isNumber {
		return Readable(c.number)
	}
	return c.text
}

// Table is a result small enough to be held whole. Longer ones go through a Writer in batches.
type Table struct {
	Columns []string
	Rows    [][]Cell
}

// NewTable returns a table with no rows yet.
func NewTable(columns ...string) *Table { return &Table{Columns: columns} }

// Add appends a row, which must have a cell for each column.
func (t *Table) Add(cells ...Cell) {
	if len(cells) != len(t.Columns) {
		panic(fmt.Sprintf("report: a row of %d cells under %d columns", len(cells), len(t.Columns)))
	}
	t.Rows = append(t.Rows, cells)
}

// Send writes the rows to a writer made for the table's columns, and closes it.
func (t *Table) Send(w *Writer) error {
	var batch Batch
	w.Reset(&batch)
	for _, row := range t.Rows {
		for _, cell := range row {
			batch.Add(cell)
		}
	}
	if err := w.Write(&batch); err != nil {
		return err
	}
	return w.Close()
}
