package region

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// sameFraction is the difference under which two fractions are one, as a file rounds them.
const sameFraction = 1e-6

// CutBefore reports whether a block's own fraction is its share on one side of a boundary. That boundary has then most
// likely cut it already, and the product of the two is wrong.
func CutBefore(own, share float64) bool {
	return share > sameFraction && share < 1-sameFraction &&
		min(math.Abs(own-share), math.Abs(own-(1-share))) < sameFraction
}

// checkCutBefore warns of the blocks that were CutBefore, in one of their rows or in the sum of all. A thin body has no
// such block, since it filled none. There the sign is that every block's rock fits in the share that is to be kept,
// though several keep under half.
func (b *Blocks) checkCutBefore(shares []float64) (log diag.Log) {
	const several = 5
	sums := map[geom.Vec]float64{}
	for i, own := range b.Fractions {
		if shares[i] > 0 && shares[i] < 1 {
			sums[b.Centres[i]] += own
		}
	}
	equal, halved, allFit := map[geom.Vec]bool{}, map[geom.Vec]bool{}, !slices.Contains(shares, 0)
	for i, own := range b.Fractions {
		centre, share := b.Centres[i], shares[i]
		if CutBefore(own, share) || CutBefore(sums[centre], share) {
			equal[centre] = true
		}
		if allFit = allFit && sums[centre] < share+sameFraction; allFit && share < 0.5 {
			halved[centre] = true
		}
	}
	const text = "%s: the boundaries multiply the blocks' own fractions, and in %s those are already %s, " +
		"as if the same boundaries had cut them before"
	if len(equal) > 0 {
		log.Warnf(CutAgain, text, b.Name, diag.Count(len(equal), "block"), "the share inside or outside")
	} else if allFit && len(halved) >= several {
		log.Warnf(CutAgain, text, b.Name, "every block", "within the share that is kept")
	}
	return log
}

// CheckSubBlocks warns of sub-blocks that this region seems to have chosen by their centres. Those left out balance
// the corners that stick out of it, so cutting the corners off loses volume.
func (r *Region) CheckSubBlocks(b Blocks) (log diag.Log) {
	mixed := slices.ContainsFunc(b.Sizes, func(size geom.Vec) bool { return size != b.Sizes[0] })
	probes := Blocks{Name: b.Name, Rotation: b.Rotation}
	if !mixed || !r.Probe(&probes, b.Centres, b.Sizes, 0, len(b.Centres)) {
		return nil
	}
	return r.Along(b.Centres[0], b.Rotation, b.Levels()).CheckProbes(probes)
}

// Probe is the first step of CheckSubBlocks, for a batch of count blocks that so many come before. It adds a few to
// the probes, and reports whether all their centres are inside.
func (r *Region) Probe(probes *Blocks, centres, sizes []geom.Vec, before, count int) bool {
	const most = 2000
	for i, centre := range centres {
		if !r.Contains(centre) {
			return false
		} else if (before+i)%(1+count/most) == 0 {
			probes.Centres, probes.Sizes = append(probes.Centres, centre), append(probes.Sizes, sizes[i])
		}
	}
	return true
}

// CheckProbes is its second step, for the region Along the first block.
func (r *Region) CheckProbes(b Blocks) (log diag.Log) {
	const leastLoss = 1e-3
	all, lost := 0.0, 0.0
	for i, size := range b.Sizes {
		volume := size[0] * size[1] * cmp.Or(size[2], 1)
		share := r.Fraction(b.Rotation.ToGrid(b.Centres[i].Sub(b.Centres[0])), size)
		all, lost = all+volume, lost+volume*(1-share)
	}
	if lost > leastLoss*all {
		log.Warnf(CutAgain, "%s: the boundaries cut about %.2g%% off sub-blocks whose centres are all inside, "+
			"as if the same boundaries had made them", b.Name, 100*lost/all)
	}
	return log
}
