package drillhole

import (
	"math"

	"geostat/internal/geom"
)

// Accumulation returns an intercept's thickness times its mean of variable v. A barren hole has none of any.
func (s *Sample) Accumulation(v int) float64 {
	if s.Thickness == 0 {
		return 0
	}
	return s.Thickness * s.Values[v]
}

// Intercepts returns one sample for each hole, or for each domain of each hole, and a balance for each variable.
//
// Where rows are selected or have domains, the geologist's log bounds the intercept, and its thickness is the length
// of its rows, assayed or not. Otherwise the assays bound it, and its thickness is the length that has any, so that
// no grade spreads over core that nobody thought worth sampling.
//
// A hole that has rows but no intercept gives a barren sample, of no thickness and no values.
func (d *Database) Intercepts(settings Settings) ([]Sample, []Balance) {
	l := d.newLog(settings)
	var samples []Sample
	var barren []barrenHole
	for _, h := range d.holes {
		l.load(h)
		before := len(samples)
		samples = l.appendIntercepts(samples)
		if len(samples) == before && len(h.rows) > 0 && h.collar >= 0 && !math.IsNaN(h.path.At(0).Norm()) {
			barren = append(barren, barrenHole{before, d.assays.To[h.rows[len(h.rows)-1]]})
			values := make([]float64, len(l.grades))
			for v := range values {
				values[v] = math.NaN()
			}
			samples = append(samples, l.sample(0, 0, 0, values))
		}
	}
	placeBarren(samples, barren)
	return samples, l.balances
}

func (l *log) appendIntercepts(samples []Sample) []Sample {
	ground := l.logged
	if l.domain == nil && l.assays.Selected == nil {
		if ground = l.assayed(); l.settings.UnassayedZero && len(ground) > 0 {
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

func (l *log) intercept(ground track, domain int32) Sample {
	s := l.sample(ground[0].from, ground[len(ground)-1].to, domain, make([]float64, len(l.grades)))
	s.Thickness = ground.integrate(s.From, s.To).Length
	for v, grades := range l.grades {
		var assayed Amount
		for _, p := range ground {
			assayed.add(grades.integrate(p.from, p.to))
		}
		s.Values[v] = l.average(v, assayed, s.Thickness, l.settings.MinCoverage*s.Thickness)
	}
	return s
}

// barrenHole is the index of a barren sample and the length of its hole.
type barrenHole struct {
	sample int
	length float64
}

// placeBarren stands each barren sample where its hole would have met the body: as near as the hole comes to the
// level of the intercept that lies nearest to its middle.
func placeBarren(samples []Sample, barren []barrenHole) {
	var centres []geom.Vec
	for i := range samples {
		if samples[i].Thickness > 0 {
			centres = append(centres, samples[i].Centre())
		}
	}
	for _, b := range barren {
		s := &samples[b.sample]
		middle := s.path.At(b.length / 2)
		level, nearest := middle[2], math.Inf(1)
		for _, c := range centres {
			if d := c.Sub(middle); d.Dot(d) < nearest {
				level, nearest = c[2], d.Dot(d)
			}
		}
		s.From = s.path.depthAtLevel(level, b.length)
		s.To = s.From
	}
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
