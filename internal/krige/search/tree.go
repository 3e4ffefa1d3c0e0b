package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

const leafSize = 4 * simd.Width

// tree is a k-d tree whose leaves are runs of points laid out for the distance kernel.
type tree struct {
	nodes   []node
	groups  []simd.Points
	samples []int32 // the sample at each place
}

// node holds the places from first to end. Its left child follows it; right is 0 in a leaf.
type node struct {
	lo, hi            geom.Vec
	first, end, right int32
}

func newTree(points []geom.Vec) *tree {
	entries := make([]geom.Entry, len(points))
	for i, p := range points {
		entries[i] = geom.Entry{At: p, Index: int32(i)}
	}
	t := &tree{samples: make([]int32, len(points)), groups: make([]simd.Points, simd.Groups(len(points)))}
	t.split(entries, 0, rand.NewPCG(1, 1))
	for place, e := range entries {
		t.samples[place] = e.Index
		for k, c := range e.At {
			t.groups[place/simd.Width][k][place%simd.Width] = c
		}
	}
	return t
}

// split adds the nodes of entries, which start at place first, halving them across their longest side.
func (t *tree) split(entries []geom.Entry, first int, pivots *rand.PCG) {
	n := node{first: int32(first), end: int32(first + len(entries))}
	for j := range entries {
		for k, c := range entries[j].At {
			if j == 0 || c < n.lo[k] {
				n.lo[k] = c
			}
			if j == 0 || c > n.hi[k] {
				n.hi[k] = c
			}
		}
	}
	self := len(t.nodes)
	t.nodes = append(t.nodes, n)
	if len(entries) <= leafSize {
		return
	}
	sides := n.hi.Sub(n.lo)
	half := (len(entries) + 2*leafSize - 1) / (2 * leafSize) * leafSize
	geom.Partition(entries, half, slices.Index(sides[:], slices.Max(sides[:])), pivots)
	t.split(entries[:half], first, pivots)
	t.nodes[self].right = int32(len(t.nodes))
	t.split(entries[half:], first+half, pivots)
}

// gap returns the squared distance from p to the node's box.
func (n *node) gap(p *geom.Vec) float64 {
	// With a and b the overshoots at the two faces, at most one is positive, and a + |a| is twice it or nothing.
	side := func(a, b float64) float64 { return (a + math.Abs(a)) + (b + math.Abs(b)) }
	x, y, z := side(n.lo[0]-p[0], p[0]-n.hi[0]), side(n.lo[1]-p[1], p[1]-n.hi[1]), side(n.lo[2]-p[2], p[2]-n.hi[2])
	return 0.25 * (x*x + y*y + z*z)
}

// reach returns the squared distance from p to the far corner of the node's box.
func (n *node) reach(p *geom.Vec) (sum float64) {
	for k := range p {
		d := max(p[k]-n.lo[k], n.hi[k]-p[k])
		sum += d * d
	}
	return sum
}

// octants returns a bit for each octant around p that the node's box meets.
func (n *node) octants(p *geom.Vec) uint8 {
	mask := uint8(0xff)
	for k, upper := range [3]uint8{0xaa, 0xcc, 0xf0} {
		if n.lo[k] >= p[k] {
			mask &= upper
		} else if n.hi[k] < p[k] {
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
	var stack [32]int32
	var squared [leafSize / simd.Width]simd.Lanes
	stack[0] = root
	loose, to := bound*(1+1e-12), [][3]float64{*p} // a box's gap is rounded otherwise than its points' distances
	for depth := 1; depth > 0; {
		depth--
		at := stack[depth]
		n := &t.nodes[at]
		if n.gap(p) > loose || closed != 0 && n.octants(p)&^closed == 0 {
			continue
		}
		if n.right != 0 {
			stack[depth], stack[depth+1] = n.right, at+1
			depth += 2
			continue
		}
		simd.SquaredDistances(squared[:], t.groups[n.first/simd.Width:simd.Groups(int(n.end))], to)
		count := len(found)
		if cap(found) < count+leafSize {
			found = append(found, make([]candidate, leafSize)...)
		}
		found = found[:count+leafSize]
		for j, sample := range t.samples[n.first:n.end] {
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
	for t.nodes[at].right != 0 {
		next := at + 1
		if right := t.nodes[at].right; t.nodes[right].gap(p) < t.nodes[next].gap(p) {
			next = right
		}
		if int(t.nodes[next].end-t.nodes[next].first) < count {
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
