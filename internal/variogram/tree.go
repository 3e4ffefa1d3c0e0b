package variogram

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// tree is a k-d tree whose leaves are groups of samples, all full but the last.
type tree struct {
	nodes  geom.Tree
	groups []simd.PairGroup
	leaves []*geom.Node            // by group
	holes  [][simd.GroupSize]int32 // by group; nil unless pairs must share a hole
}

// newTree holds the samples that have both variables. With byHole, it keeps each hole's samples together.
func newTree(samples *sample.Set, first, second int, byHole bool) *tree {
	u, v := samples.Values[first], samples.Values[second]
	entries := make([]geom.Entry, 0, len(u))
	for i, at := range samples.Points {
		if math.IsNaN(u[i]) || math.IsNaN(v[i]) {
			continue
		}
		e := geom.Entry{At: at, Index: int32(i)}
		if byHole {
			e.Group = samples.Holes[i]
		}
		entries = append(entries, e)
	}
	groups := (len(entries) + simd.GroupSize - 1) / simd.GroupSize
	t := &tree{groups: make([]simd.PairGroup, groups)}
	if byHole {
		slices.SortFunc(entries, func(a, b geom.Entry) int { return int(cmp.Or(a.Group-b.Group, a.Index-b.Index)) })
		t.holes = make([][simd.GroupSize]int32, groups)
	}
	t.nodes = geom.NewTree(entries, geom.Halve(simd.GroupSize, false))
	for i := range t.nodes {
		if t.nodes.IsLeaf(int32(i)) {
			t.leaves = append(t.leaves, &t.nodes[i])
		}
	}
	for n, e := range entries {
		g, i := &t.groups[n/simd.GroupSize], n%simd.GroupSize
		g.X[i], g.Y[i], g.Z[i], g.U[i], g.V[i] = e.At[0], e.At[1], e.At[2], u[e.Index], v[e.Index]
		if t.holes != nil {
			t.holes[n/simd.GroupSize][i] = e.Group
		}
	}
	for n := len(entries); n%simd.GroupSize != 0; n++ {
		t.groups[n/simd.GroupSize].X[n%simd.GroupSize] = math.NaN()
	}
	return t
}

// neighbours visits, in order, each group a from first up to end with each group b from a onward that may have a
// sample within reach of one of a.
func (t *tree) neighbours(first, end int, reach float64, visit func(a, b int)) {
	for a := first; a < end; a++ {
		for i, leaf := int32(0), t.leaves[a]; int(i) < len(t.nodes); i++ {
			if n := &t.nodes[i]; n.End <= leaf.First || !near(n, leaf, reach) {
				i = n.After - 1
			} else if t.nodes.IsLeaf(i) {
				visit(a, int(n.First/simd.GroupSize))
			}
		}
	}
}

// near reports whether two nodes may share a hole and come within reach of each other.
func near(a, b *geom.Node, reach float64) bool {
	if a.LastGroup < b.FirstGroup || b.LastGroup < a.FirstGroup {
		return false
	}
	squared := 0.0
	for k := range a.Lo {
		if gap := a.Lo[k] - b.Hi[k]; gap > 0 {
			squared += gap * gap
		} else if gap := b.Lo[k] - a.Hi[k]; gap > 0 {
			squared += gap * gap
		}
	}
	return squared <= reach*reach
}

// magnitude bounds the samples' distance from the origin, on which the rounding of their coordinates depends.
func (t *tree) magnitude() float64 {
	lo, hi := t.nodes[0].Lo, t.nodes[0].Hi
	return geom.Vec{max(-lo[0], hi[0]), max(-lo[1], hi[1]), max(-lo[2], hi[2])}.Norm()
}

// separation returns a ball that holds every vector from a sample of group a to one of group b.
func (t *tree) separation(a, b int) (centre geom.Vec, radius float64) {
	lo, hi := t.leaves[b].Lo.Sub(t.leaves[a].Hi), t.leaves[b].Hi.Sub(t.leaves[a].Lo)
	return lo.Add(hi).Scale(0.5), hi.Sub(lo).Norm() / 2
}
