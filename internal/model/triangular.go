package model

func init() { registerPlain(Triangular{}) }

// Triangular is γ = r up to r = 1, from the overlap of two segments. It is valid on a line only.
type Triangular struct{}

func (Triangular) Gamma(r float64) float64 { return min(r, 1) }

func (Triangular) Traits() Traits { return compactTraits("triangular", 1) }
