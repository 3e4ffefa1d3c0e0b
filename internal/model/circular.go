package model

import "math"

func init() { registerPlain(Circular{}) }

// Circular is γ = 2/π (r √(1 - r²) + arcsin r) up to r = 1, from the overlap of two discs. It is valid up to 2-D.
type Circular struct{}

func (Circular) Gamma(r float64) float64 {
	if r >= 1 {
		return 1
	}
	root := math.Sqrt((1 - r) * (1 + r))
	return 2 / math.Pi * (r*root + math.Atan2(r, root))
}

func (Circular) Traits() Traits { return compactTraits("circular", 2) }
