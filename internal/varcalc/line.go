package varcalc

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/quadrature"
)

const (
	maxOrder = quadrature.MaxGaussNodes // the longest Gauss rule; a panel that needs more is split
	roundoff = 2e-15                    // the relative error of a sum of tabulated values

	// Rules chosen ahead aim at an error of 2^-fullBits of the integrand. Their theory gives the rate of
	// convergence and not its constant, so they report an error of 2^-(fullBits-safetyBits).
	fullBits   = 38
	safetyBits = 8
)

// roughLog2 is log₂ x, too low by at most 0.09.
func roughLog2(x float64) float64 {
	return float64(int64(math.Float64bits(x)))*0x1p-52 - 1023
}

// orderFor returns how many Gauss nodes give so many bits of a function that is analytic within the ellipse whose
// foci are the ends of the interval and whose major axis is major times its length. The error falls as ρ^-2n,
// where ρ = major + √(major² - 1). A singularity on the interval itself still allows slow convergence.
func orderFor(bits, major float64) int {
	gain := 0.25
	if major > 1.03 {
		gain = roughLog2(major + math.Sqrt(major*major-1))
	}
	return max(1, int(bits/(2*gain)+1.25))
}

// orderForWave returns how many Gauss nodes give so many bits of a wave that advances by phase over half the
// interval, or maxOrder + 1. The error is near (e phase / 4n)^2n.
func orderForWave(bits, phase float64, least int) int {
	n := least
	for n <= maxOrder && 2*float64(n)*roughLog2(4*float64(n)/(math.E*phase)) < bits {
		n++
	}
	return n
}

// line is a stretch of a straight line in reduced space. Its abscissa s runs from lo to hi,
// and starts at the foot of the perpendicular from the origin, so that r² = height2 + s².
type line struct {
	lo, hi  float64
	height2 float64
}

// lineThrough returns the segment that has a centre, a unit direction and a length.
func lineThrough(centre, unit geom.Vec, length float64) line {
	s := centre[0]*unit[0] + centre[1]*unit[1] + centre[2]*unit[2]
	x, y, z := centre[0]-s*unit[0], centre[1]-s*unit[1], centre[2]-s*unit[2]
	return line{s - length/2, s + length/2, x*x + y*y + z*z}
}

// cutter cuts a line into panels, and gives each the shortest Gauss rule that will do. A function of r is
// singular at s = ±i height and, for a compact shape, where r = 1. Panels shrink towards the first and end at
// the second, and need fewer bits as they shrink.
type cutter struct {
	shape   *radial
	bits    float64
	height2 float64
	pole2   float64 // beyond the range, the integrand is singular at s = ±i √pole2
	level   bool    // the integrand is a straight line wherever the shape is flat
	length  float64 // of the whole line, or of the part that counts
	top     float64 // the greatest distance on it, or 1
	edge    float64 // the abscissa at which the shape becomes flat
}

// panelFunc receives a panel's middle and half length, and its rule.
type panelFunc func(middle, half float64, rule []quadrature.Node)

func (c *cutter) cut(l line, visit panelFunc) {
	c.height2, c.length, c.edge = l.height2, l.hi-l.lo, 0
	if c.shape.fades {
		c.length = min(c.length, 1)
	}
	far2 := l.height2 + max(l.lo*l.lo, l.hi*l.hi)
	c.top = math.Sqrt(min(1, far2))
	flat2 := c.shape.flat * c.shape.flat
	if l.height2 < flat2 {
		c.edge = math.Sqrt(flat2 - l.height2)
	}
	if far2 <= flat2 {
		c.split(l.lo, l.hi, false, visit)
		return
	}
	from := l.lo
	if c.edge > 0 {
		for i, s := range [2]float64{-c.edge, c.edge} {
			if to := min(s, l.hi); to > from {
				c.split(from, to, i == 0, visit)
				from = to
			}
		}
	}
	if from < l.hi {
		c.split(from, l.hi, true, visit)
	}
}

func (c *cutter) split(a, b float64, beyond bool, visit panelFunc) {
	g := c.shape
	if beyond && c.level {
		visit((a+b)/2, (b-a)/2, g.rules[2])
		return
	}
	singular2 := c.height2
	if beyond && g.compact {
		singular2 = c.pole2
	}
	ra, rb := math.Sqrt(singular2+a*a), math.Sqrt(singular2+b*b)
	share := min(0, roughLog2((b-a)/c.length))
	bits := c.bits + share
	if far := max(ra, rb); far < c.top && !beyond {
		bits += g.startPower * roughLog2(far/c.top)
	}
	n := orderFor(bits, (ra+rb)/(b-a))
	at := (a + b) / 2
	if n > maxOrder {
		at = towardsFoot(a, b, ra, rb)
	} else if !beyond {
		if g.reach > 0 && (min(ra, rb) < g.reach || a*b < 0) {
			n = orderForWave(bits, g.wave*(b-a)/2, n)
		}
		if g.steep && n <= maxOrder {
			n = max(n, orderFor(bits+g.endPower*share, (2*c.edge-math.Abs(a+b))/(b-a)))
			at += math.Copysign(0.3*(b-a), at)
		}
	}
	if n <= maxOrder || !(a < at && at < b) {
		visit((a+b)/2, (b-a)/2, g.rules[min(n, maxOrder)])
		return
	}
	c.split(a, at, beyond, visit)
	c.split(at, b, beyond, visit)
}

// towardsFoot returns where to split a panel whose ends are at the distances ra and rb from a singularity.
func towardsFoot(a, b, ra, rb float64) float64 {
	if a < 0 && b > 0 {
		return 0
	}
	at := math.Copysign(max(math.Sqrt(ra*rb), max(-a, b)/6), a+b)
	if a < at && at < b {
		return at
	}
	return (a + b) / 2
}

// rampMean returns the mean along a line of f(r) times a weight that runs straight from first to last.
// The function f is the cutter's shape, or one of its moments.
func (c *cutter) rampMean(f func(float64) float64, l line, first, last float64) float64 {
	if l.hi <= l.lo { // the line is too short to tell its ends apart
		return (first + last) / 2 * f(math.Sqrt(l.height2+l.lo*l.lo))
	}
	slope, total := (last-first)/(l.hi-l.lo), 0.0
	c.cut(l, func(middle, half float64, rule []quadrature.Node) {
		weight, rise, sum := first+slope*(middle-l.lo), slope*half, 0.0
		for _, n := range rule {
			s := middle + half*n.X
			sum += n.W * (weight + rise*n.X) * f(math.Sqrt(l.height2+s*s))
		}
		total += 2 * half * sum
	})
	return total / (l.hi - l.lo)
}
