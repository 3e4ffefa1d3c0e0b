package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/format/table"
	"geostat/internal/report"
	doc "geostat/internal/report/audit/document"
	"geostat/internal/sample"
)

// BlockDomains returns the labels of a column of all the blocks, estimated or not, in their order.
func BlockDomains(e *blockmodel.Estimate, column string) ([]string, error) {
	if column == "" {
		return nil, nil
	}
	var all table.Spellings
	for b, err := range e.Source().Batches(blockmodel.Request{Labels: []string{column}, OnlyThese: true}) {
		if err != nil {
			return nil, err
		}
		for _, label := range b.Labels[column] {
			all.Add(label)
		}
	}
	return sortedDomains(all.List), nil
}

// sortedDomains returns the first spelling of each label but the empty one.
func sortedDomains(spellings []string) []string {
	return slices.DeleteFunc(report.SortedLabels(spellings), func(label string) bool { return label == "" })
}

// unestimatedVolume returns that of a row with no estimate, in m³. It is NaN if the row lacks a side.
func unestimatedVolume(m *blockmodel.Blocks, mass blockmodel.Mass, row int) float64 {
	volume := 1.0
	if m.Fractions != nil {
		volume = m.Fractions[row]
	}
	for k := range 3 {
		switch thickness := mass.Thickness; {
		case k == 2 && thickness.Given():
			if volume *= cmp.Or(thickness.Value, 1); thickness.Column != "" {
				volume *= m.Values[thickness.Column][row]
			}
		case k < len(mass.Size):
			volume *= mass.Size[k]
		default:
			volume *= m.Sizes[row][k]
		}
	}
	if !(volume >= 0) {
		return math.NaN()
	}
	return mass.LengthUnit.CubicMetres(volume)
}

// domainSize holds volumes in m³.
type domainSize struct {
	label     string
	wireframe float64
	volume
	origins []string
	samples []int
}

func (b *builder) measureDomains() (sizes []domainSize) {
	e, labels := b.Estimate, slices.Clone(b.domains)
	if b.DomainColumn == "" { // the blocks are one domain: that of the wireframes, if those are of one
		labels = []string{"All blocks"}
		other := func(s Solid) bool { return s.Label != b.Solids[0].Label }
		if b.Solids != nil && !slices.ContainsFunc(b.Solids, other) {
			labels[0] = b.Solids[0].Label
		}
	}
	for _, solid := range b.Solids {
		if sample.FindLabel(labels, solid.Label) < 0 {
			labels = append(labels, solid.Label)
		}
	}
	for n, label := range labels {
		key := table.Key(label)
		if n == 0 && b.DomainColumn == "" {
			key = ""
		}
		sizes = append(sizes, domainSize{label: label, volume: *cmp.Or(b.survey.volumes[key], &volume{})})
	}
	for _, solid := range b.Solids {
		size := &sizes[sample.FindLabel(labels, solid.Label)]
		if size.wireframe += e.Mass.LengthUnit.CubicMetres(solid.Volume()); solid.Origin != "" {
			size.origins = appendNew(size.origins, solid.Origin)
		}
	}
	if c := b.Composites; c != nil {
		for _, g := range c.byDomain(c.allRows(), labels) {
			if n := slices.Index(labels, g.Label); n >= 0 {
				sizes[n].samples = g.Rows
			}
		}
	}
	return sizes
}

func (b *builder) domainVolumes(s *doc.Section) {
	sizes := b.measureDomains()
	var greatest, all, estimated float64
	for _, d := range sizes {
		greatest, all, estimated = max(greatest, d.wireframe, d.estimated), all+d.blocks, estimated+d.estimated
	}
	unit := doc.Multiple{Symbol: "m³", Size: 1}
	if greatest >= 1e6 {
		unit = doc.Multiple{Symbol: "million m³", Size: 1e6}
	}
	t := doc.NewTable("Domains", "Domain", "Outline", "Wireframe ("+unit.Symbol+")", "Blocks ("+unit.Symbol+")",
		"Blocks less wireframe (%)", "Estimated (%)", "Holes", "Samples")
	c := b.Composites
	if c.noun() == "composite" {
		t.Columns[len(t.Columns)-1] = "Composites"
	}
	for _, d := range sizes {
		wireframe, blocks, holes, samples := cmp.Or(d.wireframe, math.NaN()), d.blocks, math.NaN(), math.NaN()
		if b.DomainColumn == "" && blocks == 0 {
			blocks = math.NaN()
		}
		if c != nil && c.Domains != nil && b.DomainColumn != "" {
			holes, samples = c.holes(d.samples), float64(len(d.samples))
		}
		t.Add(doc.Text(d.label), doc.Text(strings.Join(d.origins, "; ")), doc.Round(wireframe/unit.Size),
			doc.Round(blocks/unit.Size), doc.Change(100*(blocks/wireframe-1)), estimatedShare(d.estimated, blocks),
			doc.Fixed(holes, 0), doc.Fixed(samples, 0))
	}
	if s.Finding = counted(len(sizes), "domain"); b.DomainColumn == "" {
		s.Finding = "The blocks name no domains"
	}
	if all > 0 {
		s.Finding += fmt.Sprintf(". The blocks hold %s %s, of which %s is estimated", doc.Round(all/unit.Size),
			unit.Symbol, percent(estimatedShare(estimated, all)))
	}
	s.Finding += "."
	caption := "The domains and their volumes."
	if b.Solids != nil {
		caption += " The blocks hold less than a wireframe where another domain overrides it, or the ground cuts it."
	}
	b.detail(s, len(sizes) <= 2*bodyRows, "Domains", "each domain").Tabulate(t.DropEmpty(), caption)
}

// estimatedShare is in percent, and is 100 only if nothing is left.
func estimatedShare(estimated, all float64) doc.Cell {
	share := 100 * estimated / all
	if share < 100-1e-7 {
		share = min(share, 99.9)
	}
	return doc.Fixed(share, 1)
}
