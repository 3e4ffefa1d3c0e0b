package drillhole

import (
	"errors"
	"math"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// Accumulation returns an intercept's thickness times its mean of variable v. A barren hole has none of any.
func (s *Sample) Accumulation(v int) float64 {
	if s.Thickness == 0 {
		return 0
	}
	return s.Thickness * s.Values[v]
}

// emitIntercepts emits one sample for each hole, or for each domain of each hole.
func (l *profile) emitIntercepts(log *diag.Log) error {
	var samples []Sample
	var centres []geom.Vec
	split := 0
	for _, h := range l.holes {
		l.load(h)
		found := l.intercepts()
		for _, s := range found {
			centres = append(centres, s.Centre())
			if s.To-s.From-s.Thickness > tolerance {
				split++
			}
		}
		samples = append(samples, found...)
		if found == nil && h.assayed && len(h.rows) > 0 && h.collar >= 0 && !math.IsNaN(h.path.At(0).Norm()) {
			barren := l.newSample(0)
			barren.To = l.Assays.To[h.rows[len(h.rows)-1]]
			samples = append(samples, barren)
		}
	}
	if centres == nil {
		return errors.New("no hole has an intercept: no interval has both a length and an assay")
	}
	for _, s := range samples {
		if s.Thickness == 0 {
			if !l.options.Barren {
				continue
			}
			s.placeBarren(centres)
		}
		if err := l.options.Emit(&s); err != nil {
			return err
		}
	}
	l.noteIntercepts(log, len(centres), split, len(samples)-len(centres))
	return nil
}

func (d *database) noteIntercepts(log *diag.Log, found, split, barren int) {
	if d.options.Length > 0 {
		log.Hintf(LengthUnused, "%s, each whole rather than cut", diag.Count(found, "intercept"))
	} else {
		log.Notef("%s", diag.Count(found, "intercept"))
	}
	if code, gaps := UnassayedGaps, "unassayed gaps"; split > 0 {
		if d.domain != nil || d.Assays.Selected != nil {
			code, gaps = ExcludedRows, "rows that are absent, not selected or in another domain"
		}
		log.Hintf(code, "in %s, thickness is less than to - from: it omits %s", diag.Count(split, "intercept"), gaps)
	}
	if barren > 0 && d.options.Barren {
		log.Notef("%s with no intercept kept, with thickness 0", diag.Count(barren, "hole"))
	} else if barren > 0 {
		log.Hintf(BarrenLeftOut, "%s with no intercept left out", diag.Count(barren, "hole"))
	}
}

func (l *profile) intercepts() (samples []Sample) {
	ground := l.logged
	if l.domain == nil && l.Assays.Selected == nil {
		if ground = l.assayed(); l.anyZero() && len(ground) > 0 {
			ground = track{{from: ground[0].from, to: ground[len(ground)-1].to}}
		}
	}
	var order []int32
	parts := make(map[int32]track)
	for _, r := range l.runs {
		if part := ground.clip(r.from, r.to); len(part) > 0 {
			if parts[r.domain] == nil {
				order = append(order, r.domain)
			}
			parts[r.domain] = append(parts[r.domain], part...)
		}
	}
	for _, domain := range order {
		samples = append(samples, l.intercept(parts[domain], domain))
	}
	return samples
}

func (l *profile) intercept(ground track, domain int32) Sample {
	s := l.newSample(domain)
	s.From, s.To = ground[0].from, ground[len(ground)-1].to
	s.Thickness = ground.integrate(s.From, s.To).Length
	l.fill(&s, domain, ground, ground, l.options.MinCoverage*s.Thickness)
	return s
}

// placeBarren moves a barren sample, which spans its hole, to where that would have met the body: as near as it comes
// to the level of the intercept whose centre is nearest to its middle.
func (s *Sample) placeBarren(centres []geom.Vec) {
	middle := s.Centre()
	level, nearest := middle[2], math.Inf(1)
	for _, c := range centres {
		if d := c.Sub(middle); d.Dot(d) < nearest {
			level, nearest = c[2], d.Dot(d)
		}
	}
	s.From = s.path.depthAtLevel(level, s.To)
	s.To = s.From
}

// depthAtLevel returns a depth at which the hole crosses a level, or that of the nearer end if both are on one side.
// A level hole gives its middle.
func (p Path) depthAtLevel(level, length float64) float64 {
	top, bottom := p.At(0)[2]-level, p.At(length)[2]-level
	switch {
	case math.Abs(top-bottom) < tolerance:
		return length / 2
	case top*bottom >= 0 && math.Abs(top) < math.Abs(bottom):
		return 0
	case top*bottom >= 0:
		return length
	}
	lo, hi := 0.0, length
	for range 60 {
		if middle := (lo + hi) / 2; (p.At(middle)[2]-level)*top > 0 {
			lo = middle
		} else {
			hi = middle
		}
	}
	return hi
}
