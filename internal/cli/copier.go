package cli

import (
	"cmp"
	"strconv"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// CopyRows writes a table again, under columns that start with its own. edit may change or fill a row's cells, and says
// whether to keep it. It is called on several threads at once.
func (a *App) CopyRows(t *table.Table, columns []string, edit func(row int, cells []output.Cell) bool) error {
	c, err := a.NewCopier(t, columns)
	if err != nil {
		return err
	}
	first := 0
	for batch, err := range t.Batches(table.Scan{}) {
		if err == nil {
			err = c.Copy(batch, func(row int, cells []output.Cell) bool { return edit(first+row, cells) })
		}
		if err != nil {
			return err
		}
		first += batch.Len()
	}
	return c.Close()
}

// A Copier does the work of CopyRows for a caller that has the batches.
type Copier struct {
	*output.Writer
	carried []output.Carried
	threads int
}

// NewCopier starts the result.
func (a *App) NewCopier(t *table.Table, columns []string) (*Copier, error) {
	a.CarryAxes(t)
	out, err := a.RowWriter(NameBlanks(columns))
	return &Copier{Writer: out, carried: output.CarryAll(t, t.AllColumns()), threads: a.Threads}, err
}

// Copy writes the next batch.
func (c *Copier) Copy(t *table.Table, edit func(row int, cells []output.Cell) bool) error {
	return c.WriteCells(c.threads, t.Len(), func(row int, cells []output.Cell) bool {
		for col := range c.carried {
			cells[col] = c.carried[col].Cell(t, row)
		}
		return edit(row, cells)
	})
}

// NameBlanks returns the names of a result's columns, with the number of each that has none.
func NameBlanks(columns []string) []string {
	names := make([]string, len(columns))
	for col, name := range columns {
		names[col] = cmp.Or(name, "column_"+strconv.Itoa(col+1))
	}
	return names
}
