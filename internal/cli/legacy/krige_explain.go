package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
)

// explain prints the samples and weights of the target at a place, nearest first.
func explain(a *cli.App, data *krigingData, estimators [][]*estimator, ts *targets, at []float64) error {
	place, err := cli.Vector("explain", at, ts.dim)
	if err != nil {
		return err
	}
	index, err := ts.holding(place)
	if err != nil {
		return err
	}
	var t tile[struct{}]
	t.fill(ts, 0, index, index+1, 0)
	if len(t.targets) == 0 || t.domains[0] < 0 {
		return fmt.Errorf("the target at %s is outside the boundaries, or in a domain with no samples", output.Place(ts.at(index).Centre, ts.dim))
	}
	out := output.NewTable(slices.Concat([]string{"estimated", "line", "hole"}, geom.AxisNames[:ts.dim], []string{"variable", "value", "distance", "weight"})...)
	newCrew(a, estimators).krige(0, t.targets, t.domains, func(e estimate) {
		name, where := data.label(e.variable, t.domains[0]), output.Place(t.targets[0].Centre, ts.dim)
		if e.Status != krige.Estimated {
			a.Warnf("%s has no estimate at %s: %s", name, where, cmp.Or(failures[e.Status], "too few samples are in reach"))
			return
		}
		a.Notef("%s at %s: estimate %.12g, variance %.12g, from %s in pass %d", name, where, e.Value, e.Variance, diag.Plural(e.Samples, "sample", "samples"), e.Pass)
		for u := range e.Terms {
			explainTerms(out, data, &e, u, t.targets[0].Centre)
		}
	})
	return a.WriteTable(out)
}

// explainTerms adds a row for each sample of the estimator's variable u and, in simple kriging, one for its mean,
// so that the weights times the values add up to the estimate.
func explainTerms(out *output.Table, data *krigingData, e *estimate, u int, centre geom.Vec) {
	samples, terms := &e.by.Samples[u], e.Terms[u]
	distance := func(n int) float64 { return samples.Points[terms.Samples[n]].Sub(centre).Norm() }
	order := make([]int, len(terms.Samples))
	for n := range order {
		order[n] = n
	}
	slices.SortFunc(order, func(m, n int) int {
		return cmp.Or(cmp.Compare(distance(m), distance(n)), cmp.Compare(terms.Samples[m], terms.Samples[n]))
	})
	add := func(sample []output.Cell, numbers ...float64) {
		names := data.set.Names
		out.Add(slices.Concat([]output.Cell{output.Text(names[e.variable])}, sample, []output.Cell{output.Text(names[e.by.variables[u]])}, output.Nums(numbers...))...)
	}
	rest := 0.0
	if u == e.own {
		rest = 1
	}
	for _, n := range order {
		i := terms.Samples[n]
		add(data.sampleCells(e.by.origins[u][i]), samples.Values[i], distance(n), terms.Weights[n])
		rest -= terms.Weights[n]
	}
	if e.by.Means != nil {
		add(append([]output.Cell{{}, output.Text("(mean)")}, make([]output.Cell, data.set.Dim)...), e.by.Means[u], math.NaN(), rest)
	}
}

// holding returns the block that holds a place or, among points, the nearest.
func (ts *targets) holding(place geom.Vec) (int, error) {
	best, least := -1, math.Inf(1)
	if ts.grid != nil {
		if block, inside := ts.grid.Locate(place); inside {
			best = block
		}
	}
	for i, t := range ts.list {
		h, inside := ts.turn.ToGrid(place.Sub(t.Centre)), true
		for k := range h {
			inside = inside && (t.Size[k] == 0 || math.Abs(h[k]) <= t.Size[k]/2)
		}
		if inside && h.Norm() < least {
			best, least = i, h.Norm()
		}
	}
	if best < 0 {
		lo, hi := ts.bounds()
		return 0, cli.Usagef("--explain %s is in no block; their centres run from %s to %s", output.Place(place, ts.dim), output.Place(lo, ts.dim), output.Place(hi, ts.dim))
	}
	return best, nil
}
