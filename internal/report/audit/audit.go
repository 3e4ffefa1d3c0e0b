package audit

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/report"
	"geostat/internal/variogram"
)

// Data is what a page is made from. All but the Estimate may be left out.
type Data struct {
	Estimate   *blockmodel.Estimate // with a density, its classes and its check estimates
	Samples    *report.Samples
	Domains    []Domain // those of the blocks, or one for them all
	Validation *Validation
	Totals     *Totals

	Files []File
	Runs  []Run
	Log   diag.Log // the messages that came with the data, as they should read on the page
}

// Domain is the variogram and the model of some of the blocks. Either may be nil.
type Domain struct {
	Label     string // "" for all the blocks
	Model     *model.Model
	Variogram *variogram.Result
}

// CanCheckSmoothing reports whether there is one model, and samples or a nearest-neighbour estimate.
func (d *Data) CanCheckSmoothing() bool {
	e := d.Estimate
	return len(d.Domains) == 1 && d.Domains[0].Model != nil &&
		(d.Samples != nil || blockmodel.Find(e.Model, e.Variable+report.Nearest) != "")
}

// Options describe a page. The cut-offs are report.RoundCutoffs if none is given.
type Options struct {
	report.CurveOptions
	Title, Version string
	Cutoff         float64 // of the resource table
	By             string  // the column of the classes
	Rescale        bool    // as in report.SmoothingOptions

	Cap         string   // the top-cut that the samples had, to be stated
	CapFor      []string // the same for some domains
	Where       []string // the conditions that chose the blocks, to be stated
	SomeSamples bool     // conditions chose the samples too
	// These word a message and an error for the page, with any remedy. Set both, or neither for the text alone.
	Describe func(diag.Message) string
	Explain  func(error) string
}

// builder fills a page, section by section.
type builder struct {
	Data
	Options
	page    *Page
	log     diag.Log
	tonnage *report.TonnageResult // by class, in the order of the reporting codes
}

// Build runs the other reports on an estimate, and sets out their results and messages. The log holds the messages
// that are not in the data's.
func Build(d Data, o Options) (*Page, diag.Log, error) {
	if len(o.Cutoffs) == 0 {
		o.Cutoffs = report.RoundCutoffs(d.Estimate.Grades)
	}
	o.Cutoffs = slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(o.Cutoffs), o.Cutoff))))
	if o.Describe == nil {
		o.Describe, o.Explain = func(m diag.Message) string { return m.Text }, error.Error
	}
	page := &Page{Title: o.Title, Version: o.Version, Files: slices.Clone(d.Files), Runs: d.Runs}
	b := &builder{Data: d, Options: o, page: page}
	swath, _, err := report.Swath(d.Estimate, d.Samples, report.ModelAxes(d.Estimate)) // its one note is its finding
	noSmoothing := "Not checked: this needs both the model and the samples."
	if len(d.Domains) > 1 {
		noSmoothing = "Not checked: the blocks are of several domains, and this check is of one."
	} else if len(d.Domains) == 1 && d.Domains[0].Variogram != nil && !d.Domains[0].hasPairs() {
		err = errors.New("no class of the variogram has pairs at a distance; compute it with a longer lag")
	}
	if err = cmp.Or(b.sumClasses(), err); err != nil {
		return nil, b.log, err
	}
	const notSupplied = "Not supplied."
	page.section("Resource", b.resource, true, "")
	page.section("Grade and tonnage", b.gradeTonnage, true, "")
	page.section("Global error", b.globalError, d.Totals != nil, notSupplied)
	page.section("Plans and sections", b.maps, d.Estimate.Dim > 1, "Not drawn: the blocks have only one coordinate.")
	page.section("Samples", b.statistics, d.Samples != nil, notSupplied)
	page.section("Variograms and model", b.variograms, len(d.Domains) > 0,
		"Not supplied: neither a variogram nor a model.")
	page.section("Swaths", func(s *Section) { b.swaths(s, swath) }, true, "")
	page.section("Smoothing", b.smoothing, d.CanCheckSmoothing(), noSmoothing)
	page.section("Cross-validation", b.crossValidation, d.Validation != nil, notSupplied)
	b.addMessages()
	return page, b.log, nil
}

// collect keeps the messages of another job, but for those said already and the findings, which have their sections.
func (b *builder) collect(log diag.Log) {
	for _, m := range log {
		said := slices.Contains(b.log, m) || slices.Contains(b.Log.Texts(m.Severity), b.Describe(m))
		if m.Code != report.Finding && !said {
			b.log.Add(m)
		}
	}
}

// addMessages puts the messages on the page, and the page's warnings about its files in the log.
func (b *builder) addMessages() {
	var paths []string // folders stay off the page, so that it is the same wherever it is made
	for i, f := range b.Files {
		paths, b.page.Files[i].Name = append(paths, f.Name, BaseName(f.Name)), BaseName(f.Name)
	}
	short, own := strings.NewReplacer(paths...), slices.Clone(b.Log)
	for _, m := range b.log {
		own.Add(diag.Message{Severity: m.Severity, Text: b.Describe(m)})
	}
	disagreements := b.page.trace()
	for _, w := range disagreements {
		b.log.Warnf(Mismatch, "%s", w.Text)
	}
	if earlier := len(b.page.Warnings) - len(disagreements); earlier > 0 {
		b.log.Notef("the page also shows %s from the manifests", diag.Count(earlier, "warning"))
	}
	for _, m := range own {
		if text := short.Replace(m.Text); m.Severity == diag.Warning {
			b.page.warn("this report", text)
		} else if !slices.Contains(b.page.Notes, text) {
			b.page.Notes = append(b.page.Notes, text)
		}
	}
}

// withUnit writes a grade's unit and its variable after a number.
func (b *builder) withUnit(number string) string {
	units := map[report.GradeUnit]string{report.Percent: "%", report.PPM: " ppm", report.GramsPerTonne: " g/t"}
	return number + units[b.Unit] + " " + b.Estimate.Variable
}

// headed puts the grade's unit in brackets after a heading.
func (b *builder) headed(heading string) string {
	return heading + " (" + cmp.Or(strings.Replace(string(b.Unit), "percent", "%", 1), "unit not stated") + ")"
}

func (b *builder) lengthSymbol() string {
	return string(cmp.Or(b.Estimate.Mass.LengthUnit, blockmodel.Metre))
}

func (b *builder) lengthName() string {
	return map[string]string{"m": "metres", "ft": "feet"}[b.lengthSymbol()]
}

// cutoffText writes a cut-off in full, with as many decimals as any other has.
func (b *builder) cutoffText(cutoff float64) string {
	decimals := 0
	for _, other := range b.Cutoffs {
		_, digits, _ := strings.Cut(output.JoinNumbers(other), ".")
		decimals = max(decimals, len(digits))
	}
	return fixed(cutoff, decimals)
}

// fitted sizes a figure to the width of the page.
func fitted(f *plot.Figure, columns int, height plot.Length) *plot.Figure {
	f.Columns, f.Width, f.Height = columns, figureWidth/plot.Length(columns), height
	return f
}
