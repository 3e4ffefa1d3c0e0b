package estimate

import (
	"math"

	"geostat/internal/krige"
)

// team is a thread's workers for some estimators of one domain, which share the searches and weights that they can.
type team struct {
	*krige.Team
	estimators []estimator // with the team's krigers, so that restrictions and distances turn with the targets
}

// teams give each thread its team, by domain.
type teams []func(thread int) *team

// newTeams returns the teams of the estimators, which are by domain.
func newTeams(threads int, estimators [][]*estimator) (all teams) {
	for _, own := range estimators {
		all = append(all, perThread(threads, func() *team {
			var krigers []*krige.Kriger
			for _, e := range own {
				krigers = append(krigers, e.Kriger)
			}
			t := &team{Team: krige.NewTeam(krigers)}
			for n, e := range own {
				t.estimators = append(t.estimators, *e)
				t.estimators[n].Kriger = t.Kriger(n)
			}
			return t
		}))
	}
	return all
}

// krige delivers every result of a tile, domain by domain.
func (ts teams) krige(thread int, t *tile, deliver func(result)) {
	for domain, of := range ts {
		if !t.gather(domain) {
			continue
		}
		team := of(thread)
		team.Estimate(t.batch, func(n, i, own int, r *krige.Result) {
			e := &team.estimators[n]
			deliver(result{r, e, t.places[i], own, e.variables[own]})
		})
	}
}

// result is the estimate of one variable at one target of a tile.
type result struct {
	*krige.Result
	by       *estimator
	target   int
	own      int // the variable, as the estimator numbers it
	variable int // the same, in the sample set
}

// holes returns the number of holes behind an estimate, if the samples have holes.
func (r *result) holes() float64 {
	if r.by.Samples[r.own].Holes == nil {
		return math.NaN()
	}
	return float64(r.Holes)
}

func (r *result) outcome() outcome {
	return outcome{
		target: r.target, variable: r.variable, status: r.Status, pass: r.Pass, value: r.Value,
		extrapolated: r.by.Excess(r.own, r.Value) > 1, crowded: r.Crowded, loneHole: r.holes() == 1,
		lowered: r.Lowered, far: r.far(),
	}
}

// far returns the distance that all the samples lie beyond, if the search calls that far, or else 0.
func (r *result) far() float64 {
	if !r.Far {
		return 0
	}
	return r.by.SearchOf(r.own).Far
}
