package table

import "strings"

// decimalMark is how a column writes its numbers.
type decimalMark struct {
	char byte // '.' or ','
	// unsure is set when numbers such as 1,234 read both ways, and nothing in
	// the table tells which is meant.
	unsure bool
}

// evidence is what a column shows of its decimal mark.
type evidence struct {
	points, commas int // numbers that make sense only with that mark
	// Numbers such as 1.234 and 1,234, which make sense with either.
	eitherPoint, eitherComma Tally
}

// findMarks settles each column's decimal mark: from its own numbers if they
// tell, and else from the other columns, if those agree.
func (t *Table) findMarks(chosen byte, body scanner) {
	t.marks = make([]decimalMark, len(t.Header))
	telltale := "," // without a comma in some cell, there is nothing to settle
	if body.separator == ',' {
		telltale = `"`
	}
	if chosen != 0 || !strings.Contains(t.text[min(body.pos, len(t.text)):], telltale) {
		for col := range t.marks {
			t.marks[col].char = '.'
			if chosen != 0 {
				t.marks[col].char = chosen
			}
		}
		return
	}
	columns := t.gatherEvidence()
	var whole evidence
	for _, e := range columns {
		whole.points += e.points
		whole.commas += e.commas
	}
	for col, e := range columns {
		mark := decimalMark{char: '.'}
		switch {
		case e.points+e.commas > 0:
			if e.commas > e.points {
				mark.char = ','
			}
		case whole.commas > 0 && whole.points == 0:
			mark.char = ','
		case whole.commas > 0:
			mark.unsure = true
		case whole.points == 0:
			mark.unsure = e.eitherComma.Count > 0
		}
		t.marks[col] = mark
		grouped, separator := e.eitherComma, "comma"
		if mark.char == ',' {
			grouped, separator = e.eitherPoint, "point"
		}
		if grouped.Count > 0 && !mark.unsure {
			t.notef("column %s: took the %s for a thousands separator in %s; --decimal says otherwise",
				t.label(col), separator, grouped.Of("value"))
		}
	}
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

// parse converts a cleaned cell.
func (m decimalMark) parse(s string) (x float64, ok bool) {
	if m.unsure && strings.ContainsAny(s, ".,") {
		return 0, false
	}
	return parseNumber(s, m.char)
}
