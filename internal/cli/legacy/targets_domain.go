package legacy

import (
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
)

// linkTargets gives the targets what they share with the samples: the boundaries, the external drift and the domain.
func linkTargets(a *cli.App, ts *targets, d *krigingData) error {
	lo, hi := ts.bounds()
	half := ts.at(0).Size.Scale(0.5)
	if err := d.checkReach(lo.Sub(half), hi.Add(half)); err != nil {
		return err
	}
	if a.Given("samples-inside") {
		if err := keepInside(a, d.observations, ts.region); err != nil {
			return err
		}
	}
	if ts.table == nil && len(d.flags.external) > 0 {
		return cli.Usagef("--external-drift needs --targets, a file that has the drift's value at each target")
	}
	for _, name := range d.flags.external {
		values, err := readDriftColumn(a, ts.table, name, table.GradeOptions{Missing: d.flags.samples.Missing})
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
		return nearestDomains(a, ts, d)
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
func nearestDomains(a *cli.App, ts *targets, d *krigingData) error {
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
	searchers := make([]*search.Searcher, a.Threads)
	ts.domainColumn, ts.domainLabels = d.flags.domain, d.domains
	ts.domain = func(worker, _ int, t *krige.Target) int {
		if searchers[worker] == nil {
			searchers[worker] = index.NewSearcher()
		}
		return domains[searchers[worker].Find(t.Centre, nil).Samples[0]]
	}
	a.Notef("a grid has no %s of its own, so each block takes that of its nearest sample", d.flags.domain)
	return nil
}
