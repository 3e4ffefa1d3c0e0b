package report

import "geostat/internal/blockmodel"

const gramsPerTroyOunce = 31.1034768 // by definition

// LengthUnit is another name of blockmodel.LengthUnit.
type LengthUnit = blockmodel.LengthUnit

// The units of length.
const (
	Metre = blockmodel.Metre
	Foot  = blockmodel.Foot
)

// GradeUnit is the unit of a grade, which decides that of the metal. The empty unit converts nothing.
type GradeUnit string

// The units of grade. The last two are equal, but ppm is the custom for metals sold by the tonne, and g/t for those
// sold by the ounce.
const (
	Percent       GradeUnit = "percent"
	PPM           GradeUnit = "ppm"
	GramsPerTonne GradeUnit = "g/t"
)

// Metal converts tonnes × grade to the unit that MetalUnit names.
func (u GradeUnit) Metal(content float64) float64 {
	switch u {
	case Percent:
		return content / 100
	case PPM:
		return content / 1e6
	case GramsPerTonne:
		return content / gramsPerTroyOunce
	}
	return content
}

// MetalUnit names the unit of Metal.
func (u GradeUnit) MetalUnit() string {
	switch u {
	case Percent, PPM:
		return "tonnes"
	case GramsPerTonne:
		return "troy ounces"
	}
	return "tonnes × grade"
}
