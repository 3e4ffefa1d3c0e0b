package model

import (
	"math"

	"geostat/internal/numeric/special"
)

func init() {
	register(Family{Name: "dewijs", SillKey: "alpha", UnitScale: true, New: fixed(DeWijs{})})
	register(Family{Name: "bessel-k0", SillKey: "slope", New: fixed(BesselK0{})})
}

// DeWijs is γ = 3 ln r, whose multiplier α is the absolute dispersion (Matheron 1965, ch. XIV). It is -∞ at 0.
type DeWijs struct{}

func (DeWijs) Gamma(r float64) float64 { return 3 * math.Log(r) }

func (DeWijs) Traits() Traits { return Traits{Name: "dewijs", MaxDim: AnyDim, NeedsExtent: true} }

// BesselK0 is γ = -K₀(r), logarithmic near the origin and level at 0 far off (Matheron's note 52, 1964). It is -∞ at 0.
type BesselK0 struct{}

func (BesselK0) Gamma(r float64) float64 { return -special.BesselK(0, r) }

func (BesselK0) Traits() Traits {
	return Traits{Name: "bessel-k0", MaxDim: AnyDim, NeedsExtent: true, Costly: true}
}
