package table

import "strings"

// Spellings lists the different texts of a column as they come, batch after batch. The zero value has none.
type Spellings struct {
	List []string
	seen map[string]bool
	last string
}

// Add takes the next text, and reports whether it differs from the last.
func (s *Spellings) Add(text string) bool {
	if s.seen == nil {
		s.seen = map[string]bool{}
	} else if text == s.last {
		return false
	}
	if s.last = text; !s.seen[text] {
		text = strings.Clone(text) // so that its batch can be freed
		s.seen[text], s.List = true, append(s.List, text)
	}
	return true
}
