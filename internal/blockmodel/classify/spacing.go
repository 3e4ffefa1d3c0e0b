package classify

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
)

// Measure is Spacing, or else n for the distance to the n-th nearest hole.
type Measure int

const (
	Spacing     Measure = 0 // the drillhole spacing: √2 times the mean distance to the three nearest holes
	MaxDistance Measure = 9 // the last that rules can name
)

// String returns the measure's name in rules: spacing, or distance_N.
func (m Measure) String() string {
	if m == Spacing {
		return "spacing"
	}
	return "distance_" + strconv.Itoa(int(m))
}

// measureNamed returns the measure of a name, or -1.
func measureNamed(name string) Measure {
	for m := range MaxDistance + 1 {
		if strings.EqualFold(name, m.String()) {
			return m
		}
	}
	return -1
}

// holes returns the number of holes that the measure needs.
func (m Measure) holes() int { return cmp.Or(int(m), 3) }

// of takes increasing squared distances. It rounds to a millionth, so that a value written as 50 meets "<= 50".
func (m Measure) of(squares []float64) float64 {
	x := math.Sqrt(squares[m.holes()-1])
	if math.IsInf(x, 1) {
		return math.NaN()
	} else if m == Spacing {
		x = math.Sqrt2 * (math.Sqrt(squares[0]) + math.Sqrt(squares[1]) + x) / 3
	}
	return math.Round(x*1e6) / 1e6
}

// measure returns each measure at each place. It is NaN at a place that has a NaN, and where there are too few holes.
func (t *holeTree) measure(places []geom.Vec, measures []Measure, threads int) [][]float64 {
	results, most := make([][]float64, len(measures)), 1
	for k, m := range measures {
		results[k], most = make([]float64, len(places)), max(most, m.holes())
	}
	parallel.Runs(threads, len(places), 4096, func(_, first, end int) {
		best, none := make([]float64, most), slices.Repeat([]float64{math.Inf(1)}, most)
		for i := first; i < end; i++ {
			copy(best, none)
			if p := &places[i]; !math.IsNaN(p[0] + p[1] + p[2]) {
				t.search(0, p, best, false)
			}
			for k, m := range measures {
				results[k][i] = m.of(best)
			}
		}
	})
	return results
}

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
	geom.NewTree(centres, func(n *geom.Node, entries []geom.Entry) int {
		axis := n.Hi.Sub(n.Lo).LongestAxis() // a stable sort keeps together the holes of a line, which tie
		slices.SortStableFunc(entries, func(a, b geom.Entry) int { return cmp.Compare(a.At[axis], b.At[axis]) })
		return len(entries) / 2
	})
	t, starts, halve := &holeTree{holes: len(centres)}, make([]int32, len(centres)), geom.Halve(12, false)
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

// beyond returns the squared distance from p to a node's box along one axis. Unlike Node.Gap it is inlined, which
// BenchmarkSpacing shows to matter.
func beyond(n *geom.Node, p *geom.Vec, axis int) float64 {
	if d := n.Lo[axis] - p[axis]; d > 0 {
		return d * d
	} else if d := p[axis] - n.Hi[axis]; d > 0 {
		return d * d
	}
	return 0
}

// search enters a node's holes in best, the increasing squared distances of the nearest found so far. While it is in
// one hole, that hole's distance is the last of them.
func (t *holeTree) search(node int32, p *geom.Vec, best []float64, inHole bool) {
	n, limit := &t.nodes[node], &best[len(best)-1]
	oneHole := n.FirstGroup == n.LastGroup
	if t.nodes.IsLeaf(node) {
		leaf, least := t.samples[n.First:n.End], *limit
		for i := range leaf {
			x, y, z := leaf[i].At[0]-p[0], leaf[i].At[1]-p[1], leaf[i].At[2]-p[2]
			if squared := x*x + y*y + z*z; squared < least {
				least = squared
			}
		}
		*limit = least
	} else {
		near, far := t.nodes.Children(node)
		a, b := &t.nodes[near], &t.nodes[far]
		nearGap := beyond(a, p, 0) + beyond(a, p, 1) + beyond(a, p, 2)
		farGap := beyond(b, p, 0) + beyond(b, p, 1) + beyond(b, p, 2)
		if farGap < nearGap {
			near, far, nearGap, farGap = far, near, farGap, nearGap
		}
		if nearGap < *limit {
			t.search(near, p, best, oneHole)
		}
		if farGap < *limit {
			t.search(far, p, best, oneHole)
		}
	}
	for i := len(best) - 1; oneHole && !inHole && i > 0 && best[i] < best[i-1]; i-- {
		best[i], best[i-1] = best[i-1], best[i]
	}
}
