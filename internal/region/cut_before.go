package region

import (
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
