package geometric

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/spacing/lattice"
)

// Shape is a known body: an Ellipse, an Outline or a Solid.
type Shape interface {
	Dim() int
	// Size returns the area or the volume.
	Size() float64
	// Width returns the distance between the two planes that touch the shape, square to a unit vector.
	Width(direction geom.Vec) float64
	// Variation returns the slope at which the covariogram falls along a unit vector. For a convex body it is the
	// size of its shadow.
	Variation(direction geom.Vec) float64
	Covariogram(h geom.Vec) Value

	// variance takes the shape into a frame, where a cell has size 1.
	variance(f frame) (Value, error)
}

// Value is a result, and how far it may be from the truth through sampling or rounding.
type Value struct{ Value, Accuracy float64 }

// Effort sets how much work goes into what has to be sampled. The zero value is for results.
type Effort struct {
	Sketch  bool // for the many points of a plot
	Threads int
}

func (e Effort) of(budget float64) float64 {
	if e.Sketch {
		return budget / 50
	}
	return budget
}

// Mesh is a regular pattern of samples. A spacing of zero means that the shape is measured continuously along that
// axis: one gives the lengths of intercepts, two the areas of parallel sections.
type Mesh struct {
	Spacing geom.Vec // along the axes A, B and C, which are east, north and up unless rotated
	Azimuth float64  // of B
	Stagger float64  // the shift of each row along A from the one before, as a share of their spacing
}

// Axes returns the directions A, B and C.
func (m Mesh) Axes() geom.Mat {
	b := geom.Direction(m.Azimuth, 0)
	return geom.Mat{{b[1], 0 - b[0]}, b, {0, 0, 1}}
}

// Cell returns the product of the spacings that are not zero: what one sample represents.
func (m Mesh) Cell() float64 {
	return cmp.Or(m.Spacing[0], 1) * cmp.Or(m.Spacing[1], 1) * cmp.Or(m.Spacing[2], 1)
}

// steps returns the basis, with a unit vector where the spacing is zero.
func (m Mesh) steps(dim int) []geom.Vec {
	steps := m.Axes()
	for k, spacing := range m.Spacing {
		steps[k] = steps[k].Scale(cmp.Or(spacing, 1))
	}
	steps[1] = steps[1].Add(steps[0].Scale(m.Stagger))
	return steps[:dim]
}

// frame measures space in cells, along a mesh's axes from the widest spacing to the closest.
type frame struct {
	steps  []geom.Vec
	dual   geom.Mat
	spaced int // how many axes have a spacing; they come first
	effort Effort
}

func (m Mesh) frame(dim int, effort Effort) frame {
	order, steps := []int{0, 1, 2}[:dim], m.steps(dim)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(m.Spacing[j], m.Spacing[i]) })
	f := frame{effort: effort}
	for _, k := range order {
		if f.steps = append(f.steps, steps[k]); m.Spacing[k] > 0 {
			f.spaced++
		}
	}
	f.dual = lattice.Dual(f.steps)
	return f
}

// Check refuses a mesh that has no spacing, or is absurdly fine or coarse for the shape.
func (m Mesh) Check(s Shape) error {
	const maxCells = 10_000
	if m.Spacing == (geom.Vec{}) || !(slices.Min(m.Spacing[:]) >= 0) {
		return errors.New("a spacing must be positive, or 0 along an axis measured continuously; not all can be 0")
	}
	if m.Stagger != 0 && m.Spacing[0]*m.Spacing[1] == 0 {
		return errors.New("only a mesh with both spacings in plan can be staggered")
	}
	for k, axis := range m.Axes() {
		if spacing := m.Spacing[k]; spacing > 0 {
			if cells := s.Width(axis) / spacing; !(cells <= maxCells && cells >= 1.0/maxCells) {
				return fmt.Errorf("the shape is %.3g cells across, and the limits are %g to %d; check the units",
					cells, 1.0/maxCells, maxCells)
			}
		}
	}
	return nil
}

// Variance returns the exact variance of the estimate of a shape's size, over all placings of a mesh.
func Variance(s Shape, m Mesh, effort Effort) (Value, error) {
	if err := m.Check(s); err != nil {
		return Value{}, err
	}
	v, err := s.variance(m.frame(s.Dim(), effort))
	square := m.Cell() * m.Cell()
	return Value{max(v.Value, 0) * square, v.Accuracy * square}, err
}

// Terms are the parts of Matheron's approximation: the errors of estimating the densest lines from their points,
// sections from their lines, and the whole from its slices. Two dimensions have no section term.
type Terms struct{ Line, Section, Slice float64 }

func (t Terms) Sum() float64 { return t.Line + t.Section + t.Slice }

// linearTerms applies the principle of composition (IV,3,12 and 14) to a covariogram or variogram that changes by
// rates[k] over one step along axis k. The axes from spaced on are continuous, and have no term. With the others
// sorted so that N₃ ≤ N₂ ≤ N₁, the terms are N₃/6, 0.0609 N₂²/N₃ and (π/90) N₁³/(N₂N₃).
func linearTerms(rates []float64, spaced int) Terms {
	const acrossLines = 0.0609 // ζ(3)/2π², to the digits that the book prints and that hand calculations use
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
		e.addCubicTerms(&terms, f)
	}
	square := m.Cell() * m.Cell()
	return Terms{square * terms.Line, square * terms.Section, square * terms.Slice}
}

// squared returns the rectangular mesh with the same densest lines as a staggered one (IV §3).
func (m Mesh) squared() Mesh {
	if m.Stagger == 0 {
		return m
	}
	steps := m.steps(2)
	short, long := steps[0], steps[1]
	for { // Lagrange's reduction
		long = long.Sub(short.Scale(math.Round(long.Dot(short) / short.Dot(short))))
		if long.Norm() >= short.Norm()*(1-1e-9) {
			break
		}
		short, long = long, short
	}
	azimuth, _ := geom.AzimuthDip(short)
	across := m.Spacing[0] * m.Spacing[1] / short.Norm()
	return Mesh{Spacing: geom.Vec{across, short.Norm(), m.Spacing[2]}, Azimuth: azimuth}
}
