package zone

import (
	"cmp"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/quadrature"
	"geostat/internal/numeric/simd"
)

// order is the number of proxy points along each side of a part of the body.
const order = 6

// rule is a set of weighted places along one axis.
type rule []quadrature.Node

// gauss returns Gauss's rule for the mean over a side centred on 0.
func gauss(side float64) (r rule) {
	if side == 0 {
		return rule{{X: 0, W: 1}}
	}
	for _, node := range quadrature.GaussRules()[order] {
		r = append(r, quadrature.Node{X: node.X / 2 * side, W: node.W})
	}
	return r
}

// part is a node of the body's tree. Its proxies are Gauss's points in its box, with the weights that give every
// polynomial of their degree the same sum as the part does.
type part struct {
	centre   geom.Vec
	places   [3]rule   // of the proxies, from the centre
	weights  []float64 // by proxy, x slowest
	reduced  geom.Vec  // the centre
	radius   float64   // reduced
	proxies  Cloud     // reduced, from the centre
	children []*part
	blocks   []member // of a leaf
}

// member is a block of a leaf.
type member struct {
	Block
	*shape
	reduced geom.Vec // its centre
}

// split halves a node's blocks across its longest side, as the covariance measures it.
func (f *Field) split(n *geom.Node, entries []geom.Entry) int {
	const leafSize = 40
	for _, e := range entries {
		for k, side := range f.body.blocks[e.Index].Size {
			n.Lo[k], n.Hi[k] = min(n.Lo[k], e.At[k]-side/2), max(n.Hi[k], e.At[k]+side/2)
		}
	}
	if len(entries) <= leafSize {
		return 0
	}
	sides := n.Hi.Sub(n.Lo)
	for k, column := range f.Metric.Transpose() {
		sides[k] *= column.Norm()
	}
	axis := sides.LongestAxis()
	slices.SortFunc(entries, func(p, q geom.Entry) int { return cmp.Compare(p.At[axis], q.At[axis]) })
	return len(entries) / 2
}

// newPart returns the part of a node, with those below it.
func (f *Field) newPart(tree geom.Tree, node int32, entries []geom.Entry) *part {
	n := &tree[node]
	centre, size := n.Lo.Add(n.Hi).Scale(0.5), n.Hi.Sub(n.Lo)
	p := &part{centre: centre, reduced: f.Metric.Apply(centre), radius: f.radius(size)}
	for k, side := range size {
		p.places[k] = gauss(side)
	}
	p.weights = make([]float64, len(p.places[0])*len(p.places[1])*len(p.places[2]))
	if tree.IsLeaf(node) {
		for _, e := range entries[n.First:n.End] {
			b := f.body.blocks[e.Index]
			m := member{b, f.shape(b.Size), f.Metric.Apply(b.Centre)}
			p.blocks = append(p.blocks, m)
			p.gather(b.Centre, &m.sides, b.Weight)
		}
	} else {
		first, second := tree.Children(node)
		p.children = []*part{f.newPart(tree, first, entries), f.newPart(tree, second, entries)}
		for _, child := range p.children {
			p.absorb(child)
		}
	}
	groups := simd.Groups(len(p.weights))
	p.proxies = Cloud{groups: make([]simd.Points, 0, groups), weights: make([]simd.Lanes, 0, groups)}
	p.each(func(index, x, y, z int) {
		p.proxies.Add(f.Metric.Apply(geom.Vec{p.places[0][x].X, p.places[1][y].X, p.places[2][z].X}), p.weights[index])
	})
	return p
}

// shares returns the Lagrange polynomials of the proxies of an axis at x, which is from the centre.
func (p *part) shares(axis int, x float64) (shares [order]float64) {
	for i, own := range p.places[axis] {
		above, below := 1.0, 1.0
		for j, other := range p.places[axis] {
			if j != i {
				above, below = above*(x-other.X), below*(own.X-other.X)
			}
		}
		shares[i] = above / below
	}
	return shares
}

// gather hands a block's weight to the proxies.
func (p *part) gather(centre geom.Vec, sides *[3]rule, weight float64) {
	var shares [3][order]float64
	for k, side := range sides {
		for _, node := range side {
			for i, share := range p.shares(k, centre[k]+node.X-p.centre[k]) {
				shares[k][i] += node.W * share
			}
		}
	}
	p.each(func(index, x, y, z int) { p.weights[index] += weight * shares[0][x] * shares[1][y] * shares[2][z] })
}

// absorb hands the weights of a child's proxies to the part's, one axis at a time.
func (p *part) absorb(child *part) {
	var cube [order * order * order]float64
	child.each(func(index, x, y, z int) { cube[(x*order+y)*order+z] = child.weights[index] })
	for k := range 3 { // each round maps the slowest axis, and makes it the fastest
		var next [len(cube)]float64
		for from, at := range child.places[k] {
			shares := p.shares(k, child.centre[k]+at.X-p.centre[k])
			for rest, weight := range cube[from*order*order:][:order*order] {
				for to, share := range shares {
					next[rest*order+to] += weight * share
				}
			}
		}
		cube = next
	}
	p.each(func(index, x, y, z int) { p.weights[index] += cube[(x*order+y)*order+z] })
}

func (p *part) each(do func(index, x, y, z int)) {
	index := 0
	for x := range p.places[0] {
		for y := range p.places[1] {
			for z := range p.places[2] {
				do(index, x, y, z)
				index++
			}
		}
	}
}
