package classify

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
)

// holeTree is a tree of boxes whose upper nodes part whole holes, and whose lower ones part one hole's samples.
// A search can so leave a hole as soon as it has its nearest sample, which a tree of samples cannot.
type holeTree struct {
	low, high geom.Vec
	hole      int // -1 if it holds several
	children  [2]*holeTree
	points    []geom.Vec // of a leaf
}

// newHoleTree takes at least one sample. With nil holes, each is its own.
func newHoleTree(samples []geom.Vec, holes []int32) *holeTree {
	var groups [][]geom.Vec
	numbers := map[int32]int{}
	for i, p := range samples {
		hole := int32(i)
		if holes != nil {
			hole = holes[i]
		}
		if _, ok := numbers[hole]; !ok {
			numbers[hole], groups = len(groups), append(groups, nil)
		}
		groups[numbers[hole]] = append(groups[numbers[hole]], p)
	}
	trees := make([]*holeTree, len(groups))
	for hole, points := range groups {
		trees[hole] = splitHole(points, hole)
	}
	return joinHoles(trees)
}

func longestAxis(low, high geom.Vec) int {
	sides := high.Sub(low)
	return slices.Index(sides[:], slices.Max(sides[:]))
}

func splitHole(points []geom.Vec, hole int) *holeTree {
	const leafSize = 8
	t := &holeTree{hole: hole}
	if t.low, t.high = geom.Bounds(points); len(points) <= leafSize {
		t.points = points
		return t
	}
	axis, half := longestAxis(t.low, t.high), len(points)/2
	slices.SortFunc(points, func(p, q geom.Vec) int { return cmp.Compare(p[axis], q[axis]) })
	t.children = [2]*holeTree{splitHole(points[:half], hole), splitHole(points[half:], hole)}
	return t
}

func joinHoles(trees []*holeTree) *holeTree {
	if len(trees) == 1 {
		return trees[0]
	}
	centres := make([]geom.Vec, len(trees))
	for i, t := range trees {
		centres[i] = t.low.Add(t.high)
	}
	axis := longestAxis(geom.Bounds(centres))
	slices.SortFunc(trees, func(s, t *holeTree) int { return cmp.Compare(s.low[axis]+s.high[axis], t.low[axis]+t.high[axis]) })
	left, right := joinHoles(trees[:len(trees)/2]), joinHoles(trees[len(trees)/2:])
	t := &holeTree{hole: -1, children: [2]*holeTree{left, right}}
	t.low, t.high = geom.Bounds([]geom.Vec{left.low, left.high, right.low, right.high})
	return t
}

// gap returns the squared distance from a place to the box.
func (t *holeTree) gap(p *geom.Vec) (squared float64) {
	for axis, x := range p {
		if d := t.low[axis] - x; d > 0 {
			squared += d * d
		} else if d := x - t.high[axis]; d > 0 {
			squared += d * d
		}
	}
	return squared
}

// nearerFirst returns the children and their gaps.
func (t *holeTree) nearerFirst(p *geom.Vec) (near, far *holeTree, nearGap, farGap float64) {
	near, far = t.children[0], t.children[1]
	if nearGap, farGap = near.gap(p), far.gap(p); farGap < nearGap {
		return far, near, farGap, nearGap
	}
	return near, far, nearGap, farGap
}

// nearestHoles enters its holes in best, the increasing squared distances of the nearest found so far.
func (t *holeTree) nearestHoles(p *geom.Vec, best []float64) {
	last := len(best) - 1
	if t.hole >= 0 {
		best[last] = t.nearestSample(p, best[last])
		for i := last; i > 0 && best[i] < best[i-1]; i-- {
			best[i], best[i-1] = best[i-1], best[i]
		}
		return
	}
	near, far, nearGap, farGap := t.nearerFirst(p)
	if nearGap < best[last] {
		near.nearestHoles(p, best)
	}
	if farGap < best[last] {
		far.nearestHoles(p, best)
	}
}

// nearestSample returns the squared distance of the nearest sample, or limit if that is less.
func (t *holeTree) nearestSample(p *geom.Vec, limit float64) float64 {
	if t.points != nil {
		for i := range t.points {
			x, y, z := t.points[i][0]-p[0], t.points[i][1]-p[1], t.points[i][2]-p[2]
			if squared := x*x + y*y + z*z; squared < limit {
				limit = squared
			}
		}
		return limit
	}
	near, far, nearGap, farGap := t.nearerFirst(p)
	if nearGap < limit {
		limit = near.nearestSample(p, limit)
	}
	if farGap < limit {
		limit = far.nearestSample(p, limit)
	}
	return limit
}

// distances fills a list with those of the nearest holes, and returns the part for which there are holes.
func (t *holeTree) distances(p *geom.Vec, list []float64) []float64 {
	for i := range list {
		list[i] = math.Inf(1)
	}
	t.nearestHoles(p, list)
	for i, squared := range list {
		if math.IsInf(squared, 1) {
			return list[:i]
		}
		list[i] = math.Sqrt(squared)
	}
	return list
}
