package table

import (
	"slices"
	"strconv"
	"strings"
)

// geostat's own GSLIB files are known by their title. In them this very text is
// a missing value, in any column; the number itself is written -999.0.
const (
	exportedTitle   = "geostat "
	exportedMissing = "-999"
)

// emptyExportedMissing makes the missing values of such a file empty cells, and counts them.
func (t *Table) emptyExportedMissing(count *Tally) {
	for row := range t.Len() {
		for col := range t.Header {
			if t.cell(row, col) == exportedMissing {
				count.Add(t.Line(row))
			}
		}
	}
	t.exported = count.Count > 0
}

// gslibLayout recognises the format of GSLIB and Geo-EAS: a title, a line that
// starts with the number of columns, a name a line, then rows of numbers.
func gslibLayout(text string) (lay layout, ok bool) {
	s := scanner{text: text, separator: blanks, line: 1}
	title := s.takeLine()
	second := s.takeLine()
	words := strings.Fields(second[:min(len(second), 256)]) // the size of a grid may follow the count
	if len(words) == 0 || sharesSeparator(title, second) {
		return lay, false
	}
	count, err := strconv.Atoi(words[0])
	if err != nil || count < 1 || count > MaxColumns {
		return lay, false
	}
	lay = layout{span: count, headerLine: 2, exported: strings.HasPrefix(title, exportedTitle)}
	for range count {
		name := trim(s.takeLine())
		if name == "" || len(name) > 256 || looksNumeric(strings.Fields(name)[0]) || IsMissing(name) && count == 1 {
			return lay, false
		}
		lay.names = append(lay.names, strings.Clone(name))
	}
	lay.body = s
	first := s.takeLine()
	if count > 1 && strings.Count(first, ",") == count-1 {
		lay.body.separator = ',' // Fortran's free format allows commas
	}
	values := len(strings.Fields(first))
	lay.wrapped = values > 0 && values < count && !strings.Contains(first, ",")

	// A plain table can start in the same way, but its lines are all alike.
	unlike := func(name string) bool { return len(strings.Fields(name)) != len(words) }
	if len(words) > 1 && !slices.ContainsFunc(lay.names, unlike) || belongsToTable(lay.names[count-1], first, count) {
		return lay, false
	}
	lay.names = withoutDescriptions(lay.names)
	return lay, true
}

// nextWrapped is next for a record that runs over lines until it has its values, as Fortran's free format allows.
func (s *scanner) nextWrapped(bounds []uint32, values int) (_ []uint32, err error) {
	at := len(bounds)
	if bounds, err = s.next(bounds); err != nil || allEmpty(s.text, bounds[at:]) {
		return bounds, err
	}
	for err == nil && len(bounds)-at <= values && !s.done() {
		if ahead := *s; trim(ahead.takeLine()) == "" {
			*s = ahead
		} else {
			bounds, err = s.next(bounds[:len(bounds)-1])
		}
	}
	return bounds, err
}

// belongsToTable tells whether the last of count supposed names is rather the header or a row of a plain table, under a
// title such as "2 March 2020". It then has as many cells as the next line, and holds numbers or is not as wide as the
// count says.
func belongsToTable(name, next string, count int) bool {
	for _, separator := range []string{"\t", ";", "|", ",", " "} {
		cells, below := strings.Split(name, separator), strings.Split(next, separator)
		if separator == " " {
			cells, below = strings.Fields(name), strings.Fields(next)
		}
		if len(cells) < 2 || len(cells) != len(below) {
			continue
		}
		width := len(cells)
		numbers := slices.DeleteFunc(cells, func(cell string) bool { return !looksNumeric(clean(cell)) })
		return width != count || len(numbers) > 1
	}
	return false
}

// withoutDescriptions cuts each name at a tab or two spaces, after which these
// files give a unit, a format or a remark. It leaves names that only those tell apart.
func withoutDescriptions(names []string) []string {
	short, uses := make([]string, len(names)), map[string]int{}
	for i, name := range names {
		short[i], _, _ = strings.Cut(strings.ReplaceAll(name, "\t", "  "), "  ")
		uses[short[i]]++
	}
	for i, name := range names {
		if uses[short[i]] > 1 {
			short[i] = name
		}
	}
	return short
}

// sharesSeparator tells a header and a padded first row, as in "id,x" and "1 ,5", from a title and a count.
func sharesSeparator(first, second string) bool {
	return slices.ContainsFunc([]string{",", ";", "|", "\t"}, func(separator string) bool {
		return strings.Contains(trim(first), separator) && strings.Contains(trim(second), separator)
	})
}
