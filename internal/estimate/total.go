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
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

// maxTotalBlocks bounds the blocks of a total, which are all held.
const maxTotalBlocks = 16_000_000

// Totals are the estimates of each domain's blocks, or of each group of them, taken as one panel.
type Totals struct {
	Domains []Total  // those that have an estimated block, each with its groups in the order of their labels
	By      []string // the names of the labels
	data    *domains
}

// Total is one domain, or one group in it.
type Total struct {
	Domain string
	Labels []string    // of the group
	Panel  *krige.Zone // the blocks with an estimate of the first variable
	Means  []Mean      // by variable; NaN for one with no estimate
}

// Mean is the estimate of a variable's mean over a panel, with its variance and its limits.
type Mean struct{ Value, Variance, Samples, Lower, Upper, RelativeError float64 }

// Total estimates the blocks of each domain and group, times their fractions, as one panel. The confidence level,
// such as 0.9, is that of the limits for a normal error, which are given unless the options ask for others.
//
// A block with a parent counts with the parent's estimate, and so with its weights, and with its own volume.
func (k *Kriging) Total(confidence float64) (*Totals, diag.Log, error) {
	groups, err := k.targets.groups()
	if err != nil {
		return nil, k.flush(), err
	}
	zones, err := k.sumZones(groups)
	if err != nil {
		return nil, k.flush(), err
	}
	note := output.Percent(confidence) + " confidence, for a normal error"
	if k.limits > 0 {
		confidence, note = 0, output.Percent(k.limits)+" confidence, and allow for skew and the proportional effect"
	}
	totals, order := &Totals{By: k.targets.groupNames(), data: k.data}, groups.sorted()
	add, done := k.Progress("summing the errors", len(zones))
	defer done()
	nan := math.NaN()
	none := []Mean{{nan, nan, nan, nan, nan, nan}}
	for domain, label := range k.data.labels {
		for _, group := range order {
			total := Total{Domain: label, Labels: groups.labels[group], Means: slices.Repeat(none, len(k.data.Names))}
			for v := range total.Means {
				z := zones[zoneKey{domain, group, v}]
				if z.Zone == nil || z.Blocks() == 0 {
					continue
				}
				total.Panel = cmp.Or(total.Panel, z.Zone)
				if z.Volume != total.Panel.Volume {
					k.logOnce(diag.Message{Severity: diag.Warning, Code: LeftEmpty, Text: k.data.title(v, domain) +
						" is estimated in other blocks than the first variable, whose number and size the row gives"})
				}
				if total.Means[v], err = z.mean(confidence, krige.Work); err != nil {
					return nil, k.flush(), err
				}
				add(1)
			}
			if total.Panel != nil {
				totals.Domains = append(totals.Domains, total)
			}
		}
	}
	if totals.Domains == nil {
		return nil, k.flush(), fmt.Errorf(
			"every block has a side of 0, so there is no total; give them a size along each of the %d axes", k.data.Dim)
	}
	k.log.Notef("the interval and relative error are at %s", note)
	return totals, k.flush(), nil
}

// zone is the sum of some blocks of one variable, with its law if there are limits.
type zone struct {
	*krige.Zone
	law    *law
	chosen bool // its blocks may have been chosen by their estimates, as a production's are not
}

type zoneKey struct{ domain, group, variable int }

// mean returns that of a zone. A confidence of 0 asks for the limits of its law, if it has one. The work is as in
// krige.Zone.Body.
func (z zone) mean(confidence, work float64) (_ Mean, err error) {
	body := z.Body(work)
	m, half := Mean{Value: z.Value(), Samples: float64(z.Samples()), RelativeError: math.NaN()}, math.NaN()
	if z.law != nil {
		m.Variance, m.Lower, m.Upper, err = z.law.Zone(z.Zone, body, z.chosen)
		half = (m.Upper - m.Lower) / 2
	} else {
		if m.Variance, _, err = z.Variance(body); confidence > 0 {
			half = numeric.ConfidenceFactor(confidence) * math.Sqrt(m.Variance)
		}
		m.Lower, m.Upper = m.Value-half, m.Value+half
	}
	if m.Value != 0 {
		m.RelativeError = half / math.Abs(m.Value)
	}
	return m, BadTotal.Wrap(err)
}

// sumZones kriges the blocks, and adds them up by domain, group and variable.
func (k *Kriging) sumZones(groups *groups) (map[zoneKey]zone, error) {
	l := &k.targets
	if k.rowsOnly || !l.Shard.whole() {
		return nil, BadTotal.Invalidf("a total needs the variances, and all the shards")
	} else if k.hasLocalAngles() {
		return nil, BadTotal.Invalidf("the variance of a total needs the same angles in all its blocks")
	} else if l.count > maxTotalBlocks {
		return nil, BadTotal.Invalidf("a total takes at most %d blocks, and there are %d; use larger ones",
			maxTotalBlocks, l.count)
	}
	if l.Region == nil && l.domainAt == nil && k.Search.Ellipsoid.Radii[0] == 0 && k.Searches == nil { // all count
		if err := k.fitsTotal(l.count, 0); err != nil {
			return nil, err
		}
	}
	keepWeights := func(thread int, t *tile) {
		k.teams.krige(thread, t, func(r result) {
			if t.outcomes = append(t.outcomes, r.outcome()); r.Status == krige.Estimated {
				t.keep(r)
			}
		})
	}
	var parents *family
	if l.Parents != nil {
		var err error
		if parents, err = k.findParents(true); err != nil {
			return nil, err
		}
		l = &parents.layout
	}
	zones, blocks, weights := map[zoneKey]zone{}, 0, 0
	tallies, err := k.stream(l, 0, keepWeights, func(t *tile) error {
		for _, r := range t.results {
			parts := []child{{t.index[r.target], t.fractions[r.target]}}
			if parents != nil {
				parts = parents.children[t.index[r.target]]
			}
			for _, part := range parts {
				key, block := zoneKey{t.domains[r.target], groups.of(part.index), r.variable}, k.targets.at(part.index)
				z, started := zones[key]
				if !started {
					z = zone{r.by.NewZone(r.own), r.by.laws[r.own], true}
					zones[key] = z
					for _, s := range r.by.Samples {
						weights += len(s.Points)
					}
				}
				z.Add(&block, part.fraction, r.Result)
			}
			blocks += len(parts)
		}
		return k.fitsTotal(blocks, weights)
	})
	if err = cmp.Or(err, k.reportKriging(l, tallies)); err != nil {
		return nil, err
	}
	for v, t := range tallies {
		if name, missing := k.data.Names[v], t.total-t.count[krige.Estimated]; missing == t.total {
			return nil, fmt.Errorf("no block has an estimate of %s, so there is no total", name)
		} else if missing > 0 {
			k.log.Warnf(LeftEmpty, "%s: the total leaves out the %s with no estimate", name, l.counted(missing))
		}
	}
	return zones, nil
}

// Table has a row for each domain and group. A label named as another column is headed by_NAME.
func (t *Totals) Table() *output.Table {
	dim, suffixes := t.data.Dim, []string{"", "_variance", "_std", "_lower", "_upper", "_relative_error", "_samples"}
	geometry := []string{"blocks", []string{"length", "area", "volume"}[dim-1]}
	columns := slices.Concat(geom.AxisNames[:dim], geometry, suffixed(t.data.Names, suffixes...))
	for _, name := range t.By {
		if sample.FindName(append(columns, t.data.DomainName), name) >= 0 {
			name = "by_" + name
		}
		columns = append(columns, name)
	}
	out := t.data.newTable(columns...)
	for _, total := range t.Domains {
		centre := total.Panel.Centre()
		row := append(output.Nums(centre[:dim]...), output.Int(total.Panel.Blocks()), output.Num(total.Panel.Volume))
		for _, m := range total.Means {
			std := math.Sqrt(m.Variance)
			row = append(row, output.Nums(m.Value, m.Variance, std, m.Lower, m.Upper, m.RelativeError, m.Samples)...)
		}
		for _, label := range total.Labels {
			row = append(row, output.Text(label))
		}
		addRow(out, row, total.Domain)
	}
	return out
}
