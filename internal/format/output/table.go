package output

import (
	"fmt"
	"math"
	"strings"

	"geostat/internal/format/table"
)

// Cell is one field of a row: a number, a text, or missing. The zero Cell is missing.
type Cell struct {
	text     string // beside a number, its spelling in the input, if that is to be kept
	number   float64
	isNumber bool
	rivalled bool // its column spells the same number in another way too
	// For the formats with types: the number is a label, or the text is a word for a missing number.
	isLabel, missingWord bool
}

// Num returns a number's cell. NaN is a missing value.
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
func Nums(xs ...float64) []Cell { return mapped(xs, Num) }

// Number returns the cell's number, if it holds one.
func (c Cell) Number() (float64, bool) { return c.number, c.isNumber }

// IsMissing reports whether the cell is empty, or has a word for a missing number.
func (c Cell) IsMissing() bool { return c == Cell{} || c.missingWord }

// String returns the cell as a person reads it, with a number rounded as Readable does.
func (c Cell) String() string {
	if c.isNumber && c.text == "" {
		return Readable(c.number)
	}
	return c.text
}

// exact returns the cell as a text, with all the digits that CSV would have.
func (c Cell) exact() string {
	switch {
	case !c.isNumber, c.text != "":
		return c.text
	case math.IsInf(c.number, 1):
		return "inf"
	case math.IsInf(c.number, -1):
		return "-inf"
	}
	return numberText(c.number)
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
		panic(fmt.Sprintf("output: a row of %d cells under %d columns", len(cells), len(t.Columns)))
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

// Carried is a column of an input that goes on into the result.
type Carried struct {
	col             int
	isText, numeric bool
	spelled         bool   // its numbers may be labels, and keep their spelling where the format can hold it
	rival           string // one of two spellings of a number
	labels          bool   // its numbers are labels, and so text in a format with types
}

// Carry returns a column of a table, to be written again.
func Carry(t *table.Table, col int) Carried {
	c := Carried{col: col, isText: t.Plays(col, table.Hole) || t.Storage(col) == table.StoredText}
	c.numeric = !c.isText && t.IsNumeric(col)
	if !c.numeric || !t.NamesLabels(col) {
		if c.spelled = c.numeric && t.UnevenZeros(col); c.spelled && !t.Plays(col, table.X, table.Y, table.Z) {
			c.rival = t.RivalLabel(col)
			c.labels = c.rival != ""
		}
		return c
	}
	c.spelled = true
	for t, row := range t.Rows(col) {
		x, ok := t.Number(row, col)
		if ok && x > 0 && x < 1 { // a share, such as that of vein
			return Carried{col: col, numeric: true, spelled: true}
		}
		c.isText = c.isText || ok && table.SpelledAsLabel(t.Text(row, col))
	}
	c.numeric, c.labels = !c.isText, t.Storage(col) != table.StoredNumbers
	return c
}

// CarryAll is Carry for several columns, and quicker for a table that streams.
func CarryAll(t *table.Table, cols []int) (carried []Carried) {
	t.Survey(cols...)
	for _, col := range cols {
		carried = append(carried, Carry(t, col))
	}
	return carried
}

// Cell returns the column's cell in a row of the table, or of one of its batches.
func (c Carried) Cell(t *table.Table, row int) Cell {
	text := t.Text(row, c.col)
	// A leading zero or more digits than a result keeps mark a code, which stays as it was written.
	isCode := len(text) > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9' ||
		len(text) > Digits && !strings.ContainsAny(text, ".,")
	if x, ok := t.Number(row, c.col); c.numeric && ok && !isCode {
		cell := Num(x)
		cell.isLabel = c.labels
		if c.spelled && endsInSpareZero(text, x) {
			cell.text, cell.rivalled = text, text == c.rival
		}
		return cell
	}
	// Results have decimal points, so a limit, or a number among words, cannot keep its comma.
	switch side, x, ok := t.CommaNumber(row, c.col); {
	case c.numeric && text != "" && table.IsMissing(text):
		return Cell{text: text, missingWord: true}
	case !ok || c.isText:
		return Text(text)
	case side == 0:
		return Num(x)
	default:
		return Text(string(AppendNumber([]byte{side}, x)))
	}
}

// endsInSpareZero tells whether a text is x as a result has it, with zeros after its decimals.
func endsInSpareZero(text string, x float64) bool {
	return strings.HasSuffix(text, "0") && strings.Contains(text, ".") &&
		strings.TrimSuffix(strings.TrimRight(text, "0"), ".") == numberText(x) && !strings.Contains(text, "e")
}
