package estimate

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
)

// Production is the volume that is mined in a period, as the sides of a box along the blocks' axes.
//
// The blocks of each domain, times their fractions, are shared among panels of about that volume, which are as near
// that shape as the domain allows. Each block gets the results NAME_panel, its panel's number, and for each variable
// V_NAME_grade and V_NAME_error: the panel's estimate, and half the width of its limits over that.
type Production struct {
	Name string
	Size geom.Vec
}

// fewPanels is how many may each take the work of a total. More share it.
const fewPanels = 20

// share is a block in a panel.
type share struct {
	child
	place  geom.Vec // in units of the production's sides
	reach  geom.Vec // from there to a corner
	volume float64  // in units of its volume
}

type panel struct {
	domain int
	shares []share
}

// setUpProduction adds the results of a production. They are computed before the rows, and put in as those finish.
func (k *Kriging) setUpProduction(p Production) error {
	l, first := &k.targets, len(k.results)
	k.results = append(k.results, p.Name+"_panel")
	k.results = append(k.results, suffixed(k.data.Names, "_"+p.Name+"_grade", "_"+p.Name+"_error")...)
	switch {
	case k.hasLocalAngles():
		return diag.Invalidf("the error of a production needs the same angles in all its blocks")
	case !l.AreBlocks():
		return diag.Invalidf("a production needs blocks, and the targets are points")
	case !(slices.Min(p.Size[:l.dim]) >= geom.MinLength):
		return diag.Invalidf("the production %s needs a size along each of the %d axes", p.Name, l.dim)
	case len(slices.Compact(slices.Sorted(slices.Values(k.results)))) < len(k.results):
		return diag.Invalidf("the production %s gives a column the name of another", p.Name)
	case l.count > maxTotalBlocks:
		return diag.Invalidf("a production takes at most %d blocks, and there are %d", maxTotalBlocks, l.count)
	}
	k.later = append(k.later, func() (func(*tile), error) {
		results, err := k.estimatePanels(p)
		return func(t *tile) {
			for i, index := range t.index {
				if row := t.values[i*len(k.results):]; slices.ContainsFunc(row[:first], isNumber) {
					copy(row[first:], results[index])
				}
			}
		}, err
	})
	return nil
}

func isNumber(x float64) bool { return !math.IsNaN(x) }

// estimatePanels returns the results of each target's panel, for the panels that hold a target of the shard.
func (k *Kriging) estimatePanels(p Production) ([][]float64, error) {
	panels, err := k.layPanels(p)
	if err != nil {
		return nil, err
	}
	first, end := k.targets.Shard.of(k.targets.count)
	results, errs := make([][]float64, k.targets.count), make([]error, len(panels))
	work := krige.Work * min(1, fewPanels/float64(len(panels)))
	add, done := k.Progress("kriging the panels of "+p.Name, len(panels))
	defer done()
	parallel.For(k.Threads, len(panels), func(thread, n int) {
		defer add(1)
		if !slices.ContainsFunc(panels[n].shares, func(s share) bool { return s.index >= first && s.index < end }) {
			return
		}
		row := slices.Repeat([]float64{math.NaN()}, 1+2*len(k.data.Names))
		row[0], errs[n] = float64(n+1), k.estimatePanel(thread, &panels[n], work, row[1:])
		for _, s := range panels[n].shares {
			results[s.index] = row
		}
	})
	return results, cmp.Or(errs...)
}

// estimatePanel sets the grade and the relative error of each variable, over the blocks that have an estimate.
func (k *Kriging) estimatePanel(thread int, p *panel, work float64, row []float64) error {
	l := &k.targets
	slices.SortFunc(p.shares, func(a, b share) int { return a.index - b.index })
	kriged, serves := []krige.Target{}, [][]child{}
	parents := map[geom.Vec]int{}
	for _, s := range p.shares {
		target := l.at(s.index)
		if l.Parents != nil {
			target = krige.Target{Centre: l.parentOf(target.Centre), Size: l.Parents.Size}
			if n, seen := parents[target.Centre]; seen {
				serves[n] = append(serves[n], s.child)
				continue
			}
			parents[target.Centre] = len(kriged)
		}
		kriged, serves = append(kriged, target), append(serves, []child{s.child})
	}
	team := k.teams[p.domain](thread)
	zones := make([][]*krige.Zone, len(team.estimators))
	for n, e := range team.estimators {
		for own := range e.variables {
			zones[n] = append(zones[n], e.NewZone(own))
		}
	}
	team.Estimate(kriged, func(n, i, own int, r *krige.Result) {
		for c := 0; c < len(serves[i]) && r.Status == krige.Estimated; c++ {
			block := l.at(serves[i][c].index)
			zones[n][own].Add(&block, serves[i][c].fraction, r)
		}
	})
	for n, e := range team.estimators {
		for own, z := range zones[n] {
			if z.Blocks() == 0 {
				continue
			}
			m, err := zone{Zone: z, law: e.laws[own]}.mean(0, work)
			if err != nil {
				return err
			}
			copy(row[2*e.variables[own]:], []float64{m.Value, m.RelativeError})
		}
	}
	return nil
}

// layPanels shares the blocks of all the shards among panels, domain by domain.
func (k *Kriging) layPanels(p Production) (panels []panel, err error) {
	const shareBytes = 200
	l, told := k.targets, k.log // the rows will tell of the boundaries and the domains
	l.Shard = Shard{1, 1}
	byDomain, count, origin := make([][]share, len(k.data.labels)), 0, l.at(0).Centre
	_, err = k.stream(&l, 0, nil, func(t *tile) error {
		for i, block := range t.targets {
			s := share{child: child{t.index[i], t.fractions[i]}, volume: t.fractions[i]}
			place := l.rotation.ToGrid(block.Centre.Sub(origin))
			for a, side := range p.Size[:l.dim] {
				s.place[a], s.reach[a] = math.Round(1e6*place[a]/side)/1e6, block.Size[a]/side/2
				s.volume *= block.Size[a] / side
			}
			if domain := t.domains[i]; domain >= 0 && s.volume > 0 {
				byDomain[domain], count = append(byDomain[domain], s), count+1
			}
		}
		return k.fits(shareBytes*float64(count), TotalTooLarge, "a production over "+l.counted(count))
	})
	if k.log = told; err != nil {
		return nil, err
	}
	for domain, shares := range byDomain {
		if shares == nil {
			continue
		}
		const slack = 1e-6
		volume, where := volumeOf(shares), ""
		parts := divide(shares, int(min(math.Ceil(volume-slack), float64(len(shares)))))
		for _, part := range parts {
			panels = append(panels, panel{domain, part})
		}
		if label := k.data.labels[domain]; label != "" {
			where = " in " + label
		}
		k.log.Notef("%s: the blocks%s make %s, of %s times that production on average", p.Name, where,
			diag.Count(len(parts), "panel"), output.Readable(volume/float64(len(parts))))
	}
	return panels, nil
}

func volumeOf(shares []share) (sum float64) {
	for _, s := range shares {
		sum += s.volume
	}
	return sum
}

// divide cuts blocks into so many panels of equal volume, across their longest extent first. A box that is a whole
// number of productions along each axis falls into just those.
func divide(shares []share, panels int) [][]share {
	if panels = min(panels, len(shares)); panels <= 1 {
		return [][]share{shares}
	}
	axis, longest := 0, 0.0
	for a := range 3 {
		low, high := math.Inf(1), math.Inf(-1)
		for _, s := range shares {
			low, high = min(low, s.place[a]-s.reach[a]), max(high, s.place[a]+s.reach[a])
		}
		if high-low > longest {
			axis, longest = a, high-low
		}
	}
	slices.SortFunc(shares, func(a, b share) int {
		return cmp.Or(cmp.Compare(a.place[axis], b.place[axis]), a.index-b.index)
	})
	slabs := max(2, math.Round(longest))
	before := int(math.Round(float64(panels) * math.Floor(slabs/2) / slabs))
	cut, wanted := 1, volumeOf(shares)*float64(before)/float64(panels)-shares[0].volume
	for ; cut < len(shares)-1 && wanted > shares[cut].volume/2; cut++ {
		wanted -= shares[cut].volume
	}
	return append(divide(shares[:cut], before), divide(shares[cut:], panels-before)...)
}
