package classify

import (
	"cmp"
	"slices"

	"geostat/internal/geom"
)

// holeTree is a k-d tree whose upper nodes separate whole holes, and whose lower ones divide one hole's samples.
// A search can thus leave a hole as soon as it has its nearest sample.
type holeTree struct {
	nodes   geom.Tree
	samples []geom.Entry
	holes   int
}

// newHoleTree takes each sample as a hole if holes is nil.
func newHoleTree(samples []geom.Vec, holes []int32) *holeTree {
	var centres []geom.Entry
	byHole := map[int32][]geom.Vec{}
	for i, p := range samples {
		hole := int32(i)
		if holes != nil {
			hole = holes[i]
		}
		if byHole[hole] == nil {
			centres = append(centres, geom.Entry{Index: hole})
		}
		byHole[hole] = append(byHole[hole], p)
	}
	for i, c := range centres {
		lo, hi := geom.Bounds(byHole[c.Index])
		centres[i].At = lo.Add(hi).Scale(0.5)
	}
	// A first tree orders the holes. The second repeats its splits, and goes on within each hole.
	geom.NewTree(centres, func(n *geom.Node, entries []geom.Entry) int {
		axis := n.Hi.Sub(n.Lo).LongestAxis() // a stable sort keeps together the holes of a line, which tie
		slices.SortStableFunc(entries, func(a, b geom.Entry) int { return cmp.Compare(a.At[axis], b.At[axis]) })
		return len(entries) / 2
	})
	t, starts, halve := &holeTree{holes: len(centres)}, make([]int32, len(centres)), geom.Halve(12, false)
	for rank, c := range centres {
		starts[rank] = int32(len(t.samples))
		for _, p := range byHole[c.Index] {
			t.samples = append(t.samples, geom.Entry{At: p, Group: int32(rank)})
		}
	}
	t.nodes = geom.NewTree(t.samples, func(n *geom.Node, entries []geom.Entry) int {
		if n.FirstGroup == n.LastGroup {
			return halve(n, entries)
		}
		return int(starts[(n.FirstGroup+n.LastGroup+1)/2] - n.First)
	})
	return t
}

// beyond returns the squared distance from p to a node's box along one axis. Unlike Node.Gap it is inlined, which
// BenchmarkSpacing shows to matter.
func beyond(n *geom.Node, p *geom.Vec, axis int) float64 {
	if d := n.Lo[axis] - p[axis]; d > 0 {
		return d * d
	} else if d := p[axis] - n.Hi[axis]; d > 0 {
		return d * d
	}
	return 0
}

// search enters a node's holes in best, the increasing squared distances of the nearest found so far. While it is in
// one hole, that hole's distance is the last of them.
func (t *holeTree) search(node int32, p *geom.Vec, best []float64, inHole bool) {
	n, limit := &t.nodes[node], &best[len(best)-1]
	oneHole := n.FirstGroup == n.LastGroup
	if t.nodes.IsLeaf(node) {
		leaf, least := t.samples[n.First:n.End], *limit
		for i := range leaf {
			x, y, z := leaf[i].At[0]-p[0], leaf[i].At[1]-p[1], leaf[i].At[2]-p[2]
			if squared := x*x + y*y + z*z; squared < least {
				least = squared
			}
		}
		*limit = least
	} else {
		near, far := t.nodes.Children(node)
		a, b := &t.nodes[near], &t.nodes[far]
		nearGap := beyond(a, p, 0) + beyond(a, p, 1) + beyond(a, p, 2)
		farGap := beyond(b, p, 0) + beyond(b, p, 1) + beyond(b, p, 2)
		if farGap < nearGap {
			near, far, nearGap, farGap = far, near, farGap, nearGap
		}
		if nearGap < *limit {
			t.search(near, p, best, oneHole)
		}
		if farGap < *limit {
			t.search(far, p, best, oneHole)
		}
	}
	for i := len(best) - 1; oneHole && !inHole && i > 0 && best[i] < best[i-1]; i-- {
		best[i], best[i-1] = best[i-1], best[i]
	}
}
