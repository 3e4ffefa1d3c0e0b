package estimate

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/simulate"
)

// maxCheckedValues bounds the targets times the realisations and the variables of a check, which holds them all.
const maxCheckedValues = 100_000_000

// Check simulates the centres of the targets, and compares the realisations with the model and the samples, for each
// variable in each domain.
func (s *Simulation) Check() (*simulate.Check, diag.Log, error) {
	l, count, width := &s.targets, s.count, s.count*len(s.data.Names)
	if l.Parents != nil {
		return nil, nil, diag.Invalidf("a check takes no parent blocks")
	}
	if l.count*width > maxCheckedValues {
		return nil, nil, TooManyValues.Invalidf("a check holds at most %d values, and this is %d realisations of %s",
			maxCheckedValues, width, l.counted(l.count))
	}
	fits := func(targets int) error { // each has a place and an index; a list that grows takes twice its size
		bytes := 2 * float64(targets) * float64(32*len(s.data.Names)+8*width)
		return s.fits(bytes, TooManyValues, "a check of "+l.counted(targets))
	}
	if l.Region == nil {
		if err := fits(l.count); err != nil {
			return nil, nil, err
		}
	}
	nodes, held := make([][]simulate.Nodes, len(s.parts)), 0
	for domain, p := range s.parts {
		if p != nil {
			nodes[domain] = slices.Repeat([]simulate.Nodes{{Count: count, Grid: l.Grid}}, len(p.metals))
		}
	}
	gaussian := func(thread int, t *tile) {
		s.draw(thread, t, (*simulate.Worker).Gaussian, func(i, v int, values []float64) {
			copy(t.values[i*width+v*count:], values)
		})
	}
	tallies, err := s.stream(l, width, gaussian, func(t *tile) error {
		for i, target := range t.targets {
			if t.domains[i] < 0 || s.parts[t.domains[i]] == nil {
				continue
			}
			p, values := s.parts[t.domains[i]], t.values[i*width:][:width]
			if slices.ContainsFunc(p.metals, func(m *metal) bool { return math.IsNaN(values[m.v*count]) }) {
				continue
			}
			for k, m := range p.metals {
				n := &nodes[p.domain][k]
				n.Points, n.Blocks = append(n.Points, target.Centre), append(n.Blocks, t.index[i])
				n.Values = append(n.Values, values[m.v*count:][:count]...)
			}
			held++
		}
		return fits(held)
	})
	if err := cmp.Or(err, s.report(l, tallies)); err != nil || held == 0 {
		return nil, s.flush(), cmp.Or(err, errors.New("no target was simulated, so there is nothing to check"))
	}
	check := &simulate.Check{DomainName: s.data.DomainName, Several: len(s.data.Names) > 1}
	for domain, p := range s.parts {
		for k := 0; p != nil && k < len(p.metals) && nodes[domain][0].Points != nil; k++ {
			for _, c := range s.compare(p, k, nodes[domain]) {
				c.Variable, c.Domain = s.data.Names[p.metals[k].v], s.data.labels[domain]
				check.Comparisons = append(check.Comparisons, c)
			}
		}
	}
	return check, s.flush(), nil
}

// compare returns the comparisons of metal k of a part. The nodes are by metal.
func (s *Simulation) compare(p *part, k int, nodes []simulate.Nodes) (rows []simulate.Comparison) {
	m, own, n := p.metals[k], &p.model.Pairs[k][k], &nodes[k]
	grades := n
	if m.Scores != nil {
		grades = n.Map(func(r int, y float64) float64 { return p.simulator.Grade(k, r, y) })
		rows = grades.Histogram(0, 1, m.Scores.Value)
	} else if own.Bounded() && !s.drifts() {
		rows = n.Histogram(m.Mean, math.Sqrt(own.Sill()), func(y float64) float64 { return y })
	}
	if !s.drifts() { // which adds to the variograms and the covariances what the model does not hold
		rows = append(rows, n.Variogram("gamma", own.Prepare().Gamma)...)
		for j, other := range p.metals[:k] {
			expected := p.model.Pairs[k][j].Sill() / math.Sqrt(own.Sill()*p.model.Pairs[j][j].Sill())
			rows = append(rows, n.Correlation("correlation_"+s.data.Names[other.v], expected, &nodes[j]))
		}
	}
	if m.Scores == nil {
		return rows
	}
	rows = append(rows, grades.AgainstSamples(m.grades.Moments(), m.Scores.Steps())...)
	if !s.drifts() {
		rows = append(rows, grades.Variogram("grade_gamma", simulate.GradeGamma(own, m.Scores))...)
	}
	return rows
}
