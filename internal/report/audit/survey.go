package audit

import (
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// survey is what one reading tells of the whole model.
type survey struct {
	blocks, estimated int
	partial           bool // some block has a fraction under 1
	domains           table.Spellings
	classes           table.Spellings    // of the estimated blocks
	volumes           map[string]*volume // by the key of a domain

	// Of the estimated blocks that have some rock:
	count             int
	tonnes            float64
	shortest, longest geom.Vec
}

// volume is in m³.
type volume struct{ blocks, estimated float64 }

func (b *builder) takeSurvey() error {
	e, s := b.Estimate, &b.survey
	request := blockmodel.Request{Grades: []string{e.Variable}, OnlyThese: true}
	request.Labels = slices.DeleteFunc([]string{b.DomainColumn, b.By}, func(name string) bool { return name == "" })
	scale := blockmodel.Scale{Mass: e.Mass, Variable: e.Variable, Relative: true, NoOverlapCheck: true}
	s.volumes = map[string]*volume{"": {}}
	sums := s.volumes[""]
	for w, err := range scale.Batches(b.source(), request) {
		if err != nil {
			return err
		}
		domains, classes := w.Labels[b.DomainColumn], w.Labels[b.By]
		for row, grade := range w.Values[e.Variable] {
			if domains != nil && s.domains.Add(domains[row]) {
				key := table.Key(domains[row])
				if sums = s.volumes[key]; sums == nil {
					sums = &volume{}
					s.volumes[strings.Clone(key)] = sums
				}
			}
			if s.blocks++; math.IsNaN(grade) {
				sums.blocks += unestimatedVolume(w.Blocks, e.Mass, row)
				continue
			}
			sums.blocks, sums.estimated = sums.blocks+w.Volumes[row], sums.estimated+w.Volumes[row]
			if s.estimated++; classes != nil {
				s.classes.Add(classes[row])
			}
		}
		s.partial = s.partial || slices.ContainsFunc(w.Fractions, func(share float64) bool { return share < 1 })
	}
	for batch := range e.InBatches() {
		s.count, s.tonnes = s.count+len(batch.Tonnes), s.tonnes+floats.Sum(batch.Tonnes)
	}
	s.shortest, s.longest = e.SideRange()
	return nil
}

// source returns the whole model, with the classes that the report takes.
func (b *builder) source() blockmodel.Source {
	if b.Pit.Column == "" {
		return b.Estimate.Source()
	}
	return shelled{b.Estimate.Source(), b.By, b.Pit.Column}
}

// shelled takes their classes from the blocks beyond the shell of the resource.
type shelled struct {
	blockmodel.Source
	by, column string
}

func (s shelled) Batches(request blockmodel.Request) iter.Seq2[*blockmodel.Blocks, error] {
	request.Numbers = append(slices.Clip(request.Numbers), s.column)
	request.Labels = append(slices.Clip(request.Labels), s.by)
	return func(yield func(*blockmodel.Blocks, error) bool) {
		for b, err := range s.Source.Batches(request) {
			if err == nil {
				own := *b
				own.Labels, b = maps.Clone(b.Labels), &own
				b.Labels[s.by], err = s.classes(b)
			}
			if !yield(b, err) {
				return
			}
		}
	}
}

func (s shelled) classes(b *blockmodel.Blocks) ([]string, error) {
	classes, last, classed := slices.Clone(b.Labels[s.by]), "", false
	for i, within := range b.Values[s.column] {
		if classes[i] != last {
			last, classed = classes[i], rank(classes[i]) != unclassified
		}
		if within != 0 && within != 1 {
			err := b.Errorf(i, s.column, "a block needs 1 here if it is within the shell, and 0 if not")
			return nil, NotPitTable.Wrap(err)
		} else if within == 0 && classed {
			classes[i] = outsideShell
		}
	}
	return classes, nil
}

// classLabels returns the classes of the Model of a batch, or nil.
func (b *builder) classLabels(e *blockmodel.Estimate) []string {
	if b.Pit.Column == "" {
		return e.Model.Labels[b.By]
	}
	classes, _ := shelled{nil, b.By, b.Pit.Column}.classes(e.Model.Blocks) // the survey has had any error
	return classes
}
