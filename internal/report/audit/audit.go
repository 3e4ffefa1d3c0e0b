package audit

import (
	"cmp"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/plot"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
	"geostat/internal/report/audit/drawing"
)

// builder fills a page, section by section.
type builder struct {
	Data
	Options
	page  *doc.Page
	log   diag.Log
	fault error           // the first that a section met
	said  map[string]bool // the messages that came with the data

	grades    map[string]grade // by the name of the column
	domains   []string         // of the blocks, estimated or not
	survey    survey
	round     []float64 // cut-offs of the Estimate
	statement statement
	checks    []check // by part
}

// Build runs the other reports on an estimate, and sets out their results and messages. The log holds the messages
// that are not in the data's.
func Build(d Data, o Options) (*doc.Page, diag.Log, error) {
	round := report.RoundCutoffs(d.Estimate)
	if len(o.Cutoffs) == 0 {
		o.Cutoffs = round
	}
	o.Cutoffs = slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(o.Cutoffs), o.Cutoff))))
	if o.Describe == nil {
		o.Describe, o.Explain = func(m diag.Message) string { return m.Text }, error.Error
	}
	o.Threads = max(1, o.Threads)
	b := &builder{Data: d, Options: o, page: &doc.Page{Title: o.Title}, said: map[string]bool{}, round: round}
	for _, m := range d.Log {
		b.said[m.Text] = true
	}
	for _, text := range o.Assumed {
		b.log.Warnf(Assumed, "%s", text)
	}
	b.nameGrades()
	if b.Pit.Column != "" && b.By == "" {
		return nil, b.log, d.Estimate.Model.Errorf(-1, "",
			"the blocks have no classes, so there is no resource for a shell to bound; classify them")
	} else if err := cmp.Or(b.takeSurvey(), d.err()); err != nil {
		return nil, b.log, err
	}
	b.domains = sortedDomains(b.survey.domains.List)
	if err := cmp.Or(b.sumResource(), b.checkParts(), b.checkVariograms(), d.err()); err != nil {
		return nil, b.log, err
	}
	for _, section := range []struct {
		title string
		fill  func(*doc.Section)
	}{
		{"Resource", b.resource},
		{"Confidence limits", b.limits},
		{"Sensitivity to the cut-off", b.sensitivity},
		{"Pit shell and reserve", ifAny(b.Pit.given(), b.pitSection)},
		{"Drilling", b.drilling},
		{"Assay QA/QC", ifAny(b.Controls != nil, b.controls)},
		{"Domains", b.domainVolumes},
		{"Plans and sections", b.sections},
		{"Statistics and contacts", b.statistics},
		{"Top-cuts", b.topCuts},
		{"Variogram models", b.variograms},
		{"Kriging and searches", b.searches},
		{"Means and swaths", b.swaths},
		{"Cross-validation", b.crossValidation},
		{"Change of support", b.smoothing},
		{"Classification", b.classification},
	} {
		if section.fill != nil {
			section.fill(b.page.AddSection(section.title))
		}
	}
	b.record()
	return b.page, b.log, cmp.Or(d.err(), b.fault)
}

// ifAny returns nil for a section that most estimates do without, and that has nothing to show.
func ifAny(given bool, fill func(*doc.Section)) func(*doc.Section) {
	if given {
		return fill
	}
	return nil
}

const notSupplied = "Not supplied."

// The most that a section keeps in the body, of what grows with the domains: the rows of a table, and figures.
const bodyRows, bodyFigures = 16, 2

// detail returns the section for what goes by domain: the section itself if that is short, and otherwise an appendix,
// to which the section then points.
func (b *builder) detail(s *doc.Section, short bool, title, what string) *doc.Section {
	if short {
		return s
	}
	appendix := b.page.Appendix(title)
	s.Say("Appendix %s gives %s.", appendix.Number, what)
	return appendix
}

// collect keeps the messages of another job, but for those said already and the findings, which have their sections.
func (b *builder) collect(log diag.Log) {
	for _, m := range log {
		if text := b.Describe(m); m.Code != report.Finding && !b.said[text] {
			b.said[text] = true
			b.log.Add(m)
		}
	}
}

// fitted sizes a figure to the width of the page.
func fitted(f *plot.Figure, columns int, height plot.Length) *plot.Figure {
	f.Columns, f.Width, f.Height = columns, drawing.Width/plot.Length(columns), height
	return f
}
