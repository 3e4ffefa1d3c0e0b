package varcalc

import (
	"math"
	"sync"
	"sync/atomic"

	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

const (
	lowestOctave = -52
	octaves      = 104
	tableFloor   = 1.0 / (1 << -lowestOctave)
	pieceTerms   = 10
	endWidth     = 0x1p-24            // see fastGamma
	endOctaves   = -24 - lowestOctave // from tableFloor to endWidth
)

// table holds a moment of a radial function, r ↦ ∫₀¹ of(r t) t^power dt, as polynomials on equal pieces of
// each octave of r. Octaves are filled from the lowest up, when they are first needed.
type table struct {
	shape *radial
	of    func(r float64) float64
	power int

	ready    atomic.Uint64 // the number of octaves filled
	octaves  [octaves]octave
	filling  sync.Mutex
	integral float64 // ∫ of(u) u^power du, from 0 to the end of the last octave filled
}

type octave struct {
	split  uint64 // there are 2^split pieces
	pieces [][pieceTerms]float64
}

// at returns the moment, or NaN beyond the shape's limit.
func (t *table) at(r float64) float64 {
	bits := math.Float64bits(r)
	i := bits>>52 - (1023 + lowestOctave)
	if i >= t.ready.Load() {
		return t.fillAt(r)
	}
	o := &t.octaves[i]
	fraction := bits << 12
	c := &o.pieces[fraction>>((64-o.split)&63)]
	x := float64(int64(fraction<<(o.split&63)>>1))*0x1p-62 - 1
	return polynomial(c, x)
}

func polynomial(c *[pieceTerms]float64, x float64) float64 {
	u := x * x
	v := u * u
	return c[0] + x*c[1] + u*(c[2]+x*c[3]) + v*(c[4]+x*c[5]+u*(c[6]+x*c[7])+v*(c[8]+x*c[9]))
}

func (t *table) fillAt(r float64) float64 {
	if r < tableFloor {
		return t.at(tableFloor)
	}
	if !(r <= t.shape.limit) {
		return math.NaN()
	}
	t.filling.Lock()
	for i := t.ready.Load(); math.Ldexp(tableFloor, int(i)) <= r; i++ {
		t.octaves[i] = t.fill(math.Ldexp(tableFloor, int(i)))
		t.ready.Store(i + 1)
	}
	t.filling.Unlock()
	return t.at(r)
}

// fill tabulates the octave that starts at low, and carries the integral to its end.
func (t *table) fill(low float64) octave {
	g := t.shape
	if low == tableFloor {
		t.integral = t.of(low) * raise(low, t.power+1) / float64(t.power+1)
	}
	o := octave{split: 3}
	if g.steep && low == 0.5 {
		o.split = 11
	}
	for low < g.reach && g.wave*low > 0.6*float64(int(1)<<o.split) {
		o.split++
	}
	o.pieces = make([][pieceTerms]float64, 1<<o.split)
	integrand := func(u float64) float64 { return t.of(u) * raise(u, t.power) }
	half := low / float64(2*len(o.pieces))
	for i := range o.pieces {
		middle := low + float64(2*i+1)*half
		from, within := middle-half, 0.0
		for j, x := range chebyshevNodes {
			r := middle + half*x
			within += (r - from) * quadrature.MeanOver(integrand, from, r, g.rules[4])
			o.pieces[i][j], from = (t.integral+within)/raise(r, t.power+1), r
		}
		t.integral += within + (middle+half-from)*quadrature.MeanOver(integrand, from, middle+half, g.rules[4])
		toPowers(&o.pieces[i])
	}
	return o
}

// chebyshevNodes are those of a piece, in order on [-1, 1].
var chebyshevNodes = func() (nodes [pieceTerms]float64) {
	for j := range nodes {
		nodes[j] = -math.Cos(math.Pi * (float64(j) + 0.5) / pieceTerms)
	}
	return nodes
}()

// toPowers replaces a polynomial's values at the nodes by its coefficients, by way of Newton's form.
func toPowers(c *[pieceTerms]float64) {
	for gap := 1; gap < pieceTerms; gap++ {
		for i := pieceTerms - 1; i >= gap; i-- {
			c[i] = (c[i] - c[i-1]) / (chebyshevNodes[i] - chebyshevNodes[i-gap])
		}
	}
	for first := pieceTerms - 2; first >= 0; first-- {
		for i := first; i < pieceTerms-1; i++ {
			c[i] -= chebyshevNodes[first] * c[i+1]
		}
	}
}

// raise returns x to a small power.
func raise(x float64, power int) float64 {
	product := 1.0
	for range power {
		product *= x
	}
	return product
}

// fastGamma returns a shape's variogram at little cost. The tables of model.Fast stop endWidth short of the origin and
// of a finite range, which is just where quadrature crowds its nodes, so coarser ones carry on from there.
func fastGamma(s model.Shape) func(r float64) float64 {
	fast, traits := model.Fast(s), s.Traits()
	if !traits.Costly {
		return fast
	}
	start, end := endTable(s.Gamma), endTable(func(gap float64) float64 { return s.Gamma(1 - gap) })
	return func(r float64) float64 {
		switch {
		case r < endWidth:
			return start(r)
		case traits.Compact && r < 1 && 1-r < endWidth:
			return end(1 - r)
		}
		return fast(r)
	}
}

// endTable returns f under endWidth, as one polynomial an octave, which is good to about 1e-9 of a power of x.
func endTable(f func(x float64) float64) func(x float64) float64 {
	var pieces [endOctaves]struct {
		once   sync.Once
		powers [pieceTerms]float64
	}
	return func(x float64) float64 {
		if x < tableFloor {
			return f(x)
		}
		fraction, exponent := math.Frexp(x)
		p := &pieces[exponent-1-lowestOctave]
		p.once.Do(func() {
			for j, u := range chebyshevNodes {
				p.powers[j] = f(math.Ldexp((u+3)/4, exponent))
			}
			toPowers(&p.powers)
		})
		return polynomial(&p.powers, 4*fraction-3)
	}
}
