package legacy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/drillhole"
	"geostat/internal/format/output"
	"geostat/internal/geom"
)

var endColumns = []string{"x1", "y1", "z1", "x2", "y2", "z2"}

// sampleWriter writes composites or intercepts as they come.
type sampleWriter struct {
	options *compositeOptions
	writer  *output.Writer
	batch   output.Batch
	rows    int
	holes   int
	hole    string
}

func (o *compositeOptions) newSampleWriter(a *cli.App, names []string) (*sampleWriter, error) {
	columns := []string{"hole", "from", "to", "x", "y", "z"}
	if o.intercepts {
		columns = append(columns, "thickness")
	}
	for _, name := range names {
		if columns = append(columns, name); o.intercepts {
			columns = append(columns, name+"_accumulation")
		}
	}
	if o.domain != "" {
		columns = append(columns, o.domain)
	}
	if o.ends {
		columns = append(columns, endColumns...)
	}
	writer, err := a.RowWriter(columns)
	if err != nil {
		return nil, err
	}
	w := &sampleWriter{options: o, writer: writer}
	writer.Reset(&w.batch)
	return w, nil
}

func (w *sampleWriter) add(s *drillhole.Sample) error {
	b, o := &w.batch, w.options
	b.Text(s.Hole)
	b.Num(s.From)
	b.Num(s.To)
	w.addPoint(s.Centre())
	if o.intercepts {
		b.Num(s.Thickness)
	}
	for v, value := range s.Values {
		if b.Num(value); o.intercepts {
			b.Num(s.Accumulation(v))
		}
	}
	if o.domain != "" {
		b.Text(s.Domain)
	}
	if o.ends {
		top, bottom := s.Ends()
		w.addPoint(top)
		w.addPoint(bottom)
	}
	if s.Hole != w.hole {
		w.hole, w.holes = s.Hole, w.holes+1
	}
	if w.rows++; w.rows%1024 == 0 {
		return w.flush()
	}
	return nil
}

func (w *sampleWriter) addPoint(p geom.Vec) {
	for _, x := range p {
		w.batch.Num(x)
	}
}

func (w *sampleWriter) flush() error {
	defer w.writer.Reset(&w.batch)
	return w.writer.Write(&w.batch)
}

func (w *sampleWriter) close() error {
	if err := w.flush(); err != nil {
		return err
	}
	return w.writer.Close()
}

func (o *compositeOptions) writeComposites(a *cli.App, in *drillholeInput, holes *drillhole.Database, settings drillhole.Settings) error {
	if err := holes.CheckLength(o.length, settings); err != nil {
		return fmt.Errorf("%w; give a greater --length, in the unit of the depths", err)
	}
	w, err := o.newSampleWriter(a, in.Assays.Names)
	if err != nil {
		return err
	}
	balances, err := holes.Composite(o.length, settings, w.add)
	if err != nil {
		return err
	}
	if w.rows == 0 {
		return fmt.Errorf("no composite has a value: none holds %.10g of assayed length; shorten --length or lower --min-coverage", o.minCoverage*o.length)
	}
	if err := w.close(); err != nil {
		return err
	}
	a.Notef("%s in %s", countOf(w.rows, "composite"), countOf(w.holes, "hole"))
	tellBalances(a, in.Assays.Names, balances)
	return nil
}

func (o *compositeOptions) writeIntercepts(a *cli.App, in *drillholeInput, holes *drillhole.Database, settings drillhole.Settings) error {
	samples, balances := holes.Intercepts(settings)
	isBarren := func(s drillhole.Sample) bool { return s.Thickness == 0 }
	found := slices.DeleteFunc(slices.Clone(samples), isBarren)
	if len(found) == 0 {
		return errors.New("no hole has an intercept: no interval has both a length and an assay")
	}
	barren := len(samples) - len(found)
	if !o.barren {
		samples = found
	}
	w, err := o.newSampleWriter(a, in.Assays.Names)
	if err != nil {
		return err
	}
	for i := range samples {
		if err := w.add(&samples[i]); err != nil {
			return err
		}
	}
	if err := w.close(); err != nil {
		return err
	}
	o.tellIntercepts(a, found, barren)
	tellBalances(a, in.Assays.Names, balances)
	return nil
}

func (o *compositeOptions) tellIntercepts(a *cli.App, found []drillhole.Sample, barren int) {
	summary := countOf(len(found), "intercept")
	if a.Given("length") {
		summary += ", each whole rather than cut by --length"
	}
	a.Notef("%s", summary)
	split := 0
	for _, s := range found {
		if s.To-s.From-s.Thickness > 1e-6 {
			split++
		}
	}
	if gaps := "rows that are absent or picked apart by --where or --domain"; split > 0 {
		if o.domain == "" && strings.Join(o.Where, "") == "" {
			gaps = "unassayed gaps, which --unassayed zero would count as waste"
		}
		a.Notef("in %s, thickness is less than to - from: it leaves out %s", countOf(split, "intercept"), gaps)
	}
	if barren > 0 && o.barren {
		a.Notef("%s with no intercept kept, with thickness 0", countOf(barren, "hole"))
	} else if barren > 0 {
		a.Notef("%s with no intercept left out; --barren keeps such holes, with thickness 0", countOf(barren, "hole"))
	}
}

// lossToWarnOf is the share of a variable's assayed length that may be dropped with only a note.
const lossToWarnOf = 0.1

func tellBalances(a *cli.App, names []string, balances []drillhole.Balance) {
	for v, b := range balances {
		if b.In.Length == 0 {
			a.Warnf("%s has no value in any interval", names[v])
			continue
		}
		a.Notef("%s: length %s; metal (length × grade) %s", names[v],
			balanceText(b, func(x drillhole.Amount) float64 { return x.Length }),
			balanceText(b, func(x drillhole.Amount) float64 { return x.Metal }))
		if share := b.Dropped.Length / b.In.Length; share > lossToWarnOf {
			a.Warnf("%.0f%% of the length assayed for %s is dropped for too little coverage; see --min-coverage", 100*share, names[v])
		}
	}
}

// balanceText writes one side of a balance as an equation, without the terms that are nothing.
func balanceText(b drillhole.Balance, side func(drillhole.Amount) float64) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%.10g in = %.10g out", side(b.In), side(b.Out))
	for _, term := range []struct {
		amount drillhole.Amount
		what   string
	}{{b.Dropped, "under --min-coverage"}, {b.Overlap, "overlapping"}, {b.Capped, "above --cap"}} {
		if x := side(term.amount); math.Abs(x) > 1e-10*math.Abs(side(b.In)) {
			fmt.Fprintf(&text, " + %.10g %s", x, term.what)
		}
	}
	return text.String()
}

// countOf writes "1 hole" or "2 holes".
func countOf(n int, noun string) string { return diag.Plural(n, noun, noun+"s") }
