package main

import (
	"slices"
	"strconv"
	"strings"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// carriedColumn is a column of an input that goes on into the result.
type carriedColumn struct {
	col             int
	isHole, numeric bool
}

func carry(t *table.Table, col int) carriedColumn {
	isHole := t.Plays(col, table.Hole)
	return carriedColumn{col, isHole, !isHole && t.IsNumeric(col)}
}

func (c carriedColumn) cell(t *table.Table, row int) output.Cell {
	text := t.Text(row, c.col)
	// A leading zero or more digits than a result keeps mark a code, which stays as it was written.
	isCode := len(text) > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9' || len(text) > output.Digits && !strings.ContainsAny(text, ".,")
	if x, ok := t.Number(row, c.col); c.numeric && ok && !isCode {
		return output.Num(x)
	}
	// Results have decimal points, so a limit, or a number among words, cannot keep its comma.
	switch side, x, ok := t.CommaNumber(row, c.col); {
	case !ok || c.isHole:
		return output.Text(text)
	case side == 0:
		return output.Num(x)
	default:
		return output.Text(string(output.AppendNumber([]byte{side}, x)))
	}
}

// copyRows writes a table again, under columns that start with its own. edit may change or fill a row's cells,
// and says whether to keep it.
func (a *app) copyRows(t *table.Table, columns []string, edit func(row int, cells []output.Cell) bool) error {
	columns = slices.Clone(columns)
	carried := make([]carriedColumn, len(t.Header))
	for col := range carried {
		carried[col] = carry(t, col)
		if columns[col] == "" {
			columns[col] = "column_" + strconv.Itoa(col+1)
		}
	}
	out, err := a.rowWriter(columns)
	if err != nil {
		return err
	}
	var batch output.Batch
	cells := make([]output.Cell, len(columns))
	for first := 0; first < t.Len(); first += 1024 {
		out.Reset(&batch)
		for row := first; row < min(first+1024, t.Len()); row++ {
			clear(cells)
			for col, c := range carried {
				cells[col] = c.cell(t, row)
			}
			if edit(row, cells) {
				for _, cell := range cells {
					batch.Add(cell)
				}
			}
		}
		if err := out.Write(&batch); err != nil {
			return err
		}
	}
	return out.Close()
}
