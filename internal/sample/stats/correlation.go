package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// Pair is the correlation of two variables in one domain, over the samples that have both.
type Pair struct {
	Variables         [2]string
	Domain            string
	Pearson, Spearman float64 // NaN where a variable does not vary

	values [2][]float64
}

// correlate adds every pair of variables of a domain's samples. A pair is declustered with its first variable's cell.
func (r *Result) correlate(set *sample.Set, domain string) error {
	for a := range set.Names {
		for b := a + 1; b < len(set.Names); b++ {
			var both []int
			for i := range set.Len() {
				if !math.IsNaN(set.Values[a][i]) && !math.IsNaN(set.Values[b][i]) {
					both = append(both, i)
				}
			}
			x, y := sample.Pick(set.Values[a], both), sample.Pick(set.Values[b], both)
			points, weights := sample.Pick(set.Points, both), sample.Pick(set.Weights, both)
			if g := r.group(set.Names[a], domain); both != nil && g.Cell != (geom.Vec{}) {
				var err error
				if weights, err = sample.Decluster(points, weights, set.Dim, g.Cell); err != nil {
					return err
				}
			}
			if weights == nil {
				weights = slices.Repeat([]float64{1}, len(both))
			}
			r.Pairs = append(r.Pairs, Pair{
				Variables: [2]string{set.Names[a], set.Names[b]}, Domain: domain, values: [2][]float64{x, y},
				Pearson: pearson(x, y, weights), Spearman: pearson(ranks(x, weights), ranks(y, weights), weights),
			})
		}
	}
	return nil
}

// correlateAll correlates the samples of each domain, or all of them.
func (r *Result) correlateAll(set *sample.Set, domains []table.Group) error {
	if len(set.Names) < 2 {
		return OneVariable.Invalidf("a correlation needs two variables or more")
	} else if !r.byDomain {
		return r.correlate(set, "")
	}
	for _, d := range domains {
		if err := r.correlate(set.Subset(d.Rows), d.Label); err != nil {
			return err
		}
	}
	return nil
}

func pearson(x, y, weights []float64) float64 {
	if len(x) == 0 || slices.Min(x) == slices.Max(x) || slices.Min(y) == slices.Max(y) {
		return math.NaN()
	}
	return max(-1, min(1, stat.Correlation(x, y, weights)))
}

// ranks returns the weight below each value, and half that of its ties.
func ranks(values, weights []float64) []float64 {
	order, ranks := make([]int, len(values)), make([]float64, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	below := 0.0
	for first, end := 0, 0; first < len(order); first = end {
		tied := 0.0
		for ; end < len(order) && values[order[end]] == values[order[first]]; end++ {
			tied += weights[order[end]]
		}
		for _, i := range order[first:end] {
			ranks[i] = below + tied/2
		}
		below += tied
	}
	return ranks
}

func (r *Result) correlationTable() *output.Table {
	t := output.NewTable()
	for _, p := range r.Pairs {
		row := &output.Row{}
		row.Add("variable", output.Text(p.Variables[0]))
		row.Add("with", output.Text(p.Variables[1]))
		if r.byDomain {
			row.Add("domain", output.Text(p.Domain))
		}
		row.Numbers("count pearson spearman", float64(len(p.values[0])), p.Pearson, p.Spearman)
		row.AddTo(t)
	}
	return t
}
