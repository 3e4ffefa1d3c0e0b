package search

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// localLeafSize is under leafSize, since turned distances have no kernel.
const localLeafSize = 2 * simd.Width

// NewLocalIndex is NewIndex for an ellipsoid that each searcher must Turn. Its tree is in the mine's own axes.
func NewLocalIndex(points []geom.Vec, holes []int32, options Options) *Index {
	return newIndex(points, holes, options, true)
}

// Turn gives other axes, as rows, to the ellipsoid and the restriction. The index must be local. The searcher's own
// Index turns with it.
func (s *Searcher) Turn(axes *geom.Mat) {
	s.setMetric(axes)
	for k := range s.extent {
		s.extent[k] = geom.Vec{axes[0][k] * s.shape[0], axes[1][k] * s.shape[1], axes[2][k] * s.shape[2]}.Norm()
	}
}

// turned returns the vector from a place, which is given from the centre, to a sample of a local index. It is in the
// frame where the ellipsoid is a ball.
func (x *Index) turned(sample int32, from *geom.Vec) geom.Vec {
	return x.metric.Apply(x.points[sample].Sub(*from))
}

// turnedBox sets box to one that holds a node, in that frame and from the target.
func (s *Searcher) turnedBox(box, n *geom.Node) {
	x, y, z := (n.Hi[0]-n.Lo[0])/2, (n.Hi[1]-n.Lo[1])/2, (n.Hi[2]-n.Lo[2])/2
	cx, cy, cz := n.Lo[0]+x-s.target[0], n.Lo[1]+y-s.target[1], n.Lo[2]+z-s.target[2]
	for k := range s.metric {
		m := &s.metric[k]
		middle, half := m[0]*cx+m[1]*cy+m[2]*cz, math.Abs(m[0])*x+math.Abs(m[1])*y+math.Abs(m[2])*z
		half += tie * (half + math.Abs(middle))
		box.Lo[k], box.Hi[k] = middle-half, middle+half
	}
}

// withinTurned is tree.within for a local index.
func (s *Searcher) withinTurned(found []candidate, root int32, bound float64, closed uint8) []candidate {
	t, p := s.tree, &s.target
	radius := math.Sqrt(bound) * (1 + tie)
	x, y, z := radius*s.extent[0], radius*s.extent[1], radius*s.extent[2]
	var box geom.Node
	var zero geom.Vec
	for at, end := root, t.nodes[root].After; at < end; {
		n := &t.nodes[at]
		// The box around the ellipsoid is the quicker test, and only a leaf is worth the closer one.
		if n.Lo[0]-p[0] > x || p[0]-n.Hi[0] > x || n.Lo[1]-p[1] > y || p[1]-n.Hi[1] > y ||
			n.Lo[2]-p[2] > z || p[2]-n.Hi[2] > z {
			at = n.After
			continue
		}
		if at++; at != n.After && closed == 0 {
			continue
		}
		if s.turnedBox(&box, n); box.Gap(&zero) > bound || closed != 0 && octants(&box, &zero)&^closed == 0 {
			at = n.After
		} else if at == n.After {
			found = s.scanTurned(found, n, bound)
		}
	}
	return found
}

// scanTurned appends the samples of a leaf whose squared distance is at most bound.
func (s *Searcher) scanTurned(found []candidate, n *geom.Node, bound float64) []candidate {
	var squared [localLeafSize]float64
	p := &s.target
	for g := range simd.Groups(int(n.End - n.First)) {
		group, own := &s.tree.groups[int(n.First)/simd.Width+g], (*simd.Lanes)(squared[g*simd.Width:])
		for lane := range own {
			x, y, z := s.metric.Times(group[0][lane]-p[0], group[1][lane]-p[1], group[2][lane]-p[2])
			own[lane] = x*x + y*y + z*z
		}
	}
	count := len(found)
	found = slices.Grow(found, localLeafSize)[:count+localLeafSize]
	for j, sample := range s.tree.samples[n.First:n.End] {
		d := squared[uint(j)%localLeafSize]
		found[count] = candidate{d, sample}
		count += oneIf(d <= bound)
	}
	return found[:count]
}
