package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
)

// Explanation lists the samples behind the estimates at one target, nearest first.
// For each variable estimated, the weights times the values add up to the estimate.
type Explanation struct {
	Terms []Term
	data  *domains
}

// Term is one sample's part in an estimate.
type Term struct {
	Estimated, Variable     string
	Sample                  int // in the set; -1 for the mean of simple kriging
	Value, Distance, Weight float64
}

// Explain kriges the block that holds a place or, among points, the nearest one.
func (k *Kriging) Explain(place geom.Vec) (*Explanation, diag.Log, error) {
	l := &k.targets
	index, ok := l.locate(place)
	if !ok {
		return nil, nil, OutsideTargets.Invalidf("%s is in no block; their centres run from %s to %s",
			l.place(place), l.place(l.first), l.place(l.last))
	} else if k.rowsOnly {
		return nil, nil, diag.Invalidf("an explanation needs the weights of the grades")
	}
	var t tile
	t.fill(l, 0, index, index+1, 0)
	centre := l.at(index).Centre
	if len(t.targets) == 0 || t.domains[0] < 0 {
		return nil, nil, fmt.Errorf("the target at %s is outside the boundaries or sampled domains", l.place(centre))
	}
	e := &Explanation{data: k.data}
	k.krige(0, &t, func(r result) {
		title := k.data.title(r.variable, t.domains[0])
		if why := failures[r.Status]; r.Status != krige.Estimated {
			k.log.Warnf(why.code, "%s has no estimate at %s: %s", title, l.place(centre), why.reason)
			return
		}
		k.log.Notef("%s at %s: estimate %.12g, variance %.12g, from %s in pass %d",
			title, l.place(centre), r.Value, r.Variance, diag.Count(r.Samples, "sample"), r.Pass)
		for u := range r.Terms {
			e.addTerms(&r, u, centre)
		}
	})
	return e, k.flush(), nil
}

// addTerms adds the samples of the estimator's variable u and, in simple kriging, its mean.
func (e *Explanation) addTerms(r *result, u int, centre geom.Vec) {
	estimated, variable := e.data.Names[r.variable], e.data.Names[r.by.variables[u]]
	samples := &r.by.Samples[u]
	var terms []Term
	for n, i := range r.Terms[u].Samples {
		distance, weight := samples.Points[i].Sub(centre).Norm(), r.Terms[u].Weights[n]
		terms = append(terms, Term{estimated, variable, r.by.origins[u][i], samples.Values[i], distance, weight})
	}
	slices.SortFunc(terms, func(p, q Term) int {
		return cmp.Or(cmp.Compare(p.Distance, q.Distance), p.Sample-q.Sample)
	})
	if r.by.Means != nil {
		rest := 0.0
		if u == r.own {
			rest = 1
		}
		for _, term := range terms {
			rest -= term.Weight
		}
		terms = append(terms, Term{estimated, variable, -1, r.by.Means[u], math.NaN(), rest})
	}
	e.Terms = append(e.Terms, terms...)
}

// Table has a row a term.
func (e *Explanation) Table() *output.Table {
	out := output.NewTable(slices.Concat([]string{"estimated", "line", "hole"}, geom.AxisNames[:e.data.Dim],
		[]string{"variable", "value", "distance", "weight"})...)
	for _, t := range e.Terms {
		where := append([]output.Cell{{}, output.Text("(mean)")}, make([]output.Cell, e.data.Dim)...)
		if t.Sample >= 0 {
			where = e.data.sampleCells(t.Sample)
		}
		out.Add(slices.Concat([]output.Cell{output.Text(t.Estimated)}, where,
			[]output.Cell{output.Text(t.Variable)}, output.Nums(t.Value, t.Distance, t.Weight))...)
	}
	return out
}

// locate returns the block that holds a place or, among points, the nearest.
func (l *layout) locate(place geom.Vec) (index int, ok bool) {
	if l.Grid != nil {
		return l.Grid.Locate(place)
	}
	least := math.Inf(1)
	for i := range l.count {
		t := l.at(i)
		h, inside := l.rotation.ToGrid(place.Sub(t.Centre)), true
		for k := range h {
			inside = inside && (t.Size[k] == 0 || math.Abs(h[k]) <= t.Size[k]/2)
		}
		if inside && h.Norm() < least {
			index, least, ok = i, h.Norm(), true
		}
	}
	return index, ok
}
