package table

import (
	"math"
	"slices"
	"strings"
)

// The words by which a column's name tells of labels. Only labelEndings can follow another: Au_vein is a grade.
var (
	labelEndings = strings.Fields("domain dom zone code id label name type class category dominio domaine zona codigo")
	labelWords   = strings.Fields(`
		subdomain estdom minzone lode vein reef seam lens orebody body shoot stope panel pit phase stage group
		rock rocktype lith litho lithology strat sample sampleid veta veio corpo cuerpo litologia veine filon`)
)

// NamesLabels tells whether a column's name is that of labels, such as hole, Lode or rock_code.
func (t *Table) NamesLabels(col int) bool {
	words := Words(t.Header[col])
	if n := len(words); n > 1 && slices.Contains([]string{"no", "nr", "num", "number"}, words[n-1]) {
		words = words[:n-1]
	}
	return len(words) > 0 && slices.Contains(labelEndings, words[len(words)-1]) ||
		len(words) == 1 && slices.Contains(labelWords, words[0]) || t.Plays(col, Hole)
}

// UnevenZeros tells whether a column of numbers has a number such as 1.10 beside one with fewer decimals. No number
// format writes both, so the zero may be meant.
func (t *Table) UnevenZeros(col int) bool {
	s := t.spelling(col)
	return s.fewest < s.padded
}

// RivalLabel returns a text such as 1.10, if a column that may hold labels also spells its number in another way.
// A column with numbers under 1, or with many different ones, holds grades.
func (t *Table) RivalLabel(col int) (rival string) {
	const mostLabels = 1000
	spellings := map[float64]string{}
	for t, row := range t.Rows(col) {
		x, ok := t.Number(row, col)
		if !ok {
			continue
		} else if x > 0 && x < 1 || len(spellings) > mostLabels {
			return ""
		}
		text := t.Text(row, col)
		switch first, seen := spellings[x]; {
		case !seen:
			spellings[x] = strings.Clone(text)
		case first != text && SpelledAsLabel(text):
			rival = text
		case first != text && SpelledAsLabel(first):
			rival = first
		}
	}
	return rival
}

// SpelledAsLabel tells whether a text that reads as a number says more than the number does: 1.10, 01 or 2E1, but not
// 1.1 or 1.0.
func SpelledAsLabel(text string) bool {
	whole, decimals, _ := strings.Cut(strings.Replace(strings.TrimPrefix(text, "-"), ",", ".", 1), ".")
	return countDigits(whole) < len(whole) || countDigits(decimals) < len(decimals) || whole == "" ||
		len(whole) > 1 && whole[0] == '0' || strings.HasSuffix(decimals, "0") && strings.Trim(decimals, "0") != ""
}

// rivalSpellings returns the other labels of a column that have the number of the given one, as 1.10 has that of 1.1.
// There are none unless the column has the label itself. Under 1, numbers are grades unless the name says otherwise.
func (t *Table) rivalSpellings(col int, label string) (rivals []string) {
	x, ok := parseNumber(label, '.')
	if !ok || math.Abs(x) < 1 && !t.NamesLabels(col) {
		return nil
	}
	found := false
	for t, row := range t.Rows(col) {
		if y, ok := t.Number(row, col); !ok || y != x {
			continue
		}
		switch text := t.Text(row, col); {
		case strings.EqualFold(strings.Replace(text, ",", ".", 1), label):
			found = true
		case (SpelledAsLabel(text) || SpelledAsLabel(label)) && !slices.Contains(rivals, text):
			rivals = append(rivals, strings.Clone(text))
		}
	}
	if !found {
		return nil
	}
	return rivals
}
