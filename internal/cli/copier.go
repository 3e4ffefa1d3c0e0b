package cli

import (
	"slices"
	"strconv"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/numeric/parallel"
)

// CopyRows writes a table that is in memory again, under columns that start with its own. edit may change or fill a
// row's cells, and says whether to keep it.
func (a *App) CopyRows(t *table.Table, columns []string, edit func(row int, cells []output.Cell) bool) error {
	c, err := a.NewCopier(t, columns)
	if err == nil {
		err = c.Copy(t, 1, edit)
	}
	if err != nil {
		return err
	}
	return c.Close()
}

// A Copier does the work of CopyRows on the batches of any table.
type Copier struct {
	*output.Writer
	carried []output.Carried
	width   int
	slots   []output.Batch
}

// NewCopier starts the result.
func (a *App) NewCopier(t *table.Table, columns []string) (*Copier, error) {
	a.CarryAxes(t)
	columns = slices.Clone(columns)
	cols := make([]int, len(t.Header))
	for col := range cols {
		if cols[col] = col; columns[col] == "" {
			columns[col] = "column_" + strconv.Itoa(col+1)
		}
	}
	out, err := a.RowWriter(columns)
	return &Copier{Writer: out, carried: output.CarryAll(t, cols), width: len(columns)}, err
}

// Copy writes the next batch. edit is called on so many threads at once.
func (c *Copier) Copy(t *table.Table, threads int, edit func(row int, cells []output.Cell) bool) error {
	const run = 256 // rows
	if c.slots == nil {
		c.slots = make([]output.Batch, 8*threads+16)
	}
	for first := 0; first < t.Len(); first += run * len(c.slots) {
		rows := min(t.Len()-first, run*len(c.slots))
		parallel.Runs(threads, rows, run, func(_, from, end int) {
			batch, cells := c.slots[from/run], make([]output.Cell, c.width)
			c.Reset(&batch)
			for row := first + from; row < first+end; row++ {
				clear(cells)
				for col := range c.carried {
					cells[col] = c.carried[col].Cell(t, row)
				}
				if edit(row, cells) {
					for _, cell := range cells {
						batch.Add(cell)
					}
				}
			}
			c.slots[from/run] = batch
		})
		for n := range (rows + run - 1) / run {
			if err := c.Write(&c.slots[n]); err != nil {
				return err
			}
		}
	}
	return nil
}
