package geometric

import (
	"iter"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/spacing/lattice"
)

// Node is a place on a mesh, in cells.
type Node = [3]int

// Drilling is a mesh whose nodes are positive, negative or undrilled. An undrilled node counts as negative.
type Drilling struct {
	Mesh      *lattice.Mesh
	Positives []Node       // in the order of their holes
	Hole      map[Node]int // the hole that stands for each drilled node: the nearest, or the first of those
	Disputed  int          // nodes that have both positive and negative holes

	positive map[Node]bool
}

// NewDrilling sorts out the holes from which a mesh was found.
func NewDrilling(mesh *lattice.Mesh, holes []geom.Vec, positive []bool) *Drilling {
	d := &Drilling{Mesh: mesh, Hole: make(map[Node]int, len(holes)), positive: map[Node]bool{}}
	disputed := map[Node]bool{}
	for i, node := range mesh.Nodes {
		rival, taken := d.Hole[node]
		if taken && positive[rival] != positive[i] {
			disputed[node] = true
		}
		if place := mesh.Place(node); !taken || holes[i].Sub(place).Norm() < holes[rival].Sub(place).Norm() {
			d.Hole[node] = i
		}
	}
	for i, node := range mesh.Nodes {
		if d.Hole[node] == i && positive[i] {
			d.Positives, d.positive[node] = append(d.Positives, node), true
		}
	}
	d.Disputed = len(disputed)
	return d
}

// Side is one of a positive cell, toward a neighbour that is not.
type Side struct {
	Inner, Outer Node
	Axis         int
	Open         bool // the neighbour is undrilled, so the body may go on
}

// Outline yields the sides, inner outlines included.
func (d *Drilling) Outline() iter.Seq[Side] {
	return func(yield func(Side) bool) {
		for _, node := range d.Positives {
			for k := range 2 * len(d.Mesh.Basis) {
				next := moved(node, k/2, k%2*2-1)
				if _, drilled := d.Hole[next]; !d.positive[next] && !yield(Side{node, next, k / 2, !drilled}) {
					return
				}
			}
		}
	}
}

func moved(node Node, axis, by int) Node {
	node[axis] += by
	return node
}

// Extent is what the positive holes tell of a body's size.
type Extent struct {
	Size float64 // the positive cells' length, area or volume
	// Runs counts the unbroken rows of positive holes along each basis vector; the outline has twice as many sides
	// across it. Variations are the same in lengths (areas in 3-D): the body's diametral variations.
	Runs       []int
	Variations []float64
	// RelativeVariance is (N₂/6 + 0.0609 N₁²/N₂) / n² in 2-D, for n positive holes and runs N₂ ≤ N₁.
	RelativeVariance float64

	Lenses, Voids int // cells that touch only at a corner are separate lenses
	OpenSides     int
	Skipped       int // undrilled nodes between two positive holes
}

// Extent needs one positive hole at least.
func (d *Drilling) Extent() Extent {
	n, dim := float64(len(d.Positives)), len(d.Mesh.Basis)
	e := Extent{Size: n * d.Mesh.Cell(), Runs: make([]int, dim)}
	rates, skipped := make([]float64, dim), map[Node]bool{}
	for side := range d.Outline() {
		if rates[side.Axis] += 0.5; side.Open {
			e.OpenSides++
			if d.positive[moved(side.Outer, side.Axis, side.Outer[side.Axis]-side.Inner[side.Axis])] {
				skipped[side.Outer] = true
			}
		}
	}
	for k, runs := range rates {
		e.Runs[k], e.Variations = int(runs), append(e.Variations, runs*d.Mesh.Cell()/d.Mesh.Basis[k].Norm())
	}
	e.RelativeVariance = linearTerms(rates, dim).Sum() / (n * n)
	e.Lenses, e.Voids, e.Skipped = len(groups(d.Positives, d.neighbours(false))), d.voids(), len(skipped)
	return e
}

// neighbours returns the steps to the cells that share a side with one, and if asked those that share a corner.
func (d *Drilling) neighbours(corners bool) (steps []Node) {
	for code := range 27 {
		step := Node{code%3 - 1, code/3%3 - 1, code/9 - 1}
		square := step[0]*step[0] + step[1]*step[1] + step[2]*step[2]
		inSpace := !slices.ContainsFunc(step[len(d.Mesh.Basis):], func(s int) bool { return s != 0 })
		if inSpace && (square == 1 || (corners && square > 1)) {
			steps = append(steps, step)
		}
	}
	return steps
}

// voids counts the pockets of waste that positive cells enclose. The waste that lines the outline falls into
// groups, and a pocket is a group whose westernmost cell has ore on its west.
func (d *Drilling) voids() (count int) {
	if len(d.Mesh.Basis) == 1 {
		return 0
	}
	var lining []Node
	for side := range d.Outline() {
		lining = append(lining, side.Outer)
	}
	for _, group := range groups(lining, d.neighbours(true)) {
		if first := slices.MinFunc(group, func(a, b Node) int { return a[0] - b[0] }); d.positive[moved(first, 0, -1)] {
			count++
		}
	}
	return count
}

// groups splits nodes into those that the steps connect.
func groups(nodes, steps []Node) (all [][]Node) {
	free := make(map[Node]bool, len(nodes))
	for _, node := range nodes {
		free[node] = true
	}
	for _, first := range nodes {
		if !free[first] {
			continue
		}
		group := []Node{first}
		free[first] = false
		for i := 0; i < len(group); i++ {
			for _, s := range steps {
				if next := (Node{group[i][0] + s[0], group[i][1] + s[1], group[i][2] + s[2]}); free[next] {
					group, free[next] = append(group, next), false
				}
			}
		}
		all = append(all, group)
	}
	return all
}
