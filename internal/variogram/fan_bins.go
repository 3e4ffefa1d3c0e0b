package variogram

import (
	"math"
	"sort"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// The terms of a separation that a test may compare.
const (
	east = iota
	north
	up
	length
)

// edge tests on which side of a boundary between bins a pair lies. Its terms are of the vector to the pair's first
// sample from its second, so they are positive where the separation is negative.
type edge struct {
	simd.PairTest
	left, right int // the terms
	number      int
}

// branch is a node of a tree that sorts pairs. A nil one drops them. One with no edge adds to their bin's number, and
// hands them on to the next tree, if there is one.
type branch struct {
	*edge
	failed, passed *branch
	next           *branch
	bin            int
	backward       bool // the pairs point against their direction
}

func (f *fan) newEdge(left int, test simd.PairTest, right int) *edge {
	f.edges++
	return &edge{test, left, right, f.edges - 1}
}

// cases returns a tree that leads to then(k) for the pairs that pass the first k edges, and so fail the rest.
func cases(edges []*edge, then func(k int) *branch) *branch {
	if len(edges) == 0 {
		return then(0)
	}
	half := len(edges) / 2
	failed := cases(edges[:half], then)
	passed := cases(edges[half+1:], func(k int) *branch { return then(half + 1 + k) })
	if failed != nil && passed != nil && *failed == *passed {
		return failed
	}
	return &branch{edge: edges[half], failed: failed, passed: passed}
}

// byClass returns the tree that sorts pairs into classes, which start at some plain ones, and then by direction.
// It drops the pairs at one place.
func (f *fan) byClass(rule simd.PairRule, starts []int, dim int) *branch {
	var edges []*edge
	for _, start := range append(starts, int(rule.Discard)) {
		inside := sort.Search(int(math.Float64bits(math.Inf(1))), func(bits int) bool {
			return float64(math.Float64frombits(uint64(bits))*rule.Scale)+rule.Offset >= float64(start)
		})
		before := math.Float64frombits(uint64(max(inside-1, 0)))
		edges = append(edges, f.newEdge(length, simd.PairTest{Left: 1, Constant: before, Size: true}, length))
	}
	directions := f.byDirection(dim, len(starts))
	return cases(edges, func(k int) *branch {
		if k == 0 || k == len(edges) {
			return nil
		}
		return &branch{bin: k - 1, next: directions}
	})
}

// byDirection returns the tree that sorts pairs by the nearest dip, then by the nearest azimuth at that dip.
func (f *fan) byDirection(dim, classes int) *branch {
	larger := func(left int, times, over float64, right int) *edge {
		return f.newEdge(left, simd.PairTest{Left: times, Right: over, Size: true}, right)
	}
	var dips, sixteenths []*edge
	for k := range 4 {
		sine, cosine := geom.SinCos(fanStep * (float64(k) + 0.5))
		dips = append(dips, larger(up, 1, sine, length))
		sixteenths = append(sixteenths, larger(east, 1, sine/cosine, north))
	}
	const eighth = math.Sqrt2 - 1 // the tangent of 22.5°
	eighths := []*edge{larger(east, 1, eighth, north), larger(east, eighth, 1, north)}
	var negative [2][3][]*edge // by whether the separation is reversed, then by term
	for k := range 3 {
		negative[0][k] = []*edge{f.newEdge(k, simd.PairTest{Left: 1}, k)}
		negative[1][k] = []*edge{f.newEdge(k, simd.PairTest{Left: -1}, k)}
	}
	to := func(direction, backward int) *branch {
		return &branch{bin: direction * classes, backward: backward == 1}
	}
	// azimuths takes the k-th azimuth of the north-east quadrant to that of the separation.
	azimuths := func(edges []*edge, reversed int, then func(k int) *branch) *branch {
		n := 4 * len(edges)
		return cases(edges, func(k int) *branch {
			return cases(negative[reversed][north], func(south int) *branch {
				return cases(negative[reversed][east], func(west int) *branch {
					unfolded := k + south*(n/2-2*k)
					return then((unfolded + west*(n-2*unfolded)) % n)
				})
			})
		})
	}
	if dim == 1 {
		return cases(negative[0][east], func(west int) *branch { return to(0, west) })
	}
	return cases(dips, func(ring int) *branch {
		if ring == 0 {
			return azimuths(sixteenths, 0, func(k int) *branch { return to(k%8, k/8) })
		}
		return cases(negative[1][up], func(rises int) *branch {
			switch ring {
			case 1:
				return azimuths(sixteenths, rises, func(k int) *branch { return to(8+k, rises) })
			case 4:
				return to(40, rises)
			}
			return azimuths(eighths, rises, func(k int) *branch { return to(8+8*ring+k, rises) })
		})
	})
}

// sorter is a worker's space for sorting the pairs between two groups into the bins of a fan. The groups' boxes settle
// most tests for all the pairs at once.
type sorter struct {
	terms       [4]simd.PairTerm
	lo, hi      [4]float64     // of each term
	least, most [4]float64     // of its size
	passing     []simd.PairSet // by edge
	tested      []int          // by edge: the last visit that needed its test
	visit       int
	sets        []simd.PairSet // by depth in the tree
	use         func(bin int, backward bool, pairs *simd.PairSet)
}

// sort gives use the pairs between groups a and b, by bin. A bin may come more than once.
func (f *fan) sort(s *sweep, w *scratch, a, b int, use func(bin int, backward bool, pairs *simd.PairSet)) {
	o, from, to := &w.sorter, &s.tree.groups[a], &s.tree.groups[b]
	if o.passing == nil {
		o.passing, o.sets = make([]simd.PairSet, f.edges), make([]simd.PairSet, f.edges)
		o.tested = make([]int, f.edges)
	}
	o.visit, o.use = o.visit+1, use
	o.terms[east].From, o.terms[north].From, o.terms[up].From = &from.X, &from.Y, &from.Z
	o.terms[east].To, o.terms[north].To, o.terms[up].To, o.terms[length].Matrix = &to.X, &to.Y, &to.Z, &w.distances
	o.bound(s.tree.leaves[a], s.tree.leaves[b])
	s.classify(w, a, b)
	all := &o.sets[0]
	if full := b < len(s.tree.groups)-1; full && a != b && s.tree.holes == nil {
		for i := range all {
			all[i] = math.MaxUint32
		}
	} else if !keptPairs(all, &w.labels, s.rule.Discard) {
		return
	}
	o.descend(f.root, 0, 0)
}

// keptPairs sets the pairs that are not discarded, and reports whether there are any.
func keptPairs(pairs *simd.PairSet, labels *simd.PairLabels, discard int32) bool {
	*pairs = simd.PairSet{}
	for i := range labels {
		for j, label := range &labels[i] {
			pairs[i] |= uint32(simd.OneIf(label != discard)) << j
		}
	}
	return *pairs != simd.PairSet{}
}

// bound bounds the terms between two boxes. It rounds as the kernels do, so no pair is outside.
func (o *sorter) bound(from, to *geom.Node) {
	var near, far float64
	for k := range from.Lo {
		lo, hi := from.Lo[k]-to.Hi[k], from.Hi[k]-to.Lo[k]
		least, most := max(lo, -hi, 0), max(-lo, hi)
		o.lo[k], o.hi[k], o.least[k], o.most[k] = lo, hi, least, most
		near, far = near+float64(least*least), far+float64(most*most)
	}
	o.least[length], o.most[length] = math.Sqrt(near), math.Sqrt(far)
}

// descend sorts the pairs in sets[depth] from a branch down.
func (o *sorter) descend(b *branch, depth, bin int) {
	for b != nil {
		if b.edge == nil {
			if bin += b.bin; b.next == nil {
				o.use(bin, b.backward, &o.sets[depth])
			}
			b = b.next
			continue
		}
		lo, hi := b.Left*o.lo[b.left], b.Left*o.hi[b.left]
		if b.Size {
			lo, hi = b.Left*o.least[b.left], b.Left*o.most[b.left]
		} else if b.Left < 0 {
			lo, hi = hi, lo
		}
		switch {
		case lo > b.Right*o.most[b.right]+b.Constant:
			b = b.passed
		case hi <= b.Right*o.least[b.right]+b.Constant:
			b = b.failed
		default:
			if o.tested[b.number] != o.visit {
				o.tested[b.number] = o.visit
				o.passing[b.number].Over(&b.PairTest, &o.terms[b.left], &o.terms[b.right])
			}
			failed, passed := o.sets[depth].Split(&o.passing[b.number], &o.sets[depth+1])
			if passed {
				o.descend(b.passed, depth+1, bin)
			}
			if b = b.failed; !failed {
				return
			}
		}
	}
}
