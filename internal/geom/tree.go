package geom

import (
	"math"
	"math/rand/v2"

	"geostat/internal/numeric"
)

// Entry is a point on its way into a Tree.
type Entry struct {
	At    Vec
	Index int32 // its place in the caller's list
	Group int32 // such as its drillhole; entries must come in order of Group
}

// Tree is a k-d tree, depth first. It holds only boxes: each user lays out its own data in the order in which NewTree
// leaves the entries. A walk needs no stack, since it goes on to the next node, or skips a subtree by After.
type Tree []Node

// Node covers a run of entries.
type Node struct {
	Lo, Hi                Vec   // the box around them
	First, End            int32 // they are entries[First:End]
	FirstGroup, LastGroup int32
	After                 int32 // the next node that is not below this one
}

// Split orders a node's entries, and returns how many go to its first child, or 0 to make it a leaf.
// It may widen the node's box.
type Split func(n *Node, entries []Entry) int

// NewTree builds the tree of entries, which it reorders. No entries give one empty leaf.
func NewTree(entries []Entry, split Split) (t Tree) {
	var add func(first, end int)
	add = func(first, end int) {
		self, part := len(t), entries[first:end]
		t = append(numeric.Doubled(t), Node{First: int32(first), End: int32(end)})
		t[self].enclose(part)
		if count := split(&t[self], part); count > 0 {
			add(first, first+count)
			add(first+count, end)
		}
		t[self].After = int32(len(t))
	}
	add(0, len(entries))
	return t
}

func (n *Node) enclose(entries []Entry) {
	if len(entries) == 0 {
		return
	}
	n.Lo, n.Hi = entries[0].At, entries[0].At
	n.FirstGroup, n.LastGroup = entries[0].Group, entries[len(entries)-1].Group
	for i := range entries {
		for k, c := range &entries[i].At {
			if c < n.Lo[k] {
				n.Lo[k] = c
			} else if c > n.Hi[k] {
				n.Hi[k] = c
			}
		}
	}
}

func (t Tree) IsLeaf(node int32) bool { return t[node].After == node+1 }

// Children returns the children of a node that is no leaf.
func (t Tree) Children(node int32) (first, second int32) { return node + 1, t[node+1].After }

// Gap returns the squared distance from p to the node's box.
func (n *Node) Gap(p *Vec) float64 {
	// With a and b the overshoots at the two faces, at most one is positive, and a + |a| is twice it or nothing.
	side := func(a, b float64) float64 { return (a + math.Abs(a)) + (b + math.Abs(b)) }
	x, y, z := side(n.Lo[0]-p[0], p[0]-n.Hi[0]), side(n.Lo[1]-p[1], p[1]-n.Hi[1]), side(n.Lo[2]-p[2], p[2]-n.Hi[2])
	return 0.25 * (x*x + y*y + z*z)
}

// Halve returns the Split, for one tree, that halves a node across its longest side, so that every leaf but the last
// has leafSize entries. Of an odd number of leaves, the first child takes the larger half if roundUp is set.
// A node of several groups is halved as it stands, which keeps each group together.
func Halve(leafSize int, roundUp bool) Split {
	pivots := rand.NewPCG(1, 1)
	return func(n *Node, entries []Entry) int {
		leaves := (len(entries) + leafSize - 1) / leafSize
		if leaves <= 1 {
			return 0
		}
		if roundUp {
			leaves++
		}
		count := leaves / 2 * leafSize
		if n.FirstGroup == n.LastGroup {
			partition(entries, count, n.Hi.Sub(n.Lo).LongestAxis(), pivots)
		}
		return count
	}
}

// partition puts the k entries that are lowest on an axis first (Hoare's selection).
// Drawn pivots keep it quick on points that come in order, as those of drillholes do.
func partition(entries []Entry, k, axis int, pivots *rand.PCG) {
	for lo, hi := 0, len(entries)-1; lo < hi; {
		pivot := entries[lo+int(pivots.Uint64()%uint64(hi-lo+1))].At[axis]
		i, j := lo, hi
		for i <= j {
			for entries[i].At[axis] < pivot {
				i++
			}
			for entries[j].At[axis] > pivot {
				j--
			}
			if i <= j {
				entries[i], entries[j] = entries[j], entries[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
}
