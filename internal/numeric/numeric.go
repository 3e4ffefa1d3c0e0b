// Package numeric holds the sums and quantiles that every engine shares. Its subpackages hold special functions,
// quadrature, linear algebra, the vector kernels and the sharing of work among threads.
package numeric

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"
)

// Sum is a running compensated sum (Knuth's two-sum), whose error does not grow with the number of terms.
// gonum's floats.SumCompensated needs all the terms at once.
type Sum struct{ rounded, lost float64 }

func (s *Sum) Add(x float64) {
	total := s.rounded + x
	taken := total - s.rounded
	s.lost += (s.rounded - (total - taken)) + (x - taken)
	s.rounded = total
}

func (s *Sum) Value() float64 { return s.rounded + s.lost }

// Quantile interpolates between sorted values at rank 1 + p (n - 1), as R and spreadsheets do; gonum lacks that
// definition. It is NaN for no values.
func Quantile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(p * float64(len(sorted)-1))
	below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]
	return below + float64(part*(above-below))
}

// NormalQuantile returns the value below which this share of the standard normal distribution lies.
// A share that rounding has left outside [0, 1] counts as that end.
func NormalQuantile(share float64) float64 { return distuv.UnitNormal.Quantile(min(max(share, 0), 1)) }

// ConfidenceFactor returns the number of standard deviations, either side of the mean, that hold this share of a
// normal distribution.
func ConfidenceFactor(level float64) float64 { return NormalQuantile((1 + level) / 2) }

// Significant rounds x to a number of decimal digits, so that typing it back gives the same number.
func Significant(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // reads all that FormatFloat writes
	return rounded
}

// Doubled returns a list with room for one more item. It doubles a full one, where append's smaller steps would copy
// a long list five times over.
func Doubled[T any](list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return slices.Grow(list, len(list))
}
