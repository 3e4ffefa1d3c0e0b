// Package stereology finds sizes in space from what sections show of them, after Matheron, "Quelques aspects de la
// montée" (note 120), §6.
//
// In each application the observations are a montée of the unknown law. The exact inverse, a descente, differentiates
// the data, and on real ones gives negative numbers. So the montée is only ever computed forward, and the law is the
// positive, smooth one whose montée fits best.
package stereology

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Population counts objects by size. Numbers[j] of them are spread evenly from Edges[j] to Edges[j+1].
type Population struct {
	Edges, Numbers []float64
}

// Total returns the number of objects.
func (p Population) Total() float64 { return floats.Sum(p.Numbers) }

// Moment returns the sum of size^order over the objects with a size between from and to.
func (p Population) Moment(order, from, to float64) float64 {
	sum := 0.0
	for j, number := range p.Numbers {
		if a, b := max(from, p.Edges[j]), min(to, p.Edges[j+1]); a < b {
			sum += number * (math.Pow(b, order+1) - math.Pow(a, order+1)) / ((order + 1) * (p.Edges[j+1] - p.Edges[j]))
		}
	}
	return sum
}

// Between returns the number of objects with a size between from and to.
func (p Population) Between(from, to float64) float64 { return p.Moment(0, from, to) }

// Mean returns the mean size.
func (p Population) Mean() float64 { return p.Moment(1, 0, math.Inf(1)) / p.Total() }

// Deviation returns the standard deviation of the sizes.
func (p Population) Deviation() float64 {
	mean := p.Mean()
	return math.Sqrt(max(0, p.Moment(2, 0, math.Inf(1))/p.Total()-mean*mean))
}

// Quantile returns the size that this share of the objects fall below.
func (p Population) Quantile(share float64) float64 {
	left := share * p.Total()
	for j, number := range p.Numbers {
		if number > left {
			return p.Edges[j] + (p.Edges[j+1]-p.Edges[j])*left/number
		}
		left -= number
	}
	return p.Largest()
}

// Largest returns the upper end of the sizes.
func (p Population) Largest() float64 { return p.Edges[len(p.Numbers)] }

// times returns the population with every number multiplied by a factor.
func (p Population) times(factor float64) Population {
	p.Numbers = slices.Clone(p.Numbers)
	floats.Scale(factor, p.Numbers)
	return p
}
