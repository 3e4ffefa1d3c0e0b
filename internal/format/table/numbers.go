package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
)

// Numbers converts a column of coordinates, depths or results. A missing value
// is NaN, and any other text is an error. Codes such as -99 stay numbers.
func (t *Table) Numbers(col int) ([]float64, error) {
	return t.convert(col, func(row int, cell string) (float64, error) { return 0, t.numberError(row, col, cell, "") })
}

// IsNumeric tells whether a column is one of numbers: some cells hold a number
// or a detection limit, and the rest are missing.
func (t *Table) IsNumeric(col int) bool { return t.spelling(col).isNumeric() }

// Number converts one cell, and tells whether it holds a number.
func (t *Table) Number(row, col int) (x float64, ok bool) {
	return t.marks[col].parse(t.cell(row, col))
}

// convert returns a column's numbers, and asks other about every cell that is neither a number nor missing.
func (t *Table) convert(col int, other func(row int, cell string) (float64, error)) ([]float64, error) {
	values := make([]float64, t.Len())
	mark, stride := t.marks[col], len(t.Header)+1
	plainMark := mark.plain()
	last, lastValue := "\n", 0.0 // the places and sides of blocks repeat from row to row
	for row := range values {
		raw := between(t.text, t.bounds[row*stride+col:])
		if raw == last {
			values[row] = lastValue
			continue
		}
		x, ok := parsePlain(raw, plainMark)
		if ok && !(t.exported && x < 0) {
			last, lastValue = raw, x
		} else {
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
	x, _ := strconv.ParseFloat(cell, 64) // infinite for an overflow too
	var fault string
	switch {
	case math.IsInf(x, 0) || strings.HasSuffix(cell, "∞"):
		fault = "is not a finite number"
	case cell == uncalculated:
		return t.Errorf(row, col, "the formula was saved without its result; "+
			"open the workbook in a spreadsheet program, and save it again")
	case strings.HasPrefix(cell, "#"):
		fault = "is a spreadsheet's error, not a number"
	case looksLikeDate(cell):
		return t.Errorf(row, col, "%q is a date, not a number; a spreadsheet can take 1.5 for the first of May: "+
			"take the value from the original again", cell)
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
		fault += "; correct it, or empty the cell if it may be missing"
	}
	return code.Wrap(t.Errorf(row, col, "%q %s", shorten(cell), fault))
}

// CommaNumber converts a cell that is written with a decimal comma, such as 0,25 or <0,01.
// side is '<' or '>' for a limit, and otherwise 0.
func (t *Table) CommaNumber(row, col int) (side byte, x float64, ok bool) {
	side, text := cutBound(t.cell(row, col))
	if t.marks[col].char != ',' || !strings.Contains(text, ",") {
		return 0, 0, false
	}
	x, ok = t.marks[col].parse(text)
	return side, x, ok
}

// Pointed is Text, but a number or a limit in a column with decimal commas gets a point, and loses its thousands
// separators. Its digits stay as they are.
func (t *Table) Pointed(row, col int) string {
	text := t.Text(row, col)
	mark := t.marks[col]
	if mark.char != ',' || mark.stored && !strings.Contains(text, ",") || !strings.ContainsAny(text, ".,") {
		return text
	}
	_, number := cutBound(text)
	if _, ok := parseNumber(number, ','); !ok {
		return text
	}
	return strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
}

// Ambiguous tells whether a column has numbers such as 1,234, whose comma nothing in the table explains.
func (t *Table) Ambiguous(col int) bool {
	for row := 0; row < t.Len() && t.marks[col].unsure; row++ {
		if _, ok := t.Number(row, col); !ok && strings.Contains(t.cell(row, col), ",") {
			return t.IsNumeric(col)
		}
	}
	return false
}

// decimalMark is how a column writes its numbers.
type decimalMark struct {
	char byte // '.' or ','
	// unsure is set when numbers such as 1,234 read both ways, and nothing in the table tells which is meant.
	unsure bool
	// stored is set for workbooks and JSON. Their true numbers have a point, and
	// the other two fields apply only to text with a comma in it.
	stored bool
}

// evidence is what a column shows of its decimal mark.
type evidence struct {
	points, commas int // numbers that make sense only with that mark
	// Numbers such as 1.234 and 1,234, which make sense with either.
	eitherPoint, eitherComma Tally
}

func (e evidence) hasCommas() bool { return e.commas+e.eitherComma.Count > 0 }

func (e *evidence) add(later evidence) {
	e.points, e.commas = e.points+later.points, e.commas+later.commas
	e.eitherPoint.Join(later.eitherPoint)
	e.eitherComma.Join(later.eitherComma)
}

// doubt returns the mark that would speak against a column's verdict, or 0 if its own numbers give none yet.
func (e evidence) doubt() byte {
	switch {
	case e.commas > e.points:
		return '.'
	case e.points > 0:
		return ','
	}
	return 0
}

// markAll gives every column the chosen mark, or else the point.
func (t *Table) markAll(chosen byte, stored bool) {
	mark := decimalMark{char: cmp.Or(chosen, '.'), unsure: stored && chosen == 0, stored: stored}
	t.marks = slices.Repeat([]decimalMark{mark}, len(t.Header))
}

// findMarks settles each column's decimal mark: from its own numbers if they
// tell, and else from the other columns of numbers, if those agree.
func (t *Table) findMarks(chosen byte, rows string) {
	t.markAll(chosen, false)
	if chosen == 0 && t.mayHoldCommas(rows) {
		columns := make([]evidence, len(t.Header))
		t.gatherEvidence(columns, make([]byte, len(columns)))
		t.weighEvidence(columns, t.IsNumeric)
		t.noteThousands(columns)
	}
}

// mayHoldCommas tells whether a cell in the text of the rows could have a comma. If none has, the mark is the point.
func (t *Table) mayHoldCommas(rows string) bool {
	if !t.commas {
		return strings.Contains(rows, ",")
	}
	for {
		_, after, found := strings.Cut(rows, `"`)
		if !found {
			return false
		}
		// A stray quote upsets the pairs, but then one of them spans a separator or a line end.
		inner, rest, _ := strings.Cut(after, `"`)
		if strings.ContainsAny(inner, ",\n") {
			return true
		}
		rows = rest
	}
}

func (t *Table) weighEvidence(columns []evidence, isNumeric func(col int) bool) {
	if !slices.ContainsFunc(columns, evidence.hasCommas) {
		return
	}
	var others evidence
	for col, e := range columns {
		if e.points+e.commas > 0 && isNumeric(col) {
			others.points += e.points
			others.commas += e.commas
		}
	}
	for col, e := range columns {
		t.marks[col] = e.verdict(others, t.commas)
	}
}

func (t *Table) noteThousands(columns []evidence) {
	for col, e := range columns {
		grouped, separator := e.eitherComma, "comma"
		if t.marks[col].char == ',' {
			grouped, separator = e.eitherPoint, "point"
		}
		if grouped.Count > 0 && !t.marks[col].unsure {
			t.Notes.Hintf(GuessedDecimal, "%s: column %s: took the %s for a thousands separator in %s",
				t.Name, t.label(col), separator, grouped.Of("value"))
		}
	}
}

// findStoredMarks settles the mark of a workbook's text cells in each column where some, such as 0,263, read one way
// only. The columns are independent, since each may have been pasted from another source.
func (t *Table) findStoredMarks() {
	for col := range t.Header {
		var points, commas bool
		for row := range t.Len() {
			if _, s := cutBound(t.cell(row, col)); strings.Contains(s, ",") {
				_, withPoint := parseNumber(s, '.')
				_, withComma := parseNumber(s, ',')
				points, commas = points || withPoint && !withComma, commas || withComma && !withPoint
			}
		}
		if commas && !points {
			t.marks[col] = decimalMark{char: ',', stored: true}
		} else if points && !commas {
			t.marks[col].unsure = false
		}
	}
}

func (e evidence) verdict(others evidence, commasSeparate bool) decimalMark {
	switch {
	case e.commas > e.points:
		return decimalMark{char: ','}
	case e.points > 0, others.points > 0 && others.commas == 0:
		return decimalMark{char: '.'}
	case others.commas == 0:
		return decimalMark{char: '.', unsure: e.eitherComma.Count > 0}
	case others.points == 0 && (!commasSeparate || e.eitherPoint.Count == 0):
		return decimalMark{char: ','}
	}
	return decimalMark{char: '.', unsure: true}
}

// gatherEvidence adds to what is known of each column. Where doubts has a mark, only the cells with it are news.
func (t *Table) gatherEvidence(columns []evidence, doubts []byte) {
	for row := range t.Len() {
		for col := range columns {
			_, s := cutBound(t.cell(row, col))
			if doubts[col] != 0 && strings.IndexByte(s, doubts[col]) < 0 {
				continue
			}
			comma := strings.IndexByte(s, ',') >= 0
			if !comma && strings.IndexByte(s, '.') < 0 {
				continue
			}
			_, withPoint := parseNumber(s, '.')
			_, withComma := parseNumber(s, ',')
			switch e := &columns[col]; {
			case withPoint && withComma && comma:
				e.eitherComma.Add(t.Line(row))
			case withPoint && withComma:
				e.eitherPoint.Add(t.Line(row))
			case withPoint:
				e.points++
			case withComma && comma: // 10.100.200 is as likely a code as a number
				e.commas++
			}
		}
	}
}

// plain returns the mark for which parsePlain is sure to be right, or else a digit, which it never takes for one.
func (m decimalMark) plain() byte {
	switch {
	case m.stored:
		return '.'
	case m.unsure:
		return '0'
	}
	return m.char
}

// parse converts a cleaned cell.
func (m decimalMark) parse(s string) (x float64, ok bool) {
	if m.stored {
		x, ok = parseNumber(s, '.')
		if !strings.Contains(s, ",") {
			return x, ok
		}
		if y, withComma := parseNumber(s, ','); !ok {
			return y, withComma
		} else if !withComma {
			return x, true
		}
	}
	if m.unsure && strings.ContainsAny(s, ".,") {
		return 0, false
	}
	return parseNumber(s, m.char)
}
