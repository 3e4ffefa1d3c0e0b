package zone

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"geostat/internal/geom"
	"geostat/internal/grid"
)

// order is the number of stand-in points along each side of a part of the body.
const order = 6

// rule is a set of weighted places along one axis.
type rule struct{ at, weights []float64 }

func (r *rule) add(at, weight float64) { r.at, r.weights = append(r.at, at), append(r.weights, weight) }

func (r *rule) moment(power float64) (sum float64) {
	for i, at := range r.at {
		sum += r.weights[i] * math.Pow(at, power)
	}
	return sum
}

// gauss returns Gauss's rule for the mean over a side centred on 0.
func gauss(side float64) rule {
	if side == 0 {
		return rule{[]float64{0}, []float64{1}}
	}
	r := rule{make([]float64, order), make([]float64, order)}
	quad.Legendre{}.FixedLocations(r.at, r.weights, -0.5, 0.5)
	for i := range r.at {
		r.at[i] *= side
	}
	return r
}

// sideRule returns the places that stand for a block's side along an axis.
func (b *Body) sideRule(size geom.Vec, axis int) (r rule) {
	if b.cells == Exact {
		return gauss(size[axis])
	}
	n := grid.Cells(size, b.cells)[axis]
	for i := range n {
		r.add((float64(i)+0.5)*size[axis]/float64(n)-size[axis]/2, 1/float64(n))
	}
	return r
}

// node is a part of the body. Its stand-in points are Gauss's in its box, with the weights that give every
// polynomial of their degree the same sum as the part does.
type node struct {
	centre, size geom.Vec
	blocks       []Block // of a leaf
	children     []*node
	places       [3][]float64 // from the centre
	weights      []float64    // by stand-in, x slowest
}

// leafBlocks is the most blocks of a part that is not divided further.
const leafBlocks = 40

// newNode divides the blocks across their longest side, as a covariance measures it.
func (b *Body) newNode(blocks []Block, stretch geom.Vec) *node {
	lo, hi := blocks[0].Centre, blocks[0].Centre
	for i := range blocks {
		for k, c := range &blocks[i].Centre {
			lo[k], hi[k] = min(lo[k], c-blocks[i].Size[k]/2), max(hi[k], c+blocks[i].Size[k]/2)
		}
	}
	n, longest := &node{centre: lo.Add(hi).Scale(0.5), size: hi.Sub(lo)}, 0
	for k, side := range n.size {
		n.places[k] = gauss(side).at
		if side*stretch[k] > n.size[longest]*stretch[longest] {
			longest = k
		}
	}
	n.weights = make([]float64, len(n.places[0])*len(n.places[1])*len(n.places[2]))
	if len(blocks) <= leafBlocks {
		n.blocks = blocks
		var sides [3]rule
		for i, block := range blocks {
			for k := 0; k < 3 && (i == 0 || block.Size != blocks[i-1].Size); k++ {
				sides[k] = b.sideRule(block.Size, k)
			}
			n.gather(block.Centre, &sides, block.Weight)
		}
		return n
	}
	slices.SortFunc(blocks, func(p, q Block) int { return cmp.Compare(p.Centre[longest], q.Centre[longest]) })
	n.children = []*node{b.newNode(blocks[:len(blocks)/2], stretch), b.newNode(blocks[len(blocks)/2:], stretch)}
	for _, child := range n.children {
		n.absorb(child)
	}
	return n
}

// shares returns the Lagrange polynomials of the stand-ins of an axis at x, which is from the centre.
func (n *node) shares(axis int, x float64) (shares [order]float64) {
	for i, own := range n.places[axis] {
		above, below := 1.0, 1.0
		for j, other := range n.places[axis] {
			if j != i {
				above, below = above*(x-other), below*(own-other)
			}
		}
		shares[i] = above / below
	}
	return shares
}

// gather hands a block's weight to the stand-ins.
func (n *node) gather(centre geom.Vec, sides *[3]rule, weight float64) {
	var shares [3][order]float64
	for k, side := range sides {
		for q, at := range side.at {
			for i, share := range n.shares(k, centre[k]+at-n.centre[k]) {
				shares[k][i] += side.weights[q] * share
			}
		}
	}
	n.each(func(index, x, y, z int) { n.weights[index] += weight * shares[0][x] * shares[1][y] * shares[2][z] })
}

// absorb hands the weights of a child's stand-ins to the node's, one axis at a time.
func (n *node) absorb(child *node) {
	var cube [order * order * order]float64
	child.each(func(index, x, y, z int) { cube[(x*order+y)*order+z] = child.weights[index] })
	for k := range 3 { // each round maps the slowest axis, and makes it the fastest
		var next [len(cube)]float64
		for from, at := range child.places[k] {
			shares := n.shares(k, child.centre[k]+at-n.centre[k])
			for rest, weight := range cube[from*order*order:][:order*order] {
				for to, share := range shares {
					next[rest*order+to] += weight * share
				}
			}
		}
		cube = next
	}
	n.each(func(index, x, y, z int) { n.weights[index] += cube[(x*order+y)*order+z] })
}

func (n *node) each(do func(index, x, y, z int)) {
	index := 0
	for x := range n.places[0] {
		for y := range n.places[1] {
			for z := range n.places[2] {
				do(index, x, y, z)
				index++
			}
		}
	}
}
