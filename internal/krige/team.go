package krige

import (
	"reflect"
	"slices"

	"geostat/internal/krige/search"
)

// Team estimates the same targets by several krigers, on one thread. Those that would find the same samples share one
// search, and those that would also give them the same weights share one system. Each gets the results that it would
// alone.
type Team struct {
	workers  []*Worker // by kriger
	searches []*Worker // those that search, each for its group
}

func NewTeam(krigers []*Kriger) *Team {
	t := &Team{}
	for n, k := range krigers {
		w := k.NewWorker()
		w.number, t.workers = n, append(t.workers, w)
		i := slices.IndexFunc(t.searches, func(other *Worker) bool { return sameSearch(k, other.kriger) })
		if i < 0 {
			t.searches = append(t.searches, w)
			continue
		}
		first := t.searches[i]
		i = slices.IndexFunc(first.group, func(other *Worker) bool { return sameWeights(k, other.kriger) })
		if i >= 0 {
			w.solver = first.group[i]
		}
		w.found, first.group = first.found, append(first.group, w)
	}
	return t
}

// Kriger returns one of the krigers. Under local angles it is a copy, turned to the target that is being delivered.
func (t *Team) Kriger(n int) *Kriger { return t.workers[n].kriger }

// Estimate calls deliver for each variable of each kriger at each target. A kriger's targets come in order, and so
// do the krigers of a target if they share a search.
func (t *Team) Estimate(targets []Target, deliver func(kriger, target, variable int, r *Result)) {
	for _, w := range t.searches {
		w.estimate(targets, deliver)
	}
}

// sameSearch reports whether two krigers find the same neighbourhoods. One with a dual form looks for none.
func sameSearch(a, b *Kriger) bool {
	for _, k := range []*Kriger{a, b} {
		if k.dual != nil || k.Iterative() != nil {
			return false
		}
	}
	if a.Local != b.Local || len(a.Samples) != len(b.Samples) {
		return false
	}
	for v := range a.Samples {
		s, t, o, p := &a.Samples[v], &b.Samples[v], *a.SearchOf(v), *b.SearchOf(v)
		o.Restrict, p.Restrict, o.Far = search.Restriction{}, search.Restriction{}, p.Far
		if !reflect.DeepEqual(o, p) || !slices.Equal(s.Points, t.Points) || !slices.Equal(s.Holes, t.Holes) {
			return false
		}
	}
	return true
}

// sameWeights reports whether two krigers with the same search have the same equations. Grades, the values of known
// means and the restriction of high grades have no part in those.
func sameWeights(a, b *Kriger) bool {
	rest := func(p Plan) Plan {
		p.Samples, p.Search, p.Searches, p.Means = nil, search.Options{}, nil, p.Means[:0]
		return p
	}
	alike := func(s, t Samples) bool {
		return slices.Equal(s.Reach, t.Reach) && slices.Equal(s.Errors, t.Errors) &&
			slices.EqualFunc(s.External, t.External, slices.Equal)
	}
	return reflect.DeepEqual(rest(a.Plan), rest(b.Plan)) && slices.EqualFunc(a.Samples, b.Samples, alike)
}
