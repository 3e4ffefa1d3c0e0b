package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/table"
	"geostat/internal/sample"
	"geostat/internal/sample/stats"
)

// read returns the samples of each variable in each domain that has some.
func (o *statsOptions) read(a *cli.App, path string) ([]*statsGroup, error) {
	o.samples.Unplaced = o.decluster == "" && !o.searchCells && !a.Given("x") && !a.Given("y") && !a.Given("z")
	set, t, err := input.ReadSamples(a, path, &o.samples)
	if err != nil {
		return nil, err
	}
	weights, err := o.readWeights(a, t, set.Rows)
	if err != nil {
		return nil, err
	}
	domains, err := o.readDomains(a, t, set.Rows, weights)
	if err != nil {
		return nil, err
	}
	index := make([]int, t.Len())
	for i, row := range set.Rows {
		index[row] = i
	}
	var groups []*statsGroup
	for v, name := range set.Names {
		for _, domain := range domains {
			g := &statsGroup{variable: name, domain: domain.label, byDomain: o.domain != "", Samples: stats.Samples{Dim: set.Dim}}
			for _, row := range domain.rows {
				if i := index[row]; !math.IsNaN(set.Values[v][i]) {
					g.Values, g.Points = append(g.Values, set.Values[v][i]), append(g.Points, set.Points[i])
					if weights != nil {
						g.Lengths = append(g.Lengths, weights[row])
					}
				}
			}
			if g.Values == nil {
				a.Notef("%s has no values", g.title())
				continue
			}
			groups = append(groups, g)
		}
	}
	return groups, nil
}

// readWeights returns a weight for every row of the table, checked in the given rows; or nil if all weigh alike.
func (o *statsOptions) readWeights(a *cli.App, t *table.Table, rows []int) (weights []float64, err error) {
	var source string
	col := -1
	switch strings.ToLower(o.weight) {
	case sample.None:
		return nil, nil
	case statsAuto, "":
		weights, source, err = intervalLengths(t, o.from, o.to)
	default:
		if col, err = t.Column(o.weight); err != nil {
			return nil, fmt.Errorf("%w; check --weight", err)
		}
		source = t.Header[col]
		weights, err = t.Numbers(col)
	}
	if err != nil {
		return nil, err
	}
	if weights == nil {
		if col, ok := t.Find("length"); ok {
			a.Notef("%s: samples weigh alike; --weight %s weighs them by that column", t.Name, t.Header[col])
		}
		return nil, nil
	}
	for _, row := range rows {
		if !(weights[row] >= 0 && weights[row] < sample.MaxMagnitude) {
			return nil, t.Errorf(row, col, "the weight, %s, is missing, negative or absurd; correct it, or give --weight none", source)
		}
	}
	a.Notef("%s: samples are weighted by %s; --weight none weighs them alike", t.Name, source)
	return weights, nil
}

// intervalLengths returns to - from, or nil if the table lacks either and neither was named.
func intervalLengths(t *table.Table, from, to string) (lengths []float64, source string, err error) {
	find := t.Optional
	if from != "" || to != "" {
		find = t.Require
	}
	fromCol, err := find(table.From, from)
	if err != nil {
		return nil, "", err
	}
	toCol, err := find(table.To, to)
	if err != nil || fromCol < 0 || toCol < 0 {
		return nil, "", err
	}
	starts, err := t.Numbers(fromCol)
	if err != nil {
		return nil, "", err
	}
	if lengths, err = t.Numbers(toCol); err != nil {
		return nil, "", err
	}
	for row, start := range starts {
		lengths[row] -= start
	}
	return lengths, fmt.Sprintf("length (%s - %s)", t.Header[toCol], t.Header[fromCol]), nil
}

// readDomains groups the given rows, less those that weigh nothing.
func (o *statsOptions) readDomains(a *cli.App, t *table.Table, rows []int, weights []float64) ([]blockGroup, error) {
	var weightless table.Tally
	rows = slices.DeleteFunc(slices.Clone(rows), func(row int) bool {
		if weights == nil || weights[row] > 0 {
			return false
		}
		weightless.Add(t.Line(row))
		return true
	})
	if len(rows) == 0 {
		return nil, t.Errorf(-1, -1, "every sample has a weight of 0; give --weight none")
	}
	if weightless.Count > 0 {
		a.Warnf("%s: left out %s with a weight of 0", t.Name, weightless.Of("sample"))
	}
	if o.domain == "" {
		return []blockGroup{{rows: rows}}, nil
	}
	col, err := t.Column(o.domain)
	if err != nil {
		return nil, fmt.Errorf("%w; check --domain", err)
	}
	return (&blockModel{table: t, estimated: rows}).groupBy(col), nil
}
