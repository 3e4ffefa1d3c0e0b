package table

import (
	"math"
	"strings"
)

// Numbers converts a column of coordinates, depths or results. A missing value
// is NaN, and any other text is an error. Codes such as -99 stay numbers.
func (t *Table) Numbers(col int) ([]float64, error) {
	return t.convert(col, func(row int, cell string) (float64, error) {
		return 0, t.numberError(row, col, cell, "correct it, or empty the cell")
	})
}

// IsNumeric tells whether a column is one of numbers: some cells hold a number
// or a detection limit, and the rest are missing.
func (t *Table) IsNumeric(col int) bool {
	found := false
	for row := range t.Len() {
		cell := t.cell(row, col)
		if looksNumeric(cell) {
			found = true
		} else if !t.isMissing(cell) {
			return false
		}
	}
	return found
}

// Number converts one cell, and tells whether it holds a number.
func (t *Table) Number(row, col int) (x float64, ok bool) {
	return t.marks[col].parse(t.cell(row, col))
}

// convert returns a column's numbers, and asks other about every cell that is
// neither a number nor missing.
func (t *Table) convert(col int, other func(row int, cell string) (float64, error)) ([]float64, error) {
	values := make([]float64, t.Len())
	mark, stride := t.marks[col], len(t.Header)+1
	plainMark := mark.plain()
	for row := range values {
		raw := between(t.text, t.bounds[row*stride+col:])
		x, ok := parsePlain(raw, plainMark)
		if !ok || t.exported && x < 0 {
			cell := t.cell(row, col)
			if x, ok = mark.parse(cell); !ok && t.isMissing(cell) {
				x = math.NaN()
			} else if !ok {
				var err error
				if x, err = other(row, cell); err != nil {
					return nil, err
				}
			}
		}
		values[row] = x
	}
	return values, nil
}

func (t *Table) isMissing(cell string) bool {
	return IsMissing(unguard(cell)) || containsFold(t.missing, cell) && !looksNumeric(cell)
}

// numberError says why a cell is not a number. The remedy serves when nothing more exact is known.
func (t *Table) numberError(row, col int, cell, remedy string) error {
	mark, shown := t.marks[col], shorten(cell)
	_, limit := cutBound(cell)
	_, readable := mark.parse(limit)
	switch {
	case isInfinite(cell):
		return t.Errorf(row, col, "%q is not a finite number; %s", shown, remedy)
	case cell == uncalculated:
		return t.Errorf(row, col, "the formula was saved without its result; open the workbook in a spreadsheet program, and save it again")
	case strings.HasPrefix(cell, "#"):
		return t.Errorf(row, col, "%q is a spreadsheet's error, not a number; %s", shown, remedy)
	case readable || !looksNumeric(cell):
		return t.Errorf(row, col, "%q is not a number; %s", shown, remedy)
	case mark.unsure:
		return t.Errorf(row, col, "%q is ambiguous: it could have a decimal mark or a thousands separator; "+
			"give --decimal point or --decimal comma", shown)
	case mark.char == '.' && !strings.Contains(cell, ","):
		return t.Errorf(row, col, "%q has points between its thousands, but the column is read with a decimal point; correct it, or give --decimal comma", shown)
	case mark.char == ',':
		return t.Errorf(row, col, "%q has a decimal point, but the column is read with a decimal comma; correct it, or check --decimal", shown)
	}
	return t.Errorf(row, col, "%q has a decimal comma, but the column is read with a decimal point; correct it, or check --decimal", shown)
}
