package estimate

import (
	"iter"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/region"
)

// held returns the number of targets that at can give.
func (l *layout) held() int {
	if l.Batches == nil {
		return l.count
	}
	return len(l.Blocks.Centres)
}

// hold makes a batch the Blocks of a layout.
func (l *layout) hold(b *blockmodel.Blocks) {
	l.Blocks, l.labels, l.columns = b, b.Labels[l.DomainName], nil
	for _, name := range slices.Concat(l.external, l.angles) {
		l.columns = append(l.columns, b.Values[name])
	}
}

// batches yields a layout that holds each batch of the targets. Without Batches, that is l itself.
func (l *layout) batches() iter.Seq2[*layout, error] {
	return func(yield func(*layout, error) bool) {
		if l.Batches == nil {
			yield(l, nil)
			return
		}
		for b, err := range l.Batches {
			own := *l
			if err == nil {
				own.hold(b)
			}
			if !yield(&own, err) {
				return
			}
		}
	}
}

// survey is what is known of all the targets that are no grid.
type survey struct {
	largest geom.Vec                   // the longest sides
	mixed   bool                       // the sides differ
	labels  map[string]table.Spellings // by column
	lacking map[string]geom.Vec        // the first target with no value in each column
}

// takeSurvey also finds the count of the targets, and the box around them.
func (l *layout) takeSurvey() error {
	s := survey{labels: map[string]table.Spellings{}, lacking: map[string]geom.Vec{}}
	l.first, l.last = l.Blocks.Centres[0], l.Blocks.Centres[0]
	for batch, err := range l.batches() {
		if err != nil {
			return err
		}
		b := batch.Blocks
		low, high := geom.Bounds(b.Centres)
		l.first, l.last = geom.Bounds([]geom.Vec{l.first, l.last, low, high})
		_, s.largest = geom.Bounds([]geom.Vec{s.largest, b.Largest()})
		s.mixed = s.mixed || slices.ContainsFunc(b.Sizes, func(size geom.Vec) bool { return size != l.Blocks.Sizes[0] })
		l.count += len(b.Centres)
		for name, values := range b.Values {
			if _, known := s.lacking[name]; !known && slices.ContainsFunc(values, math.IsNaN) {
				s.lacking[name] = b.Centres[slices.IndexFunc(values, math.IsNaN)]
			}
		}
		for name, labels := range b.Labels {
			spellings := s.labels[name]
			for _, label := range labels {
				spellings.Add(label)
			}
			s.labels[name] = spellings
		}
	}
	l.survey = s
	return nil
}

// checkSubBlocks warns of sub-blocks that the region seems to have made.
func (l *layout) checkSubBlocks(log *diag.Log) error {
	if !l.survey.mixed {
		return nil
	}
	probes := region.Blocks{Name: "the targets", Rotation: l.rotation}
	for batch, err := range l.batches() {
		if err != nil || !l.Region.Probe(&probes, batch.Blocks.Centres, batch.Blocks.Sizes, batch.before(), l.count) {
			return err
		}
	}
	log.Add(l.aligned.CheckProbes(probes)...)
	return nil
}

// before returns the number of targets before those that are held.
func (l *layout) before() int {
	if l.Batches == nil {
		return 0
	}
	return l.Blocks.First
}

// span is a run of the targets that a layout holds.
type span struct {
	*layout
	from, to int
}

// rounds yields the targets from first to end in tiles, up to so many at a time. It uses the slice again.
func (l *layout) rounds(first, end, tileSize, tiles int) iter.Seq2[[]span, error] {
	return func(yield func([]span, error) bool) {
		var round []span
		for batch, err := range l.batches() {
			if err != nil {
				yield(nil, err)
				return
			}
			to := min(batch.held(), end-batch.before())
			for from := max(0, first-batch.before()); from < to; from += tileSize {
				if round = append(round, span{batch, from, min(from+tileSize, to)}); len(round) < tiles {
					continue
				} else if !yield(round, nil) {
					return
				}
				round = round[:0]
			}
		}
		yield(round, nil)
	}
}
