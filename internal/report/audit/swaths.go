package audit

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/plot"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
)

const (
	// meanGap is the difference, in percent, past which a row of means is marked.
	meanGap = 10
	// mostDrawn is the most metals in domains that get figures of their own. It keeps a page to some tens of megabytes.
	mostDrawn = 200
)

// blockMeans are the tonnes of some blocks, and their mean grades. One that they lack is NaN.
type blockMeans struct{ tonnes, estimate, nearest, inverse float64 }

func meansOf(e *blockmodel.Estimate) blockMeans {
	var own, nearest, inverse report.Moments
	for b := range e.InBatches() {
		own.Add(b.Grades, b.Tonnes)
		for suffix, sums := range map[string]*report.Moments{report.Nearest: &nearest, report.IDW: &inverse} {
			if grades, _ := b.Companion(suffix); grades != nil { // the swaths have any error
				sums.Add(grades, b.Tonnes)
			} else {
				sums.Mean = math.NaN()
			}
		}
	}
	return blockMeans{own.Weight, own.Mean, nearest.Mean, inverse.Mean}
}

// means are those of a check. One that it lacks is NaN.
type means struct {
	blockMeans
	plain, declustered float64
}

func (c check) means() means {
	m := means{c.blocks, math.NaN(), math.NaN()}
	if c.weights != nil {
		m.plain, m.declustered = stat.Mean(c.Samples.Values[0], nil), stat.Mean(c.Samples.Values[0], c.weights)
	}
	return m
}

func (b *builder) meansTable(checks []check) *doc.Table {
	unit := b.statement.tonnes
	t := doc.NewTable("Means", "Metal", "Domain", "Tonnes ("+unit.Symbol+")", "Estimate", "Samples", "Declustered",
		"Difference (%)", "Nearest neighbour", "Difference (%)", "Inverse distance", "Difference (%)")
	for i, c := range checks {
		m := c.means()
		row := t.Add(doc.Text(b.grades[c.Variable].heading()), doc.Text(c.Domain),
			doc.Round(m.tonnes/unit.Size), doc.Round(m.estimate), doc.Round(m.plain))
		for _, other := range []float64{m.declustered, m.nearest, m.inverse} {
			row.Cells = append(row.Cells, doc.Round(other), doc.Change(report.PercentChange(other, m.estimate)))
		}
		row.First = i > 0 && c.Domain != "" && c.Variable != checks[i-1].Variable
		if row.Flagged = m.differ(); row.Flagged {
			t.Notes = appendNew(t.Notes, fmt.Sprintf("In the rows in colour, the estimate is over %d%% from the "+
				"declustered samples or the nearest neighbour.", meanGap))
		}
	}
	return t.DropEmpty()
}

func (m means) differ() bool {
	return math.Abs(report.PercentChange(m.declustered, m.estimate)) > meanGap ||
		math.Abs(report.PercentChange(m.nearest, m.estimate)) > meanGap
}

func (b *builder) swaths(s *doc.Section) {
	var wholes []check
	var differences []string
	against := ""
	for _, metal := range b.Metals {
		if metal.Estimate == nil {
			continue
		}
		c := b.together(metal)
		if c.swathErr != nil {
			b.log.Warnf(report.PartUnchecked, "%s has no swaths of the whole model: %v", metal.Name, c.swathErr)
			continue
		}
		m := c.means()
		other, name := m.declustered, "declustered samples"
		if b.Composites == nil {
			other, name = m.nearest, "nearest neighbour"
		}
		c.Domain = ""
		if wholes = append(wholes, c); !math.IsNaN(other) {
			change := doc.Change(report.PercentChange(other, m.estimate))
			against, differences = name, append(differences, percent(change)+" for "+b.grades[metal.Name].name)
		}
	}
	s.Finding = "The estimate alone: neither samples nor check estimates were supplied to compare it with."
	caption := " Blocks are weighted by tonnes, with no cut-off. A difference is that of the estimate from the " +
		"column before it."
	if b.Composites != nil {
		caption += " The samples are those in estimated blocks, after any top-cut: first with equal weights, then " +
			strings.ToLower(b.declustering()) + "."
	}
	if differences != nil {
		s.Finding = "The estimate's mean differs from that of the " + against + " by " + list(differences, 6) + "."
		s.Tabulate(b.meansTable(wholes), "Means over the whole model."+caption)
	}
	byDomain := len(b.checks) > len(wholes)
	if byDomain && differences != nil {
		b.sayWhichDiffer(s)
		b.detail(s, len(b.checks) <= bodyRows, "Validation by domain", "the means in each domain").Tabulate(
			b.meansTable(b.checks), "Means by domain."+caption)
	}
	for i, c := range wholes {
		caption := "Swaths of " + b.grades[c.Variable].name + " over the whole model."
		if i == 0 {
			caption += " A sound estimate follows its samples, more smoothly, and does not stay above or below them."
		}
		s.Show(b.swathFigure(c, 175), caption)
	}
	if !byDomain {
		return
	}
	s = b.detail(s, len(b.checks) <= bodyFigures, "Swaths by domain", "the swaths of each domain")
	for _, c := range b.checks[:min(len(b.checks), mostDrawn)] {
		s.Show(b.swathFigure(c, 135), "Swaths of "+b.title(c.Variable, c.Domain)+".")
	}
	sayUndrawn(s, len(b.checks))
}

func sayUndrawn(s *doc.Section, all int) {
	if all > mostDrawn {
		s.Say("Only the first %d of %d are drawn.", mostDrawn, all)
	}
}

func (b *builder) sayWhichDiffer(s *doc.Section) {
	var titles []string
	for _, c := range b.checks {
		if c.means().differ() {
			titles = append(titles, b.title(c.Variable, c.Domain))
		}
	}
	if titles != nil {
		s.Finding += fmt.Sprintf(" By domain, %d of %d means are over %d%% out.", len(titles), len(b.checks), meanGap)
		s.Say("The estimate is over %d%% from the declustered samples or the nearest neighbour for %s.",
			meanGap, list(titles, 12))
	}
}

func (b *builder) swathFigure(c check, height plot.Length) *plot.Figure {
	figure := fitted(c.swath.Figure(), len(c.swath.Swaths), height)
	for k, panel := range figure.Panels() {
		axis := c.swath.Swaths[k]
		name, ok := map[string]string{"x": "east", "y": "north", "z": "elevation"}[axis.Name]
		if !ok {
			name = "along " + strings.TrimSuffix(strings.Replace(axis.Bearing()+",", ",", "°,", 1), ",")
		}
		panel.Title.Text, panel.Y.Label.Text = "", b.grades[c.Variable].heading()
		panel.X.Label.Text = fmt.Sprintf("%s, slices of %.4g %s", name, axis.Width, b.lengthSymbol())
	}
	return figure
}
