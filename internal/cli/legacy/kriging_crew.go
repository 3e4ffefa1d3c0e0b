package legacy

import (
	"geostat/internal/cli"
	"geostat/internal/krige"
)

// crew kriges tiles of targets on several threads, each target with the estimators of its domain.
type crew struct {
	estimators [][]*estimator // by domain
	members    []crewMember   // by thread
}

type crewMember struct {
	workers map[*estimator]*krige.Worker
	targets []krige.Target
	places  []int
}

// estimate is one result on its way to the command.
type estimate struct {
	*krige.Result
	by       *estimator
	place    int // of the estimator among those of its domain
	target   int // in the tile
	own      int // the variable, as the estimator numbers it
	variable int // the same, in the sample set
}

func newCrew(a *cli.App, estimators [][]*estimator) *crew {
	return &crew{estimators, make([]crewMember, a.Threads)}
}

// tileSize returns a number of targets that suits every estimator.
func (c *crew) tileSize() int {
	size := c.estimators[0][0].Tile()
	for _, estimators := range c.estimators {
		size = min(size, estimators[0].Tile())
	}
	return size
}

// krige delivers every result of the targets, domain by domain and estimator by estimator.
func (c *crew) krige(thread int, targets []krige.Target, domains []int, deliver func(e estimate)) {
	m := &c.members[thread]
	if m.workers == nil {
		m.workers = map[*estimator]*krige.Worker{}
	}
	for domain, estimators := range c.estimators {
		m.targets, m.places = m.targets[:0], m.places[:0]
		for i := range targets {
			if domains[i] == domain {
				m.targets, m.places = append(m.targets, targets[i]), append(m.places, i)
			}
		}
		for place := 0; place < len(estimators) && len(m.targets) > 0; place++ {
			e := estimators[place]
			if m.workers[e] == nil {
				m.workers[e] = e.NewWorker()
			}
			m.workers[e].Estimate(m.targets, func(i, v int, r *krige.Result) { deliver(estimate{r, e, place, m.places[i], v, e.variables[v]}) })
		}
	}
}
