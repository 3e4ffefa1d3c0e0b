package changeofsupport

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/krige/search"
)

// Influence spreads at least this many points through the blocks.
const (
	leastPoints    = 1 << 18
	pointsBySample = 32
)

// fewUnweighted is the share of the samples that the blocks' centres may leave with no weight.
const fewUnweighted = 0.05

// The multiples of evenSteps, less their whole parts, fill a cube evenly. They never repeat a coordinate, so they part
// samples however close.
var evenSteps = geom.Vec{math.Sqrt2, math.Sqrt(3), math.Phi}

// Influence declusters samples: each takes the weight of the rock to which it is the nearest, and samples at one place
// share it. Whole blocks go by their centres if that gives nearly every sample some weight. Otherwise the samples are
// closer than the blocks, and each block's weight is spread over points in it. An axis without sides does not count.
func Influence(samples []geom.Vec, e *blockmodel.Estimate) []float64 {
	sides, tonnes := e.Largest(), 0.0
	flatten := func(p geom.Vec) geom.Vec {
		for k, side := range sides {
			if side == 0 && sides != (geom.Vec{}) {
				p[k] = 0
			}
		}
		return p
	}
	influence := nearestWeights(samples, func(add func(geom.Vec, float64)) {
		for b := range e.InBatches() {
			for i, centre := range b.Centres {
				add(centre, b.Tonnes[i])
			}
			tonnes += floats.Sum(b.Tonnes)
		}
	})
	unweighted := floats.Count(func(w float64) bool { return w == 0 }, influence)
	if float64(unweighted) <= fewUnweighted*float64(len(samples)) || sides == (geom.Vec{}) {
		return influence
	}
	flat := make([]geom.Vec, len(samples))
	for i, p := range samples {
		flat[i] = flatten(p)
	}
	perWeight := float64(max(leastPoints, pointsBySample*len(samples))) / tonnes
	return nearestWeights(flat, func(add func(geom.Vec, float64)) {
		var within geom.Vec
		for b := range e.InBatches() {
			for i, centre := range b.Centres {
				count := math.Ceil(b.Tonnes[i] * perWeight)
				for range int(count) {
					offset := b.Sizes[i]
					for k := range offset {
						_, within[k] = math.Modf(within[k] + evenSteps[k])
						offset[k] *= within[k] - 0.5
					}
					add(flatten(centre.Add(b.Rotation.ToWorld(offset))), b.Tonnes[i]/count)
				}
			}
		}
	})
}

// nearestWeights gives the weight of each point that is added to the nearest samples.
func nearestWeights(samples []geom.Vec, points func(add func(p geom.Vec, weight float64))) []float64 {
	var places []geom.Vec
	sharing := map[geom.Vec][]int{}
	for i, p := range samples {
		if sharing[p] = append(sharing[p], i); len(sharing[p]) == 1 {
			places = append(places, p)
		}
	}
	searcher, sums := search.NewIndex(places, nil, search.Options{Max: 1}).NewSearcher(), make([]float64, len(places))
	points(func(p geom.Vec, weight float64) { sums[searcher.Find(p, nil).Samples[0]] += weight })
	weights := make([]float64, len(samples))
	for n, p := range places {
		for _, i := range sharing[p] {
			weights[i] = sums[n] / float64(len(sharing[p]))
		}
	}
	return weights
}
