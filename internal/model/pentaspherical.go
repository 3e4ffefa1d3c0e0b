package model

func init() { registerPlain(Pentaspherical{}) }

// Pentaspherical is γ = 15/8 r - 5/4 r³ + 3/8 r⁵ up to r = 1, from the overlap of two balls in five dimensions.
type Pentaspherical struct{}

func (Pentaspherical) Gamma(r float64) float64 {
	if r >= 1 {
		return 1
	}
	r2 := r * r
	return r * (1.875 - r2*(1.25-0.375*r2))
}

func (Pentaspherical) Traits() Traits { return compactTraits("pentaspherical", 5) }
