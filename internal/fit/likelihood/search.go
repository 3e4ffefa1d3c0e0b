package likelihood

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// The starts are tried on a few groups, with few samples to condition on. Groups past the last limit, of 65,536
// samples, would add nothing that matters to a model; their samples still condition the others.
const (
	roughGroups, roughGiven = 48, 48
	finalGroups, finalGiven = 2048, 96
)

const (
	rivalry = 5 // how far the logarithm of a maximum may lie under the best one's, and still count
	margin  = 1 // by which that of the evidence must favour a second structure
)

// search looks for the best model of some scores.
type search struct {
	likelihood
	points []geom.Vec
	scores []float64
}

func (s *search) regroup(metric geom.Mat, given, limit int) {
	s.groups = newGroups(s.points, s.scores, metric, given, limit, len(s.workspaces))
}

// run returns the maxima of the best form, the highest first. It chooses the kinds if the form has none.
func (s *search) run(f form) []*trial {
	wanted := f.kinds
	exponential, spherical := newKind(model.Exponential{}), newKind(model.Spherical{})
	f.kinds = []kind{exponential}
	s.regroup(geom.Sphere(1).Metric(), roughGiven, roughGroups)
	start, _ := f.prior()
	first := s.climb(&f, start)
	maxima := s.climbAll(&f, f.starts(first.x), first)

	s.regroup(f.parts(maxima[0].x)[0].metric(), finalGiven, finalGroups)
	var starts [][]float64
	for _, t := range maxima {
		starts = append(starts, t.x)
	}
	maxima = s.climbAll(&f, starts)
	best := maxima[0]
	if wanted != nil {
		best = s.climb(best.as(wanted...))
	} else {
		dispersion := best.dispersion
		consider := func(t *trial, margin float64) bool {
			better := t.evidence(dispersion) > best.evidence(dispersion)+margin
			if better {
				best = t
			}
			return better
		}
		consider(s.climb(best.as(spherical)), 0)
		if single := best; consider(s.climb(single.as(exponential, single.form.kinds[0])), margin) {
			consider(s.climb(best.as(spherical, spherical)), 0)
		}
	}
	starts = nil
	for _, rival := range maxima[1:] {
		starts = append(starts, slices.Concat(rival.x[:f.shapes()], best.x[f.shapes():]))
	}
	if best == maxima[0] {
		return maxima
	}
	return s.climbAll(best.form, starts, best)
}

// climbAll adds the maxima that some starts lead to, and returns those that rival the highest, in order.
func (s *search) climbAll(f *form, starts [][]float64, maxima ...*trial) []*trial {
	for _, x := range starts {
		t := s.climb(f, x, maxima...)
		if t != nil && !slices.ContainsFunc(maxima, func(m *trial) bool { return m.near(t.x) }) {
			maxima = append(maxima, t)
		}
	}
	slices.SortStableFunc(maxima, func(a, b *trial) int { return cmp.Compare(b.height(), a.height()) })
	floor := maxima[0].height() - rivalry*maxima[0].dispersion
	return slices.DeleteFunc(maxima, func(t *trial) bool { return t.height() < floor })
}

// starts returns x with its ellipsoid flattened across each of some evenly spread directions.
func (f *form) starts(x []float64) (starts [][]float64) {
	const flattening = 1.2 // the logarithm of the ratio of the ranges
	directions := [][][2]float64{
		1: nil, 2: {{0, 0}, {60, 0}, {120, 0}},
		3: {{0, 90}, {0, 26.6}, {72, 26.6}, {144, 26.6}, {216, 26.6}, {288, 26.6}},
	}
	for _, angles := range directions[f.axes] {
		u, start := geom.Direction(angles[0], angles[1]), slices.Clone(x)
		for b := range f.shapes() {
			start[b] = -flattening * u.Dot(shapeBasis[b].Apply(u))
		}
		starts = append(starts, start)
	}
	return starts
}

// as returns the form of other kinds, and a start for it that is like the trial. The trial has as many structures, or
// one, which is then spread over shorter and longer ranges.
func (t *trial) as(kinds ...kind) (*form, []float64) {
	f, old := *t.form, t.form.kinds
	f.kinds = kinds
	x, rest := slices.Clone(t.x[:f.shapes()]), t.x[f.shapes():]
	for k, kind := range kinds {
		like := old[min(k, len(old)-1)]
		odds, size := rest[0], rest[1]+math.Log(like.halfway()/kind.halfway())
		if n := float64(len(kinds)); len(old) == 1 {
			x = append(append(x, odds-math.Log(n), size+1.5*(float64(k)-(n-1)/2)), make([]float64, f.extras(k))...)
		} else {
			x, rest = append(append(x, odds, size), rest[2:2+f.extras(k)]...), rest[2+f.extras(k):]
		}
	}
	return &f, x
}

// halfway returns the share of the range at which the correlation is a half.
func (k kind) halfway() float64 {
	return float64(slices.IndexFunc(k.correlation.values, func(c float64) bool { return c < 0.5 })) / k.correlation.perUnit
}
