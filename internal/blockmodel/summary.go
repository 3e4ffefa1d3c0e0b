package blockmodel

import (
	"cmp"
	"iter"

	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// Source returns the whole model that an Estimate was read from, with the blocks that have no estimate.
func (e *Estimate) Source() Source {
	if e.gathered == nil {
		return e.Model.Blocks
	}
	return e.gathered.source
}

// Count returns the number of blocks.
func (e *Estimate) Count() (count int) {
	for b := range e.InBatches() {
		count += len(b.Grades)
	}
	return count
}

// SideRange returns the shortest side and the longest on each axis.
func (e *Estimate) SideRange() (shortest, longest geom.Vec) {
	var ends []geom.Vec
	for b := range e.InBatches() {
		low, high := geom.Bounds(b.Sizes)
		ends = append(ends, low, high)
	}
	return geom.Bounds(ends)
}

// Largest returns the longest side on each axis.
func (e *Estimate) Largest() geom.Vec {
	_, longest := e.SideRange()
	return longest
}

// LabelsIn returns the different texts of the blocks in a column of their table, in the order in which they come.
// Unless that column was read as labels, blocks that were gathered are read again from their file.
func (e *Estimate) LabelsIn(col int) []string {
	var labels table.Spellings
	for name := range e.Model.Labels {
		if e.Model.col(name) == col {
			for b := range e.InBatches() {
				own := b.Model.Labels[name]
				for _, i := range b.Rows {
					labels.Add(own[i])
				}
			}
			return labels.List
		}
	}
	for b := range e.withText() {
		for _, i := range b.Rows {
			labels.Add(b.Model.Table.Text(i, col))
		}
	}
	return labels.List
}

// withText is InBatches for batches that have the rows of their table.
func (e *Estimate) withText() iter.Seq[*Estimate] {
	g := e.gathered
	if g == nil {
		return e.InBatches()
	}
	return func(yield func(*Estimate) bool) {
		scale := Scale{Mass: e.Mass, Variable: e.Variable, Relative: true, NoOverlapCheck: true}
		request := Request{Centres: true, Grades: []string{e.Variable}, Labels: g.labels}
		for w, err := range scale.Batches(g.source, request) {
			var b *Estimate
			if err == nil {
				b, err = newEstimate(w, e.Variable, e.Mass)
			}
			if err != nil {
				g.err = cmp.Or(g.err, err)
				return
			} else if e.label != nil {
				b = b.pick(g.labels[e.label.column], func(text string) bool { return e.label.is[g.places[text]] })
			}
			if !yield(b) {
				return
			}
		}
	}
}
