package model

func init() { registerPlain(Cubic{}) }

// Cubic is γ = 7 r² - 35/4 r³ + 7/2 r⁵ - 3/4 r⁷ up to r = 1. It is parabolic at the origin, like the gaussian,
// but gives better conditioned kriging systems.
type Cubic struct{}

func (Cubic) Gamma(r float64) float64 {
	if r >= 1 {
		return 1
	}
	r2 := r * r
	return r2 * (7 - r*(8.75-r2*(3.5-0.75*r2)))
}

func (Cubic) Traits() Traits { return compactTraits("cubic", 3) }
