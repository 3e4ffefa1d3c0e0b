package pattern

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

// maxWork limits the evaluations of one structure for one variance.
const maxWork = 2_000_000_000

// A cubature integrates one structure over the lags in up to three dimensions. It halves boxes of lags until the
// structure is close to a polynomial on each, so a box far from the origin costs the same for ten lags or a million.
type cubature struct {
	gamma   func(float64) float64
	shape   model.Shape
	compact bool // constant from the range on
	cusp    bool // singular at the range, from within
	waves   bool
	axes    [3]axis // their vectors are in units of the scale

	edges     [3]geom.Vec // those vectors, reflected into the current octant
	tolerance float64
	sum       doubleDouble
	squares   float64 // of the terms of the sum
	work      int
}

type box [3]*span

func newCubature(shape model.Shape, term model.Term, axes [3]axis) *cubature {
	traits := shape.Traits()
	q := &cubature{
		gamma: term.Gamma, shape: shape, compact: traits.Compact,
		cusp: traits.Name == "circular", waves: traits.Oscillates,
	}
	for k, a := range axes {
		switch {
		case !term.Metric.Annuls(a.vector):
			q.axes[k] = axis{vector: term.Metric.Apply(a.vector), forward: a.forward, backward: a.backward}
		case a.forward == a.backward: // a zonal structure is constant along this axis
			both := a.forward.collapsed()
			q.axes[k] = axis{forward: both, backward: both}
		default:
			q.axes[k] = axis{forward: a.forward.collapsed(), backward: a.backward.collapsed()}
		}
	}
	return q
}

// rounding estimates the error that rounding leaves in the sum.
func (q *cubature) rounding() float64 { return 0x1p-52 * math.Sqrt(q.squares) }

// converge integrates to a tolerance relative to the result, whose size it learns from rougher passes, or to
// beside, the size of what it will be added to, if that is greater.
func (q *cubature) converge(relative, beside float64) error {
	reach, solid := 0.0, true
	for _, a := range q.axes {
		length := a.vector.Norm() * max(a.forward.hi, a.backward.hi)
		reach, solid = reach+length, solid && length > 0
	}
	if reach == 0 {
		return nil
	}
	if solid {
		relative *= solidSlack
	}
	size := max(math.Abs(q.gamma(reach)), math.Abs(q.gamma(reach/3)))
	for q.tolerance = 1e-5 * size; ; {
		if q.pass(); q.work > maxWork {
			return fmt.Errorf("the variance would take over the limit of %d values of the variogram; "+
				"take a smaller field or a wider mesh", maxWork)
		}
		least := 1e-26 * size
		if math.Sqrt(q.squares) < least { // samples and field differ only along zonal axes
			q.sum = doubleDouble{}
			return nil
		}
		wanted := max(relative*max(math.Abs(q.sum.hi), beside), q.rounding()/100, least)
		if !(q.tolerance > 2*wanted) {
			return nil
		}
		if math.Abs(q.sum.hi) < 10*q.tolerance { // the sum is still mostly error
			wanted = max(wanted, 1e-4*q.tolerance)
		}
		if q.tolerance = wanted; 1e-14*math.Sqrt(q.squares) > 10*wanted {
			q.gamma = q.shape.Gamma // a table's last digits would show
		}
	}
}

// pass sums over the octants of lags, once for those that mirror each other.
func (q *cubature) pass() {
	q.sum, q.squares = doubleDouble{}, 0
	mirrored, allEven := 0, true
	for k, a := range q.axes {
		even := a.forward == a.backward
		if allEven = allEven && even; even && (a.forward.hi == 0 || q.uncoupled(k)) {
			mirrored |= 1 << k
		}
	}
	if allEven { // γ(-h) = γ(h) spares one more axis
		mirrored |= (mirrored + 1) & 7
	}
	copies := float64(int(1) << bits.OnesCount(uint(mirrored)))
	for octant := range 8 {
		if octant&mirrored != 0 {
			continue
		}
		var b box
		for k, a := range q.axes {
			if b[k], q.edges[k] = a.forward, a.vector; octant>>k&1 == 1 {
				b[k], q.edges[k] = a.backward, a.vector.Scale(-1)
			}
		}
		q.visit(b)
	}
	q.sum, q.squares = q.sum.times(copies), q.squares*copies*copies
}

// uncoupled reports whether the structure does not depend on the sign of the lag along an axis.
func (q *cubature) uncoupled(k int) bool {
	v := q.axes[k].vector
	for j, a := range q.axes {
		if j != k && a.forward.hi+a.backward.hi > 0 && math.Abs(v.Dot(a.vector)) > 1e-15*v.Norm()*a.vector.Norm() {
			return false
		}
	}
	return true
}

// extent is where a box lies, in units of the scale.
type extent struct {
	centre    geom.Vec
	near, far float64    // bounds on the distance from the origin
	half      [3]float64 // half the length of each side
	longest   int
}

func (q *cubature) measure(b box) (x extent) {
	for k, s := range b {
		x.centre = x.centre.Add(q.edges[k].Scale(s.middle()))
		if x.half[k] = q.edges[k].Norm() * s.halfWidth(); x.half[k] > x.half[x.longest] {
			x.longest = k
		}
	}
	r, radial, radius := x.centre.Norm(), 0.0, x.half[0]+x.half[1]+x.half[2]
	if r == 0 {
		x.far = radius
		return x
	}
	for k, s := range b {
		radial += math.Abs(x.centre.Dot(q.edges[k])) / r * s.halfWidth()
	}
	x.near, x.far = max(r-radial, 0), min(r+radius, math.Sqrt((r+radial)*(r+radial)+radius*radius))
	return x
}

func (q *cubature) visit(b box) {
	mass := b[0].mass * b[1].mass * b[2].mass
	if q.work += 30; mass < 1e-28 || q.work > maxWork {
		return
	}
	x := q.measure(b)
	clearance := x.near
	if q.cusp {
		clearance = min(clearance, 1-x.far)
	} else if q.waves {
		clearance = min(clearance, 5)
	}
	switch {
	case x.half[x.longest] == 0 || q.compact && x.near >= 1:
		q.tensor(b, [3]int{1, 1, 1})
	case x.near < x.half[x.longest]/2:
		q.rough(b, x, mass*q.variation(min(x.far, 1)/8, x.far), 3e-3)
	case q.cusp && clearance < x.half[x.longest]/2:
		q.rough(b, x, mass*(1-q.gamma(x.near)), 1e-3)
	case q.compact && x.far > 1 && x.half[x.longest] < 0.2:
		q.rough(b, x, mass*(1-q.gamma(x.near)), 1e-4)
	case q.compact && x.far > 1:
		q.divide(b, x.longest)
	default:
		q.smooth(b, x, clearance, mass*q.variation(x.near/2, x.far+x.near/2))
	}
}

// variation is about how much the structure changes between two distances.
func (q *cubature) variation(from, to float64) float64 {
	if q.waves && to > 2 {
		return 2
	}
	low := q.gamma(from)
	return max(math.Abs(q.gamma(to)-low), math.Abs(q.gamma((from+to)/2)-low))
}

func (q *cubature) divide(b box, k int) {
	for _, b[k] = range b[k].split() {
		q.visit(b)
	}
}

// smooth integrates over a box that is clear of singularities. Each degree then gains a factor set by the largest
// Bernstein ellipse that avoids them; bound is the error of degree 0.
func (q *cubature) smooth(b box, x extent, clearance, bound float64) {
	digits := math.Log(min(max(bound/q.tolerance, 1), 1e17))
	nodes := [3]int{1, 1, 1}
	for k, half := range x.half {
		if half == 0 {
			continue
		}
		n, most := digits/math.Asinh(clearance/half)+1, float64(maxNodes)
		if b[k].plain() {
			n, most = (n+1)/2, 10
		}
		if n > most {
			q.divide(b, x.longest)
			return
		}
		nodes[k] = int(math.Ceil(n))
	}
	q.tensor(b, nodes)
}

// rough integrates over a box that meets the origin or the range. On a plain box, cutting each line where it meets
// them leaves the given share of the error bound.
func (q *cubature) rough(b box, x extent, bound, share float64) {
	withKnots := -1
	for k, s := range b {
		if x.half[k] > 0 && !s.plain() && (withKnots < 0 || x.half[k] > x.half[withKnots]) {
			withKnots = k
		}
	}
	switch {
	case bound < q.tolerance:
		q.tensor(b, [3]int{3, 3, 3})
	case bound*share > q.tolerance:
		q.divide(b, x.longest)
	case withKnots >= 0:
		q.divide(b, withKnots)
	default:
		q.cutLines(b, x)
	}
}

// tensor adds the tensor product of three rules.
func (q *cubature) tensor(b box, nodes [3]int) {
	inner := slices.Index(nodes[:], max(nodes[0], nodes[1], nodes[2]))
	rule := b[inner].rule(nodes[inner])
	q.overLines(b, inner, nodes, func(geom.Vec) []node { return rule })
}

// cutLines adds a plain box, as lines along the axis on which the distance changes most. Each is cut where it
// crosses the range and where it passes nearest the origin.
func (q *cubature) cutLines(b box, x extent) {
	const along = 4
	across := 5
	if slices.Contains(x.half[:], 0) { // a plane can afford more
		across = 12
	}
	inner, steepest := x.longest, 0.0
	for k, s := range b {
		if change := math.Abs(x.centre.Dot(q.edges[k])) * s.halfWidth(); change > steepest && x.near > 0 {
			inner, steepest = k, change
		}
	}
	s, edge, gauss := b[inner], q.edges[inner], quadrature.GaussRules()[along]
	var buffer [4 * along]node
	q.overLines(b, inner, [3]int{across, across, across}, func(start geom.Vec) []node {
		nearest, chord := -start.Dot(edge)/edge.Dot(edge), 0.0
		if foot := start.Add(edge.Scale(nearest)); q.compact {
			chord = math.Sqrt(max(1-foot.Dot(foot), 0) / edge.Dot(edge))
		}
		rule, from := buffer[:0], s.lo
		for _, to := range [...]float64{nearest - chord, nearest, nearest + chord, s.hi} {
			if to = min(to, s.hi); to <= from {
				continue
			}
			for _, g := range gauss {
				at := (from + to + (to-from)*g.X) / 2
				rule = append(rule, node{at, s.density(at, g.W*(to-from))})
			}
			from = to
		}
		return rule
	})
}

// overLines adds the lines along the inner axis that start from the nodes of the other two.
func (q *cubature) overLines(b box, inner int, nodes [3]int, ruleFrom func(start geom.Vec) []node) {
	j, k := (inner+1)%3, (inner+2)%3
	edge, sum := q.edges[inner], 0.0
	for _, first := range b[j].rule(nodes[j]) {
		for _, second := range b[k].rule(nodes[k]) {
			start := q.edges[j].Scale(first.at).Add(q.edges[k].Scale(second.at))
			// The third part of a product is linear in those of the line, with these factors.
			w := product(first.weight, second.weight)
			f0, f1, f2 := w[2], 2*(w[2]+w[1]), w[2]+2*w[1]+w[0]
			rule := ruleFrom(start)
			for i := range rule {
				n := &rule[i]
				weight := f0*n.weight[0] + f1*n.weight[1] + f2*n.weight[2]
				x, y, z := start[0]+n.at*edge[0], start[1]+n.at*edge[1], start[2]+n.at*edge[2]
				if r := math.Sqrt(x*x + y*y + z*z); r > 0 && weight != 0 {
					term := weight * q.gamma(r)
					sum, q.squares = sum+term, q.squares+term*term
				}
			}
			q.work += len(rule)
		}
	}
	q.sum = q.sum.add(promote(sum))
}
