package table

import (
	"slices"
	"strconv"
	"strings"
)

// gslibLayout recognises the format of GSLIB and Geo-EAS: a title, a line that
// starts with the number of columns, a name a line, then rows of numbers.
func gslibLayout(text string) (lay layout, ok bool) {
	s := scanner{text: text, separator: blanks, line: 1}
	s.takeLine()
	second := s.takeLine()
	words := strings.Fields(second[:min(len(second), 256)]) // the size of a grid may follow the count
	if len(words) == 0 {
		return lay, false
	}
	count, err := strconv.Atoi(words[0])
	if err != nil || count < 1 || count > MaxColumns {
		return lay, false
	}
	lay = layout{span: count, headerLine: 2}
	for range count {
		name := trim(s.takeLine())
		if name == "" || len(name) > 256 || looksNumeric(strings.Fields(name)[0]) || IsMissing(name) && count == 1 {
			return lay, false
		}
		lay.names = append(lay.names, strings.Clone(name))
	}
	lay.body = s
	if first := s.takeLine(); count > 1 && strings.Count(first, ",") == count-1 {
		lay.body.separator = ',' // Fortran's free format allows commas
	}

	// A plain table can start in the same way, but its lines are all alike.
	unlike := func(name string) bool { return len(strings.Fields(name)) != len(words) }
	return lay, len(words) == 1 || slices.ContainsFunc(lay.names, unlike)
}
