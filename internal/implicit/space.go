package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
)

type segment [2]geom.Vec

func (s segment) at(t float64) geom.Vec { return s[0].Add(s[1].Sub(s[0]).Scale(t)) }

// lag returns the shortest way from a place to the segment.
func (s *segment) lag(p *geom.Vec) (x, y, z float64) {
	x, y, z = s[0][0]-p[0], s[0][1]-p[1], s[0][2]-p[2]
	u, v, w := s[1][0]-s[0][0], s[1][1]-s[0][1], s[1][2]-s[0][2]
	if reach := -(x*u + y*v + z*w); reach > 0 {
		t := min(reach/(u*u+v*v+w*w), 1)
		return x + t*u, y + t*v, z + t*w
	}
	return x, y, z
}

// segmentTree finds the distance to the nearest of some segments. It is safe for concurrent use.
type segmentTree struct {
	segments []segment
	indices  []int32 // of each, as they were given
	nodes    geom.Tree
}

func newSegmentTree(segments []segment) *segmentTree {
	entries := make([]geom.Entry, len(segments))
	for i, s := range segments {
		entries[i] = geom.Entry{At: s.at(0.5), Index: int32(i)}
	}
	halve := geom.Halve(8, false)
	t := &segmentTree{nodes: geom.NewTree(entries, func(n *geom.Node, entries []geom.Entry) int {
		for _, e := range entries {
			for k := range 6 {
				if c := segments[e.Index][k/3][k%3]; c < n.Lo[k%3] {
					n.Lo[k%3] = c
				} else if c > n.Hi[k%3] {
					n.Hi[k%3] = c
				}
			}
		}
		return halve(n, entries)
	})}
	for _, e := range entries {
		t.segments, t.indices = append(t.segments, segments[e.Index]), append(t.indices, e.Index)
	}
	return t
}

// distance returns at most far.
func (t *segmentTree) distance(p geom.Vec, far float64) float64 {
	return min(math.Sqrt(t.search(0, &p, [2]int32{}, 2*far*far)), far)
}

// search lowers a squared distance by the segments under a node. The distance counts twice to those that were given
// from the first index of doubled to before its second.
func (t *segmentTree) search(node int32, p *geom.Vec, doubled [2]int32, least float64) float64 {
	if n := &t.nodes[node]; t.nodes.IsLeaf(node) {
		for i := n.First; i < n.End; i++ {
			x, y, z := t.segments[i].lag(p)
			square := x*x + y*y + z*z
			if t.indices[i] >= doubled[0] && t.indices[i] < doubled[1] {
				square *= 4
			}
			least = min(least, square)
		}
		return least
	}
	a, b := t.nodes.Children(node)
	near, far := t.nodes[a].Gap(p), t.nodes[b].Gap(p)
	if far < near {
		a, b, near, far = b, a, far, near
	}
	if near < least {
		least = t.search(a, p, doubled, least)
	}
	if far < least {
		least = t.search(b, p, doubled, least)
	}
	return least
}

// node is a corner of a lattice, or the cell of which that is the lowest corner.
type node [3]int32

// cellOf returns the cell of a lattice through zero that holds a place.
func cellOf(p geom.Vec, side float64) node {
	return node{int32(math.Floor(p[0] / side)), int32(math.Floor(p[1] / side)), int32(math.Floor(p[2] / side))}
}

func (n node) place(side float64) geom.Vec {
	return geom.Vec{float64(n[0]), float64(n[1]), float64(n[2])}.Scale(side)
}

// corner returns one of the eight corners of a cell. The bits of its number are its steps along x, y and z.
func (n node) corner(c int) node {
	return node{n[0] + int32(c&1), n[1] + int32(c>>1&1), n[2] + int32(c>>2)}
}

// merge gives the mean value to the first of the points that lie within a distance of it, and drops the others.
func merge(points []geom.Vec, values []float64, within float64) (kept []geom.Vec, means []float64) {
	var counts []float64
	cells := map[node][]int{}
	for i, p := range points {
		found, low := -1, cellOf(p.Sub(geom.Vec{within, within, within}), 2*within)
		for c := range 8 {
			for _, k := range cells[low.corner(c)] {
				if kept[k].Sub(p).Norm() < within {
					found = k
				}
			}
		}
		if cell := cellOf(p, 2*within); found < 0 {
			found, cells[cell] = len(kept), append(cells[cell], len(kept))
			kept, means, counts = append(kept, p), append(means, 0), append(counts, 0)
		}
		counts[found]++
		means[found] += (values[i] - means[found]) / counts[found]
	}
	return kept, means
}

// PrincipalAxes returns the right-handed axes of the second moments of some vectors about zero, and the root mean
// square along each, the greatest first.
func PrincipalAxes(vectors []geom.Vec) (axes geom.Mat, spread geom.Vec) {
	moments := mat.NewSymDense(3, nil)
	for _, v := range vectors {
		moments.SymRankOne(moments, 1/float64(len(vectors)), mat.NewVecDense(3, v[:]))
	}
	var eigen mat.EigenSym
	var columns mat.Dense
	eigen.Factorize(moments, true)
	eigen.VectorsTo(&columns)
	for k, value := range eigen.Values(nil) {
		mat.Col(axes[2-k][:], k, &columns)
		spread[2-k] = math.Sqrt(max(value, 0))
	}
	axes[2] = axes[0].Cross(axes[1])
	return axes, spread
}

// each maps items on several threads.
func each[From, To any](threads int, items []From, do func(From) To) []To {
	results := make([]To, len(items))
	parallel.Runs(threads, len(items), 32, func(_, first, end int) {
		for i := first; i < end; i++ {
			results[i] = do(items[i])
		}
	})
	return results
}

// unit leaves zero as it is.
func unit(v geom.Vec) geom.Vec { return v.Scale(1 / max(v.Norm(), geom.MinLength)) }

func quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)))]
}
