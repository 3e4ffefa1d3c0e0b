package initcmd

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"geostat/internal/format/output"
	"geostat/internal/lazy"
)

// document is a YAML file for people to read. The library's encoder aligns no comments and folds no long ones.
type document struct {
	strings.Builder
	depth int
}

const (
	pageWidth     = 120
	commentColumn = 40
)

func (d *document) line(text string) { d.WriteString(strings.Repeat("  ", d.depth) + text + "\n") }

// comment writes a text of any length as lines of comment.
func (d *document) comment(text string) {
	line := "#"
	for word := range strings.FieldsSeq(printable(text)) {
		if line != "#" && 2*d.depth+utf8.RuneCountInString(line+" "+word) > pageWidth {
			d.line(line)
			line = "#  "
		}
		line += " " + word
	}
	d.line(line)
}

// printable leaves no character that YAML refuses, or takes for the end of a line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) {
			return ' '
		}
		return r
	}, output.Printable(text))
}

// set writes a key and its value, with the reason beside them if it fits, and otherwise above.
func (d *document) set(key, value, why string) {
	entry := strings.TrimSpace(key + ": " + value)
	width := 2*d.depth + utf8.RuneCountInString(entry)
	pad := max(commentColumn-width, 2)
	switch why = strings.Join(strings.Fields(printable(why)), " "); {
	case why == "":
	case width+pad+2+utf8.RuneCountInString(why) <= pageWidth:
		entry += strings.Repeat(" ", pad) + "# " + why
	default:
		d.comment(why)
	}
	d.line(entry)
}

// section writes a key, and what a function writes under it.
func (d *document) section(key, why string, body func()) {
	if d.depth == 0 {
		d.WriteString("\n")
	}
	d.set(key, "", why)
	d.depth++
	body()
	d.depth--
}

var bare = lazy.Regexp(`^(\pL|\.\.?/)[\pL\d_./-]*$`)

// text writes a user's text so that YAML reads it back as that text.
func text(s string) string {
	switch words := strings.Fields("y n yes no on off true false null"); {
	case bare().MatchString(s) && !slices.Contains(words, strings.ToLower(s)):
		return s
	case strings.ContainsAny(s, `"\`) && printable(s) == s:
		return "'" + strings.ReplaceAll(s, "'", "''") + "'"
	}
	return strconv.Quote(strings.ToValidUTF8(s, "\uFFFD"))
}

// texts writes one text, or a list of several.
func texts(items []string) string {
	if len(items) == 1 {
		return text(items[0])
	}
	return list(items, text)
}

// names writes the value of a flag that takes texts with commas between them, and so needs quotes round a comma.
func names(items []string) string {
	items = slices.Clone(items)
	for i, item := range items {
		if strings.ContainsAny(item, `,"`) {
			items[i] = `"` + strings.ReplaceAll(item, `"`, `""`) + `"`
		}
	}
	return texts(items)
}

func list[Item string | float64 | int](items []Item, write func(Item) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = write(item)
	}
	return fmt.Sprintf("[%s]", strings.Join(words, ", "))
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
