package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// Shape is a family's variogram with its shape parameters set, for a unit sill and a unit scale.
// Shapes are comparable values.
type Shape interface {
	// Gamma returns the variogram at the reduced lag r ≥ 0. It keeps its relative precision as r nears 0.
	Gamma(r float64) float64
	// Traits describes the shape. It is cheap to call.
	Traits() Traits
}

// AnyDim is the MaxDim of a shape that is valid in every dimension.
const AnyDim = math.MaxInt32

// Traits are what engines need to know of a shape, besides its values.
type Traits struct {
	Name           string    // the family's type in a model file
	Parameters     []float64 // the values of the family's shape parameters
	Bounded        bool      // Gamma tends to 1, so 1 - Gamma is a correlation
	Compact        bool      // Gamma is exactly 1 from r = 1 on
	MaxDim         int       // the highest dimension in which the shape is valid
	NeedsExtent    bool      // Gamma is infinite at 0: only supports with extent have a variance
	DriftOrder     int       // the least degree of drift that kriging must filter; 0 for a variogram
	RangeOverScale float64   // the conventional ratio, or 0 to leave it to the function RangeOverScale
	Costly         bool      // Gamma is slow, and smooth for r > 0: Fast tabulates it
	Oscillates     bool      // Gamma swings about its sill without end, with a period near 2π
	Reach          float64   // if not 0, the longest lag at which the shape is defined: Gamma is NaN beyond it
}

// compactTraits are those of a shape with no parameters that reaches its sill at r = 1.
func compactTraits(name string, maxDim int) Traits {
	return Traits{Name: name, Bounded: true, Compact: true, MaxDim: maxDim, RangeOverScale: 1}
}

// RangeOverScale returns the ratio of a shape's range to its scale, or NaN if it has no sill. Where no convention
// fixes it, the range is the lag at which Gamma reaches 1 - e⁻³, about 95% of the sill.
func RangeOverScale(s Shape) float64 {
	switch t := s.Traits(); {
	case !t.Bounded:
		return math.NaN()
	case t.RangeOverScale > 0:
		return t.RangeOverScale
	}
	level := -math.Expm1(-3)
	high := 1.0
	for s.Gamma(high) < level && high < 1e300 {
		high *= 2
	}
	for s.Gamma(high/2) >= level && high > 1e-300 {
		high /= 2
	}
	low := high / 2
	for range 53 {
		if middle := (low + high) / 2; s.Gamma(middle) < level {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// Family says how a type of structure is written in a model file, and makes its shapes.
type Family struct {
	Name       string
	SillKey    string // the key of the multiplier: sill, slope or alpha. Only those with a sill take a range.
	UnitScale  bool   // the scale may be left out, and is then 1
	Parameters []Parameter
	New        func(parameters []float64) Shape
}

// Parameter is a family's shape parameter.
type Parameter struct {
	Key             string
	Above, Below    float64 // the open interval of valid values
	From, UpTo      bool    // Above, or Below, is itself valid too
	Whole           bool    // only whole numbers are valid
	FitLow, FitHigh float64 // the interval that an automatic fit searches
}

// Check says why a value is not valid, if it is not.
func (p Parameter) Check(value float64) error {
	if p.Whole && value != math.Floor(value) {
		return fmt.Errorf("%s must be a whole number, not %g", p.Key, value)
	}
	if (value > p.Above || p.From && value == p.Above) && (value < p.Below || p.UpTo && value == p.Below) {
		return nil
	}
	lower, upper := "above", "below"
	if p.From {
		lower = "at least"
	}
	if p.UpTo {
		upper = "at most"
	}
	return fmt.Errorf("%s must be %s %g and %s %g, not %g", p.Key, lower, p.Above, upper, p.Below, value)
}

// HasRange reports whether the family's structures have a sill, and so a range.
func (f *Family) HasRange() bool { return f.SillKey == "sill" }

var families = map[string]*Family{}

func register(f Family) { families[f.Name] = &f }

// registerPlain registers a family that has a sill and no shape parameter.
func registerPlain(s Shape) { registerShaped(fixed(s)) }

func fixed(s Shape) func([]float64) Shape { return func([]float64) Shape { return s } }

// registerShaped registers a family that has a sill, under the name in its shapes' traits.
func registerShaped(newShape func(parameters []float64) Shape, parameters ...Parameter) {
	name := newShape(make([]float64, len(parameters))).Traits().Name
	register(Family{Name: name, SillKey: "sill", Parameters: parameters, New: newShape})
}

// FamilyNames lists the types of structure, in alphabetical order.
func FamilyNames() []string { return slices.Sorted(maps.Keys(families)) }

// FamilyNamed returns the family of a type, or nil.
func FamilyNamed(name string) *Family { return families[name] }

// FamilyOf returns the family of a shape.
func FamilyOf(s Shape) *Family { return families[s.Traits().Name] }
