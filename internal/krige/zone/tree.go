package zone

import (
	"cmp"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/quadrature"
	"geostat/internal/numeric/simd"
)

// The number of proxy points along each side of a part: for a body alone, and for one less its samples, whose errors
// cancel.
const (
	fullOrder   = 6
	signedOrder = 4
)

// rule is a set of weighted places along one axis.
type rule []quadrature.Node

// gauss returns Gauss's rule for the mean over a side centred on 0.
func gauss(side float64, order int) (r rule) {
	for _, node := range quadrature.GaussRules()[order] {
		r = append(r, quadrature.Node{X: node.X / 2 * side, W: node.W})
	}
	return r
}

// part is what a node of the tree is from afar. Its proxies are Gauss's points in its box, with the weights that give
// every polynomial of their degree the same sum as its blocks and samples do.
type part struct {
	centre, size geom.Vec
	reduced      geom.Vec     // the centre
	radius       float64      // reduced
	weights      []simd.Lanes // by proxy, x slowest
}

// member returns the block or the sample behind an entry of the tree. The other is nil.
func (f *Field) member(e *geom.Entry) (*Block, *Sample) {
	if n := int(e.Index) - len(f.body.blocks); n >= 0 {
		return nil, &f.samples[n]
	}
	return &f.body.blocks[e.Index], nil
}

// build makes the tree and its parts.
func (f *Field) build(split geom.Split) {
	f.entries = make([]geom.Entry, len(f.body.blocks)+len(f.samples))
	for i := range f.entries {
		e := &f.entries[i]
		e.Index = int32(i)
		if b, s := f.member(e); b != nil {
			e.At = b.Centre
		} else {
			e.At = s.Middle
		}
	}
	f.tree = geom.NewTree(f.entries, split)
	f.parts = make([]part, len(f.tree))
	// Each run sets the parts whose subtrees lie within it, and leaves the few that are larger.
	parallel.Runs(f.threads, len(f.tree), 1024, func(_, first, end int) { f.setParts(first, end) })
	f.setParts(0, len(f.tree))
}

// setParts sets those of the nodes from first to end that have no part yet, and no descendant past the end.
func (f *Field) setParts(first, end int) {
	for node := int32(end) - 1; node >= int32(first); node-- {
		switch {
		case int(f.tree[node].After) > end || f.parts[node].weights != nil:
		case f.tree.IsLeaf(node):
			f.setLeaf(node)
		default:
			f.setBranch(node)
		}
	}
}

// longestAxis returns that of a box, as the covariance measures it.
func (f *Field) longestAxis(n *geom.Node) int {
	sides := n.Hi.Sub(n.Lo)
	for k := range sides {
		sides[k] *= f.axes[k].Norm()
	}
	return sides.LongestAxis()
}

// splitEvenly gives each child half of a node's blocks.
func (f *Field) splitEvenly(n *geom.Node, entries []geom.Entry) int {
	const leafSize = 40
	if len(entries) <= leafSize {
		return 0
	}
	f.enclose(n, entries)
	axis := f.longestAxis(n)
	slices.SortFunc(entries, func(p, q geom.Entry) int { return cmp.Compare(p.At[axis], q.At[axis]) })
	return len(entries) / 2
}

// splitMidway cuts a node's box in two, which needs no sorting, and separates scattered bodies.
func (f *Field) splitMidway(n *geom.Node, entries []geom.Entry) (count int) {
	const leafSize = 24
	if len(entries) <= leafSize {
		return 0
	}
	axis := f.longestAxis(n)
	middle := (n.Lo[axis] + n.Hi[axis]) / 2
	for i := range entries {
		if entries[i].At[axis] < middle {
			entries[count], entries[i] = entries[i], entries[count]
			count++
		}
	}
	return count
}

// enclose widens a node's box from the centres of its blocks and samples to the whole of them.
func (f *Field) enclose(n *geom.Node, entries []geom.Entry) {
	for i := range entries {
		var half geom.Vec
		if b, s := f.member(&entries[i]); b != nil {
			half = b.Size.Scale(0.5)
		} else {
			half = s.Reach
		}
		for k, at := range entries[i].At {
			n.Lo[k], n.Hi[k] = min(n.Lo[k], at-half[k], at+half[k]), max(n.Hi[k], at-half[k], at+half[k])
		}
	}
}

// cube holds a weight for each proxy of a part, x slowest.
type cube [fullOrder * fullOrder * fullOrder]float64

func (f *Field) setBox(node int32) *part {
	n, p := &f.tree[node], &f.parts[node]
	p.centre, p.size = n.Lo.Add(n.Hi).Scale(0.5), n.Hi.Sub(n.Lo)
	p.reduced, p.radius = f.Metric.Apply(p.centre), f.radius(p.size)
	return p
}

// count returns the number of a part's proxies along an axis.
func (f *Field) count(p *part, axis int) int {
	if p.size[axis] == 0 {
		return 1
	}
	return len(f.places)
}

func (f *Field) setWeights(p *part, weights *cube) {
	p.weights = make([]simd.Lanes, simd.Groups(f.count(p, 0)*f.count(p, 1)*f.count(p, 2)))
	for g := range p.weights {
		p.weights[g] = simd.Lanes(weights[g*simd.Width:])
	}
}

// setLeaf sets the part of a leaf, and reduces its entries.
func (f *Field) setLeaf(node int32) {
	n := &f.tree[node]
	entries := f.entries[n.First:n.End]
	f.enclose(n, entries)
	p, weights := f.setBox(node), new(cube)
	for i := range entries {
		e := &entries[i]
		e.At[0], e.At[1], e.At[2] = f.Metric.Times(e.At[0], e.At[1], e.At[2])
		b, s := f.member(e)
		if b != nil {
			shares := f.blockShares(p, b)
			f.gather(p, weights, &shares, b.Weight)
			continue
		}
		for _, at := range f.along(s.Reach) {
			var shares [3][fullOrder]float64
			for k := range shares {
				f.addShares(&shares[k], p, k, s.Middle[k]+at.X*s.Reach[k], 1)
			}
			f.gather(p, weights, &shares, -s.Weight*at.W)
		}
	}
	f.setWeights(p, weights)
}

// blockShares returns the means over a block of the Lagrange polynomials of a part's proxies.
func (f *Field) blockShares(p *part, b *Block) (shares [3][fullOrder]float64) {
	for k := range shares {
		side := f.sides[k]
		if len(f.places) == signedOrder { // two points are exact for cubics
			side = f.pairs[k][:]
		}
		for _, at := range side {
			f.addShares(&shares[k], p, k, b.Centre[k]+at.X*b.Size[k], at.W)
		}
	}
	return shares
}

// addShares adds a multiple of the Lagrange polynomials of the proxies of an axis, at x.
func (f *Field) addShares(shares *[fullOrder]float64, p *part, axis int, x, weight float64) {
	if p.size[axis] == 0 {
		shares[0] += weight
		return
	}
	x = (x - p.centre[axis]) / p.size[axis]
	for i := range f.places {
		share := weight * f.scales[i]
		for j, other := range f.places {
			if j != i {
				share *= x - other.X
			}
		}
		shares[i] += share
	}
}

// setPlaces sets the proxies of a side of 1, and what makes the Lagrange polynomial of each 1 at its place.
func (f *Field) setPlaces(order int) {
	f.places = gauss(1, order)
	for i, own := range f.places {
		f.scales[i] = 1
		for j, other := range f.places {
			if j != i {
				f.scales[i] /= own.X - other.X
			}
		}
	}
}

// gather hands a weight to the proxies.
func (f *Field) gather(p *part, weights *cube, shares *[3][fullOrder]float64, weight float64) {
	rest, zs := weights[:], shares[2][:f.count(p, 2)]
	for _, x := range shares[0][:f.count(p, 0)] {
		for _, y := range shares[1][:f.count(p, 1)] {
			for i, z := range zs {
				rest[i] += weight * x * y * z
			}
			rest = rest[len(zs):]
		}
	}
}

func (f *Field) setBranch(node int32) {
	first, second := f.tree.Children(node)
	n, a, b := &f.tree[node], &f.tree[first], &f.tree[second]
	for k := range n.Lo {
		n.Lo[k], n.Hi[k] = min(a.Lo[k], b.Lo[k]), max(a.Hi[k], b.Hi[k])
	}
	p, weights := f.setBox(node), new(cube)
	f.absorb(p, weights, &f.parts[first])
	f.absorb(p, weights, &f.parts[second])
	f.setWeights(p, weights)
}

// absorb hands the weights of a child's proxies to the part's, one axis at a time.
func (f *Field) absorb(p *part, weights *cube, child *part) {
	var now cube
	for g := range child.weights {
		copy(now[g*simd.Width:], child.weights[g][:])
	}
	size := f.count(child, 0) * f.count(child, 1) * f.count(child, 2)
	for k := range 3 { // each round maps the slowest axis, and makes it the fastest
		var next cube
		others, count := size/f.count(child, k), f.count(p, k)
		for from, at := range f.places[:f.count(child, k)] {
			var shares [fullOrder]float64
			f.addShares(&shares, p, k, child.centre[k]+at.X*child.size[k], 1)
			for rest, weight := range now[from*others:][:others] {
				for to, share := range shares[:count] {
					next[rest*count+to] += weight * share
				}
			}
		}
		now, size = next, others*count
	}
	for i, weight := range now[:size] {
		weights[i] += weight
	}
}

// proxies returns those of a part, reduced and from its centre. They are laid out in groups, since a part that kept
// them would take four times the memory.
func (f *Field) proxies(p *part, groups []simd.Points) Cloud {
	var steps [3][fullOrder]geom.Vec
	for k := range steps {
		for i, at := range f.places {
			steps[k][i] = f.axes[k].Scale(at.X * p.size[k])
		}
	}
	groups = groups[:len(p.weights)]
	groups[len(groups)-1] = simd.Points{}
	n, xs, ys, zs := uint(0), steps[0][:f.count(p, 0)], steps[1][:f.count(p, 1)], steps[2][:f.count(p, 2)]
	for i := range xs {
		for j := range ys {
			x, y, z := xs[i][0]+ys[j][0], xs[i][1]+ys[j][1], xs[i][2]+ys[j][2]
			for k := range zs {
				g, lane := &groups[n/simd.Width], n%simd.Width
				g[0][lane], g[1][lane], g[2][lane] = x+zs[k][0], y+zs[k][1], z+zs[k][2]
				n++
			}
		}
	}
	return Cloud{groups: groups, weights: p.weights}
}
