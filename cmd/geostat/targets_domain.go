package main

import (
	"math"
	"slices"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
)

// linkTargets gives the targets what they share with the samples: the boundaries, the external drift and the domain.
func (a *app) linkTargets(ts *targets, d *krigingData) error {
	lo, hi := ts.bounds()
	half := ts.at(0).Size.Scale(0.5)
	if err := d.checkReach(lo.Sub(half), hi.Add(half)); err != nil {
		return err
	}
	if a.given("samples-inside") {
		if err := a.keepInside(d.observations, ts.region); err != nil {
			return err
		}
	}
	if ts.table == nil && len(d.flags.external) > 0 {
		return usagef("--external-drift needs --targets, a file that has the drift's value at each target")
	}
	for _, name := range d.flags.external {
		values, err := a.readDriftColumn(ts.table, name, table.GradeOptions{Missing: d.flags.samples.missing})
		if err != nil {
			return err
		}
		for i, value := range values {
			ts.list[i].External = append(ts.list[i].External, value)
		}
	}
	switch {
	case d.flags.domain == "":
		return nil
	case ts.table == nil:
		return a.nearestDomains(ts, d)
	}
	col, err := ts.table.Column(d.flags.domain)
	numbers := d.domainNumbers()
	ts.domain = func(_, i int, _ *krige.Target) int {
		if number, ok := numbers[modelKey(ts.table.Text(i, col))]; ok {
			return number
		}
		return -1
	}
	return err
}

// nearestDomains gives each block of a grid the domain of its nearest sample, in the shape of the search ellipsoid.
func (a *app) nearestDomains(ts *targets, d *krigingData) error {
	ellipsoid, err := d.flags.search.ellipsoid(a, ts.dim)
	if err != nil {
		return err
	}
	var points []geom.Vec
	for i, domain := range d.domainOf {
		if domain >= 0 {
			points = append(points, d.set.Points[i])
		}
	}
	domains := slices.DeleteFunc(slices.Clone(d.domainOf), func(domain int) bool { return domain < 0 })
	index := search.NewIndex(points, nil, search.Options{Ellipsoid: ellipsoid, Max: 1, Passes: []search.Pass{{Factor: math.Inf(1)}}})
	searchers := make([]*search.Searcher, a.threads)
	ts.domainColumn, ts.domainLabels = d.flags.domain, d.domains
	ts.domain = func(worker, _ int, t *krige.Target) int {
		if searchers[worker] == nil {
			searchers[worker] = index.NewSearcher()
		}
		return domains[searchers[worker].Find(t.Centre, nil).Samples[0]]
	}
	a.notef("a grid has no %s of its own, so each block takes that of its nearest sample", d.flags.domain)
	return nil
}
