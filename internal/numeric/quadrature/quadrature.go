package quadrature

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// MaxGaussNodes is the length of the longest rule of GaussRules.
const MaxGaussNodes = 20

// Node is a point of a rule, with its weight.
type Node struct{ X, W float64 }

// Gauss returns the Gauss-Legendre rule of n nodes for the integral from a to b: its weights sum to b - a.
func Gauss(n int, a, b float64) []Node {
	rule := make([]Node, n)
	for i := range rule {
		x, w := quad.Legendre{}.FixedLocationSingle(n, i, 0, 1)
		rule[i] = Node{x*(b-a) + a, w * (b - a)}
	}
	return rule
}

// Fixed returns the integral of f from a to b by the Gauss-Legendre rule of n nodes.
func Fixed(f func(float64) float64, a, b float64, n int) (sum float64) {
	for _, node := range Gauss(n, a, b) {
		sum += node.W * f(node.X)
	}
	return sum
}

// Rules holds rules for the mean over [-1, 1], whose weights sum to 1, by their number of nodes.
type Rules [MaxGaussNodes + 1][]Node

// GaussRules returns the short Gauss-Legendre rules, for inner loops. They are shared, and must not be changed.
var GaussRules = sync.OnceValue(func() *Rules {
	var rules Rules
	for n := range rules {
		rules[n] = Gauss(n, -1, 1)
		for i := range n {
			rules[n][i].W /= 2
		}
	}
	return &rules
})

// MeanOver returns the mean of f from a to b by one of GaussRules.
func MeanOver(f func(float64) float64, a, b float64, rule []Node) (sum float64) {
	for _, n := range rule {
		sum += n.W * f((a+b)/2+(b-a)/2*n.X)
	}
	return sum
}

// kronrodNode is a positive node on [-1, 1], with its weights in a Kronrod rule and in the Gauss rule within it.
type kronrodNode struct{ x, w, gauss float64 }

var kronrod21 = [10]kronrodNode{
	{0.995657163025808081, 0.011694638867371874, 0},
	{0.973906528517171720, 0.032558162307964727, 0.066671344308688138},
	{0.930157491355708226, 0.054755896574351996, 0},
	{0.865063366688984511, 0.075039674810919953, 0.149451349150580593},
	{0.780817726586416897, 0.093125454583697606, 0},
	{0.679409568299024406, 0.109387158802297642, 0.219086362515982044},
	{0.562757134668604683, 0.123491976262065851, 0},
	{0.433395394129247191, 0.134709217311473326, 0.269266719309996355},
	{0.294392862701460198, 0.142775938577060081, 0},
	{0.148874338981631211, 0.147739104901338491, 0.295524224714752870},
}

const kronrod21Middle = 0.149445554002916906

var kronrod15 = [8]kronrodNode{
	{0.991455371120812639206854697526329, 0.022935322010529224963732008058970, 0},
	{0.949107912342758524526189684047851, 0.063092092629978553290700663189204, 0.129484966168869693270611432679082},
	{0.864864423359769072789712788640926, 0.104790010322250183839876322541518, 0},
	{0.741531185599394439863864773280788, 0.140653259715525918745189590510238, 0.279705391489276667901467771423780},
	{0.586087235467691130294144838258730, 0.169004726639267902826583426598550, 0},
	{0.405845151377397166906606412076961, 0.190350578064785409913256402421014, 0.381830050505118944950369775488975},
	{0.207784955007898467600689403773245, 0.204432940075298892414161999234649, 0},
	{0, 0.209482141084727828012999174891714, 0.417959183673469387755102040816327},
}

// maxPanels bounds the work of one integral. The error estimate shows if it was not enough.
const maxPanels = 2000

// panel is an interval, in either order, and what a rule found on it.
type panel struct {
	a, b        float64
	singular    int     // the number of ends, from a, at which f may be singular
	value, size float64 // the integral of f, and the scale of its relative error
	noise       float64 // the integral of the errors in the values of f
	errEstimate float64 // how far the Kronrod and Gauss rules differ
}

type panelRule func(a, b float64, singular int) panel

// refine starts with a panel between each two sorted breaks. It splits the worst one until the rules agree to
// absolute + relative × size, or as well as the values of f allow, and returns the sums over the panels.
func refine(rule panelRule, breaks []float64, singular int, relative, absolute float64) panel {
	panels := make([]panel, 0, 24)
	for i := 1; i < len(breaks); i++ {
		panels = append(panels, rule(breaks[i-1], breaks[i], singular))
	}
	for {
		sum, worst := panel{}, 0
		for i := range panels {
			p := &panels[i]
			sum.value, sum.size = sum.value+p.value, sum.size+p.size
			sum.noise, sum.errEstimate = sum.noise+p.noise, sum.errEstimate+p.errEstimate
			if p.errEstimate > panels[worst].errEstimate {
				worst = i
			}
		}
		if !(sum.errEstimate > max(absolute+relative*sum.size, sum.noise/4)) || len(panels) >= maxPanels {
			return sum
		}
		p := panels[worst]
		cut := (p.a + p.b) / 2
		if p.singular == 1 {
			cut = p.a + (p.b-p.a)/5
		}
		if panels[worst] = rule(p.a, cut, min(p.singular, 1)); p.singular == 2 {
			panels = append(panels, rule(p.b, cut, 1))
		} else {
			panels = append(panels, rule(cut, p.b, 0))
		}
	}
}

// Integrate returns the integral of f from the least of the breaks to the greatest, and a bound on its error, which it
// brings below absolute + relative × ∫|f|. On a smooth f the true error is far smaller.
func Integrate(f func(float64) float64, relative, absolute float64, breaks ...float64) (value, err float64) {
	sum := refine(func(a, b float64, _ int) panel {
		middle, half := (a+b)/2, (b-a)/2
		fine, coarse := kronrod21Middle*f(middle), 0.0
		for _, k := range kronrod21 {
			pair := f(middle-half*k.x) + f(middle+half*k.x)
			fine += k.w * pair
			coarse += k.gauss * pair
		}
		value := half * fine
		return panel{a: a, b: b, value: value, size: math.Abs(value), errEstimate: half * math.Abs(fine-coarse)}
	}, slices.Compact(slices.Sorted(slices.Values(breaks))), 0, relative, absolute)
	return sum.value, sum.errEstimate
}

// IntegrateSingular is Integrate for an f that may have a cusp or a square root at each of the sorted breaks, and
// whose values carry errors, as those of an inner integral do. The error returned includes them.
func IntegrateSingular(f func(float64) (value, err float64), relative float64, breaks []float64) (value, err float64) {
	sum := refine(func(a, b float64, singular int) panel {
		p, gauss := panel{a: a, b: b, singular: singular}, 0.0
		for i := range 15 {
			k := kronrod15[min(i, 14-i)]
			u, stretch := (1+math.Copysign(k.x, float64(i-7)))/2, math.Abs(b-a)/2
			if singular == 1 { // the nodes crowd towards a as u², which makes a square root smooth
				u, stretch = u*u, 2*u*stretch
			}
			value, err := f(a + (b-a)*u)
			w := k.w * stretch
			p.value, p.size, p.noise = p.value+w*value, p.size+w*math.Abs(value), p.noise+w*err
			gauss += k.gauss * stretch * value
		}
		p.errEstimate = math.Abs(p.value - gauss)
		return p
	}, breaks, 2, relative, 0)
	return sum.value, sum.noise + 2*sum.errEstimate
}

// IntegrateLine integrates over the whole line, to a relative 1e-10 at worst, an f whose tails fall exponentially,
// however slowly. Its features are about width wide at the centre; the marks say where it has others.
func IntegrateLine(f func(float64) float64, centre, width float64, marks ...float64) (value, err float64) {
	breaks := []float64{-40, -6, -3, 0, 3, 6, 40}
	for _, y := range marks {
		if u := math.Asinh((y - centre) / width); math.Abs(u) < 40 {
			breaks = append(breaks, u)
		}
	}
	return Integrate(func(u float64) float64 {
		e := math.Exp(u)
		return f(centre+width*(e-1/e)/2) * width * (e + 1/e) / 2
	}, 1e-10, 1e-305, breaks...)
}
