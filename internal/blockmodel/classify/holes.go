package classify

import (
	"math"

	"geostat/internal/geom"
)

// holeTree is a k-d tree whose upper nodes separate whole holes, and whose lower ones divide one hole's samples.
// A search can thus leave a hole as soon as it has its nearest sample.
type holeTree struct {
	nodes   geom.Tree
	samples []geom.Entry
	holes   int
}

// newHoleTree takes each sample as a hole if holes is nil.
func newHoleTree(samples []geom.Vec, holes []int32) *holeTree {
	var centres []geom.Entry
	byHole := map[int32][]geom.Vec{}
	for i, p := range samples {
		hole := int32(i)
		if holes != nil {
			hole = holes[i]
		}
		if byHole[hole] == nil {
			centres = append(centres, geom.Entry{Index: hole})
		}
		byHole[hole] = append(byHole[hole], p)
	}
	for i, c := range centres {
		lo, hi := geom.Bounds(byHole[c.Index])
		centres[i].At = lo.Add(hi).Scale(0.5)
	}
	// A first tree orders the holes. The second repeats its splits, and goes on within each hole.
	geom.NewTree(centres, geom.Halve(1, false))
	t, starts, halve := &holeTree{holes: len(centres)}, make([]int32, len(centres)), geom.Halve(8, false)
	for rank, c := range centres {
		starts[rank] = int32(len(t.samples))
		for _, p := range byHole[c.Index] {
			t.samples = append(t.samples, geom.Entry{At: p, Group: int32(rank)})
		}
	}
	t.nodes = geom.NewTree(t.samples, func(n *geom.Node, entries []geom.Entry) int {
		if n.FirstGroup == n.LastGroup {
			return halve(n, entries)
		}
		return int(starts[(n.FirstGroup+n.LastGroup+1)/2] - n.First)
	})
	return t
}

// gap is Node.Gap in a form that the compiler inlines, which BenchmarkSpacing shows to be quicker here.
func gap(n *geom.Node, p *geom.Vec) (squared float64) {
	for axis, x := range p {
		if d := n.Lo[axis] - x; d > 0 {
			squared += d * d
		} else if d := x - n.Hi[axis]; d > 0 {
			squared += d * d
		}
	}
	return squared
}

// nearerFirst returns a node's children and their squared distances.
func (t *holeTree) nearerFirst(node int32, p *geom.Vec) (near, far int32, nearGap, farGap float64) {
	near, far = t.nodes.Children(node)
	if nearGap, farGap = gap(&t.nodes[near], p), gap(&t.nodes[far], p); farGap < nearGap {
		return far, near, farGap, nearGap
	}
	return near, far, nearGap, farGap
}

// nearestHoles enters a node's holes in best, the increasing squared distances of the nearest found so far.
func (t *holeTree) nearestHoles(node int32, p *geom.Vec, best []float64) {
	last := len(best) - 1
	if n := &t.nodes[node]; n.FirstGroup == n.LastGroup {
		best[last] = t.nearestSample(node, p, best[last])
		for i := last; i > 0 && best[i] < best[i-1]; i-- {
			best[i], best[i-1] = best[i-1], best[i]
		}
		return
	}
	near, far, nearGap, farGap := t.nearerFirst(node, p)
	if nearGap < best[last] {
		t.nearestHoles(near, p, best)
	}
	if farGap < best[last] {
		t.nearestHoles(far, p, best)
	}
}

// nearestSample returns the squared distance of a node's nearest sample, or limit if that is less.
func (t *holeTree) nearestSample(node int32, p *geom.Vec, limit float64) float64 {
	if n := &t.nodes[node]; t.nodes.IsLeaf(node) {
		for i := n.First; i < n.End; i++ {
			at := &t.samples[i].At
			x, y, z := at[0]-p[0], at[1]-p[1], at[2]-p[2]
			if squared := x*x + y*y + z*z; squared < limit {
				limit = squared
			}
		}
		return limit
	}
	near, far, nearGap, farGap := t.nearerFirst(node, p)
	if nearGap < limit {
		limit = t.nearestSample(near, p, limit)
	}
	if farGap < limit {
		limit = t.nearestSample(far, p, limit)
	}
	return limit
}

// distances fills a list with those of the nearest holes, and returns the part for which there are holes.
func (t *holeTree) distances(p *geom.Vec, list []float64) []float64 {
	for i := range list {
		list[i] = math.Inf(1)
	}
	t.nearestHoles(0, p, list)
	for i, squared := range list {
		if math.IsInf(squared, 1) {
			return list[:i]
		}
		list[i] = math.Sqrt(squared)
	}
	return list
}
