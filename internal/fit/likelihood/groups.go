package likelihood

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
)

const (
	groupSize  = 32
	nearGroups = 16 // from which a group's conditioning samples are taken
)

// group is one factor of the likelihood: the density of its own samples, given the others.
type group struct {
	points []geom.Vec
	scores []float64
	given  int // the samples that condition come first
}

// newGroups cuts the samples into groups that are compact in a metric, and puts them in a fixed random order. It
// returns at most limit of them, each with up to given earlier samples.
func newGroups(points []geom.Vec, scores []float64, metric geom.Mat, given, limit, threads int) []group {
	entries := make([]geom.Entry, len(points))
	for i, p := range points {
		entries[i] = geom.Entry{At: metric.Apply(p), Index: int32(i)}
	}
	var leaves [][]geom.Entry
	tree := geom.NewTree(entries, geom.Halve(groupSize, false))
	for i, node := range tree {
		if tree.IsLeaf(int32(i)) {
			leaves = append(leaves, entries[node.First:node.End])
		}
	}
	rand.New(rand.NewPCG(1988, 1)).Shuffle(len(leaves), func(i, j int) { leaves[i], leaves[j] = leaves[j], leaves[i] })
	centres := make([]geom.Vec, len(leaves))
	for i, leaf := range leaves {
		for _, e := range leaf {
			centres[i] = centres[i].Add(e.At.Scale(1 / float64(len(leaf))))
		}
	}
	groups := make([]group, min(len(leaves), limit))
	parallel.For(threads, len(groups), func(_, job int) {
		own, g := (job+1)*len(leaves)/len(groups)-1, &groups[job]
		var candidates []geom.Entry
		for _, other := range nearest(centres[:own], centres[own]) {
			candidates = append(candidates, leaves[other.index]...)
		}
		chosen := thin(candidates, leaves[own], given)
		g.given = len(chosen)
		for _, e := range append(chosen, leaves[own]...) {
			g.points, g.scores = append(g.points, points[e.Index]), append(g.scores, scores[e.Index])
		}
	})
	return groups
}

type ranked struct {
	square float64 // of the distance
	index  int
}

func (a ranked) compare(b ranked) int {
	return cmp.Or(cmp.Compare(a.square, b.square), a.index-b.index)
}

// nearest returns the nearGroups centres that are nearest a place.
func nearest(centres []geom.Vec, to geom.Vec) (best []ranked) {
	for i, c := range centres {
		h := c.Sub(to)
		if r := (ranked{h.Dot(h), i}); len(best) < nearGroups || r.square < best[nearGroups-1].square {
			at, _ := slices.BinarySearchFunc(best, r, ranked.compare)
			best = slices.Insert(best, at, r)[:min(len(best)+1, nearGroups)]
		}
	}
	return best
}

// thin keeps count candidates: all of the nearest to a group's own samples, and ever fewer of the farther.
func thin(candidates, own []geom.Entry, count int) (chosen []geom.Entry) {
	if len(candidates) <= count {
		return candidates
	}
	ranks := make([]ranked, len(candidates))
	for i := range candidates {
		least := math.Inf(1)
		for j := range own {
			if square := geom.SquaredDistance(&candidates[i].At, &own[j].At); square < least {
				least = square
			}
		}
		ranks[i] = ranked{least, i}
	}
	slices.SortFunc(ranks, ranked.compare)
	for i := range count {
		skipped := float64(len(ranks)-count) * math.Pow(float64(i)/float64(count), 4)
		chosen = append(chosen, candidates[ranks[i+int(skipped)].index])
	}
	return chosen
}
