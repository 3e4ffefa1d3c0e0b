package table

import (
	"cmp"
	"slices"
	"strings"
)

// decimalMark is how a column writes its numbers.
type decimalMark struct {
	char byte // '.' or ','
	// unsure is set when numbers such as 1,234 read both ways, and nothing in
	// the table tells which is meant.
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

// markAll gives every column the same mark; a char of 0 is the point.
func (t *Table) markAll(mark decimalMark) {
	mark.char = cmp.Or(mark.char, '.')
	t.marks = slices.Repeat([]decimalMark{mark}, len(t.Header))
}

// markStored sets the marks of a workbook or of JSON.
func (t *Table) markStored(chosen byte) {
	t.markAll(decimalMark{char: chosen, unsure: chosen == 0, stored: true})
}

// findMarks settles each column's decimal mark: from its own numbers if they
// tell, and else from the other columns of numbers, if those agree.
func (t *Table) findMarks(chosen byte, body scanner) {
	t.markAll(decimalMark{char: chosen})
	telltale := "," // without a comma in some cell, there is nothing to settle
	if body.separator == ',' {
		telltale = `"`
	}
	if chosen != 0 || !strings.Contains(body.rest(), telltale) {
		return
	}
	columns := t.gatherEvidence()
	if !slices.ContainsFunc(columns, func(e evidence) bool { return e.commas+e.eitherComma.Count > 0 }) {
		return
	}
	var others evidence
	for col, e := range columns {
		if e.points+e.commas > 0 && t.IsNumeric(col) {
			others.points += e.points
			others.commas += e.commas
		}
	}
	for col, e := range columns {
		t.marks[col] = e.verdict(others, body.separator)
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

func (e evidence) verdict(others evidence, separator byte) decimalMark {
	switch {
	case e.commas > e.points:
		return decimalMark{char: ','}
	case e.points > 0, others.points > 0 && others.commas == 0:
		return decimalMark{char: '.'}
	case others.commas == 0:
		return decimalMark{char: '.', unsure: e.eitherComma.Count > 0}
	case others.points == 0 && (separator != ',' || e.eitherPoint.Count == 0):
		return decimalMark{char: ','}
	}
	return decimalMark{char: '.', unsure: true}
}

func (t *Table) gatherEvidence() []evidence {
	columns := make([]evidence, len(t.Header))
	for row := range t.Len() {
		for col := range columns {
			_, s := cutBound(t.cell(row, col))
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
	return columns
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
