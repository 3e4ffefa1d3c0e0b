package report

import (
	"maps"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// A's blocks are held in so many shares in turn, unless they are few, and B is read for each.
const matchShares, fewBlocks = 16, 1 << 18

// match pairs the blocks that have the same centre and sides, in the order of B. If both models were read with their
// DomainColumn, and either has several rows for one block, the domains must be the same too.
func (c *Comparison) match() error {
	a, b := c.models[0], c.models[1]
	m, err := newMatchers(a, b)
	if err != nil {
		return err
	}
	m.each(0, a, func(own *blockmodel.Matcher, e *blockmodel.Estimate, i int) {
		own.Measure(e.Centres[i], e.Sizes[i])
	})
	c.counts = [2]int{a.Count(), b.Count()}
	inA, worst, held := slices.Repeat([]float64{math.NaN()}, c.counts[1]), -1, 0 // by block of B
	pair := func() {
		j := -1
		m.each(1, b, func(own *blockmodel.Matcher, e *blockmodel.Estimate, i int) {
			if j++; own == nil || !math.IsNaN(inA[j]) {
				return
			} else if centre, grade, ok := own.Take(e.Centres[i], e.Sizes[i]); ok {
				diff := e.Grades[i] - grade
				inA[j], c.Matched = grade, c.Matched+1
				size, most := math.Abs(diff), math.Abs(c.maxDiff)
				if worst < 0 || size > most || size == most && j < worst {
					worst, c.maxDiff, c.worstAt, c.worst = j, diff, centre, [2]float64{grade, e.Grades[i]}
				}
			}
		})
		for _, own := range m.of[0] {
			own.Release()
		}
		held = 0
	}
	m.each(0, a, func(own *blockmodel.Matcher, e *blockmodel.Estimate, i int) {
		own.Hold(e.Centres[i], e.Sizes[i], e.Grades[i])
		if held++; held > max(fewBlocks, c.counts[0]/matchShares) {
			pair()
		}
	})
	pair()
	c.grades, held = [2][]float64{inA[:0], make([]float64, 0, c.Matched)}, 0
	for e := range b.InBatches() {
		for i, grade := range inA[held:][:len(e.Grades)] {
			if !math.IsNaN(grade) {
				c.grades[0], c.grades[1] = append(c.grades[0], grade), append(c.grades[1], e.Grades[i])
			}
		}
		held += len(e.Grades)
	}
	return nil
}

// matchers hold the blocks of A, all together or by domain.
type matchers struct {
	byDomain bool
	of       [2]map[string]*blockmodel.Matcher // by model, then by the key of a domain
}

func newMatchers(a, b *blockmodel.Estimate) (m matchers, err error) {
	m.of = [2]map[string]*blockmodel.Matcher{{}, {}}
	if a.Model.Labels[DomainColumn] != nil && b.Model.Labels[DomainColumn] != nil {
		if m.byDomain, err = sharesBlocks(a); err == nil && !m.byDomain {
			m.byDomain, err = sharesBlocks(b)
		}
	}
	if err != nil {
		return m, err
	}
	keys := [2][]string{{""}, {""}}
	for n, e := range [2]*blockmodel.Estimate{a, b} {
		if m.byDomain {
			seen := map[string]bool{}
			for b := range e.InBatches() {
				for _, label := range slices.Compact(sample.Pick(b.Model.Labels[DomainColumn], b.Rows)) {
					seen[table.Key(label)] = true
				}
			}
			keys[n] = slices.Sorted(maps.Keys(seen))
		}
	}
	for _, key := range keys[0] {
		m.of[0][key] = &blockmodel.Matcher{}
		other := MatchDomain(key, keys[0], keys[1], "", new(diag.Log))
		if (other == "") == (key == "") && m.of[1][other] == nil {
			m.of[1][other] = m.of[0][key]
		}
	}
	return m, nil
}

// each visits the blocks of model n with their matcher, which in B may be nil.
func (m matchers) each(n int, e *blockmodel.Estimate, visit func(*blockmodel.Matcher, *blockmodel.Estimate, int)) {
	own, last := m.of[n][""], ""
	for batch := range e.InBatches() {
		var labels []string
		if m.byDomain {
			labels = sample.Pick(batch.Model.Labels[DomainColumn], batch.Rows)
		}
		for i := range batch.Grades {
			if m.byDomain && labels[i] != last {
				own, last = m.of[n][table.Key(labels[i])], labels[i]
			}
			visit(own, batch, i)
		}
	}
}

// sharesBlocks reports whether two rows of a partial model, estimated or not, have one centre.
func sharesBlocks(e *blockmodel.Estimate) (bool, error) {
	seen := map[geom.Vec]bool{}
	for b, err := range e.Source().Batches(blockmodel.Request{Centres: true, Sizes: true, OnlyThese: true}) {
		if err != nil || b.Fractions == nil {
			return false, err
		}
		for i, fraction := range b.Fractions {
			if centre := b.Centres[i]; seen[centre] {
				return true, nil
			} else if fraction < 1 {
				seen[centre] = true
			}
		}
	}
	return false, nil
}
