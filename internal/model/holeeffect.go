package model

import "math"

func init() { registerPlain(HoleEffect{}) }

// HoleEffect is γ = 1 - sin r / r. It overshoots its sill by 21.7%, the most that is possible in 3-D.
type HoleEffect struct{}

func (HoleEffect) Gamma(r float64) float64 {
	if r < 1 || math.IsInf(r, 1) {
		return BesselJ{Order: 0.5}.Gamma(r)
	}
	return 1 - math.Sin(r)/r
}

func (HoleEffect) Traits() Traits {
	return Traits{Name: "hole-effect", Bounded: true, MaxDim: 3, Oscillates: true}
}
