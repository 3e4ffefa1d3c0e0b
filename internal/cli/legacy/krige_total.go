package legacy

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/numeric"
)

// maxZoneBlocks bounds the estimated blocks of --total, which are all held.
const maxZoneBlocks = 16_000_000

// zoneTile keeps a tile's weights until its turn comes, so that they add up in one order.
type zoneTile struct {
	outcomes  []outcome
	estimates []estimate
}

// krigeTotal writes one row for all the blocks of each domain.
func (o *krigeOptions) krigeTotal(a *cli.App, data *krigingData, estimators [][]*estimator, ts *targets) error {
	if ts.len() > maxZoneBlocks {
		return cli.Usagef("--total takes at most %d blocks, and there are %d; use larger ones", maxZoneBlocks, ts.len())
	}
	zones := make([][]*krige.Zone, len(estimators))
	for domain := range zones {
		zones[domain] = make([]*krige.Zone, len(data.set.Names))
		for _, e := range estimators[domain] {
			for own, v := range e.variables {
				zones[domain][v] = e.NewZone(own)
			}
		}
	}
	crew, tallies := newCrew(a, estimators), make(krigingTallies, len(data.set.Names))
	err := streamTargets(a, ts, targetJob[zoneTile]{
		label: "kriging", tileSize: crew.tileSize(),
		compute: func(worker int, t *tile[zoneTile]) {
			t.extra = zoneTile{t.extra.outcomes[:0], t.extra.estimates[:0]}
			crew.krige(worker, t.targets, t.domains, func(e estimate) {
				t.extra.outcomes = append(t.extra.outcomes, e.outcome())
				if e.Status == krige.Estimated {
					e.Result = e.Clone()
					t.extra.estimates = append(t.extra.estimates, e)
				}
			})
		},
		collect: func(t *tile[zoneTile]) {
			tallies.add(t.extra.outcomes, t.targets)
			for _, e := range t.extra.estimates {
				zones[t.domains[e.target]][e.variable].Add(&t.targets[e.target], t.fractions[e.target]*ts.ownFraction(t.index[e.target]), e.Result)
			}
		},
	})
	if err == nil {
		err = tallies.report(a, data.set, ts)
	}
	if err != nil {
		return err
	}
	for v, tally := range tallies {
		if tally.count[krige.Estimated] == 0 {
			return fmt.Errorf("no block has an estimate of %s, so there is no total", data.set.Names[v])
		} else if empty := tally.total() - tally.count[krige.Estimated]; empty > 0 {
			a.Warnf("%s: the total leaves out the %s with no estimate", data.set.Names[v], ts.counted(empty))
		}
	}
	return o.writeZones(a, data, zones)
}

func (o *krigeOptions) writeZones(a *cli.App, data *krigingData, zones [][]*krige.Zone) error {
	dim, suffixes := data.set.Dim, []string{"", "_variance", "_std", "_lower", "_upper", "_relative_error", "_samples"}
	columns := slices.Concat(geom.AxisNames[:dim], []string{"blocks", []string{"length", "area", "volume"}[dim-1]}, suffixed(data.set.Names, suffixes))
	if data.flags.domain != "" {
		columns = append(columns, data.flags.domain)
	}
	out := output.NewTable(columns...)
	for domain, variables := range zones {
		row, first := make([]output.Cell, len(columns)), (*krige.Zone)(nil)
		for v, z := range variables {
			if z == nil || z.Blocks() == 0 {
				continue
			}
			if first == nil {
				centre := z.Centre()
				first = z
				copy(row, output.Nums(append(centre[:dim:dim], float64(z.Blocks()), z.Volume)...))
			} else if z.Volume != first.Volume {
				a.Warnf("%s is estimated in other blocks than the first variable, whose number and size the row gives", data.label(v, domain))
			}
			variance, err := z.Variance()
			if err != nil {
				return fmt.Errorf("--total: %w", err)
			}
			half, relative := numeric.ConfidenceFactor(o.confidence)*math.Sqrt(variance), math.NaN()
			if z.Value() != 0 {
				relative = half / math.Abs(z.Value())
			}
			copy(row[dim+2+v*len(suffixes):], output.Nums(z.Value(), variance, math.Sqrt(variance), z.Value()-half, z.Value()+half, relative, float64(z.Samples())))
		}
		if data.flags.domain != "" {
			row[len(row)-1] = output.Text(data.domains[domain])
		}
		if first != nil {
			out.Add(row...)
		}
	}
	if len(out.Rows) == 0 {
		return fmt.Errorf("every block has a side of 0, so there is no total; give them a size along each of the %d axes", dim)
	}
	a.Notef("the interval and the relative error are at %s confidence, for a normal error", output.Percent(o.confidence))
	return a.WriteTable(out)
}
