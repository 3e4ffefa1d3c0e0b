package likelihood

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// stage says how many groups a likelihood has at most, and how many samples condition each.
type stage struct{ groups, given int }

// Starts are tried roughly, the structures chosen with more care, and the best refined. Groups beyond the last limit
// would add nothing that matters to a model; their samples still condition the others.
var rough, careful, final = stage{96, 48}, stage{640, 96}, stage{MaxSamples / groupSize, 96}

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

func (s *search) regroup(metric geom.Mat, to stage) {
	s.groups = newGroups(s.points, s.scores, metric, to.given, to.groups, len(s.workspaces))
}

// run returns the maxima of the best form, the highest first. It chooses the kinds if the form has none.
func (s *search) run(f form) []*trial {
	wanted := f.kinds
	exponential, spherical := newKind(model.Exponential{}), newKind(model.Spherical{})
	f.kinds, s.dispersion = []kind{exponential}, 1
	s.regroup(geom.Sphere(1).Metric(), rough)
	start, _ := f.prior()
	first := s.climb(&f, start)
	s.dispersion = first.dispersion
	singles := s.climbAll(&f, f.starts(first.x), s.climb(&f, first.x))
	best := better(singles[0], s.climb(singles[0].as(exponential, exponential)), margin)
	metric := best.form.parts(best.x)[0].metric()

	s.regroup(metric, careful)
	s.dispersion = best.dispersion
	var rivals []*trial
	if len(best.form.kinds) == 1 || len(wanted) == 1 {
		singles = s.climbAll(&f, places(singles))
		best, rivals = singles[0], singles[1:]
	}
	switch {
	case wanted != nil:
		best = s.climb(best.as(wanted...))
	case len(best.form.kinds) == 1:
		best = better(best, s.climb(best.as(spherical)), 0)
		best = better(best, s.climb(best.as(best.form.kinds[0], exponential)), margin)
	default:
		best = better(s.climb(best.form, best.x), s.climb(best.as(spherical, exponential)), 0)
		best = better(best, s.climb(best.as(best.form.kinds[0], spherical)), 0)
		best = better(s.climb(singles[0].as(spherical)), best, margin)
	}

	starts := [][]float64{best.x}
	for _, rival := range rivals {
		starts = append(starts, slices.Concat(best.x[:shapeAt], rival.x[shapeAt:], best.x[f.each():]))
	}
	if len(s.groups) == careful.groups {
		s.regroup(metric, final)
	}
	s.dispersion = best.dispersion
	return s.climbAll(best.form, starts)
}

// better returns the second trial if the logarithm of its evidence is the greater by a margin, or else the first.
func better(first, second *trial, margin float64) *trial {
	if second.evidence() > first.evidence()+margin {
		return second
	}
	return first
}

func places(trials []*trial) (xs [][]float64) {
	for _, t := range trials {
		xs = append(xs, t.x)
	}
	return xs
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
	floor := maxima[0].height() - rivalry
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
		for b, strain := range f.basis() {
			start[shapeAt+b] = -flattening * u.Dot(strain.Apply(u))
		}
		starts = append(starts, start)
	}
	return starts
}

// as returns the form of other kinds, and a start for it that is like the trial. If their numbers differ, the trial's
// first structure is spread over ever shorter ranges. The longest starts round, since one structure takes its
// shape mostly from the short lags.
func (t *trial) as(kinds ...kind) (*form, []float64) {
	f, x := *t.form, slices.Clone(t.x)
	old, n := f.kinds, float64(len(kinds))
	if len(old) != len(kinds) {
		old, x = slices.Repeat(old[:1], len(kinds)), slices.Repeat(x[:f.each()], len(kinds))
		if len(kinds) > 1 {
			clear(x[shapeAt:f.each()])
		}
		for k := range kinds {
			x[k*f.each()+oddsAt] = t.x[oddsAt] - math.Log(n)
			x[k*f.each()+sizeAt] = t.x[sizeAt] + 2*((n-1)/2-float64(k))
		}
	}
	for k, kind := range kinds {
		x[k*f.each()+sizeAt] += math.Log(old[k].halfway() / kind.halfway())
	}
	f.kinds = kinds
	return &f, x
}

// halfway returns the share of the range at which the correlation is a half.
func (k kind) halfway() float64 {
	i := slices.IndexFunc(k.correlation.values, func(c float64) bool { return c < 0.5 })
	return float64(i) / k.correlation.perUnit
}
