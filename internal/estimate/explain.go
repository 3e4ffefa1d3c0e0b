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
// For each variable estimated in each domain, the weights times the values add up to the estimate.
type Explanation struct {
	Terms []Term
	data  *domains

	restricted, shared bool // some search restricts high grades; several domains share the target
}

// Term is one sample's part in an estimate.
type Term struct {
	Estimated, Variable     string
	Sample                  int // in the set; -1 for the mean of simple kriging
	Value, Distance, Weight float64
	Unrestricted            float64 // the Value before any restriction
	domain                  int     // of the estimate
}

// Explain kriges the block that holds a place or, among points, the nearest one, in each domain that has a row there.
// Its notes tell the effect of caps, a restriction, soft boundaries and parents, each with the others standing.
func (k *Kriging) Explain(place geom.Vec) (*Explanation, diag.Log, error) {
	l := &k.targets
	index, ok := l.locate(place)
	if !ok {
		return nil, nil, OutsideTargets.Invalidf("%s is in no block; their centres run from %s to %s",
			l.place(place), l.place(l.first), l.place(l.last))
	} else if k.rowsOnly {
		return nil, nil, diag.Invalidf("an explanation needs the weights of the grades")
	}
	own := l.at(index)
	domains, angles := l.domainsAt(index)
	if domains == nil {
		return nil, nil, fmt.Errorf("the target at %s is outside the boundaries or sampled domains",
			l.place(own.Centre))
	}
	target := own
	if l.Parents != nil {
		target = krige.Target{Centre: l.parentOf(own.Centre), Size: l.Parents.Size}
		k.log.Notef("the %s at %s takes the estimate of its parent, at %s",
			l.noun(), l.place(own.Centre), l.place(target.Centre))
	}
	e, where := &Explanation{data: k.data, shared: len(domains) > 1}, l.place(target.Centre)
	t := &tile{targets: slices.Repeat([]krige.Target{target}, len(domains)), domains: domains}
	for i := range angles {
		t.targets[i].Angles = angles[i]
	}
	var results []result
	k.teams.krige(0, t, func(r result) {
		r.Result = r.Clone()
		results = append(results, r)
	})
	slices.SortStableFunc(results, func(a, b result) int { // as the estimators are, whatever they share
		return cmp.Or(a.by.domain-b.by.domain, a.by.variables[0]-b.by.variables[0])
	})
	for _, r := range results {
		title := k.data.title(r.variable, r.by.domain)
		if why := failures[r.Status]; r.Status != krige.Estimated {
			k.log.Warnf(why.code, "%s has no estimate at %s: %s", title, where, why.reason)
			continue
		}
		k.log.Notef("%s at %s: estimate %.12g, variance %.12g, from %s in pass %d",
			title, where, r.Value, r.Variance, diag.Count(r.Samples, "sample"), r.Pass)
		if target.Angles, own.Angles = angles[r.target], angles[r.target]; k.hasLocalAngles() {
			k.log.Notef("%s: the local angles are %s", title, output.JoinNumbers(target.Angles[:2*l.dim-3]...))
		}
		if k.Follow != nil {
			own.Angles = k.followed(0, own.Centre, r.by.domain)
		}
		for u := range r.Terms {
			e.addTerms(&r, u, target.Centre)
		}
		for _, effect := range k.effects(&r, target, own) {
			k.log.Notef("%s: %s", title, effect)
		}
	}
	for _, domain := range domains {
		for v := range k.data.Names {
			estimates := func(e *estimator) bool { return slices.Contains(e.variables, v) }
			if !slices.ContainsFunc(k.estimators[domain], estimates) {
				k.log.Warnf(LeftEmpty, "%s has no estimate: it has no samples, or no model", k.data.title(v, domain))
			}
		}
	}
	return e, k.flush(), nil
}

// domainsAt returns the sampled domains of the targets that have the place and size of one, inside the boundaries,
// and the angles in each.
func (l *layout) domainsAt(index int) (domains []int, angles []geom.Angles) {
	first, end, own := 0, l.count, l.at(index)
	if l.Grid != nil {
		first, end = index, index+1
	}
	var t tile
	for i := first; i < end; i++ {
		if other := l.at(i); other.Centre != own.Centre || other.Size != own.Size {
			continue
		}
		if t.fill(l, 0, i, i+1, 0); len(t.targets) > 0 && t.domains[0] >= 0 && !slices.Contains(domains, t.domains[0]) {
			domains, angles = append(domains, t.domains[0]), append(angles, t.targets[0].Angles)
		}
	}
	return domains, angles
}

// addTerms adds the samples of the estimator's variable u and, in simple kriging, its mean.
func (e *Explanation) addTerms(r *result, u int, centre geom.Vec) {
	estimated, variable := e.data.Names[r.variable], e.data.Names[r.by.variables[u]]
	samples := &r.by.Samples[u]
	e.restricted = e.restricted || r.by.SearchOf(u).Restricts()
	var terms []Term
	for n, i := range r.Terms[u].Samples {
		distance, weight := samples.Points[i].Sub(centre).Norm(), r.Terms[u].Weights[n]
		terms = append(terms, Term{
			estimated, variable, r.by.origins[u][i], r.by.Counted(u, i, centre), distance, weight,
			samples.Values[i], r.by.domain,
		})
	}
	slices.SortFunc(terms, func(p, q Term) int {
		return cmp.Or(cmp.Compare(p.Distance, q.Distance), p.Sample-q.Sample)
	})
	if r.by.Means != nil {
		mean, rest := r.by.Means[u], 0.0
		if u == r.own {
			rest = 1
		}
		for _, term := range terms {
			rest -= term.Weight
		}
		terms = append(terms, Term{estimated, variable, -1, mean, math.NaN(), rest, mean, r.by.domain})
	}
	e.Terms = append(e.Terms, terms...)
}

// Table has a row a term. Where they apply, it ends in the value before the restriction, the domain from which the
// sample is borrowed, and the domain of the estimate.
func (e *Explanation) Table() *output.Table {
	d := e.data
	columns := slices.Concat([]string{"estimated", "line", "hole"}, geom.AxisNames[:d.Dim],
		[]string{"variable", "value", "distance", "weight"})
	if e.restricted {
		columns = append(columns, "unrestricted")
	}
	if d.soft != nil {
		columns = append(columns, "borrowed_from")
	}
	out := output.NewTable(columns...)
	if e.shared {
		out = d.newTable(columns...)
	}
	for _, t := range e.Terms {
		var lender output.Cell
		where := append([]output.Cell{{}, output.Text("(mean)")}, make([]output.Cell, d.Dim)...)
		if t.Sample >= 0 {
			if where = d.sampleCells(t.Sample); d.domainOf[t.Sample] != t.domain {
				lender = output.Text(d.labels[d.domainOf[t.Sample]])
			}
		}
		row := slices.Concat([]output.Cell{output.Text(t.Estimated)}, where,
			[]output.Cell{output.Text(t.Variable)}, output.Nums(t.Value, t.Distance, t.Weight))
		if e.restricted {
			row = append(row, output.Num(t.Unrestricted))
		}
		if d.soft != nil {
			row = append(row, lender)
		}
		addRow(out, row, d.labels[t.domain])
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
