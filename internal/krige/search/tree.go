package search

import (
	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

const leafSize = 4 * simd.Width

// tree is a k-d tree whose leaves are runs of points laid out for the distance kernel.
type tree struct {
	nodes   geom.Tree
	groups  []simd.Points
	samples []int32 // the sample at each place
}

func newTree(points []geom.Vec, leaf int) *tree {
	entries := make([]geom.Entry, len(points))
	for i, p := range points {
		entries[i] = geom.Entry{At: p, Index: int32(i)}
	}
	t := &tree{samples: make([]int32, len(points)), groups: make([]simd.Points, simd.Groups(len(points)))}
	t.nodes = geom.NewTree(entries, geom.Halve(leaf, true))
	for place, e := range entries {
		t.samples[place] = e.Index
		for k, c := range e.At {
			t.groups[place/simd.Width][k][place%simd.Width] = c
		}
	}
	return t
}

// farthest returns the squared distance from p to the far corner of the node's box.
func farthest(n *geom.Node, p *geom.Vec) (sum float64) {
	for k := range p {
		d := max(p[k]-n.Lo[k], n.Hi[k]-p[k])
		sum += d * d
	}
	return sum
}

// octants returns a bit for each octant around p that the node's box meets.
func octants(n *geom.Node, p *geom.Vec) uint8 {
	mask := uint8(0xff)
	for k, upper := range [3]uint8{0xaa, 0xcc, 0xf0} {
		if n.Lo[k] >= p[k] {
			mask &= upper
		} else if n.Hi[k] < p[k] {
			mask &^= upper
		}
	}
	return mask
}

// candidate is a sample and its squared distance.
type candidate struct {
	squared float64
	sample  int32
}

// within appends, in the order of the tree, the samples under a node whose squared distance from p is at most bound.
// It may leave out those in the closed octants.
func (t *tree) within(found []candidate, root int32, p *geom.Vec, bound float64, closed uint8) []candidate {
	var squared [leafSize / simd.Width]simd.Lanes
	loose, to := bound*(1+1e-12), [][3]float64{*p} // a box's gap is rounded otherwise than its points' distances
	for at, end := root, t.nodes[root].After; at < end; {
		n := &t.nodes[at]
		if n.Gap(p) > loose || closed != 0 && octants(n, p)&^closed == 0 {
			at = n.After
			continue
		}
		if at++; at != n.After {
			continue // it is no leaf
		}
		simd.SquaredDistances(squared[:], t.groups[n.First/simd.Width:simd.Groups(int(n.End))], to)
		count := len(found)
		if cap(found) < count+leafSize {
			found = append(found, make([]candidate, leafSize)...)
		}
		found = found[:count+leafSize]
		for j, sample := range t.samples[n.First:n.End] {
			d := squared[uint(j)/simd.Width%4][uint(j)%simd.Width]
			found[count] = candidate{d, sample}
			count += oneIf(d <= bound)
		}
		found = found[:count]
	}
	return found
}

// around returns a small node near p that has at least count samples, or the root.
func (t *tree) around(p *geom.Vec, count int) (at int32) {
	for !t.nodes.IsLeaf(at) {
		next, other := t.nodes.Children(at)
		if t.nodes[other].Gap(p) < t.nodes[next].Gap(p) {
			next = other
		}
		if int(t.nodes[next].End-t.nodes[next].First) < count {
			break
		}
		at = next
	}
	return at
}

// oneIf compiles to no branch, which matters where the condition is a coin toss.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
