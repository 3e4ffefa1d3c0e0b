package variogram

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/plot"
)

// The most curves in a panel, which is the number of colours, and the most panels in a figure of groups.
const maxCurves, maxGroupPanels = 7, 60

// Curve is a run of points that a panel draws in one colour.
type Curve struct {
	Label          string
	Points         []Point
	ModelAt, Model []float64 // a model's line, if there is one
	lower, upper   []float64 // its fluctuation band, if there is one
}

// Panel is one direct or cross variogram of a group, in all its directions.
type Panel struct {
	Title  string
	Curves []Curve
}

// Figure draws a panel for each variogram of each group.
func (groups Groups) Figure() *plot.Figure {
	if len(groups) == 1 {
		return groups[0].Figure()
	}
	figure := &plot.Figure{}
	if groups[0].Options.Map != nil {
		for _, g := range groups.shown(figure) {
			groups[g].addMaps(figure, groups[g].Domain)
		}
		return figure
	}
	return groups.Plot(func(g int) []Panel {
		panels := groups[g].Panels()
		for i, p := range panels {
			if p.Crowded() {
				panels[i].Curves = mergeCurves(p.Curves)
			}
		}
		return panels
	})
}

// Panels returns the group's variograms with a curve a direction. A variable with no point has a panel with no curve.
func (g Group) Panels() (panels []Panel) {
	for _, name := range g.Names() {
		panels = append(panels, Panel{Title: name})
	}
	for _, s := range g.series() {
		i := slices.IndexFunc(panels, func(p Panel) bool { return p.Title == s.subject })
		if i < 0 {
			i, panels = len(panels), append(panels, Panel{Title: s.subject})
		}
		label := cmp.Or(heading(s.points[0].Azimuth, s.points[0].Dip), "all directions")
		panels[i].Curves = append(panels[i].Curves, Curve{label, s.points, s.modelAt, s.model, s.lower, s.upper})
	}
	for i := range panels {
		panels[i].Title = strings.TrimPrefix(g.Domain+": "+panels[i].Title, ": ")
	}
	return panels
}

// Crowded reports whether the panel has too many directions to draw them all, as those of a fan are.
func (p Panel) Crowded() bool {
	return len(p.Curves) > maxCurves ||
		len(p.Curves) > 0 && p.Curves[0].Points[0].HasMoments() && p.Curves[0].Points[0].Directional()
}

// mergeCurves takes the mean, by pairs, of the directions of each dip; or in a plane, of those near each of four
// azimuths.
func mergeCurves(curves []Curve) (merged []Curve) {
	dipping := slices.ContainsFunc(curves, func(c Curve) bool { return math.Abs(c.Points[0].Dip) > 0 })
	sums := map[string]map[float64]Point{}
	for _, c := range curves {
		from := 45 * math.Floor(math.Mod(c.Points[0].Azimuth+360, 180)/45)
		label := fmt.Sprintf("azimuths from %g to under %g", from, from+45)
		if dipping {
			label = fmt.Sprintf("dip %g, all azimuths", c.Points[0].Dip)
		}
		if sums[label] == nil {
			sums[label], merged = map[float64]Point{}, append(merged, Curve{Label: label})
		}
		for _, p := range c.Points {
			s := sums[label][p.Lag]
			share := p.Pairs / (p.Pairs + s.Pairs)
			p.Distance, p.Gamma = s.Distance+share*(p.Distance-s.Distance), s.Gamma+share*(p.Gamma-s.Gamma)
			p.Pairs += s.Pairs
			sums[label][p.Lag] = p
		}
	}
	for i, c := range merged {
		for _, lag := range slices.Sorted(maps.Keys(sums[c.Label])) {
			merged[i].Points = append(merged[i].Points, sums[c.Label][lag])
		}
	}
	return merged
}

// shown returns the groups that a figure has room for, those of the domains with most samples, and makes its
// rows as wide as whole domains.
func (groups Groups) shown(figure *plot.Figure) (indices []int) {
	samples, panels := map[string]int{}, map[string]int{}
	for _, g := range groups {
		samples[g.Domain], panels[g.Domain] = samples[g.Domain]+g.Stats[0].Samples, panels[g.Domain]+len(g.Panels())
	}
	domains := slices.Sorted(maps.Keys(samples))
	slices.SortStableFunc(domains, func(a, b string) int { return samples[b] - samples[a] })
	across := slices.Max(slices.Collect(maps.Values(panels)))
	if room := max(1, maxGroupPanels/across); room < len(domains) {
		figure.Title = fmt.Sprintf("The %d domains with most samples, of %d", room, len(domains))
		domains = domains[:room]
	}
	const widest = 6
	abreast := int(math.Ceil(math.Sqrt(float64(len(domains)) / float64(across))))
	figure.Columns = min(widest, across*max(1, min(abreast, widest/across)))
	for i, g := range groups {
		if slices.Contains(domains, g.Domain) {
			indices = append(indices, i)
		}
	}
	return indices
}

// Plot draws the panels of the groups, each on its own scales. A curve's colour goes with its label.
func (groups Groups) Plot(panelsOf func(group int) []Panel) *plot.Figure {
	figure, labels := &plot.Figure{Width: 280, Height: 190}, []string(nil)
	for _, g := range groups.shown(figure) {
		for _, panel := range panelsOf(g) {
			for _, c := range panel.Curves {
				if !slices.Contains(labels, c.Label) {
					labels = append(labels, c.Label)
				}
			}
			panel.draw(figure, labels)
		}
	}
	return figure
}

func (panel Panel) draw(figure *plot.Figure, labels []string) {
	p, f := plot.New(panel.Title, "distance", "gamma"), frame{near: math.Inf(1)}
	if figure.Add(p); len(panel.Curves) == 0 {
		p.Title.Text += ", no variogram"
		p.HideAxes()
		p.X.Label.Text, p.Y.Label.Text = "", ""
		return
	}
	all := make([]*series, len(panel.Curves))
	for i, c := range panel.Curves {
		all[i] = &series{modelAt: c.ModelAt, model: c.Model, lower: c.lower, upper: c.upper}
		for _, point := range c.Points {
			all[i].add(point)
		}
		f = f.widened(all[i])
	}
	logarithmic := all[0].points[0].HasMoments()
	if logarithmic {
		plot.Log(&p.X)
	}
	for i, s := range all {
		label := panel.Curves[i].Label
		colour := plot.Colour(slices.Index(labels, label))
		if s.lower != nil {
			figure.Key("fluctuation band", plot.Band(p, s.modelAt, s.lower, s.upper, colour))
		}
		if s.model != nil {
			plot.Line(p, s.modelAt, s.model, colour)
		} else {
			plot.Line(p, s.distance, s.gamma, plot.Faint(colour, 0.4)).Width = 0.8
		}
		dots := plot.Points(p, s.distance, s.gamma, colour)
		dots.GlyphStyleFunc = func(n int) draw.GlyphStyle {
			style := dots.GlyphStyle
			style.Radius = vg.Length(0.8 + 2.2*math.Pow(s.pairs[n]/f.pairs, 0.25))
			return style
		}
		figure.Key(label, dots)
	}
	f.opened().apply(p, logarithmic)
}
