package stereology

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Population counts objects by size. Numbers[j] of them are spread evenly from Edges[j] to Edges[j+1].
type Population struct {
	Edges, Numbers []float64
}

func (p Population) Total() float64 { return floats.Sum(p.Numbers) }

// Moment returns the sum of size^order over the objects with a size between from and to.
func (p Population) Moment(order, from, to float64) float64 {
	sum, power := 0.0, order+1
	for j, number := range p.Numbers {
		if a, b := max(from, p.Edges[j]), min(to, p.Edges[j+1]); a < b {
			sum += number * (math.Pow(b, power) - math.Pow(a, power)) / (power * (p.Edges[j+1] - p.Edges[j]))
		}
	}
	return sum
}

// Between returns the number of objects with a size between from and to.
func (p Population) Between(from, to float64) float64 { return p.Moment(0, from, to) }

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

func (p Population) Median() float64 { return p.Quantile(0.5) }

// Largest returns the upper end of the sizes.
func (p Population) Largest() float64 { return p.Edges[len(p.Numbers)] }

// times returns the population with every number multiplied by a factor.
func (p Population) times(factor float64) Population {
	p.Numbers = slices.Clone(p.Numbers)
	floats.Scale(factor, p.Numbers)
	return p
}

// check refuses a population whose figures overflow.
func (p Population) check() error {
	all := p.Total() + p.Mean() + p.Deviation() + p.Moment(3, 0, math.Inf(1))
	if !(all < math.Inf(1) && p.Mean() > 0) {
		return errors.New("the numbers are too large or too small to compute with; change their unit")
	}
	return nil
}
