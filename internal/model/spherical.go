package model

func init() { registerPlain(Spherical{}) }

// Spherical is γ = 1.5 r - 0.5 r³ up to r = 1: the part of a ball of diameter 1 that its shift by r leaves uncovered
// (Matheron, Les variables régionalisées et leur estimation, 1965).
type Spherical struct{}

func (Spherical) Gamma(r float64) float64 {
	if r >= 1 {
		return 1
	}
	return r * (1.5 - 0.5*r*r)
}

func (Spherical) Traits() Traits { return compactTraits("spherical", 3) }
