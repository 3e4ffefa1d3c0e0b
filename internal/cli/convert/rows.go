package convert

import (
	"slices"
	"strconv"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// A writer writes the batches of a table, and keeps count of what the format does to them.
type writer struct {
	a      *cli.App
	format output.Format

	texts   []bool // by column, for a format with types
	columns []string
	out     *output.Writer
	rounded []bool // by column: some number has more digits than the format keeps
	coded   []bool // by column: it has text, and the format has none
}

func (w *writer) typed() bool { return w.format == output.Parquet || w.format == output.OMF }

// survey notes which columns of a batch hold text.
func (w *writer) survey(t *table.Table) {
	if w.texts == nil {
		w.texts = make([]bool, len(t.Header))
	}
	output.MarkTexts(t, w.texts)
}

func (w *writer) start(t *table.Table) (err error) {
	if err := w.a.TakeRotation(t); err != nil {
		return err
	}
	sides, _ := (&blockmodel.Reader{Table: t}).SideColumns() // it fails only for names that were given
	if sides[0] >= 0 && sides[1] >= 0 {
		if sides[2] < 0 && w.a.Rotation().Tilted() {
			return w.a.Refuse("with a dip or a rake to blocks that have no height", "rotation")
		}
		var names []string
		for _, col := range slices.DeleteFunc(sides[:], func(col int) bool { return col < 0 }) {
			names = append(names, t.Header[col])
		}
		w.a.NameSides(names)
	}
	w.columns = cli.NameBlanks(t.Header)
	w.rounded, w.coded = make([]bool, len(w.columns)), make([]bool, len(w.columns))
	w.out, err = w.a.TypedRowWriter(w.columns, w.texts)
	return err
}

func (w *writer) write(t *table.Table) error {
	if w.out == nil {
		if err := w.start(t); err != nil {
			return err
		}
	}
	add, threads := w.adder(t)
	return w.out.WriteRuns(threads, t.Len(), func(batch *output.Batch, first, end int) {
		for row := first; row < end; row++ {
			for col := range t.Header {
				add(batch, row, col)
			}
		}
	})
}

// adder returns the way of the format with a cell, and the threads that may share it.
func (w *writer) adder(t *table.Table) (add func(batch *output.Batch, row, col int), threads int) {
	if w.format == output.CSV && !w.a.ToTerminal() {
		return func(batch *output.Batch, row, col int) { batch.Copy(t, row, col) }, w.a.Threads
	}
	if w.typed() {
		return func(batch *output.Batch, row, col int) {
			batch.Add(output.TypedCell(t, row, col, w.texts[col]))
		}, w.a.Threads
	}
	carried := make([]output.Carried, len(t.Header))
	for col := range carried {
		carried[col] = output.Carry(t, col)
	}
	return func(batch *output.Batch, row, col int) { batch.Add(w.check(carried[col].Cell(t, row), col)) }, 1
}

// check gives a number all its digits where the format can hold them, and else notes what is lost of a cell.
func (w *writer) check(cell output.Cell, col int) output.Cell {
	x, isNumber := cell.Number()
	var shown string
	switch {
	case cell.IsMissing() && (w.format == output.GSLIB || w.format == output.VTK):
		return output.Cell{} // a word for it would turn the column's numbers into codes
	case !isNumber:
		w.coded[col] = w.coded[col] || w.format == output.GSLIB
		return cell
	case w.format == output.VTK:
		return cell
	case w.format == output.Aligned:
		shown = cell.String()
	default:
		shown = string(output.AppendNumber(nil, x))
	}
	if back, err := strconv.ParseFloat(shown, 64); err != nil || back == x {
		return cell
	} else if w.format == output.JSON {
		return output.Spelt(x, strconv.FormatFloat(x, 'f', -1, 64))
	}
	w.rounded[col] = true
	return cell
}

func (w *writer) close() error {
	if names := w.marked(w.rounded); names != "" && !w.a.ToTerminal() {
		w.a.Warnf("the format %s rounds the numbers of %s; CSV, JSON and Parquet keep all their digits",
			w.format, names)
	}
	if names := w.marked(w.coded); names != "" {
		w.a.Warnf("the format %s has no text, so the values of %s become codes", w.format, names)
	}
	return w.out.Close()
}

func (w *writer) marked(marks []bool) string {
	var names []string
	for col, name := range w.columns {
		if marks[col] {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}
