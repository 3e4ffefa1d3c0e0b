package search

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// tree is a k-d tree, laid out for the kernel that measures a block of boxes or points at once.
type tree struct {
	nodes geom.Tree
	// levels[0] has a block of samples for each leaf. A box of any other level holds a block of the level before, and
	// has its number. The last level is one block.
	levels []simd.Boxes
	leaf   int32 // the samples in each leaf but the last
}

func newTree(points []geom.Vec, leaf int) *tree {
	entries := make([]geom.Entry, len(points))
	for i, p := range points {
		entries[i] = geom.Entry{At: p, Index: int32(i)}
	}
	t := &tree{nodes: geom.NewTree(entries, geom.Halve(leaf, true)), levels: make([]simd.Boxes, 1), leaf: int32(leaf)}
	sizes := []int{leaf} // by level: the most samples under a block
	for sizes[len(sizes)-1] < len(points) {
		sizes, t.levels = append(sizes, sizes[len(sizes)-1]*simd.BlockSize), append(t.levels, simd.Boxes{})
	}
	leaves := (len(t.nodes) + 1) / 2
	t.levels[0].Lo, t.levels[0].Numbers = make([]simd.Block, 0, leaves), make([][simd.BlockSize]int32, 0, leaves)
	t.addBlock(entries, 0, sizes)
	t.levels[0].Hi = t.levels[0].Lo
	return t
}

// addBlock adds the block of a node to the level whose size is the last of sizes, and returns its number.
func (t *tree) addBlock(entries []geom.Entry, node int32, sizes []int) int32 {
	level, root := len(sizes)-1, &t.nodes[node]
	lo, hi, count := unused, unused, 0
	var numbers [simd.BlockSize]int32
	add := func(low, high *geom.Vec, number int32) {
		for k := range low {
			lo[count/simd.Width][k][count%simd.Width], hi[count/simd.Width][k][count%simd.Width] = low[k], high[k]
		}
		numbers[count] = number
		count++
	}
	boxes := &t.levels[level]
	if level == 0 {
		for i := root.First; i < root.End; i++ {
			add(&entries[i].At, &entries[i].At, entries[i].Index)
		}
	} else {
		for at := node; at < root.After; at++ {
			if n := &t.nodes[at]; int(n.End-n.First) <= sizes[level-1] {
				add(&n.Lo, &n.Hi, t.addBlock(entries, at, sizes[:level]))
				at = n.After - 1
			}
		}
		boxes.Hi = append(boxes.Hi, hi)
	}
	boxes.Lo, boxes.Numbers = append(boxes.Lo, lo), append(boxes.Numbers, numbers)
	return int32(len(boxes.Lo) - 1)
}

// unused is a block that holds nothing.
var unused = func() (b simd.Block) {
	for i := range simd.BlockSize * 3 {
		b[i/(3*simd.Width)][i/simd.Width%3][i%simd.Width] = math.NaN()
	}
	return b
}()

// farthest returns the squared distance from p to the far corner of the node's box.
func farthest(n *geom.Node, p *geom.Vec) (sum float64) {
	for k := range p {
		d := max(p[k]-n.Lo[k], n.Hi[k]-p[k])
		sum += d * d
	}
	return sum
}

// around returns a small node near p that has at least count samples, or the root.
func (t *tree) around(p *geom.Vec, count int) (at int32) {
	for !t.nodes.IsLeaf(at) {
		next, other := t.nodes.Children(at)
		if t.nodes[other].Gap(p) < t.nodes[next].Gap(p) {
			next = other
		}
		if int(t.nodes[next].End-t.nodes[next].First) < count {
			break
		}
		at = next
	}
	return at
}

const allOctants = 0xff

// ball is the shell that holds everything up to a squared distance.
func ball(bound float64) *simd.Shell { return &simd.Shell{Inner: -1, Outer: bound, Open: allOctants} }

// collect makes the candidates the samples in a shell about the target, in the order of the tree.
func (s *Searcher) collect(shell *simd.Shell) {
	if s.local {
		s.collectTurned(0, shell)
		return
	}
	boxes, levels := simd.Shell{Inner: -1, Outer: shell.Outer, Open: shell.Open}, s.tree.levels
	blocks, from, to := []simd.Tag{0}, &s.lists[0], &s.lists[1]
	for level := len(levels) - 1; level > 0; level-- {
		to.Scan(&levels[level], blocks, (*[3]float64)(&s.target), &boxes, shell.Open != allOctants)
		blocks, from, to = to.Tags, to, from
	}
	s.candidates.Scan(&levels[0], blocks, (*[3]float64)(&s.target), shell, s.MaxPerOctant > 0)
}

// collectUnder is collect for the samples under one node.
func (s *Searcher) collectUnder(node int32, shell *simd.Shell) {
	if s.local {
		s.collectTurned(node, shell)
		return
	}
	n, leaves := &s.tree.nodes[node], s.lists[0].Tags[:0]
	for first := n.First; first < n.End; first += s.tree.leaf {
		leaves = append(leaves, simd.Tag(first/s.tree.leaf))
	}
	s.lists[0].Tags = leaves
	s.candidates.Scan(&s.tree.levels[0], leaves, (*[3]float64)(&s.target), shell, false)
}
