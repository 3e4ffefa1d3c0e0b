package search

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// localLeafSize is under a block, since turned distances have no kernel.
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

// collectTurned is collectUnder for a local index.
func (s *Searcher) collectTurned(root int32, shell *simd.Shell) {
	t, p := s.tree, &s.target
	radius := math.Sqrt(shell.Outer) * (1 + tie)
	x, y, z := radius*s.extent[0], radius*s.extent[1], radius*s.extent[2]
	var box geom.Node
	var zero geom.Vec
	s.candidates.Resize(0)
	for at, end := root, t.nodes[root].After; at < end; {
		n := &t.nodes[at]
		// The box around the ellipsoid is the quicker test, and only a leaf is worth the closer one.
		if n.Lo[0]-p[0] > x || p[0]-n.Hi[0] > x || n.Lo[1]-p[1] > y || p[1]-n.Hi[1] > y ||
			n.Lo[2]-p[2] > z || p[2]-n.Hi[2] > z {
			at = n.After
			continue
		}
		if at++; at != n.After && shell.Open == allOctants {
			continue
		}
		s.turnedBox(&box, n)
		if box.Gap(&zero) > shell.Outer || shell.Open != allOctants && octants(&box.Lo, &box.Hi)&shell.Open == 0 {
			at = n.After
		} else if at == n.After {
			s.scanTurned(n, shell)
		}
	}
}

// octants returns a bit for each octant that a box meets, whose corners are given from the target.
func octants(lo, hi *geom.Vec) uint8 {
	return simd.Octants((*[3]float64)(lo), (*[3]float64)(hi), &[3]float64{})
}

// scanTurned adds to the candidates the samples of a leaf that are in a shell.
func (s *Searcher) scanTurned(n *geom.Node, shell *simd.Shell) {
	p, found, count := &s.target, &s.candidates, len(s.candidates.Tags)
	block, samples := &s.tree.levels[0].Lo[n.First/localLeafSize], &s.tree.levels[0].Numbers[n.First/localLeafSize]
	found.Resize(count + localLeafSize)
	for j, sample := range samples[:n.End-n.First] {
		group, lane, open := &block[uint(j)/simd.Width], uint(j)%simd.Width, shell.Open
		x, y, z := s.metric.Times(group[0][lane]-p[0], group[1][lane]-p[1], group[2][lane]-p[2])
		if s.MaxPerOctant > 0 {
			open &= 1 << (simd.OneIf(x >= 0) | simd.OneIf(y >= 0)<<1 | simd.OneIf(z >= 0)<<2)
		}
		d := x*x + y*y + z*z
		found.Squared[count], found.Tags[count] = d, simd.NewTag(sample, open)
		count += simd.OneIf(d > shell.Inner) & simd.OneIf(d <= shell.Outer) & simd.OneIf(open != 0)
	}
	found.Resize(count)
}
