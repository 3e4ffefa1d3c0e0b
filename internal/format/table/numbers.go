package table

import (
	"math"
	"strings"

	"geostat/internal/diag"
)

// Numbers converts a column of coordinates, depths or results. A missing value
// is NaN, and any other text is an error. Codes such as -99 stay numbers.
func (t *Table) Numbers(col int) ([]float64, error) {
	return t.convert(col, func(row int, cell string) (float64, error) {
		return 0, t.numberError(row, col, cell, "")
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

// numberError says why a cell is not a number. The code, if any, serves when nothing more exact is known.
func (t *Table) numberError(row, col int, cell string, code diag.Code) error {
	mark := t.marks[col]
	_, limit := cutBound(cell)
	_, readable := mark.parse(limit)
	var fault string
	switch {
	case isInfinite(cell):
		fault = "is not a finite number"
	case cell == uncalculated:
		return t.Errorf(row, col, "the formula was saved without its result; "+
			"open the workbook in a spreadsheet program, and save it again")
	case strings.HasPrefix(cell, "#"):
		fault = "is a spreadsheet's error, not a number"
	case readable || !looksNumeric(cell):
		fault = "is not a number"
	case mark.unsure:
		code, fault = UnclearDecimal, "is ambiguous: it could have a decimal mark or a thousands separator"
	case mark.char == '.' && !strings.Contains(cell, ","):
		code, fault = ThousandsPoints, "has points between its thousands, but the column is read with a decimal point"
	case mark.char == ',':
		code, fault = WrongDecimal, "has a decimal point, but the column is read with a decimal comma"
	default:
		code, fault = WrongDecimal, "has a decimal comma, but the column is read with a decimal point"
	}
	if code == "" {
		fault += "; correct it, or empty the cell"
	}
	return code.Wrap(t.Errorf(row, col, "%q %s", shorten(cell), fault))
}
