package blockmodel

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// Scale weighs the batches of one model in turn, and counts what its Log reports.
type Scale struct {
	Mass
	Variable string // a block is estimated where this has a value
	// Relative lets the density, and with it the sides, be unknown: they then count as 1.
	Relative bool
	// NoOverlapCheck leaves CheckOverlap to a caller that knows which blocks could overlap.
	NoOverlapCheck bool

	weighing
}

// weighing is what a Scale has seen of the batches so far.
type weighing struct {
	blocks, estimated int
	notes             diag.Log
	otherUnit         diag.Log
	overlaps          diag.Log
	fractions         string // their column
	highDensity       float64
}

// Batches weighs the blocks of a source, with the columns of a request, which must hold the Variable. It checks them
// for overlaps after the last, and fails if none was estimated.
func (s *Scale) Batches(source Source, request Request) iter.Seq2[*Weighed, error] {
	request = s.Request(request)
	return func(yield func(*Weighed, error) bool) {
		var cells occupancy
		var last *Weighed
		var fault error
		for b, err := range source.Batches(request) {
			if err != nil {
				s.weighing = weighing{}
				yield(nil, err)
				return
			} else if b.First == 0 {
				s.weighing, cells, fault = weighing{}, occupancy{}, nil
			}
			if fault != nil { // the notes are of all the blocks, and a later one may yet start the batches again
				_, _ = s.count(b)
			} else if last, fault = s.Weigh(b); fault == nil {
				if !b.isWhole() && !s.NoOverlapCheck {
					last.occupy(&cells, s.Size)
				}
				if !yield(last, nil) {
					return
				}
			}
		}
		if fault = cmp.Or(fault, s.RequireEstimate(source)); fault == nil && !last.isWhole() && !s.NoOverlapCheck {
			again := Scale{Mass: s.Mass, Variable: s.Variable, Relative: s.Relative, NoOverlapCheck: true}
			batches := again.Batches(source, Request{Grades: request.Grades, Brief: true})
			s.overlaps, fault = last.checkBatches(&cells, s.Size, batches)
		}
		if fault != nil {
			yield(nil, fault)
		}
	}
}

// isWhole reports whether a batch is all of a model that is in memory.
func (b *Blocks) isWhole() bool {
	return b.First == 0 && !b.More && (b.whole == nil || !b.whole.Streams())
}

// count finds the estimated blocks of a batch.
func (s *Scale) count(b *Blocks) (*Weighed, error) {
	grades, err := b.Grades(s.Variable)
	if err != nil {
		return nil, err
	}
	w := &Weighed{Blocks: b, Estimated: make([]int, 0, len(grades))}
	for i, grade := range grades {
		if !math.IsNaN(grade) {
			w.Estimated = append(w.Estimated, i)
		}
	}
	s.notes.Add(b.Notes[s.Variable]...)
	s.notes.Add(b.Log...)
	s.blocks, s.estimated = s.blocks+len(grades), s.estimated+len(w.Estimated)
	return w, nil
}

// Weigh finds the volumes and tonnes of a batch. It looks for overlaps only in one that is the whole model.
func (s *Scale) Weigh(b *Blocks) (*Weighed, error) {
	w, err := s.count(b)
	if err != nil || len(w.Estimated) == 0 {
		return w, err
	}
	m := s.Mass
	s.fractions = "" // until the sides have passed
	if s.Relative && !m.Density.Given() {
		if m.Density.Value = 1; len(m.Size) == 0 && !b.hasSides(0) {
			m.Size = []float64{1, 1}
		}
		if len(m.Size) < 3 && !b.hasSides(2) {
			m.Thickness = cmp.Or(m.Thickness, Attribute{Value: 1})
		}
	}
	w.Volumes = slices.Repeat([]float64{m.LengthUnit.CubicMetres(1)}, len(b.Values[s.Variable]))
	if err := cmp.Or(w.multiplySides(0, m), w.multiplySides(1, m), w.multiplySides(2, m)); err != nil {
		return nil, err
	}
	if b.Fractions != nil {
		valid := func(x float64) bool { return x >= 0 && x <= 1+1e-9 }
		s.fractions = cmp.Or(b.fractionColumn, fractionName)
		if err := w.multiply(w.Volumes, b.Fractions, s.fractions, "a fraction from 0 to 1", valid); err != nil {
			return nil, err
		}
	}
	if s.Density.Given() && s.otherUnit == nil {
		s.checkUnits(b)
	}
	if !s.NoOverlapCheck && b.isWhole() {
		s.overlaps = w.CheckOverlap(s.Size)
	}
	w.Tonnes = slices.Clone(w.Volumes)
	return w, w.multiplyBy(w.Tonnes, m.Density, "a positive density", func(x float64) bool {
		if x > MaxDensity {
			s.highDensity = cmp.Or(s.highDensity, x)
		}
		return x > 0
	})
}

// checkUnits warns if the heading of a side or of the thickness gives another unit than the one taken.
func (s *Scale) checkUnits(b *Blocks) {
	taken := string(cmp.Or(s.LengthUnit, Metre))
	for _, name := range append(b.sideColumns[:], b.Heading(s.Thickness.Column)) {
		if unit := table.LengthUnitOf(name); unit != "" && unit != taken {
			text := b.Errorf(-1, name, "the heading is in %s, and the lengths are taken in %s", unit, taken).Error()
			s.otherUnit.Add(diag.Message{Severity: diag.Warning, Code: OtherLengthUnit, Text: text, Value: unit})
			return
		}
	}
}

// Log returns the notes and warnings on the batches so far.
func (s *Scale) Log() diag.Log {
	log := slices.Concat(s.notes, s.otherUnit, s.overlaps)
	if s.estimated > 0 && s.estimated < s.blocks {
		log.Notef("left out %d of %d blocks, where %s is not estimated", s.blocks-s.estimated, s.blocks, s.Variable)
	}
	if s.fractions != "" {
		log.Notef("each block counts for its share in column %s", s.fractions)
	}
	if s.highDensity > 0 {
		log.Warnf(HighDensity, "a density of %g t/m³ is above that of any metal; is it in kg/m³ or lb/ft³?",
			s.highDensity)
	}
	return log
}

// RequireEstimate fails if no batch of a source had an estimated block.
func (s *Scale) RequireEstimate(source Source) error {
	if s.estimated == 0 {
		return fmt.Errorf("%s: column %s: no block is estimated; krige with a wider search", source.Name(), s.Variable)
	}
	return nil
}
