package audit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	doc "geostat/internal/report/audit/document"
	"geostat/internal/sample"
)

func (b *builder) drilling(s *doc.Section) {
	c := b.Composites
	if b.Method.Compositing != "" {
		s.Say("%s", b.Method.Compositing)
	}
	if c == nil {
		s.Missing = "The samples were not supplied."
		return
	}
	all := c.allRows()
	s.Finding = counted(len(all), c.noun())
	if holes := c.holes(all); holes > 0 {
		s.Finding += " in " + counted(int(holes), "hole")
	}
	if c.From != nil {
		s.Finding += fmt.Sprintf(", %s %s in all", doc.Fixed(floats.Sum(c.lengths(all)), 0), b.lengthSymbol())
	}
	s.Finding += "."
	t := doc.NewTable("Drilling", "", "Holes", "Count", b.inLength("Total length"), b.inLength("Median length"),
		"Count in estimated blocks")
	add := func(label string, rows []int, used doc.Cell) {
		total, lengths := math.NaN(), c.lengths(rows)
		if c.From != nil {
			total = floats.Sum(lengths)
		}
		t.Add(doc.Text(label), doc.Fixed(c.holes(rows), 0), doc.Count(len(rows)), doc.Fixed(total, 0),
			doc.Round(median(lengths, nil)), used)
	}
	add("All "+c.noun()+"s", all, doc.Missing())
	for m, metal := range b.Metals {
		used := 0
		for _, part := range b.Parts.List {
			if part.Variable == metal.Name {
				used += part.Samples.Len()
			}
		}
		add("With "+b.grades[metal.Name].name, c.Set.Variable(m).Rows, doc.Count(used))
	}
	s.Tabulate(t.DropEmpty(), "The "+c.noun()+"s that were supplied, and those that have each metal.")
}

// median weighs the values, and is NaN if there are none.
func median(values, weights []float64) float64 {
	d, err := sample.NewDistribution(values, weights)
	if err != nil {
		return math.NaN()
	}
	return d.Quantile(0.5)
}
