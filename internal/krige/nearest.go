package krige

import (
	"math"

	"geostat/internal/geom"
)

// NearestAndIDW returns the two estimates that kriging is checked against, from the samples of variable v that it used:
// the nearest one's value, and their mean weighted by an inverse power of distance. Distances are the search's.
func (k *Kriger) NearestAndIDW(v int, samples []int32, place geom.Vec, power float64) (nearest, inverse float64) {
	if len(samples) == 0 {
		return math.NaN(), math.NaN()
	}
	best, least := samples[0], math.Inf(1)
	for _, i := range samples {
		if d := k.indexes[v].Distance(i, place); d < least*(1-1e-9) || d <= least*(1+1e-9) && i < best {
			best, least = i, d
		}
	}
	values, total := k.Samples[v].Values, 0.0
	if least <= coincident {
		return values[best], values[best]
	}
	for _, i := range samples {
		weight := math.Pow(least/k.indexes[v].Distance(i, place), power)
		inverse, total = inverse+weight*values[i], total+weight
	}
	return values[best], inverse / total
}
