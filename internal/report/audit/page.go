package audit

import (
	_ "embed" // the page's template and style
	"fmt"
	"geostat/internal/format/output"
	"geostat/internal/plot"
	"html/template"
	"io"
	"math"
	"strconv"
	"strings"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
)

// Page is a whole report. All its strings are plain text.
type Page struct {
	Title, Subtitle, Version string
	Headlines                []Headline
	Warnings                 []Message
	Sections                 []*Section
	Files                    []File
	Runs                     []Run
	Notes                    []string // on making the page
}

// Headline is a quantity in large type at the top of the page.
type Headline struct{ Label, Value, Detail string }

// Message is a warning, with the step that gave it.
type Message struct{ Source, Text string }

// Section is a numbered part of the page.
type Section struct {
	Title   string
	Finding string // its line in the summary
	Missing string // why it is empty, if it is
	Parts   []Part
}

// Part is a paragraph, or a table or a figure with its caption.
type Part struct {
	Text   string
	Table  *Table
	Figure *plot.Figure
}

// Table holds cells that are rounded already. The first Labels columns hold words, and the others numbers.
type Table struct {
	Columns []string
	Labels  int
	Rows    []Row
}

// Row is a line of a table; a total is set in bold.
type Row struct {
	Cells []string
	Total bool
}

func newTable(labels int, columns ...string) *Table { return &Table{Columns: columns, Labels: labels} }

func (t *Table) add(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// section appends a section. It fills it if it can, and otherwise says what is missing.
func (p *Page) section(title string, fill func(*Section), can bool, missing string) {
	s := &Section{Title: title}
	if can {
		fill(s)
	} else {
		s.Missing = missing
	}
	p.Sections = append(p.Sections, s)
}

// say appends a paragraph.
func (s *Section) say(format string, args ...any) {
	s.Parts = append(s.Parts, Part{Text: fmt.Sprintf(format, args...)})
}

func (s *Section) tabulate(t *Table, caption string) {
	s.Parts = append(s.Parts, Part{Text: caption, Table: t})
}

func (s *Section) show(f *plot.Figure, caption string) {
	s.Parts = append(s.Parts, Part{Text: caption, Figure: f})
}

// Write writes the page. The same page always gives the same bytes.
func (p *Page) Write(w io.Writer) error {
	counts := map[string]int{}
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(style) },
		"next":  func(kind string) int { counts[kind]++; return counts[kind] },
		"text":  func(s string) string { return output.Printable(strings.ToValidUTF8(s, "\uFFFD")) },
		"count": func(n int64) string { return count(int(n)) },
		"svg":   inline,
	}).Parse(layout)).Execute(w, p)
}

// inline returns a figure as markup, in which package plot has escaped every text.
func inline(f *plot.Figure) (template.HTML, error) {
	var svg strings.Builder
	err := f.Write(&svg, "svg")
	// vgsvg mislabels its PNGs.
	markup := strings.ReplaceAll(svg.String(), `href="data:image/jpg;`, `href="data:image/png;`)
	return template.HTML(strings.ToValidUTF8(markup, "\uFFFD")), err
}

// blank marks a value that does not exist.
const blank = "–"

// round writes a number to three significant digits, with commas between the thousands.
func round(x float64) string {
	if x == 0 {
		return "0"
	} else if math.IsNaN(x) || math.IsInf(x, 0) {
		return blank
	}
	scientific := strconv.FormatFloat(x, 'e', 2, 64)
	exponent, _ := strconv.Atoi(scientific[strings.IndexByte(scientific, 'e')+1:])
	if exponent < -7 || exponent > 15 {
		return scientific
	}
	rounded, _ := strconv.ParseFloat(scientific, 64)
	return fixed(rounded, max(0, 2-exponent))
}

// fixed writes a number with so many decimals, and commas between the thousands.
func fixed(x float64, decimals int) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return blank
	}
	text := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if x < 0 && strings.Trim(text, "0.") != "" {
		return "-" + text
	}
	return text
}

// count writes a whole number in full.
func count(n int) string { return fixed(float64(n), 0) }

// change writes a difference in percent, with its sign.
func change(percent float64) string {
	text := fixed(percent, 1)
	if text == blank {
		return blank
	} else if percent > 0 && text != "0.0" {
		return "+" + text + "%"
	}
	return text + "%"
}

// multiple is a multiple of a base unit.
type multiple struct {
	symbol string
	size   float64
}

// multipleFor picks the multiple of a unit (itself, k or M) that suits a column with this greatest value.
func multipleFor(symbol string, greatest float64) multiple {
	switch greatest = math.Abs(greatest); {
	case greatest >= 1e6:
		return multiple{"M" + symbol, 1e6}
	case greatest >= 1e4:
		return multiple{"k" + symbol, 1e3}
	}
	return multiple{symbol, 1}
}

// number writes a quantity in the unit, without the symbol.
func (u multiple) number(x float64) string { return round(x / u.size) }

// text writes a quantity with the symbol.
func (u multiple) text(x float64) string { return u.number(x) + " " + u.symbol }
