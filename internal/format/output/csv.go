package output

import (
	"strconv"
	"strings"
)

// CSV has commas between its fields, and Digits significant digits.
const CSV Format = "csv"

func init() { formats[CSV] = definition{extensions: []string{".csv"}, newSyntax: csvSyntax} }

func csvSyntax(to *destination) syntax {
	columns := to.names
	if to.Terminal {
		columns = mapped(columns, Printable)
	}
	s := syntax{rowEnd: '\n', appendText: func(buf []byte, text string) []byte {
		switch {
		case text != "":
			return appendCSVText(buf, text)
		case len(columns) == 1:
			return append(buf, `""`...) // a bare empty line would be no row
		}
		return buf
	}}
	for i, column := range columns {
		s.keys = append(s.keys, strings.Repeat(",", min(i, 1)))
		s.head = s.appendText(append(s.head, s.keys[i]...), column)
	}
	s.head = append(s.head, '\n')
	return s
}

// looksLikeFormula reports whether a spreadsheet could run the text, or whether it is such a text behind
// apostrophes: the table reader takes one apostrophe off either kind.
func looksLikeFormula(s string) bool {
	bare := strings.TrimLeft(s, "'")
	if bare == "" || !strings.Contains("=+-@\t\r", bare[:1]) {
		return false
	}
	if bare != s || strings.Trim(s, "+-.0123456789eE") != "" {
		return true
	}
	_, err := strconv.ParseFloat(s, 64)
	return err != nil
}

func appendCSVText(buf []byte, s string) []byte {
	if looksLikeFormula(s) {
		s = "'" + s
	}
	// Semicolons and tabs are quoted too, since some spreadsheets split on them.
	if !strings.ContainsAny(s, ",;\t\"\r\n") {
		return append(buf, s...)
	}
	return append(append(append(buf, '"'), strings.ReplaceAll(s, `"`, `""`)...), '"')
}
