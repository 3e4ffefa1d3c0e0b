package drillhole

import (
	"fmt"
	"math"

	"geostat/internal/geom"
)

// MaxComposites is the most composites that one run may cut.
const MaxComposites = 50_000_000

// Settings say how assays are averaged.
type Settings struct {
	// MinCoverage is the share of the composite length, or of an intercept's thickness, that must be assayed.
	MinCoverage float64
	// UnassayedZero counts what has no assay as of grade zero, instead of leaving it out of the mean.
	UnassayedZero bool
	// Caps, unless nil, holds each variable's top-cut, which applies before averaging.
	Caps []float64
}

// Sample is a composite or an intercept.
type Sample struct {
	Hole, Domain string
	From, To     float64
	Values       []float64 // by variable; NaN where missing
	Thickness    float64   // of an intercept, along the hole
	path         *Path
}

// Centre returns the point at the sample's mid-depth.
func (s *Sample) Centre() geom.Vec { return s.path.At((s.From + s.To) / 2) }

// Ends returns the points at the sample's top and bottom.
func (s *Sample) Ends() (top, bottom geom.Vec) { return s.path.At(s.From), s.path.At(s.To) }

// Composite cuts every hole at multiples of a length from its collar, or from each contact if there are domains,
// and passes to emit, in order, the composites that have a value. Their Values are valid during the call only.
// It returns a balance for each variable.
func (d *Database) Composite(length float64, settings Settings, emit func(*Sample) error) ([]Balance, error) {
	if err := d.CheckLength(length, settings); err != nil {
		return nil, err
	}
	l := d.newLog(settings)
	for _, h := range d.holes {
		l.load(h)
		ground := l.compositeGround()
		for _, r := range l.runs {
			if err := l.cut(r, ground, length, emit); err != nil {
				return nil, err
			}
		}
	}
	return l.balances, nil
}

// CheckLength refuses a length that would give too many composites, before any is cut.
func (d *Database) CheckLength(length float64, settings Settings) error {
	if !(length >= 100*tolerance) {
		return fmt.Errorf("a composite length of %g is under the limit of %g", length, 100*tolerance)
	}
	var total float64
	for _, h := range d.holes {
		var reached float64
		for _, row := range h.rows {
			if !d.assays.selected(int(row)) || !settings.UnassayedZero && !d.hasValue(row) {
				continue
			}
			if !settings.UnassayedZero {
				reached = max(reached, d.assays.From[row])
			}
			total += max(0, d.assays.To[row]-reached)
			reached = max(reached, d.assays.To[row])
		}
	}
	if total/length > MaxComposites {
		return fmt.Errorf("%.10g of hole in lengths of %g make %.3g composites, over the limit of %d", total, length, total/length, MaxComposites)
	}
	return nil
}

// compositeGround returns the lengths of hole that composites stand for. When what is unassayed counts as zero,
// that takes in gaps between rows, unless rows are selected: nothing says that a gap would have been.
func (l *log) compositeGround() track {
	switch {
	case !l.settings.UnassayedZero:
		return l.assayed()
	case l.assays.Selected != nil:
		return l.logged
	}
	return track{{to: math.Inf(1)}}
}

// cut emits the composites of one run, stepping over those that touch no ground.
func (l *log) cut(r run, ground track, length float64, emit func(*Sample) error) error {
	s := l.sample(0, 0, r.domain, make([]float64, len(l.grades)))
	for k := 0.0; ; k++ {
		if ground = ground.below(r.from + k*length); len(ground) == 0 {
			return nil
		}
		k = max(k, math.Floor((ground[0].from-r.from)/length))
		s.From, s.To = r.from+k*length, r.from+(k+1)*length
		if s.From >= r.to-tolerance/2 {
			return nil
		}
		if s.To > r.to-tolerance/2 {
			s.To = r.to
		}
		covered, hasValue := ground.integrate(s.From, s.To).Length, false
		for v, grades := range l.grades {
			s.Values[v] = l.average(v, grades.integrate(s.From, s.To), covered, l.settings.MinCoverage*length)
			hasValue = hasValue || !math.IsNaN(s.Values[v])
		}
		if hasValue {
			if err := emit(&s); err != nil {
				return err
			}
		}
	}
}
