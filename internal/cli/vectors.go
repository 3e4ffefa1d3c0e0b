package cli

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// Vector returns a flag's numbers, which must be one for each axis.
func Vector(flag string, values []float64, dim int) (v geom.Vec, err error) {
	if len(values) != dim {
		return v, Usagef("--%s has %s, and the samples are %d-D; give %s",
			flag, diag.Count(len(values), "number"), dim, strings.Join(geom.AxisNames[:dim], ","))
	}
	if max(slices.Max(values), -slices.Min(values)) > geom.MaxLength {
		return v, Usagef("--%s takes numbers up to %g", flag, geom.MaxLength)
	}
	copy(v[:], values)
	return v, nil
}

// Lengths is Vector for positive numbers, where one may serve for all the axes.
func Lengths(flag string, values []float64, dim int) (geom.Vec, error) {
	if len(values) == 1 {
		values = slices.Repeat(values, dim)
	}
	v, err := Vector(flag, values, dim)
	if err == nil && slices.Min(values) < geom.MinLength {
		err = Usagef("--%s must be positive", flag)
	}
	return v, err
}

// MaxDiscretization bounds the points that discretise a block.
const MaxDiscretization = 100_000

// ParseCells reads --discretize.
func ParseCells(text string, dim int) (cells [3]int, err error) {
	values, err := ParseNumbers(text)
	if err != nil {
		return cells, Usagef("--discretize: %w", err)
	}
	for len(values) > dim && values[len(values)-1] == 1 { // 4,4,1 is how other programs write 2-D
		values = values[:len(values)-1]
	}
	counts, err := Lengths("discretize", values, dim)
	if err != nil {
		return cells, err
	}
	total := 1.0
	for k, n := range counts[:dim] {
		total *= n
		if n != math.Floor(n) || total > MaxDiscretization {
			return cells, Usagef("--discretize takes whole numbers of cells, at most %d a block", MaxDiscretization)
		}
		cells[k] = int(n)
	}
	return cells, nil
}
