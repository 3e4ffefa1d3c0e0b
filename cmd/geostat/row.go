package main

import (
	"math"
	"strings"

	"geostat/internal/format/output"
)

// namedRow gathers a row's cells beside the names of their columns, for a table whose columns depend on the flags.
type namedRow struct {
	columns []string
	cells   []output.Cell
}

func (r *namedRow) add(column string, cell output.Cell) {
	r.columns, r.cells = append(r.columns, column), append(r.cells, cell)
}

// number adds a number, or an empty field for the result of a division by 0.
func (r *namedRow) number(column string, x float64) {
	if math.IsInf(x, 0) {
		x = math.NaN()
	}
	r.add(column, output.Num(x))
}

// numbers takes the names of the columns with spaces between them.
func (r *namedRow) numbers(columns string, values ...float64) {
	for i, column := range strings.Fields(columns) {
		r.number(column, values[i])
	}
}

// byAxis adds prefix_a, prefix_b and so on.
func (r *namedRow) byAxis(prefix string, values []float64) {
	for k, value := range values {
		r.number(prefix+"_"+"abc"[k:k+1], value)
	}
}

func (r *namedRow) addTo(t *output.Table) {
	t.Columns = r.columns
	t.Add(r.cells...)
}

// tableOf joins rows that have the same columns.
func tableOf(rows ...namedRow) *output.Table {
	t := output.NewTable()
	for _, row := range rows {
		row.addTo(t)
	}
	return t
}

// writeCSV writes a table to a file beside the result.
func (a *app) writeCSV(path string, t *output.Table) error {
	out, err := a.create(path)
	if err != nil {
		return err
	}
	w, err := output.NewWriter(out, t.Columns, output.Options{Format: output.CSV})
	if err != nil {
		return err
	}
	return t.Send(w)
}
