package geometric

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

// Terms are the parts of Matheron's approximation: the errors of estimating the densest lines from their points,
// sections from their lines, and the whole from its slices. Two dimensions have no section term.
type Terms struct{ Line, Section, Slice float64 }

// Sum returns the approximation.
func (t Terms) Sum() float64 { return t.Line + t.Section + t.Slice }

func (t Terms) times(k float64) Terms { return Terms{k * t.Line, k * t.Section, k * t.Slice} }

// acrossLines is ζ(3)/2π², to the digits that the book prints and that hand calculations use.
const acrossLines = 0.0609

// linearTerms applies the principle of composition (IV,3,12 and 14) to a covariogram or variogram that changes by
// rates[k] over one step along axis k. The axes from spaced on have no breaks, and so no term. With the others
// sorted so that N₃ ≤ N₂ ≤ N₁, the terms are N₃/6, 0.0609 N₂²/N₃ and (π/90) N₁³/(N₂N₃).
func linearTerms(rates []float64, spaced int) Terms {
	rates = slices.Clone(rates)
	slices.Sort(rates[:spaced])
	slices.Reverse(rates[:spaced])
	var terms [3]float64
	finer := 1.0
	for order, factor := range []float64{1.0 / 6, acrossLines, math.Pi / 90}[:len(rates)] {
		k := len(rates) - 1 - order
		if k < spaced && rates[k] > 0 {
			terms[order] = factor * math.Pow(rates[k], float64(order+1)) / finer
		}
		finer *= rates[k]
	}
	if len(rates) == 2 {
		return Terms{Line: terms[0], Slice: terms[1]}
	}
	return Terms{terms[0], terms[1], terms[2]}
}

// Approximation returns the variance that the covariogram's behaviour at the origin gives, without the fluctuating
// term. It holds for meshes that are fine beside the shape.
func Approximation(s Shape, m Mesh) Terms {
	f := m.squared().frame(s.Dim(), Effort{})
	rates := make([]float64, len(f.steps))
	for k, step := range f.steps {
		rates[k] = step.Norm() * s.Variation(step.Scale(1/step.Norm())) / m.Cell()
	}
	terms := linearTerms(rates, f.spaced)
	if e, ok := s.(Ellipse); ok {
		terms = e.addCubicTerms(terms, f)
	}
	return terms.times(m.Cell() * m.Cell())
}

// squared returns the rectangular mesh with the same densest lines as a staggered one (IV §3).
func (m Mesh) squared() Mesh {
	if m.Stagger == 0 {
		return m
	}
	steps := m.steps(2)
	short, long := steps[0], steps[1]
	for { // Lagrange's reduction
		if long = long.Sub(short.Scale(math.Round(long.Dot(short) / short.Dot(short)))); long.Norm() >= short.Norm()*(1-1e-9) {
			break
		}
		short, long = long, short
	}
	azimuth, _ := geom.AzimuthDip(short)
	return Mesh{Spacing: geom.Vec{m.Spacing[0] * m.Spacing[1] / short.Norm(), short.Norm(), m.Spacing[2]}, Azimuth: azimuth}
}
