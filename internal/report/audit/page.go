// Package audit makes the document that a client reads: one HTML page that fetches nothing and runs nothing, with the
// plans and sections of a block model and the check of its files against their manifests.
package audit

import (
	_ "embed" // the page's template and style
	"fmt"
	"html/template"
	"io"
	"strings"

	"geostat/internal/format/output"
	"geostat/internal/plot"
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
	Notes                    []string // of the making of the page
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

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// Section appends an empty section.
func (p *Page) Section(title string) *Section {
	p.Sections = append(p.Sections, &Section{Title: title})
	return p.Sections[len(p.Sections)-1]
}

// Say appends a paragraph.
func (s *Section) Say(format string, args ...any) {
	s.Parts = append(s.Parts, Part{Text: fmt.Sprintf(format, args...)})
}

// Tabulate appends a table.
func (s *Section) Tabulate(t *Table, caption string) {
	s.Parts = append(s.Parts, Part{Text: caption, Table: t})
}

// Show appends a figure.
func (s *Section) Show(f *plot.Figure, caption string) {
	s.Parts = append(s.Parts, Part{Text: caption, Figure: f})
}

// Write writes the page. The same page always gives the same bytes.
func (p *Page) Write(w io.Writer) error {
	counts := map[string]int{}
	t, err := template.New("page").Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(style) },
		"next":  func(kind string) int { counts[kind]++; return counts[kind] },
		"text":  func(s string) string { return output.Printable(strings.ToValidUTF8(s, "\uFFFD")) },
		"count": func(n int64) string { return Count(int(n)) },
		"svg":   inline,
	}).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// inline returns a figure as markup, in which chart has escaped every text.
func inline(f *plot.Figure) (template.HTML, error) {
	var svg strings.Builder
	err := f.Write(&svg, "svg")
	markup := strings.ReplaceAll(svg.String(), `href="data:image/jpg;`, `href="data:image/png;`) // vgsvg mislabels its PNGs
	return template.HTML(strings.ToValidUTF8(markup, "\uFFFD")), err
}
