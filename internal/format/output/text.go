package output

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode"
)

// Printable spells out the control characters of a text, so that they cannot act on a terminal.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			quoted := strconv.QuoteRuneToASCII(r)
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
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

func appendJSONText(buf []byte, s string) []byte {
	quoted, _ := json.Marshal(s) // a string always encodes
	return append(buf, quoted...)
}
