package dual

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

const (
	leafSize = 64 // a multiple of simd.Width, so that every node starts a group
	// separation is the gap, in a node's longest half sides, from which its grid stands for its samples.
	separation = 2.0
)

// maxOrder is the most Chebyshev points along a side.
const maxOrder = 16

// cloud is the samples as one structure sees them.
type cloud struct {
	*kernel
	tree   geom.Tree
	order  []int32 // the samples, as the tree has them
	groups []simd.Points
}

func newCloud(k *kernel, points []geom.Vec) *cloud {
	entries := make([]geom.Entry, len(points))
	for i, p := range points {
		entries[i] = geom.Entry{At: k.metric.Apply(p), Index: int32(i)}
	}
	c := &cloud{kernel: k, tree: geom.NewTree(entries, geom.Halve(leafSize, false)), order: make([]int32, len(points))}
	for i, e := range entries {
		c.order[i] = e.Index
	}
	c.groups = appendGroups(nil, len(entries), func(i int) geom.Vec { return entries[i].At })
	return c
}

// sum is the weighted sum of the covariances of a place with the samples. It has a term for each structure.
type sum []*term

type term struct {
	*cloud
	weights []simd.Lanes
	grids   []grid // by node
}

// grid is the Chebyshev points that stand for a node's samples. It is empty if they would be no fewer.
type grid struct {
	far     float64 // the squared gap from which it serves
	below   bool    // there are grids under the node
	axes    [3][]float64
	groups  []simd.Points
	weights []simd.Lanes
}

// newSum returns a sum whose grids have the given number of points along their longest side. Order 0 is the plain sum.
func newSum(clouds []*cloud, order int) (s sum) {
	for _, c := range clouds {
		t := &term{cloud: c, weights: make([]simd.Lanes, len(c.groups)), grids: make([]grid, len(c.tree))}
		for n := int32(len(c.tree)) - 1; n >= 0 && order > 0; n-- {
			t.grids[n] = newGrid(&c.tree[n], order, c.widest)
			if !c.tree.IsLeaf(n) {
				a, b := c.tree.Children(n)
				t.grids[n].below = t.grids[a].any() || t.grids[b].any()
			}
		}
		s = append(s, t)
	}
	return s
}

func (g *grid) any() bool { return g.below || g.groups != nil }

func newGrid(n *geom.Node, order int, widest float64) (g grid) {
	half := n.Hi.Sub(n.Lo).Scale(0.5)
	longest := half[half.LongestAxis()]
	for a, h := range half {
		// The error falls by exp(asinh(gap / h)) with each point, so a short side needs fewer.
		count := 1
		if h > 1e-12*longest {
			count = max(2, int(math.Ceil(float64(order)*math.Asinh(separation)/math.Asinh(separation*longest/h)-0.25)))
		}
		for i := range count {
			g.axes[a] = append(g.axes[a], math.Cos(math.Pi*(float64(i)+0.5)/float64(count)))
		}
	}
	nx, ny, nz := len(g.axes[0]), len(g.axes[1]), len(g.axes[2])
	if nx*ny*nz >= int(n.End-n.First) || longest > widest {
		return grid{}
	}
	g.far = separation * longest * separation * longest
	g.groups = appendGroups(nil, nx*ny*nz, func(i int) (p geom.Vec) {
		for a, j := range [3]int{i / (ny * nz), i / nz % ny, i % nz} {
			p[a] = n.Lo[a] + half[a]*(1+g.axes[a][j])
		}
		return p
	})
	g.weights = make([]simd.Lanes, len(g.groups))
	return g
}

// setWeights gives the samples their weights.
func (s sum) setWeights(weights []float64, threads int) {
	for _, t := range s {
		for i, sample := range t.order {
			t.weights[i/simd.Width][i%simd.Width] = weights[sample]
		}
		parallel.For(threads, len(t.tree), func(_, n int) {
			if t.grids[n].groups != nil {
				t.spread(&t.tree[n], &t.grids[n])
			}
		})
	}
}

// spread shares the weight of each of a node's samples among its grid, by Lagrange's polynomials.
func (t *term) spread(n *geom.Node, g *grid) {
	var scales, basis [3][maxOrder]float64
	for a, axis := range g.axes {
		for j, x := range axis {
			lagrange(basis[a][:], axis, x)
			scales[a][j] = 1 / basis[a][j]
		}
	}
	nx, ny, nz := len(g.axes[0]), len(g.axes[1]), len(g.axes[2])
	plane, shares := make([]float64, ny*nz), make([]float64, nx*ny*nz)
	for i := n.First; i < n.End; i++ {
		for a, axis := range g.axes {
			x := t.groups[i/simd.Width][a][i%simd.Width]
			lagrange(basis[a][:], axis, 2*(x-n.Lo[a])/(n.Hi[a]-n.Lo[a])-1)
		}
		for j, y := range basis[1][:ny] {
			for k, z := range basis[2][:nz] {
				plane[j*nz+k] = y * z
			}
		}
		for j, x := range basis[0][:nx] {
			floats.AddScaled(shares[j*len(plane):][:len(plane)], x*t.weights[i/simd.Width][i%simd.Width], plane)
		}
	}
	for i, share := range shares {
		g.weights[i/simd.Width][i%simd.Width] = share * scales[0][i/(ny*nz)] * scales[1][i/nz%ny] * scales[2][i%nz]
	}
}

// lagrange sets dst[j] to the product of x's differences from all the nodes but j.
func lagrange(dst, nodes []float64, x float64) {
	product := 1.0
	for j, node := range nodes {
		dst[j], product = product, product*(x-node)
	}
	product = 1
	for j, node := range slices.Backward(nodes) {
		dst[j], product = dst[j]*product, product*(x-node)
	}
}

func (s sum) at(p geom.Vec) (value float64) {
	for _, t := range s {
		value += t.at(t.metric.Apply(p))
	}
	return value
}

func (t *term) at(p geom.Vec) float64 {
	var total simd.Lanes
	var first, end int // a run of groups that waits to be summed, since the next may continue it
	for i := int32(0); int(i) < len(t.tree); {
		n, g := &t.tree[i], &t.grids[i]
		gap := n.Gap(&p)
		switch {
		case gap >= t.reach*t.reach:
		case g.groups != nil && gap >= g.far && within(n, &p, t.smooth):
			t.accumulate(&total, g.groups, g.weights, &p)
		case g.below || !t.tree.IsLeaf(i) && !within(n, &p, t.reach):
			i++
			continue
		default:
			if start := int(n.First) / simd.Width; start != end {
				t.accumulate(&total, t.groups[first:end], t.weights[first:end], &p)
				first = start
			}
			end = simd.Groups(int(n.End))
		}
		i = n.After
	}
	t.accumulate(&total, t.groups[first:end], t.weights[first:end], &p)
	return t.finish(&total)
}

// within reports whether the whole of a node's box is within a distance of p.
func within(n *geom.Node, p *geom.Vec, distance float64) bool {
	if distance > math.MaxFloat64 {
		return true
	}
	var squared float64
	for a, x := range p {
		d := math.Abs(2*x-n.Lo[a]-n.Hi[a]) + n.Hi[a] - n.Lo[a]
		squared += d * d
	}
	return squared <= 4*distance*distance
}
