package estimate

import (
	"cmp"
	"errors"
	"math"

	"geostat/internal/diag"
	"geostat/internal/simulate"
)

// maxCheckedValues bounds the targets times the realisations of a check, which holds them all.
const maxCheckedValues = 100_000_000

// Check simulates the centres of the targets, and compares the realisations with the model.
func (s *Simulation) Check() (*simulate.Check, diag.Log, error) {
	l, count, p := &s.targets, s.count, s.parts[0]
	if len(s.parts) > 1 || l.Parents != nil {
		return nil, nil, diag.Invalidf("a check takes the samples of one domain, and no parent blocks")
	}
	if l.count*count > maxCheckedValues {
		return nil, nil, TooManyValues.Invalidf("a check holds at most %d values, and this is %d realisations of %s",
			maxCheckedValues, count, l.counted(l.count))
	}
	fits := func(targets int) error { // each has a place and an index; a list that grows takes twice its size
		return s.fits(2*float64(targets)*float64(32+8*count), TooManyValues, "a check of "+l.counted(targets))
	}
	if l.Region == nil {
		if err := fits(l.count); err != nil {
			return nil, nil, err
		}
	}
	nodes := simulate.Nodes{Count: count, Grid: l.Grid}
	gaussian := func(thread int, t *tile) {
		s.draw(thread, t, (*simulate.Worker).Gaussian, func(i int, values []float64) {
			copy(t.values[i*count:], values)
		})
	}
	tallies, err := s.stream(l, count, gaussian, func(t *tile) error {
		for i, target := range t.targets {
			if values := t.values[i*count:][:count]; !math.IsNaN(values[0]) {
				nodes.Points, nodes.Blocks = append(nodes.Points, target.Centre), append(nodes.Blocks, t.index[i])
				nodes.Values = append(nodes.Values, values...)
			}
		}
		return fits(len(nodes.Points))
	})
	if err := cmp.Or(err, s.report(l, tallies)); err != nil || len(nodes.Points) == 0 {
		return nil, s.flush(), cmp.Or(err, errors.New("no target was simulated, so there is nothing to check"))
	}
	var rows []simulate.Comparison
	if scores := p.simulator.Scores; scores != nil {
		rows = nodes.Histogram(0, 1, scores.Value)
	} else if p.model.Bounded() {
		rows = nodes.Histogram(p.simulator.Mean, math.Sqrt(p.model.Sill()), func(y float64) float64 { return y })
	}
	rows = append(rows, nodes.Variogram(p.model)...)
	return &simulate.Check{Variable: s.data.Names[0], Comparisons: rows}, s.flush(), nil
}
