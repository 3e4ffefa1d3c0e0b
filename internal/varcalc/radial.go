package varcalc

import (
	"cmp"
	"math"
	"sync"

	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

// The greatest reduced distances over which a structure is averaged, unless the supports are small beside them.
const (
	maxScales            = 1e15
	maxOscillatingScales = 16000
)

// radial is a shape, with what quadrature needs to know of it. All is measured from its values,
// so a new family needs nothing here.
type radial struct {
	name        string
	gamma       func(r float64) float64
	rules       *quadrature.Rules
	needsExtent bool
	compact     bool    // gamma has a kink at 1, and is constant after it
	steep       bool    // and it reaches that kink as a fractional power
	endPower    float64 // which is this or more
	startPower  float64 // gamma starts as r to this power or more, from 0 to 1
	flat, level float64 // from the distance flat on, gamma equals level to rounding
	wave, reach float64 // up to the distance reach, gamma varies as fast as cos(wave r)
	limit       float64 // the greatest distance over which it is averaged
	fades       bool    // gamma tends to 0, so that most of a mean comes from within a few scales
	least       float64 // errors are relative to gamma, or to this where gamma passes or nears 0
	defined     float64 // the greatest distance at which it has a value

	// moments[k] is r ↦ ∫₀¹ gamma(r t) t^k dt, and double is r ↦ ∫₀¹ gamma(r t) (t - t²) dt.
	moments [6]*table
	double  *table

	// cones[d] gives the mean of gamma over a pyramid of d dimensions on the origin, as a function on its base.
	cones    [7]func() *radial
	smoothed bool // the shape is such a mean: it bends far less at the distance flat, and is not level after it
}

// radials are the shapes kept for later engines.
var radials struct {
	sync.Mutex
	of map[model.Shape]*radial
}

func radialOf(s model.Shape) *radial {
	const maxRadials = 256 // a fit tries thousands
	radials.Lock()
	defer radials.Unlock()
	if radials.of[s] == nil {
		if radials.of == nil || len(radials.of) >= maxRadials {
			radials.of = map[model.Shape]*radial{}
		}
		radials.of[s] = newRadial(s)
	}
	return radials.of[s]
}

func newRadial(s model.Shape) *radial {
	traits := s.Traits()
	g := &radial{
		name: traits.Name, gamma: fastGamma(s), rules: quadrature.GaussRules(), needsExtent: traits.NeedsExtent,
		compact: traits.Compact, flat: math.Inf(1), limit: maxScales, defined: cmp.Or(traits.Reach, maxScales),
	}
	if power := math.Log2(g.gamma(0x1p-9) / g.gamma(0x1p-10)); power > 0 {
		g.startPower = min(1, power)
	}
	if traits.Bounded {
		g.level = 1
	}
	g.findFlat()
	if g.fades = g.needsExtent && finite(g.flat); g.fades {
		g.least = 2e-6
	} else if g.needsExtent {
		g.least = 1
	}
	g.findWave()
	g.prepareTables()
	return g
}

func (g *radial) prepareTables() {
	for k := range g.moments {
		g.moments[k] = &table{shape: g, of: g.gamma, power: k}
	}
	g.double = &table{shape: g, of: g.moments[1].at, power: 2}
	for d := 4; d < len(g.cones); d++ {
		g.cones[d] = sync.OnceValue(func() *radial {
			cone, moment := *g, g.moments[d-1]
			cone.gamma, cone.smoothed = func(r float64) float64 { return float64(d) * moment.at(r) }, true
			cone.prepareTables()
			return &cone
		})
	}
}

// findFlat finds how a compact shape reaches its sill, or the distance from which another stays at its level, if it
// does so within 1024 scales.
func (g *radial) findFlat() {
	if g.compact {
		g.flat, g.steep, g.endPower = 1, !g.resolved(0.75, 1), 3
		if short := 1 - g.gamma(1-0x1p-10); math.Abs(short) > 1e-13 {
			g.endPower = max(0, min(3, math.Log2(math.Abs((1-g.gamma(1-0x1p-9))/short))))
		}
		return
	}
	for r, steps := 1024.0, 0; r > 1 && math.Abs(g.gamma(r)-g.level) < 1e-15; r, steps = r/1.1, steps+1 {
		if steps > 3 {
			g.flat = r
		}
	}
}

// findWave finds the octaves in which the shape varies faster than a power of r, and how much faster.
func (g *radial) findWave() {
	const phase = 5 // the widest over which a cosine counts as resolved
	end := min(g.flat, g.defined/2, maxOscillatingScales)
	if g.steep {
		end = 0.5
	}
	for r := 0x1p-5; r < end; r *= 2 {
		width := r
		for width > 0x1p-7 && (!g.resolved(r, r+width) || !g.resolved(2*r-width, 2*r)) {
			width /= 2
		}
		if width < r {
			g.wave, g.reach = max(g.wave, phase/width), 2*r
		}
	}
	if g.steep && g.reach > 0 {
		g.reach = 1
	}
	if g.reach > maxOscillatingScales {
		g.reach, g.limit = math.Inf(1), maxOscillatingScales
	}
}

// resolved reports whether 8 Gauss nodes integrate the shape from a to b.
func (g *radial) resolved(a, b float64) bool {
	size := math.Abs(g.gamma(a)) + math.Abs(g.gamma(b)) + g.least
	if !g.fades {
		size += math.Abs(g.gamma(min(a, 1)))
	}
	exact := quadrature.MeanOver(g.gamma, a, b, g.rules[maxOrder])
	return math.Abs(quadrature.MeanOver(g.gamma, a, b, g.rules[8])-exact) <= 2e-12*size
}

// smoothOrder returns how many Gauss nodes give so many bits along a step of the length given, when every
// distance on the way is from near to far. It is above maxOrder if no rule will do.
func (g *radial) smoothOrder(bits, length, near, far float64) int {
	if g.compact && near < 1 && far > 1 || near <= 0 {
		return maxOrder + 1
	}
	gap := near
	if g.steep && near < 1 {
		gap = min(gap, 1-far)
	}
	x := 2 * gap / length
	n := orderFor(bits, math.Sqrt(1+x*x))
	if near < g.reach {
		n = orderForWave(bits, g.wave*length/2, n)
	}
	return n
}

// ruleError returns the error to report, when rules chosen for so many bits sum terms whose absolute values
// add up to size, and whose weights add up to mass.
func (g *radial) ruleError(bits, size, mass float64) float64 {
	return (size + mass*g.least) * (math.Float64frombits(uint64(1023+safetyBits-int(bits))<<52) + roundoff)
}
