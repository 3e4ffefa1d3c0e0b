package audit

import (
	_ "embed" // the page's template and style
	"fmt"
	"geostat/internal/format/output"
	"geostat/internal/plot"
	"html/template"
	"io"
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
