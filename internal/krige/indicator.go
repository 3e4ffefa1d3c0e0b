package krige

import (
	"sort"

	"geostat/internal/geom"
)

// Classes are the grades between the cut-offs of indicator kriging.
type Classes struct {
	Cutoffs []float64 // ascending
	Means   []float64 // of the samples in each class; the first class lies below the first cut-off
}

// NewClasses takes the classes' means from the samples. A class with none gets the middle of its bounds.
func NewClasses(cutoffs, values []float64) *Classes {
	c := &Classes{cutoffs, make([]float64, len(cutoffs)+1)}
	counts := make([]float64, len(c.Means))
	for _, value := range values {
		class := sort.Search(len(cutoffs), func(n int) bool { return value < cutoffs[n] })
		c.Means[class] += value
		counts[class]++
	}
	for class, n := range counts {
		c.Means[class] /= n
		if n == 0 {
			c.Means[class] = (cutoffs[max(class-1, 0)] + cutoffs[min(class, len(cutoffs)-1)]) / 2
		}
	}
	return c
}

// Indicate applies the kriging weights of a place to the indicator that a value is at least the cut-off. mean is the
// indicator's known mean, which has no effect where the weights add up to 1.
func (k *Kriger) Indicate(terms Terms, place geom.Vec, cutoff, mean float64) float64 {
	values := k.Samples[0].Values
	probability := mean
	for n, i := range terms.Samples {
		probability -= mean * terms.Weights[n]
		if values[i] >= cutoff && (!k.restricted || k.Counted(0, i, place) >= cutoff) {
			probability += terms.Weights[n]
		}
	}
	return probability
}

// Order makes the probabilities of reaching ascending cut-offs lie within [0, 1] and never rise: it takes the mean of a
// correction upward and one downward. It returns the largest change.
func Order(probabilities []float64) (largest float64) {
	var buffer [32]float64
	raised := append(buffer[:0], probabilities...)
	floor := 0.0
	for i := len(raised) - 1; i >= 0; i-- {
		floor = max(floor, min(raised[i], 1))
		raised[i] = floor
	}
	ceiling := 1.0
	for i, p := range probabilities {
		ceiling = min(ceiling, max(p, 0))
		probabilities[i] = (ceiling + raised[i]) / 2
		largest = max(largest, probabilities[i]-p, p-probabilities[i])
	}
	return largest
}

// Moments returns the mean and the variance of the grade whose ordered probabilities are given.
func (c *Classes) Moments(probabilities []float64) (mean, variance float64) {
	var buffer [32]float64
	reach := append(append(append(buffer[:0], 1), probabilities...), 0) // of each class's lower bound, then of none
	for class, grade := range c.Means {
		mean += (reach[class] - reach[class+1]) * grade
	}
	for class, grade := range c.Means {
		variance += (reach[class] - reach[class+1]) * (grade - mean) * (grade - mean)
	}
	return mean, variance
}
