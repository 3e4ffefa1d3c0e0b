package geom

import (
	"cmp"
	"math"
	"slices"
)

// TriangleTree finds triangles by place, through nested boxes. It is safe for concurrent use.
type TriangleTree struct {
	triangles []Triangle
	nodes     []treeNode // depth first
}

type treeNode struct {
	lo, hi     Vec
	from, upto int32 // a leaf's triangles; none for a branch
	after      int32 // the next node that is not below this one
}

const leafTriangles = 4

// NewTriangleTree indexes a copy of the triangles.
func NewTriangleTree(triangles []Triangle) *TriangleTree {
	tree := &TriangleTree{triangles: slices.Clone(triangles), nodes: make([]treeNode, 0, len(triangles))}
	tree.split(0, len(triangles))
	return tree
}

func (tree *TriangleTree) split(from, upto int) {
	at, part := len(tree.nodes), tree.triangles[from:upto]
	tree.nodes = append(tree.nodes, treeNode{})
	var node treeNode
	if len(part) <= leafTriangles {
		node.lo, node.hi = TriangleBounds(part)
		node.from, node.upto = int32(from), int32(upto)
	} else {
		middle := from + divide(part)
		tree.split(from, middle)
		tree.split(middle, upto)
		first := &tree.nodes[at+1]
		second := &tree.nodes[first.after]
		node.lo, node.hi = Bounds([]Vec{first.lo, first.hi, second.lo, second.hi})
	}
	node.after = int32(len(tree.nodes))
	tree.nodes[at] = node
}

// divide moves to the front the triangles on the low side of the widest axis, and returns their number.
func divide(part []Triangle) int {
	lo := part[0].Centre()
	hi := lo
	for i := range part {
		for k, c := range part[i].Centre() {
			lo[k], hi[k] = min(lo[k], c), max(hi[k], c)
		}
	}
	size := hi.Sub(lo)
	axis := slices.Index(size[:], max(size[0], size[1], size[2]))
	front, middle := 0, 1.5*(lo[axis]+hi[axis])
	for i := range part {
		if t := &part[i]; t[0][axis]+t[1][axis]+t[2][axis] < middle {
			part[front], part[i] = part[i], part[front]
			front++
		}
	}
	if front == 0 || front == len(part) {
		return len(part) / 2
	}
	return front
}

// Near calls visit, until it returns false, for each triangle that may reach a box. It reports whether it got to the end.
func (tree *TriangleTree) Near(lo, hi Vec, visit func(*Triangle) bool) bool {
	for i := 0; i < len(tree.nodes); {
		n := &tree.nodes[i]
		if n.lo[0] > hi[0] || n.hi[0] < lo[0] || n.lo[1] > hi[1] || n.hi[1] < lo[1] || n.lo[2] > hi[2] || n.hi[2] < lo[2] {
			i = int(n.after)
			continue
		}
		for t := n.from; t < n.upto; t++ {
			if !visit(&tree.triangles[t]) {
				return false
			}
		}
		i++
	}
	return true
}

// Winding counts the triangles straight above a point that face up, less those that face down. It is 1 inside a
// solid and 0 outside.
func (tree *TriangleTree) Winding(p Vec) (winding int) {
	tree.Near(p, Vec{p[0], p[1], math.Inf(1)}, func(t *Triangle) bool {
		if z, sign := t.pierce(p[0], p[1]); z > p[2] {
			winding += sign
		}
		return true
	})
	return winding
}

// Crossing is where a vertical meets a triangle, which faces up (1) or down (-1).
type Crossing struct {
	Z    float64
	Sign int
}

// Crossings returns those of the vertical through x, y, from the top down, in the space of buffer.
func (tree *TriangleTree) Crossings(x, y float64, buffer []Crossing) []Crossing {
	buffer = buffer[:0]
	tree.Near(Vec{x, y, math.Inf(-1)}, Vec{x, y, math.Inf(1)}, func(t *Triangle) bool {
		if z, sign := t.pierce(x, y); sign != 0 {
			buffer = append(buffer, Crossing{z, sign})
		}
		return true
	})
	slices.SortFunc(buffer, func(a, b Crossing) int { return cmp.Compare(b.Z, a.Z) })
	return buffer
}
