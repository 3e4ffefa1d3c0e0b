package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/report"
)

// explain prints the samples and weights of the target at a place, nearest first.
func (a *app) explain(data *krigingData, estimators []*estimator, ts *targets, at []float64) error {
	place, err := vector("explain", at, ts.dim)
	if err != nil {
		return err
	}
	target, err := ts.holding(place)
	if err != nil {
		return err
	}
	out := report.NewTable(slices.Concat([]string{"estimated", "line", "hole"}, axisNames[:ts.dim], []string{"variable", "value", "distance", "weight"})...)
	for _, e := range estimators {
		e.NewWorker().Estimate([]krige.Target{target}, func(_, v int, r *krige.Result) {
			name, where := e.sets[v].Names[0], placeText(target.Centre, ts.dim)
			if r.Status != krige.Estimated {
				a.warnf("%s has no estimate at %s: %s", name, where, cmp.Or(failures[r.Status], "too few samples are in reach"))
				return
			}
			a.notef("%s at %s: estimate %.12g, variance %.12g, from %s in pass %d", name, where, r.Value, r.Variance, plural(r.Samples, "sample", "samples"), r.Pass)
			for u, terms := range r.Terms {
				explainTerms(out, data, e, name, u, terms, target.Centre)
			}
		})
	}
	return a.writeTable(out)
}

// explainTerms adds a row for each sample of variable u and, in simple kriging, one for its mean,
// so that the weights times the values add up to the estimate.
func explainTerms(out *report.Table, data *krigingData, e *estimator, estimated string, u int, terms krige.Terms, centre geom.Vec) {
	set := e.sets[u]
	distance := func(n int) float64 { return set.Points[terms.Samples[n]].Sub(centre).Norm() }
	order := make([]int, len(terms.Samples))
	for n := range order {
		order[n] = n
	}
	slices.SortFunc(order, func(m, n int) int {
		return cmp.Or(cmp.Compare(distance(m), distance(n)), cmp.Compare(terms.Samples[m], terms.Samples[n]))
	})
	rest := 0.0
	if estimated == set.Names[0] {
		rest = 1
	}
	for _, n := range order {
		i, hole := terms.Samples[n], ""
		if set.Holes != nil {
			hole = set.HoleNames[set.Holes[i]]
		}
		row := append([]report.Cell{report.Text(estimated), report.Int(data.table.Line(set.Rows[i])), report.Text(hole)}, report.Nums(set.Points[i][:set.Dim]...)...)
		out.Add(append(row, report.Text(set.Names[0]), report.Num(set.Values[0][i]), report.Num(distance(n)), report.Num(terms.Weights[n]))...)
		rest -= terms.Weights[n]
	}
	if e.Means != nil {
		row := append([]report.Cell{report.Text(estimated), {}, report.Text("(mean)")}, make([]report.Cell, set.Dim)...)
		out.Add(append(row, report.Text(set.Names[0]), report.Num(e.Means[u]), report.Cell{}, report.Num(rest))...)
	}
}

// holding returns the block that holds a place or, among points, the nearest.
func (ts *targets) holding(place geom.Vec) (krige.Target, error) {
	best, least := -1, math.Inf(1)
	if ts.grid != nil {
		if block, inside := ts.grid.Locate(place); inside {
			best = block
		}
	}
	for i, t := range ts.list {
		h, inside := place.Sub(t.Centre), true
		for k := range h {
			inside = inside && (t.Size[k] == 0 || math.Abs(h[k]) <= t.Size[k]/2)
		}
		if inside && h.Norm() < least {
			best, least = i, h.Norm()
		}
	}
	if best < 0 {
		lo, hi := ts.bounds()
		return krige.Target{}, usageError{fmt.Errorf("--explain %s is in no block; their centres run from %s to %s", placeText(place, ts.dim), placeText(lo, ts.dim), placeText(hi, ts.dim))}
	}
	return ts.at(best), nil
}
