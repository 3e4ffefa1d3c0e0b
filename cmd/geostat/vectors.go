package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/format/output"
	"geostat/internal/geom"
)

// The lengths that flags may give, in any unit. Their squares and cubes are far from overflow.
const (
	leastLength = 1e-12
	mostLength  = 1e15
)

var axisNames = []string{"x", "y", "z"}

// vector returns a flag's numbers, which must be one for each axis.
func vector(flag string, values []float64, dim int) (v geom.Vec, err error) {
	if len(values) != dim {
		return v, usagef("--%s has %s, and the samples are %d-D; give %s", flag, plural(len(values), "number", "numbers"), dim, strings.Join(axisNames[:dim], ","))
	}
	if max(slices.Max(values), -slices.Min(values)) > mostLength {
		return v, usagef("--%s takes numbers up to %g", flag, mostLength)
	}
	copy(v[:], values)
	return v, nil
}

// lengths is vector for positive numbers, where one may stand for all the axes.
func lengths(flag string, values []float64, dim int) (geom.Vec, error) {
	if len(values) == 1 {
		values = slices.Repeat(values, dim)
	}
	v, err := vector(flag, values, dim)
	if err == nil && slices.Min(values) < leastLength {
		err = usagef("--%s must be positive", flag)
	}
	return v, err
}

// placeText writes a point as a flag takes it.
func placeText(p geom.Vec, dim int) string {
	fields := make([]string, dim)
	for k := range fields {
		fields[k] = string(output.AppendNumber(nil, p[k]))
	}
	return strings.Join(fields, ",")
}

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// readableList writes numbers for a message.
func readableList(xs []float64) string {
	fields := make([]string, len(xs))
	for i, x := range xs {
		fields[i] = output.Readable(x)
	}
	return strings.Join(fields, ", ")
}

// maxDiscretization bounds the points that stand for a block.
const maxDiscretization = 100_000

// parseCells reads --discretize.
func parseCells(text string, dim int) (cells [3]int, err error) {
	values, err := parseNumbers(text)
	if err != nil {
		return cells, usagef("--discretize: %w", err)
	}
	for len(values) > dim && values[len(values)-1] == 1 { // 4,4,1 is how other programs write 2-D
		values = values[:len(values)-1]
	}
	counts, err := lengths("discretize", values, dim)
	if err != nil {
		return cells, err
	}
	total := 1.0
	for k, n := range counts[:dim] {
		total *= n
		if n != math.Floor(n) || total > maxDiscretization {
			return cells, usagef("--discretize takes whole numbers of cells, at most %d a block", maxDiscretization)
		}
		cells[k] = int(n)
	}
	return cells, nil
}
