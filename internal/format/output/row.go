package output

import (
	"math"
	"strings"
)

// Row gathers a row's cells beside the names of their columns, for a table whose columns depend on the options.
type Row struct {
	Columns []string
	Cells   []Cell
}

// Add adds a column and its cell.
func (r *Row) Add(column string, cell Cell) {
	r.Columns, r.Cells = append(r.Columns, column), append(r.Cells, cell)
}

// Number adds a number, or an empty field for the result of a division by 0.
func (r *Row) Number(column string, x float64) {
	if math.IsInf(x, 0) {
		x = math.NaN()
	}
	r.Add(column, Num(x))
}

// Numbers takes the names of the columns with spaces between them.
func (r *Row) Numbers(columns string, values ...float64) {
	for i, column := range strings.Fields(columns) {
		r.Number(column, values[i])
	}
}

// ByAxis adds prefix_a, prefix_b and so on.
func (r *Row) ByAxis(prefix string, values []float64) {
	for k, value := range values {
		r.Number(prefix+"_"+"abc"[k:k+1], value)
	}
}

// AddTo appends the row to a table, which takes its columns.
func (r *Row) AddTo(t *Table) {
	t.Columns = r.Columns
	t.Add(r.Cells...)
}

// TableOf joins rows that have the same columns.
func TableOf(rows ...Row) *Table {
	t := NewTable()
	for _, row := range rows {
		row.AddTo(t)
	}
	return t
}
