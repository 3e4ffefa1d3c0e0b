package stats

import (
	"cmp"
	"fmt"

	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/format/output"
	"geostat/internal/plot"
	"geostat/internal/sample"
)

// box returns the ends of a group's whiskers, its quartiles and its median.
func (g *Group) box() plot.Box {
	q := g.Representative().Quantile
	return plot.Box{Low: q(0.05), Q1: q(0.25), Median: q(0.5), Q3: q(0.75), High: q(0.95), Colour: plot.Colour(0)}
}

func (r *Result) boxRow(g *Group) *output.Row {
	row, d, b := r.newRow(g), g.Representative(), g.box()
	m := d.Moments()
	row.Numbers("count mean cv min p5 p25 p50 p75 p95 max",
		float64(d.Count()), m.Mean, m.CV(), d.Min(), b.Low, b.Q1, b.Median, b.Q3, b.High, d.Max())
	return row
}

// skewed reports whether values read better on a logarithmic axis: few are negative, and the tail above their
// median is over four times as long as the one below.
func skewed(d *sample.Distribution) bool {
	median := d.Quantile(0.5)
	return d.Quantile(0.25) >= 0 && d.Max()-median > 4*(median-max(d.Min(), 0))
}

// boxFigure has a panel for each variable, in which each domain keeps its row.
func (r *Result) boxFigure() *plot.Figure {
	figure := &plot.Figure{
		Columns: min(len(r.variables), 3), Height: plot.Length(90 + 17*max(len(r.domains), 3)),
	}
	if len(r.variables) == 4 {
		figure.Columns = 2
	}
	for _, name := range r.variables {
		groups := make([]*Group, len(r.domains)) // from the bottom up; nil where there are no values
		labels := make([]string, len(r.domains))
		for i, domain := range r.domains {
			row, count := len(groups)-1-i, 0
			if groups[row] = r.group(name, domain); groups[row] != nil {
				count = groups[row].Plain.Count()
			}
			labels[row] = fmt.Sprintf("%s (%d)", plot.Shorten(r.domainTitle(domain), 44), count)
		}
		figure.Width = max(figure.Width, 310+plot.LabelWidth(labels))
		figure.Add(boxPanel(figure, name, groups, labels))
	}
	return figure
}

func (r *Result) domainTitle(domain string) string {
	if !r.byDomain {
		return "all samples"
	}
	return cmp.Or(domain, "no domain")
}

func boxPanel(figure *plot.Figure, name string, groups []*Group, labels []string) *plot.Panel {
	p := plot.New(name, name, "")
	plot.Categories(&p.Y, labels)
	var all []float64
	for _, g := range groups {
		if g != nil {
			all = append(all, g.samples.Values[0]...)
		}
	}
	if d, err := sample.NewDistribution(all, nil); err == nil && skewed(d) {
		plot.Log(&p.X)
		if hidden := d.Count() - d.Cut(0).Capped; hidden > 0 {
			p.X.Label.Text += fmt.Sprintf(" (%d at or below 0)", hidden)
		}
	}
	for i, g := range groups {
		if g == nil {
			continue
		}
		d, b := g.Representative(), g.box()
		b.Y = float64(i + 1)
		figure.Key("p5, p25, median, p75, p95", b.AddTo(p))
		figure.Key("mean", plot.Points(p, []float64{d.Moments().Mean}, []float64{b.Y}, plot.Colour(1)))
		ends := plot.Points(p, []float64{d.Min(), d.Max()}, []float64{b.Y, b.Y}, plot.Grey())
		ends.Shape = draw.PlusGlyph{}
		figure.Key("min, max", ends)
	}
	return p
}
