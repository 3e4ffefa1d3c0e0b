package varcalc

import (
	"math"
	"sync"

	"geostat/internal/model"
)

const (
	tipWidth   = 0x1p-24
	tipOctaves = -24 - lowestOctave // from tableFloor to tipWidth
)

// quick returns a shape's variogram at little cost. The tables of model.Fast stop tipWidth short of the origin and
// of a finite range, which is just where quadrature crowds its nodes, so coarser ones carry on from there.
func quick(s model.Shape) func(r float64) float64 {
	fast, traits := model.Fast(s), s.Traits()
	if !traits.Costly {
		return fast
	}
	start := tip(s.Gamma)
	end := tip(func(gap float64) float64 { return s.Gamma(1 - gap) })
	return func(r float64) float64 {
		switch {
		case r < tipWidth:
			return start(r)
		case traits.Compact && r < 1 && 1-r < tipWidth:
			return end(1 - r)
		}
		return fast(r)
	}
}

// tip returns f under tipWidth, as one polynomial an octave, which is good to about 1e-9 of a power of x.
func tip(f func(x float64) float64) func(x float64) float64 {
	var pieces [tipOctaves]struct {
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
			nodes := chebyshevNodes()
			for j, u := range nodes {
				p.powers[j] = f(math.Ldexp((u+3)/4, exponent))
			}
			toPowers(&p.powers, &nodes)
		})
		return polynomial(&p.powers, 4*fraction-3)
	}
}
