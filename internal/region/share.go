package region

import (
	"math"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/parallel"
)

// Blocks are boxes to measure against a region.
type Blocks struct {
	Name           string // for messages
	Centres, Sizes []geom.Vec
	Fractions      []float64 // what the shares are going to multiply; nil if the blocks are whole
	Rotation       grid.Rotation
}

// Shares returns the share of each block that is inside the region, or outside it.
func (r *Region) Shares(b Blocks, outside bool, threads int) ([]float64, diag.Log) {
	aligned, origin := r, geom.Vec{}
	if b.Rotation.Azimuth != 0 && len(b.Centres) > 0 {
		origin = b.Centres[0]
		aligned = r.Transformed(origin, b.Rotation.Azimuth)
	}
	shares, covered := make([]float64, len(b.Centres)), make([]bool, len(b.Centres))
	const batch = 256
	parallel.For(threads, (len(shares)+batch-1)/batch, func(_, n int) {
		for i := n * batch; i < min((n+1)*batch, len(shares)); i++ {
			centre := b.Rotation.ToGrid(b.Centres[i].Sub(origin))
			shares[i], covered[i] = aligned.Fraction(centre, b.Sizes[i]), aligned.Covers(centre, b.Sizes[i])
		}
	})
	whole, partly, uncovered := 0, 0, 0
	for i, share := range shares {
		if share == 1 {
			whole++
		} else if share > 0 {
			partly++
		}
		if !covered[i] {
			uncovered++
		}
		if outside {
			shares[i] = 1 - share
		}
	}
	log := r.Uncovered(uncovered, "block")
	if blocks := diag.Count(len(shares), "block"); whole+partly == 0 && len(shares) > 0 {
		log.Warnf(NoneInside, "%s: none of %s is inside; are all in the same coordinates?", b.Name, blocks)
	} else {
		log.Notef("%s: of %s, %d are wholly inside and %d partly", b.Name, blocks, whole, partly)
	}
	if again := b.cutAgain(shares); again > 0 {
		log.Warnf(CutAgain, "%s: the boundaries multiply the blocks' own fractions, and in %s those are already the "+
			"share inside or outside, as if the same boundaries had cut them before", b.Name, diag.Count(again, "block"))
	}
	return shares, log
}

// CutBefore reports whether a block's own fraction is its share on one side of a boundary, as a file rounds it. That
// boundary has then most likely cut it already, and the product of the two is wrong.
func CutBefore(own, share float64) bool {
	const rounding = 1e-6
	return share > rounding && share < 1-rounding && min(math.Abs(own-share), math.Abs(own-(1-share))) < rounding
}

// cutAgain counts the blocks that were CutBefore: in one of their rows, or in the sum of those of several domains.
func (b *Blocks) cutAgain(shares []float64) int {
	sums, again := map[geom.Vec]float64{}, map[geom.Vec]bool{}
	for i, own := range b.Fractions {
		if shares[i] > 0 && shares[i] < 1 {
			sums[b.Centres[i]] += own
		}
	}
	for i, own := range b.Fractions {
		if centre := b.Centres[i]; CutBefore(own, shares[i]) || CutBefore(sums[centre], shares[i]) {
			again[centre] = true
		}
	}
	return len(again)
}
