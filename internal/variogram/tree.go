package variogram

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// tree is a k-d tree whose leaves are groups of samples, all full but the last.
type tree struct {
	groups []simd.PairGroup
	boxes  []box                   // by group
	holes  [][simd.GroupSize]int32 // by group; nil unless pairs must share a hole
	nodes  []node                  // each before its descendants
}

// node covers a run of groups.
type node struct {
	box
	first, last int // groups
}

// box bounds the places and the hole numbers of some samples.
type box struct {
	lo, hi              geom.Vec
	firstHole, lastHole int32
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
	t := &tree{groups: make([]simd.PairGroup, groups), boxes: make([]box, groups), nodes: make([]node, 0, 2*groups)}
	if groups == 0 {
		return t
	}
	if byHole {
		slices.SortFunc(entries, func(a, b geom.Entry) int { return cmp.Or(cmp.Compare(a.Group, b.Group), cmp.Compare(a.Index, b.Index)) })
		t.holes = make([][simd.GroupSize]int32, groups)
	}
	t.split(entries, 0, rand.NewPCG(1, 1))
	t.fill(entries, u, v)
	return t
}

// split adds the nodes of entries, which start at group first, halving them by hole or else across their longest side.
func (t *tree) split(entries []geom.Entry, first int, pivots *rand.PCG) {
	groups := (len(entries) + simd.GroupSize - 1) / simd.GroupSize
	bounds := boxAround(entries)
	t.nodes = append(t.nodes, node{bounds, first, first + groups - 1})
	if groups == 1 {
		t.boxes[first] = bounds
		return
	}
	middle := groups / 2 * simd.GroupSize
	if bounds.firstHole == bounds.lastHole {
		sides := bounds.hi.Sub(bounds.lo)
		geom.Partition(entries, middle, slices.Index(sides[:], slices.Max(sides[:])), pivots)
	}
	t.split(entries[:middle], first, pivots)
	t.split(entries[middle:], first+groups/2, pivots)
}

// fill copies the sorted entries into the groups.
func (t *tree) fill(entries []geom.Entry, u, v []float64) {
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
}

// neighbours visits, in order, the groups from a onward that may have a sample within reach of one of a.
func (t *tree) neighbours(a int, reach float64, visit func(b int)) {
	for i := 0; i < len(t.nodes); i++ {
		switch n := &t.nodes[i]; {
		case n.last < a || !n.near(&t.boxes[a], reach):
			i += 2 * (n.last - n.first) // the number of its descendants
		case n.first == n.last:
			visit(n.first)
		}
	}
}

// magnitude bounds the samples' distance from the origin, on which the rounding of their coordinates depends.
func (t *tree) magnitude() float64 {
	if len(t.nodes) == 0 {
		return 0
	}
	var corner geom.Vec
	for k := range corner {
		corner[k] = max(-t.nodes[0].lo[k], t.nodes[0].hi[k])
	}
	return corner.Norm()
}

// boxAround bounds entries that are in order of hole.
func boxAround(entries []geom.Entry) box {
	b := box{entries[0].At, entries[0].At, entries[0].Group, entries[len(entries)-1].Group}
	for i := range entries {
		for k, c := range &entries[i].At {
			if c < b.lo[k] {
				b.lo[k] = c
			} else if c > b.hi[k] {
				b.hi[k] = c
			}
		}
	}
	return b
}

// near reports whether two boxes may share a hole and come within reach of each other.
func (b *box) near(other *box, reach float64) bool {
	if b.lastHole < other.firstHole || other.lastHole < b.firstHole {
		return false
	}
	squared := 0.0
	for k := range b.lo {
		if gap := b.lo[k] - other.hi[k]; gap > 0 {
			squared += gap * gap
		} else if gap := other.lo[k] - b.hi[k]; gap > 0 {
			squared += gap * gap
		}
	}
	return squared <= reach*reach
}

// separation returns a ball that holds every vector from a point of b to a point of other.
func (b *box) separation(other *box) (centre geom.Vec, radius float64) {
	lo, hi := other.lo.Sub(b.hi), other.hi.Sub(b.lo)
	return lo.Add(hi).Scale(0.5), hi.Sub(lo).Norm() / 2
}
