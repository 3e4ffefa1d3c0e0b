package pattern

import (
	"slices"
	"sort"

	"geostat/internal/numeric/quadrature"
)

// maxNodes is the most nodes of a rule along one axis.
const maxNodes = 18

// A span is an interval of lags along an axis, with the measures on it. It gives rules that integrate polynomials
// against them exactly, however many samples it covers. It keeps its rules and halves, and serves one goroutine.
type span struct {
	lo, hi         float64
	knots          []knot // the last one at or before lo, then those inside
	loAtom, hiAtom exactParts
	mass           float64 // the greatest of ss, sv and vv

	moments  []exactParts // of the powers of t
	rules    [maxNodes + 1][]node
	children []*span
}

type node struct {
	at     float64
	weight parts
}

func newSpan(lo, hi float64, knots []knot, loAtom, hiAtom exactParts) *span {
	s := &span{lo: lo, hi: hi, knots: knots, loAtom: loAtom, hiAtom: hiAtom}
	w := s.rule(1)[0].weight
	s.mass = max(w[0], w[0]+w[1], w[0]+2*w[1]+w[2])
	return s
}

func (s *span) middle() float64    { return (s.lo + s.hi) / 2 }
func (s *span) halfWidth() float64 { return (s.hi - s.lo) / 2 }

// collapsed returns the span that holds all of the measures at the lag 0.
func (s *span) collapsed() *span {
	if s.lo == s.hi {
		return s
	}
	return newSpan(0, 0, s.knots[:1], s.powers(1)[0], exactParts{})
}

// plain reports whether the measures are no more than one linear density each.
func (s *span) plain() bool {
	return len(s.knots) == 1 && s.loAtom == exactParts{} && s.hiAtom == exactParts{}
}

// density returns the densities of a plain span at a lag, times a factor.
func (s *span) density(at, factor float64) (d parts) {
	k := &s.knots[0]
	for m := range d {
		d[m] = factor * (k.density[m].hi + k.slope[m].hi*(at-k.at))
	}
	return d
}

// split cuts the span at the knot nearest its middle, sharing the atom there so that the sums on either side stay
// close to the integrals. With no knot inside, it takes the atoms off the ends; with none of those, it halves.
func (s *span) split() []*span {
	var none exactParts
	switch {
	case s.children != nil:
	case len(s.knots) > 1:
		i := sort.Search(len(s.knots)-1, func(i int) bool { return s.knots[i].at >= s.middle() })
		if i > 1 && s.middle()-s.knots[i-1].at < s.knots[i].at-s.middle() {
			i--
		}
		at, shared := s.knots[i].at, halved(s.knots[i].atom)
		below := newSpan(s.lo, at, s.knots[:i], s.loAtom, shared)
		s.children = []*span{below, newSpan(at, s.hi, s.knots[i:], shared, s.hiAtom)}
	case !s.plain():
		s.children = []*span{
			newSpan(s.lo, s.lo, s.knots, s.loAtom, none), newSpan(s.lo, s.hi, s.knots, none, none),
			newSpan(s.hi, s.hi, s.knots, s.hiAtom, none),
		}
	default:
		at := s.middle()
		s.children = []*span{newSpan(s.lo, at, s.knots, none, none), newSpan(at, s.hi, s.knots, none, none)}
	}
	return s.children
}

// rule returns n Gauss nodes, weighted to be exact for degrees below n; on a plain span, below 2n - 1.
func (s *span) rule(n int) []node {
	if s.rules[n] != nil {
		return s.rules[n]
	}
	if s.lo == s.hi {
		s.rules[n] = []node{{s.lo, parts{s.loAtom[0].hi, s.loAtom[1].hi, s.loAtom[2].hi}}}
		return s.rules[n]
	}
	nodes := make([]node, n)
	for i, g := range quadrature.GaussRules()[n] {
		if nodes[i].at = s.middle() + s.halfWidth()*g.X; s.plain() {
			nodes[i].weight = s.density(nodes[i].at, g.W*(s.hi-s.lo))
		}
	}
	if !s.plain() {
		missing := slices.Clone(s.powers(n))
		addWeights(nodes, missing)
		if len(s.knots) > 32 { // on so long a span, the last digits of a rule can matter
			s.subtractRule(missing, nodes)
			addWeights(nodes, missing)
		}
	}
	s.rules[n] = nodes
	return nodes
}

// addWeights adds to Gauss nodes the weights that reproduce these moments of the powers of t, through those of the
// Legendre polynomials.
func addWeights(nodes []node, powers []exactParts) {
	n := len(nodes)
	for m := range 3 {
		var current, before [maxNodes]doubleDouble // the moments of t^j k! P_k(t), and the same for k - 1
		var legendre [maxNodes]float64
		for j := range n {
			current[j] = powers[j][m]
		}
		factorial := 1.0
		for k := range n {
			legendre[k] = current[0].hi / factorial
			for j := range n - k - 1 {
				before[j] = current[j+1].times(float64(2*k + 1)).add(before[j].times(float64(-k * k)))
			}
			before, current, factorial = current, before, factorial*float64(k+1)
		}
		for i, g := range quadrature.GaussRules()[n] {
			sum, last, p := 0.0, 0.0, 1.0
			for j, moment := range legendre[:n] {
				k := float64(j)
				sum, last, p = sum+(k+0.5)*p*moment, p, ((2*k+1)*g.X*p-k*last)/(k+1)
			}
			nodes[i].weight[m] += 2 * g.W * sum
		}
	}
}

// subtractRule leaves of the moments what a rule misses through the rounding of its nodes and weights.
func (s *span) subtractRule(powers []exactParts, nodes []node) {
	for _, n := range nodes {
		t, power := s.reduced(n.at), promote(-1)
		for j := range powers {
			for m, weight := range n.weight {
				powers[j][m] = powers[j][m].add(power.times(weight))
			}
			power = power.mul(t)
		}
	}
}

// reduced returns t, which runs from -1 to 1 over the span.
func (s *span) reduced(at float64) doubleDouble {
	return exactSum(at, -s.lo).add(exactSum(at, -s.hi)).div(exactSum(s.hi, -s.lo))
}

func (s *span) powers(n int) []exactParts {
	if len(s.moments) < n {
		s.moments = s.powerMoments(min(2*n-1, maxNodes))
	}
	return s.moments[:n]
}

// powerMoments integrates the first n powers of t. It is here that sums and integrals cancel. By parts, an atom at t
// adds t^j, a jump of the density -t^(j+1)/(j+1), and one of its slope t^(j+2)/((j+1)(j+2)), in half widths.
func (s *span) powerMoments(n int) []exactParts {
	half := exactSum(s.hi, -s.lo).times(0.5)
	var sums [3][3][maxNodes + 2]doubleDouble // by order of event, then by part
	var powers [maxNodes + 2]doubleDouble
	count := func(at float64, atom exactParts, before, after *knot) {
		t := s.reduced(at)
		powers[0] = promote(1)
		for j := range n + 1 {
			powers[j+1] = powers[j].mul(t)
		}
		from, to := before.densityAt(at), after.densityAt(at)
		for m := range atom {
			for order, size := range [3]doubleDouble{atom[m], to[m].sub(from[m]), after.slope[m].sub(before.slope[m])} {
				for j := 0; j < n && size.hi != 0; j++ {
					sums[order][m][j] = sums[order][m][j].add(size.mul(powers[j+order]))
				}
			}
		}
	}
	count(s.lo, s.loAtom, &knot{}, &s.knots[0])
	for i := 1; i < len(s.knots); i++ {
		count(s.knots[i].at, s.knots[i].atom, &s.knots[i-1], &s.knots[i])
	}
	count(s.hi, s.hiAtom, &s.knots[len(s.knots)-1], &knot{})
	moments := make([]exactParts, n)
	for j := range moments {
		for m := range 3 {
			bends := sums[2][m][j].mul(half).div(promote(float64(j + 2)))
			moments[j][m] = sums[0][m][j].add(bends.sub(sums[1][m][j]).mul(half).div(promote(float64(j + 1))))
		}
	}
	return moments
}
