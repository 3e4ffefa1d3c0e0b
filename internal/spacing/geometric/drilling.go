package geometric

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/spacing/lattice"
)

// Node is a place on a mesh, in cells.
type Node = [3]int

// Drilling is a mesh whose nodes are positive, negative or undrilled. An undrilled node counts as negative.
type Drilling struct {
	Mesh      *lattice.Mesh
	Positives []Node        // in the order of their holes
	Hole      map[Node]int  // the hole that represents each drilled node: the nearest, or the first of those
	Conflicts map[Node]bool // nodes that have both positive and negative holes
	Outline   []Side        // inner ones included

	positive     map[Node]bool
	positiveHole []bool
}

// NewDrilling classifies the nodes of a mesh by its holes.
func NewDrilling(mesh *lattice.Mesh, positive []bool) *Drilling {
	holes := mesh.Points
	d := &Drilling{Mesh: mesh, positiveHole: positive}
	d.Hole, d.Conflicts, d.positive = make(map[Node]int, len(holes)), map[Node]bool{}, map[Node]bool{}
	for i, node := range mesh.Nodes {
		other, taken := d.Hole[node]
		if taken && positive[other] != positive[i] {
			d.Conflicts[node] = true
		}
		if place := mesh.Place(node); !taken || holes[i].Sub(place).Norm() < holes[other].Sub(place).Norm() {
			d.Hole[node] = i
		}
	}
	for i, node := range mesh.Nodes {
		if d.Hole[node] == i && positive[i] {
			d.Positives, d.positive[node] = append(d.Positives, node), true
		}
	}
	for _, node := range d.Positives {
		for k := range 2 * len(mesh.Basis) {
			next := lattice.Moved(node, k/2, k%2*2-1)
			if _, drilled := d.Hole[next]; !d.positive[next] {
				d.Outline = append(d.Outline, Side{node, next, k / 2, !drilled})
			}
		}
	}
	return d
}

// Side is one of a positive cell, toward a neighbour that is not.
type Side struct {
	Inner, Outer Node
	Axis         int
	Open         bool // the neighbour is undrilled, so the body may go on
}

// Extent is a body's size, as the positive holes measure it.
type Extent struct {
	Size float64 // the positive cells' length, area or volume
	// Runs counts the unbroken rows of positive holes along each basis vector; the outline has twice as many sides
	// across it. Variations are the same in lengths (areas in 3-D): the body's diametral variations.
	Runs, Variations []float64
	// RelativeVariance is (N₂/6 + 0.0609 N₁²/N₂) / n² in 2-D, for n positive holes and runs N₂ ≤ N₁.
	RelativeVariance float64

	Lenses, Voids int // cells that touch only at a corner are separate lenses
	OpenSides     int
	Skipped       int // undrilled nodes between two positive holes
}

// Extent needs one positive hole at least.
func (d *Drilling) Extent() Extent {
	n, dim := float64(len(d.Positives)), len(d.Mesh.Basis)
	e := Extent{Size: n * d.Mesh.Cell(), Runs: make([]float64, dim)}
	skipped := map[Node]bool{}
	for _, side := range d.Outline {
		if e.Runs[side.Axis] += 0.5; side.Open {
			e.OpenSides++
			if d.positive[lattice.Moved(side.Outer, side.Axis, side.Outer[side.Axis]-side.Inner[side.Axis])] {
				skipped[side.Outer] = true
			}
		}
	}
	for k, runs := range e.Runs {
		e.Variations = append(e.Variations, runs*d.Mesh.Cell()/d.Mesh.Basis[k].Norm())
	}
	e.RelativeVariance = linearTerms(e.Runs, dim).Sum() / (n * n)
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
	for _, side := range d.Outline {
		lining = append(lining, side.Outer)
	}
	for _, group := range groups(lining, d.neighbours(true)) {
		first := slices.MinFunc(group, func(a, b Node) int { return a[0] - b[0] })
		if d.positive[lattice.Moved(first, 0, -1)] {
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

// Total is the sum over the positive cells of something that each hole measures, such as thickness times density.
type Total struct {
	Value float64
	// Geometric and Inner are the two parts of its relative variance: from where the body ends, and from how the
	// measure varies within it.
	Geometric, Inner float64
}

// Total takes a measure per unit of area or volume, by hole, whose mean over the positive holes is above zero.
//
// The total jumps at the outline by the measure there, so the geometric part is the size's relative variance times
// the mean square of the measure along the outline, over its squared mean. The inner part is that of a variogram
// with a nugget and a slope, by the same line and slice terms.
func (d *Drilling) Total(e Extent, measure []float64) Total {
	n := float64(len(d.Positives))
	var mean, border float64
	for _, node := range d.Positives {
		mean += measure[d.Hole[node]] / n
	}
	for _, side := range d.Outline {
		ratio := measure[d.Hole[side.Inner]] / mean
		border += ratio * ratio
	}
	nugget, slope := d.variogram(measure, mean)
	rates := d.Mesh.Spacings()
	floats.Scale(slope, rates)
	inner := (nugget + linearTerms(rates, len(rates)).Sum()) / n
	return Total{e.Size * mean, e.RelativeVariance * border / float64(len(d.Outline)), inner}
}

// variogram draws a line through the relative variogram of the positive holes one and two cells apart, with neither
// nugget nor slope below zero. With too few pairs for that, all their variance is nugget.
func (d *Drilling) variogram(measure []float64, mean float64) (nugget, slope float64) {
	const leastPairs = 10
	var gamma, distance, pairs [2]float64
	variance := 0.0
	for _, node := range d.Positives {
		here := measure[d.Hole[node]] / mean
		variance += (here - 1) * (here - 1) / float64(max(len(d.Positives)-1, 1))
		for axis, step := range d.Mesh.Basis {
			for lag := range 2 {
				if other := lattice.Moved(node, axis, lag+1); d.positive[other] {
					change := measure[d.Hole[other]]/mean - here
					gamma[lag] += change * change / 2
					distance[lag] += float64(lag+1) * step.Norm()
					pairs[lag]++
				}
			}
		}
	}
	if min(pairs[0], pairs[1]) < leastPairs {
		return variance, 0
	}
	near, far := distance[0]/pairs[0], distance[1]/pairs[1]
	first := gamma[0] / pairs[0]
	if far > near {
		slope = min(max((gamma[1]/pairs[1]-first)/(far-near), 0), first/near)
	}
	return max(first-slope*near, 0), slope
}
