package legacy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/sample/stats"
)

// statsGroup is one variable in one domain, and what was found of it.
type statsGroup struct {
	stats.Samples
	variable, domain string
	byDomain         bool

	plain       *stats.Distribution // weighted by length, if at all
	declustered *stats.Distribution // may be nil
	cell        geom.Vec
	search      *stats.CellSearch
	cuts        []stats.TopCut
}

func (g *statsGroup) title() string {
	if !g.byDomain {
		return g.variable
	}
	return g.variable + " in " + cmp.Or(g.domain, "no domain")
}

// representative returns the declustered distribution if there is one.
func (g *statsGroup) representative() *stats.Distribution { return cmp.Or(g.declustered, g.plain) }

func (o *statsOptions) study(a *cli.App, g *statsGroup) (err error) {
	g.plain = stats.New(g.Values, g.Lengths)
	if o.searches() {
		err = o.search(a, g)
	} else if o.cell != nil {
		g.cell, err = cli.Lengths("decluster", o.cell, g.Dim)
	}
	if err == nil && o.decluster != "" {
		g.declustered, err = g.Declustered(g.cell)
	}
	if err != nil || o.caps == "" {
		return err
	}
	caps := o.capList
	if caps == nil {
		caps = g.representative().UsualCaps()
	}
	for _, top := range caps {
		g.cuts = append(g.cuts, g.representative().Cut(top))
	}
	return nil
}

// search chooses a cell, and says why.
func (o *statsOptions) search(a *cli.App, g *statsGroup) (err error) {
	shape := geom.Vec{1, 1, 1}
	if o.cellShape != nil {
		if shape, err = cli.Lengths("cell-shape", o.cellShape, g.Dim); err != nil {
			return err
		}
	}
	if g.search, err = g.SearchCells(o.cellSizes, shape, a.Threads); err != nil {
		return err
	}
	s := g.search
	g.cell = s.Cells[s.Chosen]
	extreme, grades := "lowest", "high"
	switch s.Direction() {
	case 0:
		a.Notef("%s: no cell moves the mean from %.6g", g.title(), s.Naive)
		return nil
	case 1:
		extreme, grades = "highest", "low"
	}
	a.Notef("%s: of %s, %s moves the mean most, from %.6g to its %s, %.6g; that suits samples clustered in %s values, if the cell is near the spacing of the sparse ones",
		g.title(), diag.Plural(len(s.Cells), "cell", "cells"), output.Place(g.cell, g.Dim), s.Naive, extreme, s.Means[s.Chosen], grades)
	if len(s.Cells) > 1 && (s.Chosen == 0 || s.Chosen == len(s.Cells)-1) {
		a.Warnf("%s: the chosen cell is at an end of the sizes tried, so the mean may have no turning point; "+
			"try other --cell-sizes, or give --decluster the spacing of the sparse samples", g.title())
	}
	return nil
}

// newTable starts a table whose rows begin with statsGroup.row's labels.
func (o *statsOptions) newTable(columns ...string) *output.Table {
	labels := []string{"variable"}
	if o.domain != "" {
		labels = append(labels, "domain")
	}
	return output.NewTable(append(labels, columns...)...)
}

func (g *statsGroup) row(numbers ...float64) []output.Cell {
	cells := []output.Cell{output.Text(g.variable)}
	if g.byDomain {
		cells = append(cells, output.Text(g.domain))
	}
	return append(cells, output.Nums(numbers...)...)
}

func statsCellColumns(dim int) []string { return []string{"cell_x", "cell_y", "cell_z"}[:dim] }

func (o *statsOptions) quantileColumns(prefix string) (names []string) {
	for _, percent := range o.quantiles {
		names = append(names, prefix+"p"+output.JoinNumbers(percent))
	}
	return names
}

func (o *statsOptions) quantilesOf(d *stats.Distribution) (values []float64) {
	for _, percent := range o.quantiles {
		values = append(values, d.Quantile(percent/100))
	}
	return values
}

func (o *statsOptions) summaryTable(groups []*statsGroup) *output.Table {
	columns := slices.Concat([]string{"count", "mean", "variance", "sd", "cv", "min"}, o.quantileColumns(""), []string{"max"})
	if groups[0].Lengths != nil {
		columns = append(columns, "total_weight", "unweighted_mean")
	}
	if groups[0].declustered != nil {
		columns = slices.Concat(columns, []string{"declustered_mean", "declustered_variance", "declustered_cv"},
			o.quantileColumns("declustered_"), statsCellColumns(groups[0].Dim))
	}
	t := o.newTable(columns...)
	for _, g := range groups {
		m := g.plain.Moments()
		numbers := slices.Concat([]float64{m.Mean, m.Variance, math.Sqrt(m.Variance), m.CV(), g.plain.Min()}, o.quantilesOf(g.plain), []float64{g.plain.Max()})
		if g.Lengths != nil {
			numbers = append(numbers, floats.SumCompensated(g.Lengths), stat.Mean(g.Values, nil))
		}
		if g.declustered != nil {
			m = g.declustered.Moments()
			numbers = slices.Concat(numbers, []float64{m.Mean, m.Variance, m.CV()}, o.quantilesOf(g.declustered), g.cell[:g.Dim])
		}
		t.Add(slices.Concat(g.row(), []output.Cell{output.Int(g.plain.Count())}, output.Nums(numbers...))...)
	}
	return t
}

func (o *statsOptions) searchTable(groups []*statsGroup) *output.Table {
	t := o.newTable(slices.Concat(statsCellColumns(groups[0].Dim), []string{"mean", "declustered_mean", "chosen"})...)
	for _, g := range groups {
		for i, cell := range g.search.Cells {
			chosen := 0.0
			if i == g.search.Chosen {
				chosen = 1
			}
			t.Add(g.row(slices.Concat(cell[:g.Dim], []float64{g.search.Naive, g.search.Means[i], chosen})...)...)
		}
	}
	return t
}

func (o *statsOptions) capsTable(groups []*statsGroup) *output.Table {
	t := o.newTable("cap", "percentile", "capped", "mean", "cv", "metal_lost_percent", "uncapped_mean", "uncapped_cv")
	for _, g := range groups {
		whole := g.representative().Moments()
		for _, cut := range g.cuts {
			t.Add(slices.Concat(g.row(cut.Cap, 100*cut.Below), []output.Cell{output.Int(cut.Capped)},
				output.Nums(cut.Mean, cut.CV(), 100*cut.MetalLost, whole.Mean, whole.CV()))...)
		}
	}
	return t
}
