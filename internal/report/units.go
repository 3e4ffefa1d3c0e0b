package report

// Both are exact by definition.
const (
	metresPerFoot     = 0.3048
	gramsPerTroyOunce = 31.1034768
)

// LengthUnit is the unit of a model's coordinates and sizes.
type LengthUnit string

// The units of length.
const (
	Metre LengthUnit = "m"
	Foot  LengthUnit = "ft"
)

// CubicMetres converts a volume from the unit cubed.
func (u LengthUnit) CubicMetres(volume float64) float64 {
	if u == Foot {
		return volume * (metresPerFoot * metresPerFoot * metresPerFoot)
	}
	return volume
}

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
